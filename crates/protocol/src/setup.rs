//! The owner's step: settle the terms, and sign them with the rows.

use veridl_core::keys::SecretKey;
use veridl_core::random::{self, NoRandomness};
use veridl_core::signature::Signature;
use veridl_dnn::defaults::{self, MaxLoss};
use veridl_dnn::{Activation, Architecture, Labels, Loss, Model, ModelFileError, Recipe, Rows};

use crate::files::{Job, SignedTerms};
use crate::progress::{Progress, Stage};
use crate::scheme::{self, Scheme};
use crate::terms::{Distinct, JobId, NUMBER_FORMAT, Terms, TermsError, validate_sizes};

/// The terms that the owner sets. What is `None` comes from [`veridl_dnn::defaults`] unless stated.
#[derive(Clone, Debug, Default)]
pub struct SetupOptions {
    /// The hidden layers' widths.
    pub hidden: Option<Vec<usize>>,
    /// The hidden units' function; by default ReLU.
    pub activation: Option<Activation>,
    /// The loss; by default mse.
    pub loss: Option<Loss>,
    /// The number of classes; by default one more than the highest in the rows. A regression ignores it.
    pub classes: Option<usize>,
    /// η.
    pub learning_rate: Option<f64>,
    /// λ.
    pub weight_decay: Option<f64>,
    /// Rows per step.
    pub batch_size: Option<usize>,
    /// θ.
    pub threshold: Option<f64>,
    /// The bound on E1.
    pub max_loss: Option<f64>,
    /// The epochs after which the trainer gives up.
    pub max_epochs: Option<usize>,
    /// Fixes W0 and the order of rows and batches; by default random.
    pub seed: Option<u64>,
    /// A safetensors file of F32 or F64 weights to start from, which are rounded to the grid.
    pub init: Option<Vec<u8>>,
    /// How the claim is to be proved.
    pub scheme: Scheme,
    /// By default random. Never sign two tables under one id: a server could then prove either.
    pub job_id: Option<JobId>,
}

/// What [`setup`] gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Setup {
    /// The job, which holds the [`SignedTerms`] too.
    pub job: Job,
    /// Where the max loss came from, unless the owner set it.
    pub default_max_loss: Option<MaxLoss>,
}

/// Why nothing was signed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SetupError {
    /// A term is past a limit, or does not fit the rows.
    #[error(transparent)]
    Terms(#[from] TermsError),
    /// [`SetupOptions::init`] does not hold this network.
    #[error("the initial weights cannot be used: {0}")]
    Init(#[from] ModelFileError),
    /// The operating system gave no randomness.
    #[error(transparent)]
    Randomness(#[from] NoRandomness),
}

impl From<veridl_dnn::Error> for SetupError {
    fn from(error: veridl_dnn::Error) -> Self {
        Self::Terms(error.into())
    }
}

/// Shuffles the rows by the seed, and signs them with their terms.
///
/// The same rows and options, with a seed, give the same model whatever the key, the job id or the scheme.
pub fn setup(
    mut rows: Rows,
    options: &SetupOptions,
    schema_hash: [u8; 32],
    key: &SecretKey,
    progress: Progress,
) -> Result<Setup, SetupError> {
    let mut recipe = recipe(&rows, options)?;
    validate_sizes(&recipe, rows.count())?;
    rows.check_fit(&recipe.architecture)?;
    let initial_model = match &options.init {
        Some(file) => Model::from_safetensors_rounded(&recipe.architecture, file)?,
        None => Model::from_seed(&recipe.architecture, recipe.seed)?,
    };

    // Before the shuffle, so that the default does not depend on the seed.
    let stage = Stage::start(progress, "settling the terms", 1);
    let default_max_loss =
        options.max_loss.is_none().then(|| defaults::max_loss(&recipe.architecture, &rows)).transpose()?;
    recipe.max_loss = default_max_loss.map_or(recipe.max_loss, |default| default.bound);
    rows.shuffle(recipe.seed);

    let mut terms = Terms {
        job_id: options.job_id.map_or_else(JobId::generate, Ok)?,
        key_id: key.public_key().id(),
        scheme: options.scheme,
        number_format: NUMBER_FORMAT,
        rows: rows.count(),
        recipe,
        initial_weights: options.init.as_ref().map(|_| initial_model.sha256()),
        schema_hash,
        distinct: Distinct::default(),
    };
    terms.distinct = scheme::distinct(&terms, &rows);
    terms.validate()?;
    stage.advance(1);

    let blinding = random::secret()?;
    let (rows_signature, commitments) = scheme::sign_rows(&terms, &rows, &blinding, key, progress);
    let terms_signature = Signature::sign(key, [terms.synopsis()]);
    let signed = SignedTerms { terms, terms_signature, rows_signature, commitments };
    Ok(Setup { job: Job { signed, key: key.public_key(), blinding, initial_model, rows }, default_max_loss })
}

/// The options with their defaults filled in, but for the max loss, which takes work on the rows.
fn recipe(rows: &Rows, options: &SetupOptions) -> Result<Recipe, NoRandomness> {
    let (count, inputs) = (rows.count(), rows.features());
    let outputs = match rows.labels() {
        Labels::Classes(classes) => {
            options.classes.unwrap_or_else(|| classes.iter().max().map_or(0, |&top| top as usize + 1))
        }
        Labels::Values(_) => 1,
    };
    let activation = options.activation.unwrap_or(Activation::Relu);
    let hidden =
        options.hidden.clone().unwrap_or_else(|| defaults::hidden(count, inputs, outputs, activation));
    let (task, loss) = (rows.labels().task(), options.loss.unwrap_or(Loss::Mse));
    let architecture = Architecture { inputs, hidden, outputs, activation, task, loss };
    let batch_size = options.batch_size.unwrap_or_else(|| defaults::batch_size(count));
    Ok(Recipe {
        learning_rate: options.learning_rate.unwrap_or(defaults::LEARNING_RATE),
        weight_decay: options.weight_decay.unwrap_or_else(|| defaults::weight_decay(&architecture, count)),
        threshold: options.threshold.unwrap_or(defaults::THRESHOLD),
        max_loss: options.max_loss.unwrap_or(0.0),
        batch_size,
        max_epochs: options.max_epochs.unwrap_or_else(|| defaults::max_epochs(count, batch_size)),
        // 32 bits are easy to type again, and survive any reader of JSON.
        seed: options
            .seed
            .map_or_else(|| random::secret().map(|bytes| u32::from_le_bytes(*bytes).into()), Ok)?,
        architecture,
    })
}
