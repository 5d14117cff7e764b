//! Decides what one column is, and fits its encoding to the training rows.

use super::choices::Choice;
use super::label::Label;
use super::roles::{self, Role};
use super::sample::{Sample, Span};
use super::scale::Tail;
use super::sentinel::{self, Sentinel};
use super::split::Sides;
use super::{levels, questions, scale, spelling};
use crate::cell::{Notation, date};
use crate::encode::Lookup;
use crate::options::Scale;
use crate::report::{Message, Notes, Result, say};
use crate::schema::{Field, Kind, Seen};
use crate::thresholds::{NEARLY_EMPTY, SLIPS};
use crate::values::{Content, Reader, Reading, Values};

/// A graph is told of no more spellings of one category than this.
const MAX_SPELLINGS: usize = 32;

/// What all columns are fitted with.
pub(super) struct Fitter<'a, 'rows> {
    pub reader: &'a Reader<'a>,
    pub label: &'rows Label<'a>,
    /// What [`Label::fences`] gives.
    pub usual_labels: Option<Span>,
    pub sides: &'rows Sides,
    pub scale: Scale,
}

pub(super) struct Feature<'a> {
    pub field: Field,
    pub lookup: Option<Lookup<'a>>,
    /// Missing cells in the training rows.
    pub missing: usize,
    /// Training cells that were cut to the column's range.
    pub clipped: usize,
    /// The held-out cells, in clean spelling.
    pub held_out: Vec<String>,
    pub tail: Option<Tail>,
    pub sentinels: Vec<Sentinel>,
    pub notes: Notes,
}

impl<'a> Fitter<'a, '_> {
    pub fn fit(&self, index: usize, choice: Choice) -> Result<Feature<'a>> {
        let mut reading = Reading::new(self.reader, index);
        let (survey, content) = (reading.survey, reading.survey.content());
        let are_codes = content == Content::Numbers && reading.column.is_categorical;
        let is_text = are_codes || matches!(content, Content::Text | Content::Empty);
        if choice == Choice::Drop {
            return Ok(self.dropped(reading, roles::ON_REQUEST));
        } else if choice.is_text() || (choice == Choice::Infer && is_text) {
            return self.text(reading, choice);
        } else if content == Content::Dates {
            return self.dates(reading, choice);
        }
        let values = reading.numbers(&survey.unit, content == Content::YesNo)?;
        let is_bare = survey.unit.is_empty() && survey.signs.is_empty();
        let is_plain = is_bare && matches!(survey.notation, Notation::Plain | Notation::Marked);
        if choice == Choice::Infer && content == Content::Numbers && is_plain {
            let afresh = Reading::new(self.reader, index);
            match roles::of_numbers(self.reader.table, index, &values) {
                Role::Measurement => {}
                Role::Doubtful(note) => reading.note(say!("taken as numbers; {}", note)),
                Role::Code => return self.text(afresh, choice),
                Role::Dropped(reason) => return Ok(self.dropped(afresh, reason)),
                Role::Date => return self.dates(afresh, choice),
            }
        } else if survey.present > SLIPS.0 && values.iter().all(|value| value.is_nan()) {
            return Err(reading.error(0, "should be a number, and no cell there is one; check --numeric"));
        }
        self.numbers(reading, &values, choice)
    }

    fn numbers(&self, reading: Reading<'a>, values: &Values, choice: Choice) -> Result<Feature<'a>> {
        let (Reading { column, survey, .. }, rows) = (&reading, self.sides.training.len());
        scale::check_size(&reading, values, self.scale)?;
        let sample = Sample::of(values, &column.tally(&self.sides.training));
        let sample = scale::constant(&sample).map(|value| sample.map(|_| value)).unwrap_or(sample);
        let (mut scaling, mut tail) = (scale::feature(&sample, rows, self.scale, None), None);
        let is_cut = self.scale == Scale::Standard && sample.count_cut(&scaling) > 0;
        if let Some(labels) = self.usual_labels.filter(|_| is_cut) {
            let pair = |&row: &usize| (values[column.codes[row] as usize], self.label.value(row));
            let pairs =
                Vec::from_iter(self.sides.training.iter().map(pair).filter(|(value, _)| !value.is_nan()));
            tail = scale::tail(&pairs, (scaling.low, scaling.high), labels);
            scaling = scale::feature(&sample, rows, self.scale, tail.map(|tail| tail.values));
        }
        let (unit, percent, notation) = (survey.unit.clone(), survey.has_percent, survey.notation);
        let kind = match survey.content() {
            Content::YesNo => Kind::YesNo { scaling },
            _ => Kind::Number { unit, percent, notation, scaling },
        };
        Ok(Feature { tail, ..self.scaled(reading, kind, values, &sample, choice)? })
    }

    fn dates(&self, mut reading: Reading<'a>, choice: Choice) -> Result<Feature<'a>> {
        let (values, first_year) = reading.dates(None, None)?;
        let sample = Sample::of(&values, &reading.column.tally(&self.sides.training));
        let (scaling, periods) = scale::date(&sample, self.sides.training.len(), self.scale);
        let first_year = first_year.and_then(|year| year.try_into().ok());
        self.scaled(reading, Kind::Date { scaling, periods, first_year }, &values, &sample, choice)
    }

    /// What is left to do for a `kind` that has a scaling. `sample` has the training rows' values.
    fn scaled(
        &self,
        reading: Reading<'a>,
        kind: Kind,
        values: &Values,
        sample: &Sample,
        choice: Choice,
    ) -> Result<Feature<'a>> {
        let (column, survey, rows) = (reading.column, reading.survey, self.sides.training.len());
        questions::check_strays(&reading, values, choice)?;
        let (scaling, periods) = kind.scaling().unwrap_or_default();
        // The other scales keep every column in its place, as the pixels of an image need.
        let useless = useless(sample.distinct().len(), sample.size, rows, scaling.marks_missing);
        if let Some(reason) = useless.filter(|_| choice == Choice::Infer && self.scale == Scale::Standard) {
            return Ok(self.dropped(reading, reason));
        }
        let spell = |&row: &usize| match (values[column.codes[row] as usize], &kind) {
            (value, _) if value.is_nan() => String::new(),
            (days, Kind::Date { .. }) => date::format(days, survey.has_zone() == Some(true)),
            (_, Kind::YesNo { .. }) => spelling::text(column.cell(row)),
            (value, _) => spelling::number(value, survey),
        };
        let known =
            (self.sides.known.len() > rows).then(|| Sample::of(values, &column.tally(&self.sides.known)));
        let seen = known.as_ref().unwrap_or(sample).seen(self.sides.known.len(), survey);
        Ok(Feature {
            lookup: Some(Lookup::numbers(column, values, &scaling, periods)),
            missing: rows - sample.size,
            clipped: sample.count_cut(&scaling),
            held_out: self.sides.spelled.iter().map(spell).collect(),
            tail: None,
            sentinels: sentinel::find(&reading, values, sample),
            notes: reading.notes,
            field: Field { name: column.name.clone(), kind, seen: Some(seen) },
        })
    }

    fn text(&self, mut reading: Reading<'a>, choice: Choice) -> Result<Feature<'a>> {
        let (column, missing, exact) = (reading.column, reading.missing, choice == Choice::Exact);
        let mut levels = levels::categories(&reading, &column.tally(&self.sides.training), exact);
        questions::check_case(&reading, &levels, choice)?;
        let present = levels.iter().map(|level| level.count).sum();
        let (distinct, rows) = (levels.len(), self.sides.training.len());
        let useless =
            useless(distinct, present, rows, present < rows).filter(|_| !choice.is_text() || present == 0);
        levels::thin_out(&mut levels, choice.is_text());
        if let Some(reason) = useless.or(levels.is_empty().then_some(roles::FREE_TEXT)) {
            return Ok(self.dropped(reading, reason));
        } else if let (kept, rare @ 1..) = (levels.len(), distinct - levels.len()) {
            reading.note(format!("kept the {kept} commonest categories; the other {rare} count as missing"));
        }
        levels::note_merged(&mut reading, &levels);
        let categories: Vec<_> = levels.iter().map(|level| level.name.to_owned()).collect();
        let mut gaps = column.spellings().filter(|word| missing.has(word) && !missing.is_added(word));
        if let Some(word) = gaps.find(|word| questions::is_lookalike(word, &categories)) {
            let keep = Message::setting("not-missing", word);
            reading.note(say!("took {} for a missing cell; for a value, say {}", word, keep));
        }
        let others = levels.iter().flat_map(|level| level.others().take(MAX_SPELLINGS));
        let lookup = Lookup::categories(column, &categories, exact, missing);
        let kind = Kind::Category { categories, spellings: others.map(String::from).collect(), exact };
        let (known, rows) = (self.sides.known.iter(), self.sides.known.len());
        let missing = known.filter(|&&row| lookup.level(row).is_none()).count() as f64 / rows as f64;
        let seen = Seen { rows, missing, ..Seen::default() };
        Ok(Feature { lookup: Some(lookup), ..self.unscaled(reading, kind, Some(seen)) })
    }

    fn dropped(&self, reading: Reading, reason: &str) -> Feature<'a> {
        self.unscaled(reading, Kind::Dropped { reason: reason.into() }, None)
    }

    /// A column whose held-out cells are written as they are.
    fn unscaled(&self, reading: Reading, kind: Kind, seen: Option<Seen>) -> Feature<'a> {
        let Reading { column, missing, notes, .. } = reading;
        let spell = |text| if missing.has(text) { String::new() } else { spelling::text(text) };
        let held_out = self.sides.spelled.iter().map(|&row| spell(column.cell(row))).collect();
        let gaps = column.spellings().zip(column.tally(&self.sides.training));
        let missing = gaps.filter(|(text, _)| missing.has(text)).map(|(_, cells)| cells).sum();
        let field = Field { name: column.name.clone(), kind, seen };
        Feature { field, missing, held_out, notes, lookup: None, clipped: 0, tail: None, sentinels: vec![] }
    }
}

/// Why a column has nothing to learn from. One value beside empty cells, as a tick box gives, is not constant.
fn useless(distinct: usize, present: usize, rows: usize, shows_missing: bool) -> Option<&'static str> {
    let is_rare = present < NEARLY_EMPTY.0 && (present as f64) < NEARLY_EMPTY.1 * rows as f64;
    let reasons =
        [(present == 0, "empty"), (is_rare, "nearly empty"), (distinct == 1 && !shows_missing, "constant")];
    reasons.into_iter().find_map(|(holds, reason)| holds.then_some(reason))
}
