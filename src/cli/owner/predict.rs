//! `predict`.

use std::path::PathBuf;

use clap::Args;
use veridl_data::{EmptyRows, say};

use super::in_use;
use super::model::ModelFiles;
use super::table::{SpellingFlags, one_standard_input, unusable};
use crate::cli::console::Console;
use crate::cli::words::count;
use crate::failure::{Exit, Failure, Result};
use crate::files::{self, Folder, Role, is_dash};

/// Verify the model, predict each row of a table or each picture, and score the rows that have a label
#[derive(Args)]
#[command(after_help = "Examples:
  veridl-owner predict new.csv --keep id > predictions.csv
  veridl-owner predict more-pictures/
  veridl-owner predict holdout.csv --probabilities --output predictions.csv")]
pub struct Predict {
    /// A table with the columns that setup saw, an array, a folder of pictures or one picture; - reads standard input
    pub data: PathBuf,
    /// The labels of an array, to score it by: a .npy or IDX file, or a table of one column
    #[arg(long, value_name = "FILE")]
    pub label_file: Option<PathBuf>,
    /// Add a column for each class
    #[arg(long)]
    pub probabilities: bool,
    /// Columns to copy to the output, such as an id
    #[arg(long, value_name = "COL,…", value_delimiter = ',')]
    pub keep: Vec<String>,
    /// Hold a regression's answers within the range of the training labels
    #[arg(long)]
    pub clip: bool,
    /// Answer even if a column or the pixels are not what the model was trained on
    #[arg(long)]
    pub anyway: bool,
    /// What to do with rows that hold nothing: answer or skip [default: worked out, with a note]
    #[arg(long, value_name = "ACTION")]
    pub empty_rows: Option<EmptyRows>,
    /// Where to write the predictions [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub files: ModelFiles,
    #[command(flatten)]
    pub spelling: SpellingFlags,
}

impl Predict {
    pub fn run(self, folder: &Folder, console: &Console) -> Result<Exit> {
        let output = self.output.as_deref().filter(|path| !is_dash(path));
        let sources = Vec::from_iter([&*self.data].into_iter().chain(self.label_file.as_deref()));
        one_standard_input(&sources)?;
        let outputs = self.files.outputs(folder, output, &sources)?;
        let predictor = in_use::predictor(&self.files, folder, console)?;

        let bar = console.progress("reading");
        let table = files::table(folder, &self.data, |reader, length| bar.follow(reader, length))?;
        let progress = |stage, done, total| bar.stage(stage, done, total);
        let table = files::labelled(folder, table, self.label_file.as_deref())?.reporting(&progress);
        let mut options = self.spelling.options();
        (options.empty_rows, options.keep) = (self.empty_rows, self.keep.clone());
        (options.clip, options.anyway) = (self.clip, self.anyway);
        let predictions = predictor.predict(table, &options);
        drop(bar);
        let predictions = predictions.map_err(|error| unusable(&self.data, &error))?;
        predictions.notes().iter().for_each(|note| console.note(say!("{}.", note)));
        if self.probabilities && predictor.schema().classes().is_empty() {
            console.note("a regression has no classes, so --probabilities adds nothing.");
        }

        let csv = || {
            let mut csv = Vec::new();
            predictions.write_csv(&mut csv, self.probabilities).map(|()| csv).map_err(Failure::new)
        };
        if console.is_captured() {
            console.json(false, &predictions.values(self.probabilities))?;
        }
        if let Some(path) = output {
            outputs.write(&[(path, Role::Predictions, &csv()?)])?;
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
}
