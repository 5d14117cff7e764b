//! What the owner signs besides the rows: all that a verifier needs to size, check and judge a proof.

use serde::{Deserialize, Serialize};
use veridl_core::fixed::{VALUE_BITS, WEIGHT_BITS};
use veridl_core::keys::KeyId;
use veridl_core::synopsis::Synopsis;
use veridl_dnn::{ExactLoss, Recipe, Task};

use crate::files::codec;
use crate::names::JobId;
use crate::scheme::Scheme;

pub(crate) const NUMBER_FORMAT: [u32; 2] = [VALUE_BITS, WEIGHT_BITS];

/// The terms of a job. Setting a job up and reading a file both refuse terms that are not valid.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Terms {
    /// The job's name.
    pub job_id: JobId,
    /// The key that signs.
    pub key_id: KeyId,
    /// How the claim is proved.
    pub scheme: Scheme,
    /// The fractional bits of values, and of weights.
    #[doc(hidden)]
    pub number_format: [u32; 2],
    /// N.
    pub rows: usize,
    /// The network, how to train it, and what the model must reach.
    pub recipe: Recipe,
    /// [`Model::sha256`](veridl_dnn::Model::sha256) of W0, if the owner gave it. Otherwise the seed fixes W0.
    pub initial_weights: Option<[u8; 32]>,
    /// The salted hash of the schema.
    pub schema_hash: [u8; 32],
    #[doc(hidden)]
    pub distinct: Distinct,
}

/// How many distinct values the rows hold. It sizes a pairing proof, and is zero for a scheme that hides the rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Distinct {
    /// Among all cells, the labels' included.
    pub cells: usize,
    /// Among a regression's labels. Zero for a classification.
    pub labels: usize,
}

impl Terms {
    /// Terms in this build's number format. They are not yet checked, and count no distinct values.
    #[doc(hidden)]
    pub fn new(
        (job_id, key_id): (JobId, KeyId),
        scheme: Scheme,
        rows: usize,
        recipe: Recipe,
        schema_hash: [u8; 32],
    ) -> Self {
        let (number_format, initial_weights, distinct) = (NUMBER_FORMAT, None, Distinct::default());
        Self { job_id, key_id, scheme, number_format, rows, recipe, initial_weights, schema_hash, distinct }
    }

    /// The hash of the terms, which is both signed and part of every row's synopsis.
    #[doc(hidden)]
    pub fn synopsis(&self) -> Synopsis {
        Synopsis::of_terms(&codec::encode(self))
    }

    #[doc(hidden)]
    pub fn is_regression(&self) -> bool {
        self.recipe.architecture.task == Task::Regress
    }

    /// The mean loss of a sum over these rows.
    #[doc(hidden)]
    pub fn loss(&self, sum: u128) -> ExactLoss {
        ExactLoss::new(self.recipe.architecture.loss, self.rows, sum)
    }
}
