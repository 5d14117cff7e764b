//! The labels of a table that is read by a schema.

use veridl_dnn::Labels;

use super::inputs;
use crate::cell::{boolean, key};
use crate::error::Result;
use crate::schema::{Kind, Names, Target};
use crate::values::{Content, Reader};
use crate::words::{Notes, count, listed, quoted};

/// One for each row.
pub(crate) enum Truths<'a> {
    /// `None` where there is no label, and [`Labels::UNSEEN`] where it is none of the classes.
    Classes(Vec<Option<u32>>),
    /// In the label's own units, and NaN where there is none.
    Values(&'a Target, Vec<f64>),
}

impl<'a> Truths<'a> {
    /// `index` is the label's place in the table. `doubts` is told of classes that the schema lacks.
    pub fn read(
        label: &'a Kind,
        reader: &Reader,
        index: usize,
        [notes, doubts]: [&mut Notes; 2],
    ) -> Result<Self> {
        let (column, survey) = (&reader.table.columns[index], &reader.surveys[index]);
        let codes = column.codes.iter().map(|&code| code as usize);
        let (classes, values, exact) = match label {
            Kind::Target(target) => {
                let values = inputs::numbers(reader, index, &target.unit, notes)?;
                return Ok(Self::Values(target, codes.map(|code| values[code]).collect()));
            }
            Kind::Classes { classes, values, exact } => (&classes[..], &values[..], *exact),
            _ => Default::default(),
        };
        let names = Names::new(classes, exact);
        let is_numeric = !values.is_empty() && survey.content() == Content::Numbers;
        let numbers =
            if is_numeric { reader.numbers(index, &survey.unit, false, notes)? } else { Vec::new() };
        let is_answer = classes.iter().all(|class| boolean(&key(class)).is_some());
        let place =
            |number: &f64| (0..).zip(values).find(|(_, value)| *value == number).map(|(class, _)| class);
        // For each spelling: no label, or the class if it is one.
        let truths = column.spellings().enumerate().map(|(code, text)| match numbers.get(code) {
            Some(number) => (!number.is_nan()).then(|| place(number)),
            None if reader.is_missing(text)
                || (reader.missing.is_no_value(text) && (is_answer || !values.is_empty())) =>
            {
                None
            }
            None => Some(names.find(text)),
        });
        let truths: Vec<_> = truths.collect();
        if let foreign @ 1.. = codes.clone().filter(|&code| truths[code] == Some(None)).count() {
            let texts = column.spellings().zip(&truths).filter(|(_, truth)| **truth == Some(None));
            doubts.add(format!(
                "{} with a label that is none of the model's classes, counted as wrong: {}",
                count(foreign, "row"),
                listed(texts.map(|(text, _)| quoted(text)))
            ));
        }
        Ok(Self::Classes(
            codes.map(|code| truths[code].map(|class| class.unwrap_or(Labels::UNSEEN))).collect(),
        ))
    }

    pub fn has(&self, row: usize) -> bool {
        match self {
            Self::Classes(classes) => classes[row].is_some(),
            Self::Values(_, values) => !values[row].is_nan(),
        }
    }
}
