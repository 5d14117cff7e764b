//! The steps of setup for pictures: bring them to one shape, read the label, split the rows, scale each channel, encode.

use veridl_dnn::{Rows, Shape, Task};

use super::channels;
use super::choices::{Choice, choices};
use super::copies::Copies;
use super::label::{self, Label};
use super::prepared::{Holdout, Prepared};
use super::sample::Sample;
use super::split::Sides;
use super::summary::ColumnSummary;
use super::test_rows::TestRows;
use super::{roles, sentinel, spelling};
use crate::cell::Edition;
use crate::options::Options;
use crate::picture::Pictures;
use crate::report::{Error, Notes, Result, count, quoted, say};
use crate::schema::{Field, Kind, Schema};
use crate::table::Table;
use crate::thresholds::FEW_VALUES;
use crate::values::{Conventions, Reader, Reading};

/// Pictures with the table that has their labels.
pub(super) struct Labelled<'a> {
    pub table: &'a Table,
    /// The label's place in it.
    pub target: usize,
    pub pixels: Pixels<'a>,
    /// The path of each picture, if they came from a folder.
    pub files: &'a [String],
}

pub(super) enum Pixels<'a> {
    Apart(Pictures<'a>),
    /// They are the table's other columns, but for those that are dropped.
    InTable(Shape),
}

pub(super) fn prepare(all: Labelled, options: &Options, mut notes: Notes) -> Result<Prepared> {
    let Labelled { table, target, pixels, files } = all;
    let mut reader = Reader::new(table, &options.read, Conventions::default(), Edition::Second);
    let choices = choices(&reader, target, options)?;
    table.columns[target].check(false)?;
    label::settle_notation(&mut reader, target, choices[target], options);
    let task = options.task.or_else(|| numbered_classes(Reading::new(&reader, target), &mut notes));
    let is_word = |name: &&str| name.parse::<f64>().is_err();
    let word = table.columns[target].spellings().find(is_word).filter(|_| !files.is_empty());
    if let Some(name) = word.filter(|_| task == Some(Task::Regress)) {
        let trouble = format!("the name of the subfolder {} is not a number", quoted(name));
        return Err(Error::ask(trouble, "use --task=classify, or name each subfolder by its value"));
    }
    let mut label =
        Label::read(Reading::new(&reader, target), choices[target], &Options { task, ..options.clone() })?;
    notes.0.append(&mut label.reading.notes.0);
    sentinel::settle(label.sentinels(), table, &mut notes)?;
    let is_pixel = |&index: &usize| index != target && choices[index] != Choice::Drop;
    let pictures = match pixels {
        Pixels::Apart(pictures) => pictures,
        Pixels::InTable(shape) => {
            let places = Vec::from_iter((0..choices.len()).filter(is_pixel));
            if places.len() != shape.values() {
                let (needed, found) = (shape.values(), count(places.len(), "column"));
                let trouble = format!(
                    "a picture of {shape} has {needed} pixels, and there are {found} beside the label"
                );
                return Err(Error::ask(trouble, "correct --image, or --drop the columns that are no pixels"));
            }
            Pictures::of_columns(&reader, &places, shape)?
        }
    };

    let is_split = options.holdout.is_some() || options.test_share.is_some();
    let copies = if is_split { Copies::of_pictures(&pictures, &label) } else { Copies::default() };
    copies.note(&mut notes);
    let Sides { training, held_out, tested, known, spelled } =
        Sides::draw(table.rows(), &label, &copies, options)?;
    let picture = channels::fit(&pictures, &training, options)?;
    let (field, labels) = label.fit(&training, options.scale, None, &mut notes);
    let columns =
        vec![ColumnSummary::of_pictures(&picture), ColumnSummary::of(&field, known.len() - training.len())];
    let dropped = Kind::Dropped { reason: roles::ON_REQUEST.into() };
    let fields = table.names().enumerate().map(|(index, name)| match index == target {
        true => field.clone(),
        false => Field {
            name: name.into(),
            kind: if is_pixel(&index) { Kind::Pixel } else { dropped.clone() },
            seen: None,
        },
    });
    let schema = Schema::new(fields.collect(), Some(picture.clone()), &reader, options.scale)?;
    let others = schema
        .columns()
        .iter()
        .filter(|field| field.kind == dropped)
        .map(|field| ColumnSummary::of(field, 0));
    let columns = columns.into_iter().chain(others).collect();

    let rows = Rows::new(pictures.inputs(&training, &picture.channels)?, labels);
    let rows = rows.map_err(|error| Error::table(error.to_string()))?;
    let line = |row: usize| if table.columns.len() > 1 { table.lines[row] } else { row as u64 + 1 };
    let labelled = tested.iter().map(|&row| (line(row), label.value(row))).unzip();
    let test =
        || TestRows::new(pictures.inputs(&tested, &picture.channels)?, labelled, files, &schema, &rows);
    let test = options.test_share.is_some().then(test).transpose()?;
    let write = |rows| write_rows(rows, &schema, &pictures, &label, files);
    let (holdout, test_table) = (write(&held_out)?, write(&spelled[held_out.len()..])?);
    Ok(Prepared { schema, rows, columns, notes: notes.0, holdout, test, test_table, had_table: true })
}

/// Pictures often have many classes. Labels that take every whole number from 0 or 1 are the numbers of those.
fn numbered_classes(mut reading: Reading, notes: &mut Notes) -> Option<Task> {
    let sample = Sample::of(&reading.numbers("", false).ok()?, &reading.column.counts);
    let ((first, last), distinct) = (sample.range(), sample.distinct().len());
    let are_numbered =
        sample.is_whole() && [0.0, 1.0].contains(&first) && last - first + 1.0 == distinct as f64;
    (are_numbered && distinct > FEW_VALUES).then(|| {
        let labels = format!("the label {} holds every whole number from {first} to {last}", reading.name);
        notes.add(say!("{}, so the task is to classify (--task=regress for a number)", labels));
        Task::Classify
    })
}

/// Some rows as a table that the schema reads back, unless there are none. A picture of a folder has its path in front.
fn write_rows(
    rows: &[usize],
    schema: &Schema,
    pictures: &Pictures,
    label: &Label,
    files: &[String],
) -> Result<Option<Holdout>> {
    let (fields, table) = (schema.table_columns(), label.reading.reader.table);
    let names = files
        .first()
        .map(|_| "file".into())
        .into_iter()
        .chain(fields.iter().map(|it| spelling::text(&it.name)));
    let line = |&row: &usize| {
        let mut pixels = pictures.pixels(row).into_iter().map(|pixel| pixel.to_string());
        let cells = fields.iter().enumerate().map(move |(index, field)| match field.kind {
            Kind::Pixel => pixels.next().unwrap_or_default(),
            Kind::Dropped { .. } => spelling::text(table.columns[index].cell(row)),
            _ => label.spelled(row),
        });
        files.get(row).map(|path| spelling::text(path)).into_iter().chain(cells)
    };
    Ok(Holdout::write(table.has_header.then_some(names), rows.iter().map(line))?)
}
