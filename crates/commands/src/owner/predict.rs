//! `predict`.

use std::path::{Path, PathBuf};

use clap::Args;
use veridl_cli::files::{self, Folder, Role, default, is_dash};
use veridl_cli::words::count;
use veridl_cli::{Console, Exit, Failure, Result, load, memory};
use veridl_data::EmptyRows;
use veridl_prove::losses_on;

use super::model::{InUse, ModelFiles, at_hand};
use super::origin;
use super::table::{SpellingFlags, unusable};

/// Predict each row of a table, and score the rows that have a label
#[derive(Args)]
#[command(after_help = "Examples:
  veridl-owner predict new.csv > predictions.csv
  veridl-owner predict holdout.csv --verified --probabilities --output predictions.csv")]
pub struct Predict {
    /// The table, with the columns that setup saw; - reads standard input
    data: PathBuf,
    /// Add a column for each class
    #[arg(long)]
    probabilities: bool,
    /// What to do with rows that hold nothing: answer or skip [default: worked out, with a note]
    #[arg(long, value_name = "ACTION")]
    empty_rows: Option<EmptyRows>,
    /// Where to write the predictions [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    files: ModelFiles,
    #[command(flatten)]
    spelling: SpellingFlags,
}

impl Predict {
    pub fn run(self, folder: &Folder, console: &Console) -> Result<Exit> {
        let output = self.output.as_deref().filter(|path| !is_dash(path));
        let outputs = self.files.outputs(folder, output, Some(&self.data))?;
        let used = self.files.load(folder)?;
        if !origin::check_proof(&self.files, &used, folder, console)? {
            self.check_mark(&used, folder, console)?;
        }
        let InUse { schema, model, .. } = used;

        let bar = console.progress("reading");
        let table = files::table(folder, &self.data, &bar)?;
        let mut options = self.spelling.options();
        options.empty_rows = self.empty_rows;
        let predictions = veridl_data::predict(table, &options, &schema, &model);
        drop(bar);
        let predictions = predictions.map_err(|error| unusable(&self.data, &error))?;
        predictions.notes().iter().for_each(|note| console.note(format_args!("{note}.")));
        if self.probabilities && schema.classes().is_empty() {
            console.note("a regression has no classes, so --probabilities adds nothing.");
        }

        let csv = || {
            let mut csv = Vec::new();
            predictions.write_csv(&mut csv, self.probabilities).map(|()| csv).map_err(Failure::new)
        };
        console.json(false, &predictions.values(self.probabilities))?;
        if let Some(path) = output {
            outputs.write(&[(path, Role::Results, &csv()?)])?;
            console.guide(format_args!(
                "{} ({}).",
                outputs.done(path),
                count(predictions.rows(), "prediction")
            ));
        } else if !console.is_captured() {
            console.csv(&csv()?);
        }
        if let Some(score) = predictions.score() {
            console.score(score);
        }
        Ok(Exit::Yes)
    }

    /// Predicting needs no job, so one that merely lies here is passed over if it is damaged or too large to load.
    fn check_mark(&self, used: &InUse, folder: &Folder, console: &Console) -> Result<()> {
        let is_named = self.files.job.is_some();
        let fits = |path: &Path| {
            path.metadata().is_ok_and(|file| memory::lacking(file.len().saturating_mul(3), &[]).is_none())
        };
        let path = at_hand(folder, &self.files.job, default::JOB).filter(|path| is_named || fits(path));
        let Some(path) = path else { return Ok(()) };
        let bar = console.progress("checking the model");
        let job = match load::job(folder, path) {
            Ok(job) => job,
            Err(failure) => return if is_named { Err(failure) } else { Ok(()) },
        };
        let losses = losses_on(&job, &used.model).ok();
        drop(bar);
        origin::check_mark(&self.files, used, (path, &job), losses, console);
        Ok(())
    }
}
