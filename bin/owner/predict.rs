//! `predict`.

use std::path::{Path, PathBuf};

use clap::Args;
use veridl::Schema;
use veridl_cli::files::{self, Access, Outputs, default};
use veridl_cli::words::count;
use veridl_cli::{Console, Exit, Failure, Result, load};
use veridl_dnn::Model;

use crate::table::{SpellingFlags, unusable};

/// Predict each row of a table, and score the rows that have a label
#[derive(Args)]
#[command(after_help = "Examples:
  veridl-owner predict new.csv > predictions.csv
  veridl-owner predict holdout.csv --probabilities --output predictions.csv")]
pub struct Predict {
    /// The table, with the columns that setup saw; - reads standard input
    data: PathBuf,
    /// Add a column for each class
    #[arg(long)]
    probabilities: bool,
    /// Where to write the predictions [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    files: ModelFiles,
    #[command(flatten)]
    spelling: SpellingFlags,
}

/// The files of both `predict` and `export`.
#[derive(Args)]
pub struct ModelFiles {
    /// The model, from the server
    #[arg(long, value_name = "FILE", default_value = default::MODEL)]
    pub model: PathBuf,
    /// The schema that setup wrote
    #[arg(long, value_name = "FILE", default_value = default::SCHEMA)]
    pub schema: PathBuf,
    /// Replace the output if it exists
    #[arg(long)]
    pub force: bool,
}

impl ModelFiles {
    pub fn load(&self) -> Result<(Schema, Model)> {
        let schema = load::schema(&self.schema)?;
        let model =
            load::model(&self.model, schema.network().map_err(|error| Failure::of(&self.schema, error))?)?;
        Ok((schema, model))
    }
}

impl Predict {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let output = self.output.as_deref().filter(|&path| path != Path::new("-"));
        let inputs = [&*self.data, &self.files.model, &self.files.schema];
        let outputs = Outputs::new(output.as_slice(), &inputs, self.files.force)?;
        let (schema, model) = self.files.load()?;

        let bar = console.progress("reading");
        let table = files::table(&self.data, &bar)?;
        let predictions = veridl::data::predict(table, &self.spelling.options(), &schema, &model);
        drop(bar);
        let predictions = predictions.map_err(|error| unusable(&self.data, &error))?;
        predictions.notes().iter().for_each(|note| console.note(format_args!("{note}.")));
        if self.probabilities && schema.classes().is_empty() {
            console.note("a regression has no classes, so --probabilities adds nothing.");
        }

        let mut csv = Vec::new();
        predictions.write_csv(&mut csv, self.probabilities).map_err(Failure::new)?;
        if let Some(path) = output {
            outputs.write(&[(path, Access::Shared, &csv)])?;
            console.report(format_args!(
                "{} ({}).",
                outputs.done(path),
                count(predictions.rows(), "prediction")
            ));
        } else {
            console.csv(&csv);
        }
        if let Some(score) = predictions.score() {
            console.score(score);
        }
        Ok(Exit::Yes)
    }
}
