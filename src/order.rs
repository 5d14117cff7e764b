//! From a table or pictures to a signed job.

use sha2::{Digest, Sha256};
use veridl_core::keys::SecretKey;
use veridl_core::random;
use veridl_data::{ColumnSummary, Holdout, Message, Prepared, Schema, Source, Split, TestRows};
use veridl_prove::defaults::MaxLoss;
use veridl_prove::{Job, SetupError, SetupOptions};
use veridl_verify::{JobId, Progress, Terms, Units};

use crate::failure::Failure;
use crate::options::OwnerOptions;

/// Why nothing was signed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum OwnerError {
    /// The table cannot be used.
    #[error(transparent)]
    Table(#[from] veridl_data::Error),
    /// The table of test rows cannot be used.
    #[error("the test rows: {0}")]
    Test(veridl_data::Error),
    /// The options do not go together.
    #[error(transparent)]
    Options(#[from] Failure),
    /// The terms cannot be used. [`advice::after_refusal`](crate::advice::after_refusal) names the options to change.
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
    pub notes: Vec<Message>,
    /// The rows kept from the server.
    pub holdout: Option<Holdout>,
    /// The test rows that were drawn, if [`OwnerOptions::save_test`] asked for them.
    pub test_table: Option<Holdout>,
    /// The same as `notes`, for a table of test rows.
    pub test_notes: Vec<Message>,
    /// What makes the score mean less than it seems to, such as test rows that repeat a training row.
    pub test_warnings: Vec<Message>,
    /// Where the max loss came from, unless the owner set it.
    pub default_max_loss: Option<MaxLoss>,
}

/// What [`setup`] gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Signed {
    /// The job, which holds its [`SignedTerms`](veridl_verify::SignedTerms) too.
    pub job: Job,
    /// What was made of the table.
    pub survey: Survey,
}

/// Reads a table, an array or a folder of pictures, settles the terms, and signs both.
///
/// [`files::table`](crate::files::table) opens a folder, and [`Source::with_labels`] gives an array its labels.
pub fn setup<'a>(
    table: impl Into<Source<'a>>,
    options: &OwnerOptions,
    key: &SecretKey,
    progress: Progress,
) -> Result<Signed, OwnerError> {
    Draft::new(table, None, options, key, progress)?.sign(key, progress)
}

/// [`setup`], with a second table of rows to score the model on. It needs [`Claim::Training`](veridl_verify::Claim::Training).
///
/// The columns match by name, as in [`Predictor::predict`](crate::Predictor::predict). These rows change neither the schema nor
/// the weights.
pub fn setup_with_test<'a>(
    table: impl Into<Source<'a>>,
    test: impl Into<Source<'a>>,
    options: &OwnerOptions,
    key: &SecretKey,
    progress: Progress,
) -> Result<Signed, OwnerError> {
    Draft::new(table, Some(test.into()), options, key, progress)?.sign(key, progress)
}

/// A job that lacks only its signatures: the first half of [`setup`], for a look before the long work.
pub struct Draft {
    job: veridl_prove::Draft,
    /// What was made of the table.
    pub survey: Survey,
}

impl Draft {
    /// Reads a table, and the table of test rows if there is one, and settles the terms. With a given job id and seed, only
    /// the blinding is random.
    pub fn new<'a>(
        table: impl Into<Source<'a>>,
        test: Option<Source>,
        options: &OwnerOptions,
        key: &SecretKey,
        progress: Progress,
    ) -> Result<Self, OwnerError> {
        options.check(test.is_some())?;
        let job_id = options.terms.job_id.map_or_else(JobId::generate, Ok).map_err(SetupError::from)?;
        // 32 bits are easy to type again, and survive any reader of JSON.
        let draw = || random::secret().map(|bytes| u32::from_le_bytes(*bytes).into());
        let seed = options.terms.seed.map_or_else(draw, Ok).map_err(SetupError::from)?;

        let OwnerOptions { table: mut reading, mut terms, holdout, test_share, save_test, test_sheet } =
            options.clone();
        [reading.holdout, reading.test_share] =
            [holdout, test_share].map(|share| Some(Split { share: share?, seed }));
        reading.spell_test_rows = save_test;
        reading.read.is_shared = test.is_some();
        let prepared = veridl_data::prepare(table.into().reporting(progress), &reading)?;
        reading.read.sheet_is_borrowed = test_sheet.is_none();
        reading.read.sheet = test_sheet.or(reading.read.sheet);
        let given = test
            .map(|test| prepared.test_rows(test.reporting(progress), &reading.read))
            .transpose()
            .map_err(refuse_test_rows)?;
        let Prepared { mut schema, rows, columns, notes, holdout, test, test_table, .. } = prepared;
        let (test_notes, test_warnings) =
            given.or(test).map(|test| add_test_rows(&mut terms, test)).unwrap_or_default();
        (terms.job_id, terms.seed, terms.classes) = (Some(job_id), Some(seed), Some(schema.outputs()));
        terms.picture = schema.picture().map(|picture| picture.shape);

        let network = terms.architecture(&rows);
        network.validate().map_err(SetupError::from)?;
        schema.set_network(network)?;
        schema.set_job_id(job_id.to_string());
        // Derived, not drawn, so that a schema lost to a kill can be made again.
        schema.set_salt(key.derive("schema salt", job_id.0));

        let job = veridl_prove::settle(rows, &terms, schema_hash(&schema), &key.public_key(), progress)?;
        let default_max_loss = job.default_max_loss();
        let survey = Survey {
            schema,
            columns,
            notes,
            holdout,
            test_table,
            test_notes,
            test_warnings,
            default_max_loss,
        };
        Ok(Self { job, survey })
    }

    /// The terms to be signed.
    pub fn terms(&self) -> &Terms {
        self.job.terms()
    }

    /// Whether signing would give this job, but for its blinding.
    pub fn matches(&self, job: &Job) -> bool {
        self.job.matches(job)
    }

    /// Signs, with the key that the draft was made with.
    pub fn sign(self, key: &SecretKey, progress: Progress) -> Result<Signed, OwnerError> {
        Ok(Signed { job: self.job.sign(key, progress)?, survey: self.survey })
    }
}

/// Gives what the owner is to be told of them.
fn add_test_rows(terms: &mut SetupOptions, test: TestRows) -> (Vec<Message>, Vec<Message>) {
    let mut units = Units::default();
    (units.logarithmic, units.clipped) = (test.logarithmic, test.clipped);
    terms.test_rows = Some((test.rows, units));
    (test.notes.iter().map(of_test_rows).collect(), test.warnings)
}

/// The reader of tables does not know which of the two it was given, so it names the first one's option.
fn of_test_rows(message: &Message) -> Message {
    message.renaming("sheet", "test-sheet").renaming("label-file", "test-label-file")
}

fn refuse_test_rows(mut error: veridl_data::Error) -> OwnerError {
    if let veridl_data::Error::Table { message, .. } = &mut error {
        *message = of_test_rows(message);
    }
    OwnerError::Test(error)
}

fn schema_hash(schema: &Schema) -> [u8; 32] {
    Sha256::digest(schema.canonical_bytes()).into()
}

/// Whether this is the schema whose hash the terms hold.
pub fn is_schema_of(terms: &Terms, schema: &Schema) -> bool {
    terms.schema_hash == schema_hash(schema)
}
