//! The flags that give a job test rows.

use std::path::{Path, PathBuf};

use clap::Args;
use veridl_cli::files::is_dash;
use veridl_cli::words::name;
use veridl_cli::{Console, Failure, Result, value};
use veridl_data::Error;
use veridl_order::{OwnerOptions, Survey};

use super::table::source;

#[derive(Args)]
#[command(next_help_heading = "Test rows, which are signed and scored and never trained on")]
pub struct TestFlags {
    /// A second table, with the same columns in any order; the spelling flags hold for it too
    #[arg(long, value_name = "FILE", conflicts_with = "test_share")]
    pub test: Option<PathBuf>,
    /// The sheet of that workbook, by name or by position from 1 [default: as --sheet]
    #[arg(long, value_name = "SHEET", requires = "test")]
    test_sheet: Option<String>,
    /// Sign that table even if a column is not like the training rows'
    #[arg(long, requires = "test")]
    anyway: bool,
    /// Draw this share of the table's rows instead, with each class in its proportion
    #[arg(long, value_name = "SHARE", value_parser = value::share)]
    test_share: Option<f64>,
    /// Write the rows that were drawn to this file, as CSV
    #[arg(long, value_name = "FILE", requires = "test_share", conflicts_with = "test")]
    pub save_test: Option<PathBuf>,
    /// Accept only if the accuracy, or a regression's R², on the test rows is at least this
    #[arg(long, value_name = "SCORE", value_parser = value::score, allow_negative_numbers = true)]
    min_score: Option<f64>,
}

impl TestFlags {
    /// The first of these flags that was given.
    pub fn first(&self) -> Option<&'static str> {
        let given = [
            self.test.as_ref().map(|_| "--test"),
            self.test_share.map(|_| "--test-share"),
            self.min_score.map(|_| "--min-score"),
        ];
        given.into_iter().flatten().next()
    }

    /// Refuses what can be seen to be wrong before the table at `data` is read.
    pub fn check(&self, data: &Path) -> Result<()> {
        if self.min_score.is_some() && self.test.is_none() && self.test_share.is_none() {
            return Err(Failure::new("--min-score needs test rows to take the score on")
                .way_out("Add --test FILE or --test-share SHARE."));
        }
        if is_dash(data) && self.test.as_deref().is_some_and(is_dash) {
            return Err(Failure::new("the table and --test cannot both be standard input")
                .way_out("Name a file for one of them."));
        }
        Ok(())
    }

    pub fn add_to(&self, options: &mut OwnerOptions) {
        options.test_share = self.test_share;
        options.test_sheet = self.test_sheet.clone();
        options.table.read.anyway = self.anyway;
        options.save_test = self.save_test.is_some();
        options.terms.min_score = self.min_score;
    }

    /// The error for a table of test rows that cannot be used.
    pub fn unusable(&self, error: &Error) -> Failure {
        Failure::of(
            source(self.test.as_deref().unwrap_or(Path::new("--test"))),
            own_flags(&error.to_string()),
        )
    }

    /// Says what was noticed in the test rows, which are those of the table at `data` unless they have their own.
    pub fn remark(&self, data: &Path, survey: &Survey, console: &Console) {
        let file = name(source(self.test.as_deref().unwrap_or(data)));
        survey.test_notes.iter().for_each(|note| console.note(format_args!("{file}: {}.", own_flags(note))));
        survey.test_warnings.iter().for_each(|warning| console.warn(format_args!("{file}: {warning}.")));
    }
}

/// The reader of tables does not know which of the two it was given.
fn own_flags(message: &str) -> String {
    message.replace(" --sheet", " --test-sheet")
}
