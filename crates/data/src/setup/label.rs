//! The label column: its task, its classes or its scale, and the rows that lack it.

use veridl_dnn::limits::MAX_CLASSES;
use veridl_dnn::{Labels, Task};

use super::choices::Choice;
use super::sample::{Sample, Span};
use super::sentinel::{self, Sentinel};
use super::{classes, levels, questions, roles, scale, spelling};
use crate::cell::{Notation, number};
use crate::encode::on_grid;
use crate::options::{Options, Scale};
use crate::report::{Error, Message, Notes, Result, count, on_lines, quoted, say};
use crate::schema::{Classes, Field, Kind, Target};
use crate::thresholds::{DISTINCT_CODES, FEW_VALUES, LABEL_FENCE, LABEL_UNIT, LABELLED, exceeds};
use crate::values::{Content, Reader, Reading, Values};

type Fitted = (Field, Labels);

pub(super) struct Label<'a> {
    pub reading: Reading<'a>,
    /// For each spelling, its class or its value; NaN if it is no label.
    values: Values,
    /// The classes, or `None` for a regression.
    classes: Option<Classes>,
}

/// Classes such as `5` and `5+` must stay apart, so only a regression's label keeps a notation.
pub(super) fn settle_notation(reader: &mut Reader, index: usize, choice: Choice, options: &Options) {
    let (notation, numbers) = (reader.surveys[index].notation, reader.surveys[index].numbers);
    let is_few = reader.table.columns[index].spellings().len() <= FEW_VALUES;
    let has_classes = options
        .task
        .map_or((is_few && !notation.is_percent()) || choice.is_text(), |task| task == Task::Classify);
    if has_classes || notation.converts() {
        reader.insist(index, Notation::Plain);
    }
    // The answers are to be in the unit that nearly all labels have, and not in one that a few odd cells call for.
    let plain = &reader.surveys[index];
    if !has_classes && (plain.unit.is_empty() || (plain.numbers as f64) < LABEL_UNIT * numbers as f64) {
        reader.insist(index, notation);
    }
}

impl<'a> Label<'a> {
    pub fn read(mut reading: Reading<'a>, choice: Choice, options: &Options) -> Result<Self> {
        let (column, survey, name) = (reading.column, reading.survey, reading.name.clone());
        let (content, regress) = (survey.content(), options.task == Some(Task::Regress));
        if content == Content::Empty {
            return Err(Error::table(say!("the label column {} is empty; name another with --label", name)));
        } else if regress && !matches!(content, Content::Numbers | Content::YesNo) {
            let is_word = |text: &str| !reading.missing.has(text) && number::parse(text).is_none();
            let code = column.spellings().position(is_word).unwrap_or(0);
            return Err(reading.error(code, "is not a number; use --task=classify or another --label"));
        }
        let is_categorical =
            choice.is_text() || column.is_categorical || (survey.has_kept_word && !survey.is_varied());
        let has_numbers = content == Content::Numbers && (survey.is_all_numbers() || !is_categorical);
        let (mut values, mut holds) = (Vec::new(), "text".to_owned());
        let found = if regress || (has_numbers && choice != Choice::Exact) {
            values = reading.numbers(&survey.unit, content == Content::YesNo)?;
            questions::check_strays(&reading, &values, choice)?;
            let sample = Sample::of(&values, &column.counts);
            let is_long = roles::is_too_long(column, &sample);
            let by_digits = is_long.then(|| levels::categories(&reading, &column.counts, false).len());
            let distinct = by_digits.unwrap_or(sample.distinct().len());
            holds =
                count(distinct, if sample.is_whole() { "distinct whole number" } else { "distinct number" });
            let are_few = sample.is_whole() && distinct <= FEW_VALUES && survey.notation == Notation::Plain;
            match options.task.map_or(are_few || is_categorical, |task| task == Task::Classify) {
                true if is_long => Some(classes::of_text(&mut reading, choice, true)?),
                true => Some(classes::of_numbers(&mut reading, &values, &sample)),
                false => scale::check_size(&reading, &values, options.scale).map(|()| None)?,
            }
        } else {
            Some(classes::of_text(&mut reading, choice, false)?)
        };
        let task = found.as_ref().map_or("regress (--task=classify for classes)".into(), |(classes, _)| {
            let other = if classes.values.is_empty() { "" } else { " (--task=regress for a number)" };
            say!("classify, into {} classes", classes.names.len()).then(other)
        });
        let (classes, places) = found.unzip();
        let mut label = Self { reading, values: places.unwrap_or(values), classes };
        label.check(options.label.is_some())?;
        if options.task.is_none() {
            label.reading.notes.add(say!("the label {} holds {}, so the task is to {}", name, holds, task));
        }
        Ok(label)
    }

    fn check(&mut self, is_named: bool) -> Result<()> {
        let Reading { column, reader, .. } = self.reading;
        let (name, sample) = (self.reading.name.clone(), Sample::of(&self.values, &column.counts));
        let (distinct, rows, lines) = (sample.distinct().len(), sample.size, &reader.table.lines);
        let words = self.classes.as_ref().filter(|classes| classes.values.is_empty());
        let check = |classes: &Classes| questions::lost_class(&self.reading, classes, &self.values);
        let hint = self.classes.as_ref().map(check).transpose()?.flatten();
        let first = (0..lines.len()).find(|&row| self.has(row)).unwrap_or(0);
        if rows < 2 {
            let rows = if rows == 0 { "no row has" } else { "only one row has" };
            let message = format!("{rows} a label in column {name}; training needs more rows");
            return Err(Error::at(lines[first], message));
        } else if distinct < 2 {
            let is_merged = words.is_some() && self.values.iter().filter(|class| !class.is_nan()).count() > 1;
            let exact = is_merged
                .then(|| say!("{} keeps its spellings apart", Message::setting("exact", &column.name)));
            let hint = hint.or(exact).map(|hint| say!(". {}", hint)).unwrap_or_default();
            let (kind, only) =
                (self.classes.as_ref().map_or("value", |_| "class"), quoted(column.cell(first)));
            let ways = say!("add other rows, or name another with --label{}", hint);
            return Err(Error::table(say!("the label {} has only one {}, {}; {}", name, kind, only, ways)));
        } else if !is_named && !exceeds(rows, LABELLED, lines.len()) {
            let filled = format!("filled in only {rows} of {} rows", lines.len());
            return Err(Error::ask(
                format!("the last column, {name}, is {filled}"),
                "name the label with --label",
            ));
        }
        let unlabelled = (0..lines.len()).filter(|&row| !self.has(row));
        self.reading.notes.add_unlabelled(unlabelled.map(|row| lines[row]).collect());
        hint.into_iter().for_each(|hint| self.reading.notes.add(hint));
        if self.classes.is_none() {
            return Ok(());
        } else if distinct > MAX_CLASSES {
            let trouble =
                format!("the label {name} has {distinct} classes, more than the {MAX_CLASSES} allowed");
            return Err(Error::ask(trouble, "name another with --label, or use --task=regress"));
        } else if distinct > FEW_VALUES && exceeds(distinct, DISTINCT_CODES, rows) {
            self.reading.note(say!("it has {} classes in {} rows; is it the right --label?", distinct, rows));
        }
        classes::note_lone(&mut self.reading, &self.values, &sample);
        Ok(())
    }

    /// The labels that may stand for a missing one.
    pub fn sentinels(&self) -> Vec<Sentinel> {
        let number = |&value: &f64| match self.classes.as_ref().filter(|_| !value.is_nan()) {
            Some(classes) => classes.values.get(value as usize).copied().unwrap_or(f64::NAN),
            None => value,
        };
        let values: Values = self.values.iter().map(number).collect();
        sentinel::find(&self.reading, &values, &Sample::of(&values, &self.reading.column.counts))
    }

    /// A row's class or value; NaN if it has no label.
    pub fn value(&self, row: usize) -> f64 {
        self.values[self.reading.column.codes[row] as usize]
    }

    pub fn has(&self, row: usize) -> bool {
        !self.value(row).is_nan()
    }

    /// A labelled row's class; 0 in a regression.
    pub fn class(&self, row: usize) -> usize {
        self.classes.as_ref().map_or(0, |_| self.value(row) as usize)
    }

    /// The bounds outside which a regression's labels are far from the rest.
    pub fn fences(&self, training: &[usize]) -> Option<Span> {
        let sample = || Sample::of(&self.values, &self.reading.column.tally(training));
        self.classes.is_none().then(|| sample().fences(LABEL_FENCE))
    }

    /// A labelled row's label, in clean spelling.
    pub fn spelled(&self, row: usize) -> String {
        match &self.classes {
            Some(classes) if classes.values.is_empty() => spelling::text(&classes.names[self.class(row)]),
            Some(classes) => spelling::number(classes.values[self.class(row)], self.reading.survey),
            None => spelling::number(self.value(row), self.reading.survey),
        }
    }

    /// The label in the schema, and the labels of the training `rows`. `tail` has those that follow an input's far values.
    pub fn fit(&self, rows: &[usize], scale: Scale, tail: Option<Span>, notes: &mut Notes) -> Fitted {
        let Reading { column, survey, name, reader, .. } = &self.reading;
        let field = |kind, seen| Field { name: column.name.clone(), kind, seen };
        if let Some(classes) = self.classes.clone() {
            let labels = rows.iter().map(|&row| self.class(row) as u32).collect();
            return (field(Kind::Classes(classes), None), Labels::Classes(labels));
        }
        let (sample, unit) = (Sample::of(&self.values, &column.tally(rows)), survey.unit.clone());
        let target = Target { unit, notation: survey.notation, ..scale::target(&sample, scale, tail) };
        if target.knee.is_some() {
            notes.add(format!(
                "the label {name} spans orders of magnitude, so it is learnt on a logarithmic scale"
            ));
        }
        let clipped = rows.iter().filter(|&&row| target.clips(self.value(row)));
        if let lines @ [_, ..] = &*Vec::from_iter(clipped.map(|&row| reader.table.lines[row])) {
            let (values, lines) = (count(lines.len(), "value"), on_lines(lines.iter().copied()));
            notes.add(format!(
                "the label {name} has {values} far from the rest, cut back for training: {lines}"
            ));
        }
        let labels = rows.iter().map(|&row| on_grid(target.apply(self.value(row)))).collect();
        (field(Kind::Target(target), Some(sample.seen(rows.len(), survey))), Labels::Values(labels))
    }
}
