//! Labels that come apart from their rows. Each kind becomes a table of one column, which is then read as any label is.

use super::columns::{table_of, table_of_names};
use crate::array::{Array, spelled};
use crate::cell::Missing;
use crate::options::ReadOptions;
use crate::picture::class_of;
use crate::report::{Error, Result, count, say};
use crate::table::{Column, Table};

/// What such a column is called, whatever its file called it.
pub(crate) const LABEL: &str = "label";

/// A table of one column, with one label for each row.
pub(crate) struct Labelling(pub Table);

impl Labelling {
    fn new(mut table: Table) -> Self {
        table.columns.iter_mut().for_each(|column| (column.name, column.is_named) = (LABEL.into(), true));
        table.has_header = true;
        Self(table)
    }

    pub(super) fn of_array(array: &Array, rows: usize) -> Result<Self> {
        if array.shape[1..].iter().any(|&side| side > 1) {
            let trouble =
                format!("the labels are an array of {}, and each row takes only one", spelled(&array.shape));
            return Err(Error::ask(
                trouble,
                "check that it is the right array, or undo one-hot rows with `argmax(1)`",
            ));
        } else if array.rows() != rows {
            return Err(Error::ask(other_count(array.rows(), rows), "give one for each, in their order"));
        }
        table_of(array).map(Self::new)
    }

    pub(super) fn of_table(mut table: Table, rows: usize) -> Result<Self> {
        table.trim_to(1);
        if table.columns.len() != 1 {
            let split =
                table.delimiter.map_or("", |_| "; if the labels were split, name another --delimiter");
            let trouble = format!("there are {}", count(table.columns.len(), "column"));
            return Err(Error::ask(
                trouble,
                say!("keep only the labels, in the order of the rows").then(split),
            ));
        } else if table.rows() != rows {
            let way_out = match table.has_header {
                true if table.rows() + 1 == rows => "if the first line is a label too, say --no-header",
                false if table.rows() == rows + 1 => "if the first line is a name, say --header",
                _ => "give one for each, in their order",
            };
            return Err(Error::ask(other_count(table.rows(), rows), way_out));
        }
        Ok(Self::new(table))
    }

    /// Each picture's subfolder. `options` are told that a name such as `NA` is a class like any other.
    pub fn of_folders(paths: &[String], options: &mut ReadOptions) -> Result<Self> {
        let mut table = table_of_names(paths.iter().map(|path| class_of(path)))?;
        // A name such as 7 is a number to a program, as it would be in a text file.
        table.columns.iter_mut().for_each(|column| column.is_text = false);
        let usual = Missing::default();
        let names = table.columns.iter().flat_map(Column::spellings).filter(|name| !name.is_empty());
        let names = names.filter(|name| usual.has(name) || usual.is_no_value(name)).map(String::from);
        let kept = Vec::from_iter(names.filter(|name| !options.missing.contains(name)));
        options.not_missing.extend(kept);
        Ok(Self::new(table))
    }

    /// Adds them to the table of their rows, and gives their place in it.
    pub fn join(self, table: &mut Table) -> usize {
        table.columns.extend(self.0.columns);
        table.columns.len() - 1
    }
}

fn other_count(labels: usize, rows: usize) -> String {
    format!(
        "there {} {} for {}",
        if labels == 1 { "is" } else { "are" },
        count(labels, "label"),
        count(rows, "row")
    )
}
