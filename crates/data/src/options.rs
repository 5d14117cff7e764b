//! What the user may say about a table. Each field is a flag of the same name.

use std::str::FromStr;

use strum::{Display, EnumString, VariantNames};
use veridl_dnn::{Shape, Task};

use crate::report::{Error, Message, say};

/// How a file is spelled. What is left unset is worked out from the file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The sheet of a workbook, by name or by position from 1.
    pub sheet: Option<String>,
    /// Whether that was named for another file, so that this one need not be a workbook.
    pub sheet_is_borrowed: bool,
    /// Whether another table is read with these options too, so that skipping lines may be meant for that one alone.
    pub is_shared: bool,
    /// Whether to leave out a sheet's hidden rows and columns. `predict` answers hidden rows all the same.
    pub skip_hidden: bool,
    /// Whether to read them like the rest.
    pub with_hidden: bool,
    /// What a line break between quotes is.
    pub line_breaks: Option<LineBreaks>,
    /// What separates cells.
    pub delimiter: Option<Delimiter>,
    /// A WHATWG encoding label, such as `windows-1252`.
    pub encoding: Option<String>,
    /// Whether a row of names comes first (`--header`, `--no-header`).
    pub header: Option<bool>,
    /// The decimal mark.
    pub decimal: Option<Decimal>,
    /// The order of a date such as 01/02/2024.
    pub date_order: Option<DateOrder>,
    /// How many lines come before the table. Once it is set, no title is looked for.
    pub skip_rows: Option<u64>,
    /// How many lines that are not empty come after the table. Once it is set, no footnotes or totals are looked for.
    pub skip_footer: Option<usize>,
    /// More words that mean a missing cell.
    pub missing: Vec<String>,
    /// Words and numbers that are values, though they look like a missing cell.
    pub not_missing: Vec<String>,
    /// The first of the hundred years that a two-digit year can mean.
    pub first_year: Option<u16>,
    /// What a number without a percent sign is, in a column where others have one.
    pub percent: Option<Percent>,
    /// Whether [`predict`](crate::predict) answers rows with nothing in them.
    pub empty_rows: Option<EmptyRows>,
    /// Whether to answer, or to sign as test rows, a table with a column that is not what the model was trained on.
    pub anyway: bool,
    /// Columns that `predict` copies to its output, such as an id.
    pub keep: Vec<String>,
    /// Whether `predict` holds a regression's answers within the range of the training labels.
    pub clip: bool,
}

impl ReadOptions {
    /// The first option that is set, that only a table has, and that is not meant for another file.
    pub(crate) fn option_of_tables(&self) -> Option<&'static str> {
        let options = [
            ("skip-hidden", self.skip_hidden),
            ("with-hidden", self.with_hidden),
            ("line-breaks", self.line_breaks.is_some()),
            ("delimiter", self.delimiter.is_some()),
            ("encoding", self.encoding.is_some()),
            ("header", self.header == Some(true)),
            ("no-header", self.header == Some(false)),
            ("decimal", self.decimal.is_some()),
            ("date-order", self.date_order.is_some()),
            ("skip-rows", self.skip_rows.is_some()),
            ("skip-footer", self.skip_footer.is_some()),
            ("first-year", self.first_year.is_some()),
            ("percent", self.percent.is_some()),
            ("empty-rows", self.empty_rows.is_some()),
        ];
        let sheet = (self.sheet.is_some() && !self.sheet_is_borrowed).then_some("sheet");
        sheet.or(options.into_iter().find_map(|(name, is_set)| (is_set && !self.is_shared).then_some(name)))
    }
}

/// How to turn a table into training rows. Columns are given by name or by position from 1.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// How the file is spelled.
    pub read: ReadOptions,
    /// The column to predict; the last if unset.
    pub label: Option<String>,
    /// What kind of prediction; inferred from the label if unset.
    pub task: Option<Task>,
    /// Columns to leave out.
    pub drop: Vec<String>,
    /// Columns to take as categories.
    pub categorical: Vec<String>,
    /// Columns to take as categories that differ if their spelling does, as `Tt` and `tt`.
    pub exact: Vec<String>,
    /// Columns to take as numbers, with any word in them as missing.
    pub numeric: Vec<String>,
    /// How numbers are scaled.
    pub scale: Scale,
    /// The pictures whose pixels a table's input columns are. For an array, it settles where the channels are.
    pub image: Option<Shape>,
    /// The height and width that every picture is brought to.
    pub resize: Option<[usize; 2]>,
    /// Whether to turn colour into grey.
    pub grey: bool,
    /// Rows to keep from training. `veridl::setup` sets this and the next two from its own options.
    pub holdout: Option<Split>,
    /// Rows to keep from training and to sign as test rows.
    pub test_share: Option<Split>,
    /// Whether to spell those out too, as held-out rows are.
    pub spell_test_rows: bool,
}

impl Options {
    /// Whether the option of this name was given, of those that only some forms of data have.
    pub(crate) fn is_set(&self, name: &str) -> bool {
        let options = [
            ("label", self.label.is_some()),
            ("drop", !self.drop.is_empty()),
            ("categorical", !self.categorical.is_empty()),
            ("exact", !self.exact.is_empty()),
            ("numeric", !self.numeric.is_empty()),
            ("image", self.image.is_some()),
            ("resize", self.resize.is_some()),
            ("grey", self.grey),
        ];
        options.contains(&(name, true))
    }
}

/// A seeded choice of rows to keep from training.
#[derive(Clone, Copy, Debug)]
pub struct Split {
    /// The share of the labelled rows, strictly between 0 and 1.
    pub share: f64,
    /// Fixes which rows.
    pub seed: u64,
}

impl Split {
    /// How many of `labelled` rows it takes: at least one. `option` is the one that gave it.
    pub(crate) fn rows_of(self, labelled: usize, option: &'static str) -> Result<usize, Error> {
        let share = self.share;
        if !(share > 0.0 && share < 1.0) {
            return Err(Error::table(say!(
                "{} is a share between 0 and 1, such as 0.2, not {}",
                Message::option(option),
                share
            )));
        }
        Ok(((share * labelled as f64).round() as usize).max(1))
    }
}

/// The error for a word that is none of an enum's.
fn choose<T: VariantNames>(_word: &str) -> String {
    format!("choose one of {}", T::VARIANTS.join(", "))
}

/// How number columns are brought to a size that trains.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumString, VariantNames)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
#[strum(parse_err_ty = String, parse_err_fn = choose::<Self>)]
#[non_exhaustive]
pub enum Scale {
    /// To mean 0 and standard deviation 1.
    #[default]
    Standard,
    /// Each column from 0 to 1.
    MinMax,
    /// Left as they are.
    None,
}

/// The decimal mark. The other sign may group thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumString, VariantNames)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
#[strum(parse_err_ty = String, parse_err_fn = choose::<Self>)]
#[non_exhaustive]
pub enum Decimal {
    /// 1,234.5
    #[strum(to_string = "point", serialize = ".")]
    Point,
    /// 1.234,5
    #[strum(to_string = "comma", serialize = ",")]
    Comma,
}

/// The order of the parts of a date that is all digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumString, VariantNames)]
#[strum(ascii_case_insensitive, parse_err_ty = String, parse_err_fn = choose::<Self>)]
#[non_exhaustive]
pub enum DateOrder {
    /// 31/01/2024
    #[strum(to_string = "dmy", serialize = "day-first")]
    DayFirst,
    /// 01/31/2024
    #[strum(to_string = "mdy", serialize = "month-first")]
    MonthFirst,
    /// 24/01/31
    #[strum(to_string = "ymd", serialize = "year-first")]
    YearFirst,
    /// 18.30.00, which is a time of day.
    #[strum(to_string = "hms", serialize = "time")]
    Time,
}

/// What a number without a percent sign is, beside others that have one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumString, VariantNames)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
#[strum(parse_err_ty = String, parse_err_fn = choose::<Self>)]
#[non_exhaustive]
pub enum Percent {
    /// 0.35 is 35%.
    Shares,
    /// 35 is 35%.
    Points,
}

/// What becomes of rows with nothing in them. Unless this is set, those with all their separators are answered,
/// but for a run of them at the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
#[strum(parse_err_ty = String, parse_err_fn = choose::<Self>)]
#[non_exhaustive]
pub enum EmptyRows {
    /// Each gets an answer, empty lines too.
    Answer,
    /// None does.
    Skip,
}

/// What a line break between two quotes is. Unless this is set it is part of a cell, if that does not read like rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
#[strum(parse_err_ty = String, parse_err_fn = choose::<Self>)]
#[non_exhaustive]
pub enum LineBreaks {
    /// Always part of a cell.
    InCells,
    /// The end of a row, so a quote that does not close on its line is a plain character.
    EndRows,
}

/// What separates the cells of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Delimiter {
    /// One ASCII character.
    Byte(u8),
    /// Any run of spaces and tabs.
    Spaces,
}

impl FromStr for Delimiter {
    type Err = String;

    fn from_str(word: &str) -> Result<Self, String> {
        match word.to_ascii_lowercase().as_bytes() {
            b"comma" => Ok(Self::Byte(b',')),
            b"semicolon" => Ok(Self::Byte(b';')),
            b"tab" | b"\\t" | b"\t" => Ok(Self::Byte(b'\t')),
            b"bar" | b"pipe" => Ok(Self::Byte(b'|')),
            b"space" | b"spaces" | b" " => Ok(Self::Spaces),
            &[byte] if byte.is_ascii_punctuation() && byte != b'"' => Ok(Self::Byte(byte)),
            _ => Err("choose comma, semicolon, tab, bar or spaces, or give one punctuation mark".into()),
        }
    }
}
