//! `setup`.

use std::path::{Path, PathBuf};

use clap::Args;
use veridl_core::keys::SecretKey;
use veridl_data::{Holdout, say};
use veridl_prove::SetupError;
use veridl_verify::Claim;

use super::rerun::{self, Replaced};
use super::summary;
use super::table::{ColumnFlags, PictureFlags, SpellingFlags, one_standard_input, source, unusable};
use super::terms::{TermFlags, TestFlags};
use crate::advice;
use crate::cli::console::Console;
use crate::cli::value;
use crate::cli::words::{count, flag, name, size};
use crate::failure::{Exit, Failure, Result};
use crate::files::{self, Folder, Outputs, Role, default, in_the_way, is_dash, load};
use crate::options::OwnerOptions;
use crate::order::{Draft, OwnerError, Survey};

const HELP: &str = "`veridl-owner setup --help` lists their flags.";

/// Read a table or pictures, and sign the rows with the terms of the training
#[derive(Args)]
#[command(after_help = "Examples:
  veridl-owner setup data.csv --label species
  veridl-owner setup data.csv --label species --test-share 0.2 --min-score 0.9
  veridl-owner setup train.csv --label species --test test.csv --private-model
  veridl-owner setup sales.xlsx --label revenue --drop notes --holdout 0.2 --hidden 50,50
  veridl-owner setup pictures/ --resize 32x32 --test-share 0.2
  veridl-owner setup images.npy --label-file labels.npy --layers conv6:5,pool,120
  veridl-owner setup data.csv --label species --prove convergence --max-loss 0.1")]
pub struct Setup {
    /// A table (delimited text, a workbook or Parquet), an array (.npy, .npz or IDX), or a folder of pictures with a
    /// subfolder for each class; a file may be gzipped, and - reads standard input
    pub data: PathBuf,
    /// Keep this share of the rows from the server, to score the model on later
    #[arg(long, value_name = "SHARE", value_parser = value::share)]
    pub holdout: Option<f64>,
    #[command(flatten)]
    pub columns: ColumnFlags,
    #[command(flatten)]
    pub pictures: PictureFlags,
    #[command(flatten)]
    pub terms: TermFlags,
    #[command(flatten)]
    pub test: TestFlags,
    #[command(flatten)]
    pub spelling: SpellingFlags,
    #[command(flatten)]
    pub files: SetupFiles,
}

#[derive(Args)]
#[command(next_help_heading = "Files")]
pub struct SetupFiles {
    /// Your secret key
    #[arg(long, value_name = "FILE", default_value = default::KEY)]
    pub key: PathBuf,
    /// Where to write the job, for the server
    #[arg(long, value_name = "FILE", default_value = default::JOB)]
    pub job: PathBuf,
    /// Where to write the signed terms, for the verifier
    #[arg(long, value_name = "FILE", default_value = default::SIGNATURE)]
    pub signature: PathBuf,
    /// Where to write the columns and their scaling, for the model's users
    #[arg(long, value_name = "FILE", default_value = default::SCHEMA)]
    pub schema: PathBuf,
    /// Where to write the rows that are held out
    #[arg(long, value_name = "FILE", default_value = default::HOLDOUT, requires = "holdout")]
    pub holdout_file: PathBuf,
    /// Start afresh, and replace outputs that exist; a holdout that is replaced keeps its seed
    #[arg(long)]
    pub force: bool,
}

impl Setup {
    pub fn run(self, folder: &Folder, console: &Console) -> Result<Exit> {
        let mut options = OwnerOptions {
            table: self.columns.options(&self.pictures, &self.spelling),
            terms: self.terms.options(),
            holdout: self.holdout,
            test_share: self.test.test_share,
            save_test: self.test.save_test.is_some(),
            test_sheet: self.test.test_sheet.clone(),
        };
        options.table.read.anyway = self.test.anyway;
        options.terms.min_score = self.test.min_score;
        options.check(self.test.test.is_some())?;
        if is_dash(&self.data) && self.test.test.as_deref().is_some_and(is_dash) {
            return Err(Failure::from(say!("the table and --test cannot both be standard input"))
                .way_out("Name a file for one of them."));
        }
        let label_files = [&self.pictures.label_file, &self.pictures.test_label_file].map(Option::as_deref);
        let sources = Vec::from_iter(
            [Some(&*self.data), self.test.test.as_deref()].into_iter().chain(label_files).flatten(),
        );
        one_standard_input(&sources)?;
        let files = &self.files;
        let mut paths = vec![&*files.job, &files.signature, &files.schema];
        paths.extend(self.holdout.map(|_| &*files.holdout_file));
        paths.extend(self.test.save_test.as_deref());
        let inputs =
            Vec::from_iter(sources.into_iter().chain([&*files.key]).chain(self.terms.init.as_deref()));
        let outputs = Outputs::new(folder, &paths, &inputs, files.force)?;
        let key = load::secret_key(folder, &files.key)?;
        let earlier = rerun::earlier_job(folder, &outputs, &files.job, &paths)?;
        match rerun::stray_holdout(folder, &[&paths[..], &inputs].concat()) {
            Some(stray) if files.force => return Err(stray),
            // It may be the user's own file of that name, or belong to a job that stays beside this one.
            Some(stray) => console.warn(stray.message),
            None => {}
        }
        let keeps_seed = files.force && self.holdout.is_some() && self.terms.seed.is_none();
        let replaced = (keeps_seed && folder.has_file(&files.holdout_file))
            .then(|| Replaced::read(folder, &files.holdout_file, &files.job, &files.signature))
            .transpose()?;

        options.terms.init =
            self.terms.init.as_deref().map(|path| load::initial_weights(folder, path)).transpose()?;
        options.terms.seed = options.terms.seed.or(replaced.as_ref().map(|replaced| replaced.seed));
        if let Some(job) = &earlier {
            // This draft is only compared, so nothing else is ever signed under the earlier id.
            options.terms.job_id = Some(job.terms().job_id);
            options.terms.seed.get_or_insert(job.terms().recipe.seed);
        }
        let draft = self.draft(&options, &key, folder, console)?;
        let survey = draft.survey.clone();
        survey.notes.iter().for_each(|note| console.note(say!("{}.", note)));
        let test_file = name(source(self.test_table()));
        survey.test_notes.iter().for_each(|note| console.note(say!("{}: {}.", test_file, note)));
        survey.test_warnings.iter().for_each(|warning| console.warn(say!("{}: {}.", test_file, warning)));
        let job = match earlier {
            Some(job) if draft.matches(&job) => job,
            Some(_) => return Err(in_the_way(&files.job, rerun::ANOTHER)),
            None => {
                console.working("signing", |progress| draft.sign(&key, progress)).map_err(Failure::new)?.job
            }
        };

        let (job_file, signature, schema) =
            (job.to_file(), job.signed_terms().to_file(), survey.schema.to_json());
        let mut contents = vec![
            (&*files.job, Role::Job, &job_file[..]),
            (&files.signature, Role::Signature, &signature),
            (&files.schema, Role::Schema, schema.as_bytes()),
        ];
        contents.extend(self.tables(&survey).map(|(path, table)| (path, Role::Rows, &table.csv[..])));
        outputs.confirm(&contents[1..], rerun::ANOTHER)?;
        outputs.write(&contents)?;

        if let Some((replaced, holdout)) = replaced.zip(survey.holdout.as_ref()) {
            replaced.remark(holdout, console);
        }
        veridl_prove::warnings(job.terms())
            .iter()
            .for_each(|warning| console.warn(format_args!("{warning}.")));
        if survey.default_max_loss.is_some_and(|default| default.bound >= default.constant) {
            console.warn(say!("brief trials found nothing in the columns that tells the label, so a constant answer meets the max \
                 loss. Check --label, or set --max-loss if you know that a model can do better."));
        }
        console.report(say!("{}\n", summary::terms(job.terms(), &survey)));
        console.report(say!("{}\n", summary::needs(&job, &options.terms)));
        console.report(format_args!("{}\n", summary::columns(&survey.columns)));
        self.report_files(job_file.len(), &survey, &outputs, console);
        if job.terms().claim() == Claim::Convergence {
            console.guide("This job's training is not proved, so its verifier needs: veridl-verifier verify --require convergence");
        }
        Ok(Exit::Yes)
    }

    /// The table that the test rows come from.
    fn test_table(&self) -> &Path {
        self.test.test.as_deref().unwrap_or(&self.data)
    }

    /// The rows that were kept from training and are to be written, with their files.
    fn tables<'a>(&'a self, survey: &'a Survey) -> impl Iterator<Item = (&'a Path, &'a Holdout)> {
        let holdout = survey.holdout.as_ref().map(|rows| (&*self.files.holdout_file, rows));
        holdout.into_iter().chain(self.test.save_test.as_deref().zip(survey.test_table.as_ref()))
    }

    fn draft(
        &self,
        options: &OwnerOptions,
        key: &SecretKey,
        folder: &Folder,
        console: &Console,
    ) -> Result<Draft> {
        let bar = console.progress("reading");
        // Opened first, so that a wrong name costs no wait. The bar follows the other table alone.
        let PictureFlags { label_file, test_label_file, .. } = &self.pictures;
        let unfollowed = |path| {
            files::labelled(
                folder,
                files::table(folder, path, |reader, _| reader)?,
                test_label_file.as_deref(),
            )
        };
        let test = self.test.test.as_deref().map(unfollowed).transpose()?;
        let table = files::table(folder, &self.data, |reader, length| bar.follow(reader, length))?;
        let table = files::labelled(folder, table, label_file.as_deref())?;
        let draft =
            Draft::new(table, test, options, key, &|stage, done, total| bar.stage(stage, done, total));
        draft.map_err(|error| match (error, self.terms.init.as_ref().zip(options.terms.init.as_ref())) {
            (OwnerError::Table(error), _) => unusable(&self.data, &error),
            (OwnerError::Test(error), _) => unusable(self.test_table(), &error),
            (OwnerError::Terms(SetupError::Init(error)), Some((path, file))) => {
                load::bad_start(path, file, &error)
            }
            (OwnerError::Terms(error), _) => {
                Failure::of(&self.data, format_args!("these terms cannot be signed: {error}"))
                    .way_out(advice::after_refusal(&error, &options.terms).unwrap_or(HELP.into()))
            }
            (error, _) => Failure::of(&self.data, error),
        })
    }

    fn report_files(&self, bytes: usize, survey: &Survey, outputs: &Outputs, console: &Console) {
        let files = &self.files;
        let tell = |path: &Path, purpose: &str| console.guide(outputs.done(path) + purpose);
        tell(&files.job, &format!(" ({}), for the server alone: it holds the rows.", size(bytes)));
        tell(&files.signature, ", for the verifier, with your public key.");
        tell(
            &files.schema,
            ", for `predict` and `export` alone: it holds the categories and each column's range.",
        );
        for (path, table) in self.tables(survey) {
            tell(path, &format!(" ({}), for `predict` to score.", count(table.rows, "row")));
        }
        console.guide(format_args!(
            "Next, send {} to the server: veridl-server train{} --certify",
            name(&files.job),
            flag("", &files.job, default::JOB)
        ));
    }
}
