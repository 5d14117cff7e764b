//! The flags that say how to read a table or pictures.

use std::path::{Path, PathBuf};

use clap::Args;
use veridl_data::{
    DateOrder, Decimal, Delimiter, Error, LineBreaks, Options, Percent, ReadOptions, Scale, Shape, Task,
};

use crate::cli::value::{height_and_width, one_of, year};
use crate::failure::Failure;
use crate::files::is_dash;

#[derive(Args)]
#[command(next_help_heading = "Columns, each by name or by position from 1")]
pub struct ColumnFlags {
    /// The column to predict [default: the last]
    #[arg(long, value_name = "COL")]
    pub label: Option<String>,
    /// What to predict [default: classify text, or up to 20 whole numbers]
    #[arg(long, value_parser = one_of(&[Task::Classify, Task::Regress]))]
    pub task: Option<Task>,
    /// Columns to leave out
    #[arg(long, value_name = "COL,…", value_delimiter = ',')]
    pub drop: Vec<String>,
    /// Columns to take as categories
    #[arg(long, value_name = "COL,…", value_delimiter = ',')]
    pub categorical: Vec<String>,
    /// Columns to take as categories that differ if their spelling does, as Tt and tt
    #[arg(long, value_name = "COL,…", value_delimiter = ',')]
    pub exact: Vec<String>,
    /// Columns to take as numbers, with any word in them as missing
    #[arg(long, value_name = "COL,…", value_delimiter = ',')]
    pub numeric: Vec<String>,
    /// How numbers are scaled
    #[arg(long, default_value_t, value_parser = one_of(&[Scale::Standard, Scale::MinMax, Scale::None]))]
    pub scale: Scale,
}

impl ColumnFlags {
    pub(super) fn options(&self, pictures: &PictureFlags, spelling: &SpellingFlags) -> Options {
        let mut options = Options::default();
        options.read = spelling.options();
        options.label = self.label.clone();
        options.task = self.task;
        options.drop = self.drop.clone();
        options.categorical = self.categorical.clone();
        options.exact = self.exact.clone();
        options.numeric = self.numeric.clone();
        options.scale = self.scale;
        (options.image, options.resize, options.grey) = (pictures.image, pictures.resize, pictures.grey);
        options
    }
}

#[derive(Args)]
#[command(next_help_heading = "Pictures and arrays")]
pub struct PictureFlags {
    /// The labels of an array: a .npy or IDX file, or a table of one column
    #[arg(long, value_name = "FILE")]
    pub label_file: Option<PathBuf>,
    /// The same for the array of test rows
    #[arg(long, value_name = "FILE", requires = "test")]
    pub test_label_file: Option<PathBuf>,
    /// Take a table's input columns for the pixels of such pictures, or settle where an array has its channels
    #[arg(long, value_name = "CxHxW")]
    pub image: Option<Shape>,
    /// Bring every picture to this height and width
    #[arg(long, value_name = "HxW", value_parser = height_and_width)]
    pub resize: Option<[usize; 2]>,
    /// Turn colour into grey
    #[arg(long, alias = "gray")]
    pub grey: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Spelling of the table, worked out unless given")]
pub struct SpellingFlags {
    /// The sheet of a workbook, by name or by position from 1
    #[arg(long)]
    pub sheet: Option<String>,
    /// Leave out a sheet's hidden columns and, in setup, its hidden and filtered rows
    #[arg(long)]
    pub skip_hidden: bool,
    /// Read a sheet's hidden and filtered rows and columns like the rest
    #[arg(long, conflicts_with = "skip_hidden")]
    pub with_hidden: bool,
    /// What a line break between quotes does: in-cells, or end-rows if such quotes are plain characters
    #[arg(long, value_name = "ROLE")]
    pub line_breaks: Option<LineBreaks>,
    /// What separates cells: comma, semicolon, tab, bar, spaces, or one punctuation mark
    #[arg(long, value_name = "MARK")]
    pub delimiter: Option<Delimiter>,
    /// The text encoding, such as windows-1252
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
    /// The first row holds the columns' names
    #[arg(long)]
    pub header: bool,
    /// The first row holds data
    #[arg(long, conflicts_with = "header")]
    pub no_header: bool,
    /// Lines that come before the table
    #[arg(long, value_name = "N")]
    pub skip_rows: Option<u64>,
    /// Lines that come after the table, not counting empty ones
    #[arg(long, value_name = "N")]
    pub skip_footer: Option<usize>,
    /// The decimal mark: point or comma
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<Decimal>,
    /// How to read a date such as 01/02/2024: dmy, mdy or ymd; hms if 10.11.12 is a time
    #[arg(long, value_name = "ORDER")]
    pub date_order: Option<DateOrder>,
    /// The first of the hundred years that a two-digit year can mean
    #[arg(long, value_name = "YEAR", value_parser = year)]
    pub first_year: Option<u16>,
    /// What a number without its sign is among percentages: shares (0.35) or points (35)
    #[arg(long, value_name = "SCALE")]
    pub percent: Option<Percent>,
    /// More words that mean a missing cell; COL=WORD for one column
    #[arg(long, value_name = "WORD,…", value_delimiter = ',', allow_negative_numbers = true)]
    pub missing: Vec<String>,
    /// Words and numbers that are values, though they look like a missing cell, as NA for Namibia
    #[arg(long, value_name = "WORD,…", value_delimiter = ',', allow_negative_numbers = true)]
    pub not_missing: Vec<String>,
}

impl SpellingFlags {
    pub(super) fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.sheet = self.sheet.clone();
        options.skip_hidden = self.skip_hidden;
        options.with_hidden = self.with_hidden;
        options.line_breaks = self.line_breaks;
        options.delimiter = self.delimiter;
        options.encoding = self.encoding.clone();
        options.header = (self.header || self.no_header).then_some(self.header);
        options.decimal = self.decimal;
        options.date_order = self.date_order;
        options.skip_rows = self.skip_rows;
        options.skip_footer = self.skip_footer;
        options.first_year = self.first_year;
        options.percent = self.percent;
        options.missing = self.missing.clone();
        options.not_missing = self.not_missing.clone();
        options
    }
}

/// Refuses labels that are to come from standard input beside something else.
pub fn one_standard_input(paths: &[&Path]) -> Result<(), Failure> {
    match paths.iter().filter(|path| is_dash(path)).count() {
        0 | 1 => Ok(()),
        _ => Err(Failure::new("only one input can be standard input").way_out("Name a file for the others.")),
    }
}

/// The error for a table that cannot be used.
pub fn unusable(path: &Path, error: &Error) -> Failure {
    Failure::from(error.message()).about(source(path))
}

/// What a table's path is called in a message.
pub fn source(path: &Path) -> &Path {
    if is_dash(path) { Path::new("standard input") } else { path }
}
