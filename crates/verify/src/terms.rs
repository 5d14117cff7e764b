//! What the owner signs besides the rows: all that a verifier needs to size, check and judge a proof.

use serde::{Deserialize, Serialize};
use veridl_core::fixed::NumberFormat;
use veridl_core::keys::KeyId;
use veridl_core::synopsis::Synopsis;
use veridl_dnn::{ExactLoss, Recipe, Schedule, Task};

use crate::claim::Claim;
use crate::files::codec;
use crate::files::header::Version;
use crate::files::reader::Reader;
use crate::names::JobId;
use crate::scheme::Scheme;
use crate::test_terms::TestTerms;

pub(crate) const NUMBER_FORMAT: [u32; 2] =
    [NumberFormat::WIDE.value_bits(), NumberFormat::WIDE.weight.fraction_bits()];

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
    /// [`Model::sha256`](veridl_dnn::Model::sha256) of W0, if the owner gave it, salted under [`Claim::Training`]. Otherwise the seed fixes W0.
    pub initial_weights: Option<[u8; 32]>,
    /// The salted hash of the schema.
    pub schema_hash: [u8; 32],
    #[doc(hidden)]
    pub distinct: Distinct,
    /// What [`Claim::Training`] adds. With it the recipe's max epochs are exactly the epochs, and its learning rate
    /// is the peak.
    #[serde(default)]
    pub training: Option<Training>,
    /// What makes the terms those of format 2. A training must have them, and only a `zk` job can.
    #[doc(hidden)]
    #[serde(default)]
    pub sizes: Option<Sizes>,
}

/// The terms that only a proved training has.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Training {
    /// M: the share of each weight's last change that the next step repeats.
    pub momentum: f64,
    /// The rows that the model is scored on.
    pub test: Option<TestTerms>,
    /// Whether the verifier gets a commitment in the place of the weights.
    pub private_model: bool,
}

/// Every size that shapes a `zk` proof. Format 2 signs them, and in format 1 they follow from the other terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sizes {
    /// The bits of an ordinary limb, and the most that the signed limb on top of a value has besides its sign.
    pub limb_bits: u32,
    pub top_bits: u32,
    /// Whether the lowest limb of what a rounding drops is only looked up, and not committed.
    pub implied_limbs: bool,
    /// The height of a shard: of training or test rows, of the parameters, and of the steps. Each is a power of two,
    /// but the last is 0 if there are no steps.
    pub shard_rows: usize,
    pub shard_parameters: usize,
    pub shard_steps: usize,
    /// The cells under one commitment: a power of two.
    pub width: usize,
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
        let (number_format, (initial_weights, distinct, training, sizes)) =
            (NUMBER_FORMAT, Default::default());
        Self {
            job_id,
            key_id,
            scheme,
            number_format,
            rows,
            recipe,
            initial_weights,
            schema_hash,
            distinct,
            training,
            sizes,
        }
    }

    /// What a proof under these terms shows.
    pub fn claim(&self) -> Claim {
        if self.training.is_some() { Claim::Training } else { Claim::Convergence }
    }

    /// The epochs of a proved training.
    pub fn epochs(&self) -> Option<usize> {
        self.training.map(|_| self.recipe.max_epochs)
    }

    /// The steps of a proved training.
    pub fn steps(&self) -> Option<usize> {
        self.schedule().map(|schedule| schedule.steps())
    }

    /// The terms of the test rows, if any are signed.
    pub fn test(&self) -> Option<TestTerms> {
        self.training?.test
    }

    /// Whether a verifier gets a commitment in the place of the weights.
    pub fn is_private(&self) -> bool {
        self.training.is_some_and(|training| training.private_model)
    }

    /// The steps that a proof shows. Valid terms of [`Claim::Training`] have them.
    #[doc(hidden)]
    pub fn schedule(&self) -> Option<Schedule> {
        Schedule::new(&self.recipe, self.rows, self.training?.momentum).ok()
    }

    /// The format of the job's files: the first that can hold its terms.
    #[doc(hidden)]
    pub fn version(&self) -> Version {
        if self.training.is_some() || self.sizes.is_some() { Version::Two } else { Version::One }
    }

    /// The terms as files hold them. Format 2 adds to the end of format 1.
    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        let Self {
            job_id,
            key_id,
            scheme,
            number_format,
            rows,
            recipe,
            initial_weights,
            schema_hash,
            distinct,
            training,
            sizes,
        } = self;
        let first =
            (job_id, key_id, scheme, number_format, rows, recipe, initial_weights, schema_hash, distinct);
        let second = match self.version() {
            Version::One => Vec::new(),
            Version::Two => {
                [codec::encode(training), sizes.as_ref().map(codec::encode).unwrap_or_default()].concat()
            }
        };
        [codec::encode(&first), second].concat()
    }

    /// Reads terms, which are not yet checked.
    #[doc(hidden)]
    pub fn read(reader: &mut Reader, version: Version) -> Option<Self> {
        let (job_id, key_id, scheme, number_format, rows, recipe, initial_weights, schema_hash, distinct) =
            reader.value()?;
        let (training, sizes) = match version {
            Version::One => (None, None),
            Version::Two => (reader.value()?, Some(reader.value()?)),
        };
        Some(Self {
            job_id,
            key_id,
            scheme,
            number_format,
            rows,
            recipe,
            initial_weights,
            schema_hash,
            distinct,
            training,
            sizes,
        })
    }

    /// The hash of the terms, which is both signed and part of every row's synopsis.
    #[doc(hidden)]
    pub fn synopsis(&self) -> Synopsis {
        match self.version() {
            Version::One => Synopsis::of_terms(&self.to_bytes()),
            Version::Two => Synopsis::of_terms_2(&self.to_bytes()),
        }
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
