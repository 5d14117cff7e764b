//! All that can settle how a table's columns are written: the flags, the table's own cells, and the schema.

use itertools::Itertools;
use rayon::prelude::*;

use super::notations;
use super::survey::{Content, Survey};
use crate::cell::{Edition, Missing, Notation};
use crate::options::{DateOrder, Decimal, ReadOptions};
use crate::table::Table;

/// How a file writes numbers and dates, where that is known.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Conventions {
    pub decimal: Option<Decimal>,
    pub date_order: Option<DateOrder>,
}

pub(crate) struct Reader<'a> {
    pub table: &'a Table,
    pub surveys: Vec<Survey>,
    pub(super) missing: Vec<Missing>,
    pub options: &'a ReadOptions,
    /// What the flags say, or else all the file's columns that show it.
    pub(super) shown: Conventions,
    /// What the table that the model was set up on showed.
    pub(super) learnt: Conventions,
}

impl<'a> Reader<'a> {
    pub fn new(table: &'a Table, options: &'a ReadOptions, learnt: Conventions, edition: Edition) -> Self {
        let names = table.columns.iter().map(|column| column.alias.as_ref().unwrap_or(&column.name));
        let missing = |name: &String| Missing::new(name, &options.missing, &options.not_missing, edition);
        let missing = Vec::from_iter(names.map(missing));
        let survey = |(column, missing)| notations::survey(column, missing, options.percent);
        let surveys: Vec<_> = table.columns.par_iter().zip(&missing).map(survey).collect();
        let of = |content| surveys.iter().filter(move |survey| survey.content() == content);
        let decimal =
            options.decimal.or(of(Content::Numbers).filter_map(Survey::mark).all_equal_value().ok());
        let given = options.date_order.filter(|&order| order != DateOrder::Time);
        let date_order = given.or(of(Content::Dates).filter_map(Survey::order).all_equal_value().ok());
        Self { table, surveys, missing, options, shown: Conventions { decimal, date_order }, learnt }
    }

    /// Reads a column in this notation, whatever its own cells suggest. A flag still says what a percent is.
    pub fn insist(&mut self, index: usize, notation: Notation) {
        let notation =
            self.options.percent.filter(|_| notation.is_percent()).map_or(notation, notations::chosen);
        if self.surveys[index].notation != notation {
            self.surveys[index] = Survey::new(&self.table.columns[index], &self.missing[index], notation);
        }
    }

    /// What the table's own CSV file would show, for the schema.
    pub fn conventions(&self) -> Conventions {
        let stored = self.surveys.iter().any(|survey| survey.has_stored_point).then_some(Decimal::Point);
        Conventions { decimal: self.shown.decimal.or(stored), ..self.shown }
    }
}
