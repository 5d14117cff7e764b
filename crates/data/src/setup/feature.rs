//! Decides what one column is, and fits its encoding to the training rows.

use veridl_core::fixed::Grid;

use super::choices::Choice;
use super::roles::{self, Role};
use super::sample::Sample;
use super::sentinel::{self, Sentinel};
use super::{levels, noise, scale, spelling};
use crate::cell::{Notation, date};
use crate::encode::Lookup;
use crate::error::{Error, Result};
use crate::options::Scale;
use crate::schema::Kind;
use crate::table::Column;
use crate::values::{Calendar, Content, Reader, Values};
use crate::words::{Notes, quoted};

/// A graph is told of no more spellings of one category than this.
const MAX_SPELLINGS: usize = 32;
/// The reason for leaving out a column that the user named.
pub(super) const ON_REQUEST: &str = "by --drop";

/// What all columns are fitted with.
pub(super) struct Fitter<'a, 'rows> {
    pub reader: &'a Reader<'a>,
    pub training: &'rows [usize],
    pub held_out: &'rows [usize],
    pub scale: Scale,
}

pub(super) struct Feature<'a> {
    pub kind: Kind,
    pub lookup: Option<Lookup<'a>>,
    /// Missing cells in the training rows.
    pub missing: usize,
    /// Training cells that were cut to the column's range.
    pub clipped: usize,
    /// The held-out cells, in clean spelling.
    pub held_out: Vec<String>,
    pub sentinels: Vec<Sentinel>,
    pub notes: Notes,
}

impl Feature<'_> {
    pub fn without_inputs(kind: Kind, missing: usize, held_out: Vec<String>) -> Self {
        Self {
            kind,
            lookup: None,
            missing,
            clipped: 0,
            held_out,
            sentinels: Vec::new(),
            notes: Notes::default(),
        }
    }
}

impl<'a> Fitter<'a, '_> {
    pub fn fit(&self, index: usize, choice: Choice) -> Result<Feature<'a>> {
        let column = &self.reader.table.columns[index];
        let tally = column.tally(self.training);
        let mut notes = Notes::default();
        let survey = &self.reader.surveys[index];
        let content = survey.content();
        let is_inferred = choice == Choice::Infer;
        let (mut values, mut first_year) = match (choice, content) {
            (Choice::Drop, _) => return Ok(self.dropped(column, &tally, ON_REQUEST)),
            (Choice::Infer | Choice::Categorical | Choice::Exact, Content::Empty) => {
                return Ok(self.dropped(column, &tally, "empty"));
            }
            (Choice::Categorical | Choice::Exact, _) | (Choice::Infer, Content::Text) => {
                return Ok(self.text(column, &tally, choice));
            }
            (_, Content::Dates) => self.reader.dates(index, Calendar::default(), &mut notes)?,
            _ => (self.reader.numbers(index, &survey.unit, content == Content::YesNo, &mut notes)?, None),
        };
        let mut is_date = content == Content::Dates;
        if is_inferred
            && content == Content::Numbers
            && survey.unit.is_empty()
            && survey.currencies.is_empty()
            && matches!(survey.notation, Notation::Plain | Notation::Marked)
        {
            let all = Sample::of(&values, &column.counts);
            match roles::of_numbers(self.reader.table, index, &values, &all) {
                Role::Measurement if roles::could_be_serials(&all) => notes.add(format!(
                    "column {} was taken as numbers; if they are a spreadsheet's serial dates, put \
                     \"date\" in its name",
                    quoted(&column.name)
                )),
                Role::Measurement => {}
                Role::Doubtful => notes.add(format!(
                    "column {0} was taken as numbers; if they are ids, say --drop {0}",
                    quoted(&column.name)
                )),
                Role::Code => return Ok(self.text(column, &tally, choice)),
                Role::Dropped(reason) => return Ok(self.dropped(column, &tally, reason)),
                Role::Date => {
                    notes = Notes::default();
                    (is_date, (values, first_year)) =
                        (true, self.reader.dates(index, Calendar::default(), &mut notes)?);
                }
            }
        }

        let (sample, rows) = (Sample::of(&values, &tally), self.training.len());
        let constant = noise::constant(&sample).filter(|_| !is_date);
        let sample = constant.map(|value| sample.map(|_| value)).unwrap_or(sample);
        let (scaling, periods) = if is_date {
            scale::date(&sample, rows, self.scale)
        } else {
            (scale::feature(&sample, rows, self.scale), vec![])
        };
        // The other scales keep every column in its place, as the pixels of an image need.
        let useless = useless(sample.distinct().len(), sample.size, rows, scaling.marks_missing);
        if let Some(reason) = useless.filter(|_| is_inferred && self.scale == Scale::Standard) {
            return Ok(Feature { notes, ..self.dropped(column, &tally, reason) });
        }
        if self.scale == Scale::None && !is_date {
            check_unscaled(self.reader, column, &values)?;
        }
        let lookup = Some(Lookup::numbers(column, &values, &scaling, &periods));
        let clipped =
            if sample.distinct().len() > 2 { sample.count_outside(scaling.low, scaling.high) } else { 0 };
        let (kind, held_out) = match content {
            _ if is_date => (
                Kind::Date { scaling, periods, first_year: first_year.and_then(|year| year.try_into().ok()) },
                self.spelled(column, &values, date::format),
            ),
            Content::YesNo => (Kind::YesNo { scaling }, self.verbatim(column)),
            _ => (
                Kind::Number {
                    unit: survey.unit.clone(),
                    percent: survey.has_percent,
                    notation: survey.notation,
                    scaling,
                },
                self.spelled(column, &values, |value| spelling::number(value, survey)),
            ),
        };
        let sentinels = sentinel::find(column, &values, &sample, &self.reader.missing);
        Ok(Feature { kind, lookup, missing: rows - sample.size, clipped, held_out, sentinels, notes })
    }

    fn text(&self, column: &'a Column, tally: &[usize], choice: Choice) -> Feature<'a> {
        let (is_chosen, exact, missing) =
            (choice != Choice::Infer, choice == Choice::Exact, &self.reader.missing);
        let mut levels = levels::categories(column, tally, exact, missing);
        let (distinct, rows) = (levels.len(), self.training.len());
        let present = levels.iter().map(|level| level.count).sum();
        if let Some(reason) =
            useless(distinct, present, rows, present < rows).filter(|_| !is_chosen || present == 0)
        {
            return self.dropped(column, tally, reason);
        }
        levels::thin_out(&mut levels, is_chosen);
        if levels.is_empty() {
            return self.dropped(column, tally, roles::FREE_TEXT);
        }
        let (name, mut notes) = (quoted(&column.name), Notes::default());
        if levels.len() < distinct {
            let (kept, rare) = (levels.len(), distinct - levels.len());
            notes.add(format!(
                "column {name}: kept the {kept} commonest categories; the other {rare} count as missing"
            ));
        }
        levels::note_merged(column, &levels, &mut notes);
        levels::note_lookalike(column, &levels, missing, &mut notes);
        let spellings =
            levels.iter().flat_map(|level| level.others().take(MAX_SPELLINGS)).map(String::from).collect();
        let categories: Vec<_> = levels.iter().map(|level| level.name.to_owned()).collect();
        let lookup = Some(Lookup::categories(column, &categories, exact, missing));
        let kind = Kind::Category { categories, spellings, exact };
        Feature { lookup, notes, ..Feature::without_inputs(kind, rows - present, self.verbatim(column)) }
    }

    fn dropped(&self, column: &Column, tally: &[usize], reason: &str) -> Feature<'a> {
        let missing = column
            .spellings()
            .zip(tally)
            .filter(|(text, _)| self.reader.is_missing(text))
            .map(|(_, n)| n)
            .sum();
        Feature::without_inputs(Kind::Dropped { reason: reason.into() }, missing, self.verbatim(column))
    }

    fn verbatim(&self, column: &Column) -> Vec<String> {
        let cells = self.held_out.iter().map(|&row| column.cell(row));
        cells
            .map(|text| if self.reader.is_missing(text) { String::new() } else { spelling::text(text) })
            .collect()
    }

    fn spelled(&self, column: &Column, values: &Values, spell: impl Fn(f64) -> String) -> Vec<String> {
        let cells = self.held_out.iter().map(|&row| values[column.codes[row] as usize]);
        cells.map(|value| if value.is_nan() { String::new() } else { spell(value) }).collect()
    }
}

/// Why a column has nothing to learn from. One value beside empty cells, as a tick box gives, is not
/// constant.
fn useless(distinct: usize, present: usize, rows: usize, shows_missing: bool) -> Option<&'static str> {
    if present == 0 {
        Some("empty")
    } else if present < 10 && 20 * present < rows {
        Some("nearly empty")
    } else {
        (distinct == 1 && !shows_missing).then_some("constant")
    }
}

/// Values that are not scaled must already be on the grid.
pub(super) fn check_unscaled(reader: &Reader, column: &Column, values: &[f64]) -> Result<()> {
    let Some(code) = values.iter().position(|value| value.abs() > scale::largest()) else { return Ok(()) };
    let (text, name, limit) = (quoted(column.spelling(code)), quoted(&column.name), Grid::DATA.limit());
    let message = format!(
        "{text} in column {name} is outside ±{limit}, too large for --scale none; use --scale standard"
    );
    Err(Error::at(reader.table.line_of(column, code), message))
}
