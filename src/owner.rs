//! The owner's steps: from a table to a signed job, and the checks on what comes back.

use std::io::Read;

use sha2::{Digest, Sha256};
use veridl_core::keys::SecretKey;
use veridl_core::random;
use veridl_data::{ColumnSummary, Holdout, Prepared, Schema, Split};
use veridl_dnn::Rows;
use veridl_dnn::defaults::MaxLoss;
use veridl_prove::{Job, SetupError, SetupOptions};
use veridl_verify::{JobId, Progress, Terms};

/// All that an owner can say about a job.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct OwnerOptions {
    /// How to read the table.
    pub table: veridl_data::Options,
    /// The terms.
    pub terms: SetupOptions,
    /// The share of rows to keep from the server, chosen by the job's seed.
    pub holdout: Option<f64>,
}

/// Why nothing was signed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum OwnerError {
    /// The table cannot be used.
    #[error(transparent)]
    Table(#[from] veridl_data::Error),
    /// The terms cannot be used.
    #[error(transparent)]
    Terms(#[from] SetupError),
}

/// What was made of a table. It is for the owner alone.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Survey {
    /// `schema.json`.
    pub schema: Schema,
    /// What each column was taken for.
    pub columns: Vec<ColumnSummary>,
    /// What was assumed, left out or repaired, a sentence each.
    pub notes: Vec<String>,
    /// The rows kept from the server.
    pub holdout: Option<Holdout>,
    /// Where the max loss came from, unless the owner set it.
    pub default_max_loss: Option<MaxLoss>,
}

/// What [`setup`] gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Signed {
    /// The job, which holds its [`SignedTerms`](crate::SignedTerms) too.
    pub job: Job,
    /// What was made of the table.
    pub survey: Survey,
}

/// Reads a table, settles the terms, and signs both.
pub fn setup(
    table: impl Read,
    options: &OwnerOptions,
    key: &SecretKey,
    progress: Progress,
) -> Result<Signed, OwnerError> {
    Draft::new(table, options, key, progress)?.sign(key, progress)
}

/// A job that lacks only its signatures: the first half of [`setup`], for a look before the long work.
pub struct Draft {
    job: veridl_prove::Draft,
    survey: Survey,
}

impl Draft {
    /// Reads a table and settles the terms. With a given job id and seed, only the blinding is random.
    pub fn new(
        table: impl Read,
        options: &OwnerOptions,
        key: &SecretKey,
        progress: Progress,
    ) -> Result<Self, OwnerError> {
        let job_id = options.terms.job_id.map_or_else(JobId::generate, Ok).map_err(SetupError::from)?;
        // 32 bits are easy to type again, and survive any reader of JSON.
        let draw = || random::secret().map(|bytes| u32::from_le_bytes(*bytes).into());
        let seed = options.terms.seed.map_or_else(draw, Ok).map_err(SetupError::from)?;

        let holdout = options.holdout.map(|share| Split { share, seed });
        let OwnerOptions { table: mut reading, mut terms, .. } = options.clone();
        reading.holdout = holdout;
        let Prepared { mut schema, rows, columns, notes, holdout } = veridl_data::prepare(table, &reading)?;
        (terms.job_id, terms.seed, terms.classes) = (Some(job_id), Some(seed), Some(schema.outputs()));

        let network = terms.architecture(&rows);
        network.validate().map_err(SetupError::from)?;
        schema.set_network(network.activation, network.loss, network.hidden)?;
        schema.set_job_id(job_id.to_string());
        // Derived, not drawn, so that a schema lost to a kill can be made again.
        schema.set_salt(key.derive("schema salt", job_id));

        let job = veridl_prove::settle(rows, &terms, schema_hash(&schema), &key.public_key(), progress)?;
        let survey = Survey { schema, columns, notes, holdout, default_max_loss: job.default_max_loss() };
        Ok(Self { job, survey })
    }

    /// The terms to be signed.
    pub fn terms(&self) -> &Terms {
        self.job.terms()
    }

    /// The rows to be signed, in their final order.
    pub fn rows(&self) -> &Rows {
        self.job.rows()
    }

    /// Whether signing would give this job, but for its blinding.
    pub fn matches(&self, job: &Job) -> bool {
        self.job.matches(job)
    }

    /// What was made of the table.
    pub fn survey(&self) -> &Survey {
        &self.survey
    }

    /// Signs, with the key that the draft was made with.
    pub fn sign(self, key: &SecretKey, progress: Progress) -> Result<Signed, OwnerError> {
        Ok(Signed { job: self.job.sign(key, progress)?, survey: self.survey })
    }
}

fn schema_hash(schema: &Schema) -> [u8; 32] {
    Sha256::digest(schema.canonical_bytes()).into()
}

/// Whether this is the schema whose hash the terms hold.
pub fn is_schema_of(terms: &Terms, schema: &Schema) -> bool {
    terms.schema_hash == schema_hash(schema)
}
