//! The label column: its task, its classes or its scale, and the rows that lack it.

use veridl_dnn::limits::MAX_CLASSES;
use veridl_dnn::{Labels, Task};

use super::choices::Choice;
use super::classes::{self, Classes, Likeness};
use super::feature::check_unscaled;
use super::sample::Sample;
use super::sentinel::{self, Sentinel};
use super::test_rows::TestLabels;
use super::{levels, roles, scale, spelling};
use crate::cell::Notation;
use crate::encode::on_grid;
use crate::error::{Error, Result};
use crate::options::{Options, Scale};
use crate::schema::{Kind, Target};
use crate::table::Column;
use crate::values::{Content, Reader, Survey, Values};
use crate::words::{Notes, count, on_lines, quoted};

/// A label of at most this many distinct whole numbers is taken for classes.
const MAX_NUMBERED_CLASSES: usize = 20;

pub(super) struct Label<'a> {
    column: &'a Column,
    /// For each spelling, its class or its value; NaN if it is no label.
    values: Values,
    /// The classes, or `None` for a regression.
    classes: Option<Classes>,
    survey: &'a Survey,
    reader: &'a Reader<'a>,
}

/// Classes such as `5` and `5+` must stay apart, so only a regression's label keeps a notation.
pub(super) fn settle_notation(reader: &mut Reader, index: usize, choice: Choice, options: &Options) {
    let is_few = reader.table.columns[index].spellings().len() <= MAX_NUMBERED_CLASSES;
    let is_text = matches!(choice, Choice::Categorical | Choice::Exact);
    let is_percent = matches!(reader.surveys[index].notation, Notation::Shares | Notation::Points);
    if options.task.map_or((is_few && !is_percent) || is_text, |task| task == Task::Classify) {
        reader.insist(index, Notation::Plain);
    }
    // The answers are to be in the unit that nearly all labels have, and not in one that a few odd cells call for.
    let (notation, numbers) = (reader.surveys[index].notation, reader.surveys[index].numbers);
    if notation.converts() {
        reader.insist(index, Notation::Plain);
        if reader.surveys[index].unit.is_empty() || 10 * reader.surveys[index].numbers < 9 * numbers {
            reader.insist(index, notation);
        }
    }
}

impl<'a> Label<'a> {
    pub fn read(
        reader: &'a Reader<'a>,
        index: usize,
        choice: Choice,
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
        let is_categorical = matches!(choice, Choice::Categorical | Choice::Exact)
            || (survey.has_kept_word && !survey.is_varied());
        let mut label = Self { column, values: Vec::new(), classes: None, survey, reader };
        let has_numbers = content == Content::Numbers && (survey.is_all_numbers() || !is_categorical);
        let (found, why) = if regress || (has_numbers && choice != Choice::Exact) {
            label.values = reader.numbers(index, &survey.unit, content == Content::YesNo, notes)?;
            let sample = Sample::of(&label.values, tally);
            let is_long = roles::is_too_long(column, &sample);
            let distinct = match is_long {
                true => levels::categories(column, tally, false, &reader.missing).len(),
                false => sample.distinct().len(),
            };
            let few = sample.is_whole() && distinct <= MAX_NUMBERED_CLASSES && survey.notation.is_plain();
            let found = match options.task.map_or(few || is_categorical, |task| task == Task::Classify) {
                true if is_long => Some(classes::of_text(column, Likeness::Digits, &reader.missing, notes)),
                true => Some(classes::of_numbers(column, &label.values, sample.distinct().collect(), notes)),
                false if options.scale == Scale::None => {
                    check_unscaled(reader, column, &label.values).map(|()| None)?
                }
                false => None,
            };
            (
                found,
                count(distinct, if sample.is_whole() { "distinct whole number" } else { "distinct number" }),
            )
        } else {
            let likeness = match (choice, content) {
                (Choice::Exact, _) => Likeness::Exact,
                (Choice::Infer | Choice::Numeric, Content::YesNo) => Likeness::Answers,
                _ => Likeness::Words,
            };
            (Some(classes::of_text(column, likeness, &reader.missing, notes)), "text".into())
        };
        if let Some((classes, places)) = found {
            (label.classes, label.values) = (Some(classes), places);
        }
        label.check(notes)?;
        if options.task.is_none() {
            notes.add(match &label.classes {
                Some(Classes { names, values, .. }) => {
                    let other =
                        if values.is_empty() { "" } else { " (--task regress predicts a number instead)" };
                    format!(
                        "the label {name} holds {why}, so the task is to classify, into {} classes{other}",
                        names.len()
                    )
                }
                None => format!(
                    "the label {name} holds {why}, so the task is to regress (--task classify for classes)"
                ),
            });
        }
        Ok(label)
    }

    /// The labels that may stand for a missing one.
    pub fn sentinels(&self) -> Vec<Sentinel> {
        let number = |&value: &f64| match &self.classes {
            Some(classes) => {
                classes.values.get(value as usize).filter(|_| !value.is_nan()).copied().unwrap_or(f64::NAN)
            }
            None => value,
        };
        let values: Values = self.values.iter().map(number).collect();
        sentinel::find(self.column, &values, &Sample::of(&values, &self.column.counts), &self.reader.missing)
    }

    fn check(&self, notes: &mut Notes) -> Result<()> {
        let (name, sample) = (quoted(&self.column.name), Sample::of(&self.values, &self.column.counts));
        let (distinct, lines) = (sample.distinct().len(), &self.reader.table.lines);
        let hint = self.classes.as_ref().and_then(|classes| classes.lost(self.column, &self.reader.missing));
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
            let is_merged =
                self.classes.is_some() && self.values.iter().filter(|class| !class.is_nan()).count() > 1;
            let exact =
                if is_merged { format!(". --exact {name} keeps its spellings apart") } else { String::new() };
            let message = format!(
                "the label {name} has only one {kind}, {only}; add other rows, or name another with --label{}",
                hint.map_or(exact, |hint| format!(". {hint}"))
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
        if self.classes.is_some() {
            classes::note_lone(self.column, &self.values, &sample, self.reader.table, notes);
        }
        hint.into_iter().for_each(|hint| notes.add(hint));
        Ok(())
    }

    /// A row's class or value; NaN if it has no label.
    pub fn value(&self, row: usize) -> f64 {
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
            Some(Classes { names, values, .. }) if values.is_empty() => {
                spelling::text(&names[self.class(row)])
            }
            Some(Classes { values, .. }) => spelling::number(values[self.class(row)], self.survey),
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
        if let Some(Classes { names: classes, values, exact }) = self.classes.clone() {
            let labels = training.iter().map(|&row| self.class(row) as u32).collect();
            return (Kind::Classes { classes, values, exact }, Labels::Classes(labels), None);
        }
        let sample = Sample::of(&self.values, &self.column.tally(training));
        let (unit, notation, name) =
            (self.survey.unit.clone(), self.survey.notation, quoted(&self.column.name));
        let target = Target { unit, notation, ..scale::target(&sample, scale) };
        if target.knee.is_some() {
            notes.add(format!(
                "the label {name} spans orders of magnitude, so it is learnt on a logarithmic scale"
            ));
        }
        let clipped: Vec<_> = training.iter().filter(|&&row| target.clips(self.value(row))).collect();
        if !clipped.is_empty() {
            notes.add(format!(
                "the label {name} has {} far from the rest, cut back for training: {}",
                count(clipped.len(), "value"),
                on_lines(clipped.iter().map(|&&row| self.reader.table.lines[row]))
            ));
        }
        let labels = training.iter().map(|&row| on_grid(target.apply(self.value(row)))).collect();
        let for_tests = scale::test_target(&target, &sample);
        (Kind::Target(target), Labels::Values(labels), Some(for_tests))
    }
}
