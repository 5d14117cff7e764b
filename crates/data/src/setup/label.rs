//! The label column: its task, its classes or its scale, and the rows that lack it.

use veridl_dnn::limits::MAX_CLASSES;
use veridl_dnn::{Labels, Task};

use super::feature::check_unscaled;
use super::levels::{self, Level};
use super::sample::Sample;
use super::test_rows::TestLabels;
use super::{scale, spelling};
use crate::cell::{boolean, is_no_value, key};
use crate::encode::on_grid;
use crate::error::{Error, Result};
use crate::options::{Options, Scale};
use crate::schema::{Kind, Target};
use crate::table::Column;
use crate::values::{Content, Reader, Survey, Values};
use crate::words::{Notes, count, quoted};

/// A label of at most this many distinct whole numbers is taken for classes.
const MAX_NUMBERED_CLASSES: usize = 20;

pub(super) struct Label<'a> {
    column: &'a Column,
    /// For each spelling, its class or its value; NaN if it is no label.
    values: Values,
    /// The classes, or `None` for a regression.
    classes: Option<(Vec<String>, Vec<f64>)>,
    survey: &'a Survey,
}

impl<'a> Label<'a> {
    pub fn read(
        reader: &'a Reader<'a>,
        index: usize,
        is_categorical: bool,
        options: &Options,
        notes: &mut Notes,
    ) -> Result<Self> {
        let (column, survey) = (&reader.table.columns[index], &reader.surveys[index]);
        let (name, content) = (quoted(&column.name), survey.content());
        if content == Content::Empty {
            return Err(Error::table(format!("the label column {name} is empty; name another with --label")));
        }
        let tally = &column.counts;
        let regress = options.task == Some(Task::Regress);
        if regress && !matches!(content, Content::Numbers | Content::YesNo) {
            let is_word = |text: &str| !reader.is_missing(text) && crate::cell::number::parse(text).is_none();
            let code = column.spellings().position(is_word).unwrap_or(0);
            let text = quoted(column.spelling(code));
            let message = format!(
                "the label {name} holds {text}, not a number; use --task classify or another --label"
            );
            return Err(Error::at(reader.table.line_of(column, code), message));
        }
        let mut label = Self { column, values: Vec::new(), classes: None, survey };
        let why = if regress || (content == Content::Numbers && (survey.is_all_numbers() || !is_categorical))
        {
            label.values = reader.numbers(index, &survey.unit, content == Content::YesNo, notes)?;
            let sample = Sample::of(&label.values, tally);
            let few = sample.is_whole() && sample.distinct().len() <= MAX_NUMBERED_CLASSES;
            if options.task.map_or(few || is_categorical, |task| task == Task::Classify) {
                label.number_classes(sample.distinct().collect(), tally);
            } else if options.scale == Scale::None {
                check_unscaled(reader, column, &label.values)?;
            }
            let kind = if sample.is_whole() { "distinct whole number" } else { "distinct number" };
            count(sample.distinct().len(), kind)
        } else {
            label.text_classes(reader, if is_categorical { Content::Text } else { content }, tally);
            "text".into()
        };
        label.check(reader, tally, notes)?;
        if options.task.is_none() {
            notes.add(match &label.classes {
                Some((classes, values)) => {
                    let other =
                        if values.is_empty() { "" } else { " (--task regress predicts a number instead)" };
                    format!(
                        "the label {name} holds {why}, so the task is to classify, into {} classes{other}",
                        classes.len()
                    )
                }
                None => format!(
                    "the label {name} holds {why}, so the task is to regress (--task classify for classes)"
                ),
            });
        }
        Ok(label)
    }

    fn number_classes(&mut self, sorted: Vec<f64>, tally: &[usize]) {
        let place = |value: f64| sorted.binary_search_by(|each| each.total_cmp(&value)).ok();
        let levels = levels::grouped(self.column, tally, |code, _| place(self.values[code]));
        self.values
            .iter_mut()
            .for_each(|value| *value = place(*value).map_or(f64::NAN, |place| place as f64));
        self.classes = Some((levels.iter().map(|level| level.name.into()).collect(), sorted));
    }

    fn text_classes(&mut self, reader: &Reader, content: Content, tally: &[usize]) {
        let group = |text: &str| match content {
            _ if reader.is_missing(text) => None,
            Content::YesNo if is_no_value(text) => None,
            Content::YesNo => boolean(&key(text)).map(|truth| truth.to_string()),
            _ => Some(key(text)),
        };
        let mut levels = levels::grouped(self.column, tally, |_, text| group(text));
        // Where no spelling of a class prevails, the bytes of the one picked would order the classes by
        // chance.
        let prevails = |level: &Level| 4 * level.spellings[level.name] >= 3 * level.count;
        if levels.iter().all(prevails) {
            levels.sort_by_key(|level| level.name);
        }
        let places: std::collections::HashMap<_, _> =
            levels.iter().map(|level| group(level.name)).zip(0u32..).collect();
        let place = |text| places.get(&group(text)).map_or(f64::NAN, |&place| place.into());
        self.values = self.column.spellings().map(place).collect();
        self.classes = Some((levels.iter().map(|level| level.name.into()).collect(), Vec::new()));
    }

    fn check(&self, reader: &Reader, tally: &[usize], notes: &mut Notes) -> Result<()> {
        let (name, sample) = (quoted(&self.column.name), Sample::of(&self.values, tally));
        let (distinct, lines) = (sample.distinct().len(), &reader.table.lines);
        let first = (0..lines.len()).find(|&row| self.has(row)).unwrap_or(0);
        if sample.size < 2 {
            let rows = if sample.size == 0 { "no row has" } else { "only one row has" };
            return Err(Error::at(
                lines[first],
                format!("{rows} a label in column {name}; training needs more rows"),
            ));
        }
        if distinct < 2 {
            let (kind, only) =
                (if self.classes.is_some() { "class" } else { "value" }, quoted(self.column.cell(first)));
            let message = format!(
                "the label {name} has only one {kind}, {only}; add other rows, or name another with --label"
            );
            return Err(Error::table(message));
        }
        if self.classes.is_some() && distinct > MAX_CLASSES {
            return Err(Error::table(format!(
                "the label {name} has {distinct} classes, more than the {MAX_CLASSES} allowed; name \
                 another with --label, or use --task regress if it is a number"
            )));
        }
        if self.classes.is_some() && distinct > MAX_NUMBERED_CLASSES && 2 * distinct > sample.size {
            notes.add(format!(
                "the label {name} has {distinct} classes in {} rows; is it the right --label?",
                sample.size
            ));
        }
        notes.add_unlabelled((0..lines.len()).filter(|&row| !self.has(row)).map(|row| lines[row]));
        Ok(())
    }

    fn value(&self, row: usize) -> f64 {
        self.values[self.column.codes[row] as usize]
    }

    pub fn has(&self, row: usize) -> bool {
        !self.value(row).is_nan()
    }

    /// A labelled row's class; 0 in a regression.
    pub fn class(&self, row: usize) -> usize {
        self.classes.as_ref().map_or(0, |_| self.value(row) as usize)
    }

    /// A labelled row's label, in clean spelling.
    pub fn spelled(&self, row: usize) -> String {
        match &self.classes {
            Some((names, values)) if values.is_empty() => spelling::text(&names[self.class(row)]),
            Some((_, values)) => spelling::number(values[self.class(row)], self.survey),
            None => spelling::number(self.value(row), self.survey),
        }
    }

    /// Those of some labelled rows, with the last thing that [`Self::fit`] gave.
    pub fn of_test_rows<'t>(&self, rows: &[usize], target: Option<&'t Target>) -> TestLabels<'t> {
        match target {
            Some(target) => TestLabels::Values(target, rows.iter().map(|&row| self.value(row)).collect()),
            None => TestLabels::Classes(rows.iter().map(|&row| self.class(row) as u32).collect()),
        }
    }

    /// The label's kind, the training rows' labels, and a regression's target for test rows.
    pub fn fit(&self, training: &[usize], scale: Scale, notes: &mut Notes) -> (Kind, Labels, Option<Target>) {
        if let Some((classes, values)) = self.classes.clone() {
            let labels = training.iter().map(|&row| self.class(row) as u32).collect();
            return (Kind::Classes { classes, values }, Labels::Classes(labels), None);
        }
        let sample = Sample::of(&self.values, &self.column.tally(training));
        let (target, name) =
            (scale::target(&sample, self.survey.unit.clone(), scale), quoted(&self.column.name));
        if target.knee.is_some() {
            notes.add(format!(
                "the label {name} spans orders of magnitude, so it is learnt on a logarithmic scale"
            ));
        }
        let bent = sample.map(|value| target.bend(value));
        if let clipped @ 1.. = bent.count_outside(target.low, target.high) {
            notes.add(format!(
                "the label {name} has {} far from the rest, cut back for training",
                count(clipped, "value")
            ));
        }
        let labels = training.iter().map(|&row| on_grid(target.apply(self.value(row)))).collect();
        let for_tests = scale::test_target(&target, &sample);
        (Kind::Target(target), Labels::Values(labels), Some(for_tests))
    }
}
