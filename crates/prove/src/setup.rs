//! The owner's step: settle the terms, and sign them with the rows.

use veridl_core::keys::{PublicKey, SecretKey};
use veridl_core::progress::Stage;
use veridl_core::random::{self, NoRandomness};
use veridl_dnn::{Model, ModelFileError, Recipe, Rows};
use veridl_verify::{Claim, JobId, Progress, Scheme, TermFields, Terms, TermsError};

use crate::conflict::Conflict;
use crate::defaults::{self, MaxLoss, Start, Untrainable};
use crate::files::job::{Job, OwnerData, initial_hash};
use crate::options::SetupOptions;
use crate::{dispatch, pairing};

const ROWS_NOT_HIDDEN: &str =
    "the pairing schemes do not hide the rows from the verifier: every cell can be recovered from the proof";
const SMALL_JOBS_ONLY: &str = "pairing-basic is for small jobs: its proof takes 48 bytes for each cell, and pairing proves the same in fewer";

/// What [`setup`] gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Setup {
    /// The job, which holds the [`SignedTerms`](veridl_verify::SignedTerms) too.
    pub job: Job,
    /// Where the max loss came from, unless the owner set it or the job has no losses.
    pub default_max_loss: Option<MaxLoss>,
}

/// Why nothing was signed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SetupError {
    /// A term is past a limit, or does not fit the rows.
    #[error(transparent)]
    Terms(#[from] TermsError),
    /// Some options do not go together.
    #[error(transparent)]
    Conflict(#[from] Conflict),
    /// [`SetupOptions::init`] does not hold this network.
    #[error("the initial weights cannot be used: {0}")]
    Init(#[from] ModelFileError),
    /// Under [`Claim::Convergence`], no default max loss would refuse a model that has learnt nothing.
    #[error(
        "brief trials found nothing in the columns that tells the label, so a constant answer would meet any default max loss, and that bound is all that a proof of convergence has"
    )]
    NoMaxLoss,
    /// A trial of the job shows that it would end with no model that meets its terms.
    #[error(transparent)]
    Untrainable(#[from] Untrainable),
    /// A [`Draft`] was settled for one key and given another.
    #[error("the secret key is not the one that the terms name")]
    OtherKey,
    /// The operating system gave no randomness.
    #[error(transparent)]
    Randomness(#[from] NoRandomness),
}

impl From<veridl_dnn::Error> for SetupError {
    fn from(error: veridl_dnn::Error) -> Self {
        Self::Terms(error.into())
    }
}

/// Settles the terms and signs them with the rows: [`settle`], then [`Draft::sign`].
///
/// The same rows and options, with a seed, give the same model whatever the key, the job id or the scheme.
pub fn setup(
    rows: Rows,
    options: &SetupOptions,
    schema_hash: [u8; 32],
    key: &SecretKey,
    progress: Progress,
) -> Result<Setup, SetupError> {
    let draft = settle(rows, options, schema_hash, &key.public_key(), progress)?;
    Ok(Setup { default_max_loss: draft.default_max_loss, job: draft.sign(key, progress)? })
}

/// The quick half of [`setup`]: fills in the defaults, checks the limits, shuffles the rows by the seed, and tries
/// the training.
pub fn settle(
    mut rows: Rows,
    options: &SetupOptions,
    schema_hash: [u8; 32],
    key: &PublicKey,
    progress: Progress,
) -> Result<Draft, SetupError> {
    let (mut recipe, count) = (options.recipe(&rows)?, rows.count());
    options.check_for(&recipe.architecture)?;
    let job_id = options.job_id.map_or_else(JobId::generate, Ok)?;
    // The sizes depend on whether first weights are given. Their hash is known later.
    let initial_weights = options.init.as_ref().map(|_| [0; 32]);
    let fields_of = |recipe: &Recipe| {
        let fields = TermFields::new(job_id, key.id(), options.scheme, count, recipe.clone());
        with_claim(TermFields { schema_hash, initial_weights, ..fields }, options)
    };
    // The limits follow from the shape, so a job that is past one is refused before a network is built or tried.
    let untried = fields_of(&recipe)?;
    let (momentum, has_losses) = (untried.training.map(|training| training.momentum), untried.has_losses());
    // The length of a pairing proof depends on the rows' values too, so it is checked last.
    if !options.scheme.reveals_rows() {
        Terms::new(untried)?;
    }
    rows.check_fit(&recipe.architecture)?;
    let initial_model = match &options.init {
        Some(file) => Model::from_safetensors_rounded(&recipe.architecture, file)?,
        None => Model::from_seed(&recipe.architecture, recipe.seed)?,
    };

    // Before the shuffle, so that the fits do not depend on the seed.
    let stage = Stage::start(progress, "settling the terms", 1);
    let mut default_max_loss = options.measure(&mut recipe, &rows)?;
    rows.shuffle(recipe.seed);
    if !options.skip_trial {
        let start = Start { rows: &rows, initial: &initial_model, momentum, has_losses };
        defaults::try_out(&mut recipe, start, options.open(default_max_loss.as_mut()))??;
    }

    let mut fields = fields_of(&recipe)?;
    if fields.claim() == Claim::Convergence
        && default_max_loss.is_some_and(|loss| loss.bound >= loss.constant)
    {
        return Err(SetupError::NoMaxLoss);
    }
    let blinding = random::secret()?;
    fields.initial_weights = options.init.as_ref().map(|_| initial_hash(&fields, &initial_model, &blinding));
    if fields.scheme.reveals_rows() {
        fields.distinct = pairing::owner::distinct(&fields, &rows);
    }
    let terms = Terms::new(fields)?;
    stage.advance(1);
    let test_rows = options.test_rows.clone().map(|(rows, _)| rows);
    Ok(Draft { terms, data: OwnerData { rows, test_rows, initial_model, blinding }, default_max_loss })
}

/// Adds the training that the claim calls for, and the sizes of its proof.
fn with_claim(mut fields: TermFields, options: &SetupOptions) -> Result<TermFields, TermsError> {
    fields.check_recipe()?;
    fields.training = options.training(&fields.recipe.architecture)?;
    if !fields.has_losses() {
        (fields.recipe.threshold, fields.recipe.max_loss) = (0.0, 0.0);
    }
    fields.with_usual_sizes()
}

/// The terms that a job's options would give with the other claim, to estimate its costs. They are not for signing.
///
/// What that claim refuses is left to its defaults. `None` if it would be past a limit, or cannot be proved.
pub fn terms_of_other_claim(job: &Job, options: &SetupOptions) -> Option<Terms> {
    let signed = job.terms();
    let Recipe { architecture, seed, weight_decay, .. } = &signed.recipe;
    let options = SetupOptions {
        claim: if signed.claim() == Claim::Training { Claim::Convergence } else { Claim::Training },
        scheme: signed.scheme,
        layers: Some(architecture.layers()),
        picture: architecture.convolutions.as_ref().map(|convolutions| convolutions.picture),
        activation: Some(architecture.activation),
        loss: Some(architecture.loss),
        classes: Some(architecture.outputs),
        seed: Some(*seed),
        weight_decay: Some(*weight_decay),
        learning_rate: options.learning_rate,
        batch_size: options.batch_size.filter(|size| size.is_power_of_two()),
        ..SetupOptions::default()
    };
    let fields = TermFields { recipe: options.recipe(job.rows()).ok()?, ..signed.fields().clone() };
    with_claim(fields, &options).and_then(Terms::new).ok()
}

/// What may surprise the owner of a job with these terms, in a sentence each.
pub fn warnings(terms: &Terms) -> Vec<&'static str> {
    let not_hidden = terms.scheme.reveals_rows().then_some(ROWS_NOT_HIDDEN);
    not_hidden.into_iter().chain((terms.scheme == Scheme::PairingBasic).then_some(SMALL_JOBS_ONLY)).collect()
}

/// A job before it is signed.
#[derive(Clone)]
pub struct Draft {
    terms: Terms,
    data: OwnerData,
    default_max_loss: Option<MaxLoss>,
}

/// Leaves out the rows and their blinding.
impl std::fmt::Debug for Draft {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Draft").field("terms", &self.terms).finish_non_exhaustive()
    }
}

impl Draft {
    /// The terms.
    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    /// The rows, in the order in which they will be signed.
    pub fn rows(&self) -> &Rows {
        &self.data.rows
    }

    /// Where the max loss came from, unless the owner set it.
    pub fn default_max_loss(&self) -> Option<MaxLoss> {
        self.default_max_loss
    }

    /// Whether signing would give this job, but for the blinding, which each draft draws anew, and for the format and the
    /// sizes, which an earlier release may have signed.
    pub fn matches(&self, job: &Job) -> bool {
        let salted = |_| initial_hash(&self.terms, &self.data.initial_model, &job.data.blinding);
        let initial_weights = self.terms.initial_weights.map(salted);
        let TermFields { version, sizes, .. } = *job.terms().fields();
        let fields = TermFields { version, sizes, initial_weights, ..self.terms.fields().clone() };
        fields == *job.terms().fields()
            && self.rows() == job.rows()
            && self.data.test_rows == job.data.test_rows
    }

    /// The slow half of [`setup`]: signs the terms and the rows.
    pub fn sign(self, key: &SecretKey, progress: Progress) -> Result<Job, SetupError> {
        let public = key.public_key();
        if public.id() != self.terms.key_id {
            return Err(SetupError::OtherKey);
        }
        let signed = dispatch::sign(self.terms, &self.data, key, progress);
        Ok(Job { signed, key: public, data: self.data, rows_are_signed: true.into() })
    }
}
