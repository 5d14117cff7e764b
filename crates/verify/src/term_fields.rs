//! What the owner signs besides the rows: all that a verifier needs to size, check and judge a proof.

use veridl_core::fixed::NumberFormat;
use veridl_core::keys::KeyId;
use veridl_dnn::{ExactLoss, Recipe};

use crate::files::version::Version;
use crate::names::JobId;
use crate::scheme::{Claim, Scheme};
use crate::test_terms::TestTerms;

pub(crate) const NUMBER_FORMAT: [u32; 2] =
    [NumberFormat::WIDE.value_bits(), NumberFormat::WIDE.weight.fraction_bits()];

/// The signed fields of a job's terms. They may hold anything, until [`Terms::new`](crate::Terms::new) has checked them.
#[derive(Clone, Debug, PartialEq)]
pub struct TermFields {
    /// The format of the job's files, and the domain in which they are signed.
    pub version: Version,
    /// The job's name.
    pub job_id: JobId,
    /// The key that signs.
    pub key_id: KeyId,
    /// How the claim is proved.
    pub scheme: Scheme,
    /// The fractional bits of values, and of weights.
    pub number_format: [u32; 2],
    /// The number of training rows, N.
    pub rows: usize,
    /// The network, how to train it, and what the model must reach. Without losses, both bounds on them are 0.
    pub recipe: Recipe,
    /// The hash of the first weights W0, if the owner gave them, salted under [`Claim::Training`]. Otherwise the seed
    /// fixes W0.
    pub initial_weights: Option<[u8; 32]>,
    /// The salted hash of the schema.
    pub schema_hash: [u8; 32],
    /// How many distinct values the rows hold.
    pub distinct: Distinct,
    /// What [`Claim::Training`] adds. With it the recipe's max epochs are exactly the epochs, and its learning rate
    /// is the peak.
    pub training: Option<Training>,
    /// The sizes of the proof. A training must have them, and only a `zk` job can.
    pub sizes: Option<Sizes>,
}

/// The terms that only a proved training has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Training {
    /// M: the share of each weight's last change that the next step repeats.
    pub momentum: f64,
    /// The rows that the model is scored on.
    pub test: Option<TestTerms>,
    /// Whether the verifier gets a commitment in the place of the weights.
    pub private_model: bool,
    /// Whether the proof leaves out E1 and E2, as it must if the network has a convolution.
    pub skip_losses: bool,
}

impl Training {
    /// A threshold so loose that it asks nothing: a server that has no choice of steps is not to blame for |E1 − E2|.
    pub const LOOSE_THRESHOLD: f64 = 1.0;
}

/// Every size that shapes a `zk` proof. Unless they are signed, they follow from the other terms.
///
/// The height of a shard is a power of two, or 0 if the proof has no such part.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sizes {
    /// The bits of an ordinary limb.
    pub limb_bits: u32,
    /// The most bits that the signed limb on top of a value has, besides its sign.
    pub top_bits: u32,
    /// Whether the lowest limb of what a rounding drops is only looked up, and not committed.
    pub implied_limbs: bool,
    /// The rows in a shard of the losses or the score.
    pub shard_rows: usize,
    /// The parameters in a shard.
    pub shard_parameters: usize,
    /// The steps in a shard.
    pub shard_steps: usize,
    /// The cells under one commitment: a power of two.
    pub width: usize,
    /// The training rows in a shard of a job without losses, which computes nothing on them.
    pub shard_bare_rows: usize,
    /// Whether the test rows of a job without losses commit the limbs that its steps imply.
    pub committed_test_limbs: bool,
}

/// How many distinct values the rows hold. It sizes a pairing proof, and is zero for a scheme that hides the rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Distinct {
    /// Among all cells, the labels' included.
    pub cells: usize,
    /// Among a regression's labels. Zero for a classification.
    pub labels: usize,
}

impl TermFields {
    /// The fields of a claim of convergence from the seed's weights, in the newest format.
    pub fn new(job_id: JobId, key_id: KeyId, scheme: Scheme, rows: usize, recipe: Recipe) -> Self {
        Self {
            version: Version::NEWEST,
            job_id,
            key_id,
            scheme,
            number_format: NUMBER_FORMAT,
            rows,
            recipe,
            initial_weights: None,
            schema_hash: [0; 32],
            distinct: Distinct::default(),
            training: None,
            sizes: None,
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

    /// The terms of the test rows, if any are signed.
    pub fn test(&self) -> Option<TestTerms> {
        self.training?.test
    }

    /// Whether a verifier gets a commitment in the place of the weights.
    pub fn is_private(&self) -> bool {
        self.training.is_some_and(|training| training.private_model)
    }

    /// Whether the proof shows E1 and E2.
    pub fn has_losses(&self) -> bool {
        self.training.is_none_or(|training| !training.skip_losses)
    }

    /// The bound on E1, if that is proved.
    pub fn max_loss(&self) -> Option<f64> {
        self.has_losses().then_some(self.recipe.max_loss)
    }

    /// The bound on |E1 − E2|, if those are proved.
    pub fn threshold(&self) -> Option<f64> {
        self.has_losses().then_some(self.recipe.threshold)
    }

    /// The mean loss, given the sum of the losses over the training rows.
    pub fn loss(&self, sum: u128) -> ExactLoss {
        ExactLoss::new(self.recipe.architecture.loss, self.rows, sum)
    }
}
