//! What the first rows of a file say about one line: does it read like them, or like names for them?

use std::collections::HashSet;

use itertools::Itertools;

use super::dialect::{self, Line, mostly};
use crate::cell::number::unitless;
use crate::cell::{Edition, is_absent, is_amount, is_listed, is_value, key, name_key};
use crate::options::ReadOptions;

/// No title, header and row of units together are longer.
pub(super) const MAX_HEADING_ROWS: usize = 30;

/// What a row of types has.
const TYPES: &str = "int int64 integer float float64 double real numeric number continuous discrete
    string str text varchar object factor categorical";

/// What the caller already knows of the table.
#[derive(Default)]
pub(crate) struct Expected {
    pub flags: ReadOptions,
    /// The keys of column names that the header should have.
    pub names: HashSet<String>,
    /// Whether those are all the columns of a schema, and not the few that flags name.
    pub is_of_schema: bool,
    /// The keys of categories, which mark a row as data.
    pub categories: HashSet<String>,
    /// Whether each row is to get an answer, so that losing one would shift the others.
    pub is_answered: bool,
    /// Whether it is a list of labels, which may have spaces in them.
    pub is_list: bool,
    /// That of the schema that the table is read by.
    pub edition: Edition,
}

/// What most cells of a column are.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Text,
    /// Numbers without a unit, above which `400nm` and `2024-01` are names.
    Numbers,
    /// Dates, or numbers with a unit.
    Values,
}

pub(super) struct Clues<'a> {
    /// The commonest number of cells in a row.
    pub width: usize,
    /// The same without the columns at the end that are always empty.
    pub used: usize,
    /// The rows of that width.
    rows: Vec<&'a Line>,
    forms: Vec<Form>,
    expected: &'a Expected,
}

/// How the cells of a line compare with their columns.
#[derive(Default)]
pub(super) struct Likeness {
    /// Numbers or dates in a column of them.
    pub values: usize,
    /// Words in such a column.
    pub words: usize,
    /// Text that comes again further down.
    pub repeats: usize,
    /// Text that does not, in a column that repeats itself.
    pub novelties: usize,
}

impl Likeness {
    pub fn is_data(&self) -> bool {
        let like = self.values + self.repeats;
        like > self.words + self.novelties || (self.values > 0 && like >= self.words)
    }
}

impl<'a> Clues<'a> {
    pub fn new(lines: &'a [Line], expected: &'a Expected) -> Self {
        let (width, _) = dialect::width(lines);
        let rows: Vec<_> = lines.iter().filter(|line| line.cells.len() == width).collect();
        let lower = &rows[(rows.len() / 2).min(MAX_HEADING_ROWS)..];
        let forms = (0..width).map(|column| {
            let cells = lower.iter().map(|row| row.cells[column].as_str()).filter(|text| !is_absent(text));
            let cells = cells.take(40).collect_vec();
            match mostly(&cells, |text| is_value(text)) {
                false => Form::Text,
                true if cells.iter().any(|text| is_value(text) && unitless(text).is_none()) => Form::Values,
                true => Form::Numbers,
            }
        });
        let used = rows.iter().map(|row| row.used).max().unwrap_or(width);
        Self { width, used, forms: forms.collect(), rows, expected }
    }

    pub fn has_types(&self) -> bool {
        self.forms.iter().any(|&form| form != Form::Text)
    }

    /// A column's cells in the rows under a line.
    fn below(&self, line: &Line, column: usize) -> impl Iterator<Item = &str> {
        // A header may be repeated where files were joined, so a copy of the line proves nothing.
        let rows = self.rows.iter().filter(|row| row.number > line.number && row.cells != line.cells);
        rows.map(move |row| row.cells[column].as_str())
    }

    pub fn likeness(&self, line: &Line) -> Likeness {
        let (mut likeness, Expected { names, categories, .. }) = (Likeness::default(), self.expected);
        for (column, text) in line.cells.iter().take(self.width).enumerate() {
            match self.forms[column] {
                _ if is_absent(text) => {}
                Form::Numbers if unitless(text).is_some() => likeness.values += 1,
                Form::Values if is_value(text) => likeness.values += 1,
                Form::Numbers | Form::Values => likeness.words += 1,
                Form::Text => {
                    let (keys, own) = (self.below(line, column).map(key).collect_vec(), key(text));
                    if keys.contains(&own) || (categories.contains(&own) && !names.contains(&own)) {
                        likeness.repeats += 1;
                    } else if !keys.is_empty() && keys.iter().unique().count() * 3 <= keys.len() {
                        likeness.novelties += 1;
                    }
                }
            }
        }
        likeness
    }

    /// Whether a line that could be data names the columns: 0, 1, 2 as pandas writes, or years beside words.
    pub fn is_numbered_header(&self, line: &Line) -> bool {
        let Likeness { values, words, repeats, novelties } = self.likeness(line);
        let numbers: Vec<i64> = line.cells.iter().filter_map(|text| text.parse().ok()).collect();
        let counts_up = numbers.len() >= 2 && numbers.is_sorted_by(|a, b| a.checked_add(1) == Some(*b));
        let all_numbered = numbers.len() >= line.used.max(5) - 1 && matches!(numbers[0], 0 | 1);
        let has_names = words + novelties > 0 && numbers.len() >= values;
        let comes_again = |&column: &usize| self.below(line, column).contains(line.cells[column].as_str());
        let again = (0..line.cells.len().min(self.width)).filter(comes_again).count();
        let is_numbered = counts_up && (all_numbered || has_names) && 4 * again <= 3 * numbers.len();
        let rises = numbers.len() + 1 == line.used.max(4) && numbers.is_sorted_by(|a, b| a < b) && again == 0;
        let are_years = rises && line.cells[0].is_empty() && numbers.iter().all(|n| (1800..2100).contains(n));
        let is_named = (words > 0 && words + novelties >= 2) || (words + novelties > 0 && self.is_axis(line));
        repeats == 0 && (is_numbered || are_years || is_named)
    }

    /// Whether a line's numbers rise, as wavelengths do, and each lies outside its column's range.
    fn is_axis(&self, line: &Line) -> bool {
        let cells = line.cells.iter().take(self.width).enumerate();
        let numbers: Vec<_> = cells.filter_map(|(column, text)| Some((column, unitless(text)?))).collect();
        let is_outside = |&(column, own): &(usize, f64)| {
            let others = || self.below(line, column).filter_map(unitless);
            others().count() >= 10 && (others().all(|other| other < own) || others().all(|other| other > own))
        };
        numbers.len() >= 3 && numbers.is_sorted_by(|a, b| a.1 < b.1) && numbers.iter().all(is_outside)
    }

    /// Whether a line under the header gives units: words above the numbers, and nothing that a row would have.
    pub fn is_units(&self, line: &Line) -> bool {
        let words = self.likeness(line).words;
        // One word could as well be a slip in the first row.
        let is_sign = |text: &String| text.len() < 4 || text.starts_with(['(', '[']);
        let is_sparse = 3 * line.filled <= self.used;
        let is_plain = words > 1 || is_sparse || (line.cells.iter().all(is_sign) && self.used > 1);
        let is_dashes = self.used > 2 && line.cells.iter().all(|text| text.bytes().all(|byte| byte == b'-'));
        (is_dashes && line.cells.len() == self.width) || (words > 0 && is_plain && self.is_unlike_rows(line))
    }

    /// Whether a line under the header is a second one, as surveys and databases write: nothing in it comes again, in
    /// too many columns to be chance.
    pub fn is_second_header(&self, line: &Line) -> bool {
        let Likeness { words, novelties, .. } = self.likeness(line);
        let has_twins = !line.cells.iter().filter(|text| !is_absent(text)).all_unique();
        let has_phrase = words > 0 && line.cells.iter().filter(|text| text.contains(' ')).count() > 1;
        let has_type = line.cells.iter().any(|text| is_listed(TYPES, &key(text)));
        // New rows may well have categories that are new, but they have no label.
        let is_new = self.expected.is_answered && line.used < self.expected.names.len();
        let odd = words + novelties;
        let is_likely = !is_new && (has_twins || has_phrase || odd > 3 || words == 0);
        odd > 1 && (has_type || (has_twins && odd > 2) || is_likely) && self.is_unlike_rows(line)
    }

    /// Whether a line has the width of a row, and nothing else of one.
    pub fn is_unlike_rows(&self, line: &Line) -> bool {
        let Likeness { values, words, repeats, novelties } = self.likeness(line);
        // Such as <5, where the others are plain.
        let is_marked = |text, form| form != Form::Text && is_amount(text) && !is_value(text);
        let has_marks = line.cells.iter().zip(&self.forms).any(|(text, &form)| is_marked(text, form));
        line.cells.len() == self.width && values + repeats == 0 && words + novelties > 0 && !has_marks
    }

    /// Whether a line holds the expected names and nothing else, however like a row they look.
    pub fn is_expected(&self, line: &Line) -> bool {
        let keys: HashSet<_> = line.cells.iter().map(|text| name_key(text)).collect();
        let is_enough = line.used > 1 || (self.expected.is_answered && self.expected.names.len() == 2);
        let shared = keys.intersection(&self.expected.names).count();
        is_enough && shared == line.used && !keys.iter().all(|key| is_value(key))
    }

    /// How many of the expected names a line has.
    pub fn matches(&self, line: &Line) -> usize {
        let keys: HashSet<_> = line.cells.iter().map(|text| name_key(text)).collect();
        let shared = || keys.intersection(&self.expected.names);
        let is_whole = shared().count() == line.used && line.used + 1 >= self.expected.names.len().max(3);
        let is_name = |name: &&String| !is_value(name) && !self.expected.categories.contains(*name);
        if is_whole { line.used } else { shared().filter(is_name).count() }
    }
}
