//! What setup makes of each form of data, and which options go with it.

use itertools::Itertools;
use veridl_dnn::{Shape, Task};

use super::pictures::{self, Labelled, Pixels};
use super::prepare::{find_label, prepare_table};
use super::prepared::Prepared;
use crate::array::{Array, spelled};
use crate::cell::{is_value, name_key};
use crate::input::{Data, Input, LABEL, Labelling, Source, table_of};
use crate::options::Options;
use crate::picture::{
    Axes, Form, PictureFiles, Pictures, check_classes, check_layout, has_picture_extension,
};
use crate::report::{Error, Message, Notes, Result, quoted, say, shown};
use crate::schema::Filter;
use crate::table::{Expected, Table, find_all};
use crate::thresholds::FEW_VALUES;

/// Reads a table, an array or a folder of pictures once, from start to end, and encodes it. Wrap a file to show progress.
pub fn prepare<'a>(input: impl Into<Source<'a>>, options: &Options) -> Result<Prepared> {
    if options.resize.is_some_and(|size| size.contains(&0))
        || options.image.is_some_and(|it| it.values() == 0)
    {
        return Err(Error::table("--resize and --image take sides of at least 1"));
    }
    let mut notes = Notes::default();
    let lists = [&options.drop, &options.categorical, &options.exact, &options.numeric];
    let named = options.label.iter().chain(lists.into_iter().flatten());
    let names = named.filter(|name| !is_value(name)).map(|name| name_key(name)).collect();
    let expected = Expected { names, flags: options.read.clone(), ..Expected::default() };
    let Input { data, labels, has_table } = input.into().read(&expected, &mut notes)?;
    let prepared = match data {
        Data::Table(table) => of_table(table, options, notes),
        Data::Array(array) if array.shape.len() <= 2 && options.image.is_none() => {
            of_features(array, labels, options, notes)
        }
        Data::Array(array) => of_array(array, labels, options, notes),
        Data::Files(files) => of_folder(&files, options, notes),
    };
    Ok(Prepared { had_table: has_table, ..prepared? })
}

/// Refuses the first of these options that is set, since it means nothing for `what`.
fn refuse(options: &Options, names: &[&'static str], what: &'static str) -> Result<()> {
    let Some(name) = names.iter().find(|name| options.is_set(name)) else { return Ok(()) };
    Err(Error::table(say!(
        "{} does not apply to {}; leave it out",
        Message::option(name),
        Message::from(what)
    )))
}

fn form(options: &Options) -> Result<Form> {
    let resize = options.resize.map(|size| (size, Filter::Triangle));
    Form { resize, grey: options.grey, model: None }.checked()
}

fn of_table(mut table: Table, options: &Options, mut notes: Notes) -> Result<Prepared> {
    refuse(options, &["resize", "grey"], "a table")?;
    table.trim_to(1);
    check_shape(&table)?;
    if !table.has_header {
        let finding = format!("there is no header, so the columns are called 1 to {}", table.columns.len());
        notes.add(Message::from(finding).then(" (--header if there is one)"));
    }
    let Some(shape) = options.image else { return prepare_table(&table, options, notes) };
    let target = find_label(&table, options, &mut notes)?;
    check_pixel_columns(&table, target, options)?;
    pictures::prepare(
        Labelled { table: &table, target, pixels: Pixels::InTable(shape), files: &[] },
        options,
        notes,
    )
}

fn check_shape(table: &Table) -> Result<()> {
    if table.columns.len() < 2 {
        let way_out =
            table.delimiter.map_or("add a column", |_| "if the cells were not split, set --delimiter");
        let trouble = "there is only one column, and training needs a label and something to learn it from";
        return Err(Error::ask(trouble, way_out));
    } else if table.rows() < 2 {
        return Err(Error::at(table.lines[0], "this is the only row, and training needs more than one row"));
    }
    Ok(())
}

/// Tables of pixels often have their label first, and the last pixel would pass for a regression's label.
fn check_pixel_columns(table: &Table, target: usize, options: &Options) -> Result<()> {
    let (first, distinct) = (&table.columns[0], |index: usize| table.columns[index].counts.len());
    let is_named =
        |index: usize| ["label", "class", "target", "y"].contains(&&*name_key(&table.columns[index].name));
    let has_classes = (2..=FEW_VALUES).contains(&distinct(0))
        && distinct(target) > 2 * distinct(0)
        && distinct(1) > distinct(0);
    if options.label.is_none() && !is_named(target) && (is_named(0) || has_classes) {
        let trouble =
            format!("the first column, {}, looks more like the label than the last", quoted(&first.name));
        return Err(Error::ask(trouble, "name the label with --label"));
    }
    for (option, names) in
        [("categorical", &options.categorical), ("exact", &options.exact), ("numeric", &options.numeric)]
    {
        if find_all(table, option, names)?.iter().any(|&index| index != target) {
            return Err(Error::table(say!(
                "with --image, {} can name only the label",
                Message::option(option)
            )));
        }
    }
    Ok(())
}

fn no_labels(more: &'static str) -> Error {
    Error::ask(
        "the array has no labels",
        say!("give them with --label-file, or beside it as `y` in an .npz file").then(more),
    )
}

/// An array of N × features is a table without a header.
fn of_features(array: Array, labels: Option<Labelling>, options: &Options, notes: Notes) -> Result<Prepared> {
    refuse(options, &["resize", "grey"], "rows of features, unless --image makes pictures of them")?;
    let (mut table, mut options) = (table_of(&array)?, options.clone());
    drop(array);
    if let Some(labels) = labels {
        refuse(&options, &["label"], "an array that comes with its labels")?;
        labels.join(&mut table);
        options.label = Some(LABEL.into());
    } else if options.label.is_none() {
        return Err(no_labels(", or name a column by its position with --label"));
    }
    check_shape(&table)?;
    prepare_table(&table, &options, notes)
}

fn of_array(array: Array, labels: Option<Labelling>, options: &Options, notes: Notes) -> Result<Prepared> {
    refuse(options, &["label", "drop", "categorical", "numeric"], "an array of pictures")?;
    let sides = &array.shape[1..];
    let misfit = |shape: Shape| {
        let trouble = format!("an array of {} does not hold pictures of {shape}", spelled(&array.shape));
        Error::ask(
            trouble,
            "correct --image, which gives their channels, height and width as they are stored",
        )
    };
    let axes = options
        .image
        .map_or_else(|| Axes::evident(sides), |it| Axes::matching(sides, it).ok_or_else(|| misfit(it)))?;
    let Labelling(table) = labels.ok_or_else(|| no_labels(""))?;
    let pixels = Pixels::Apart(Pictures::of_array(array, axes, form(options)?)?);
    let options = Options { label: Some(LABEL.into()), ..options.clone() };
    pictures::prepare(Labelled { table: &table, target: 0, pixels, files: &[] }, &options, notes)
}

fn of_folder(folder: &PictureFiles, options: &Options, mut notes: Notes) -> Result<Prepared> {
    refuse(options, &["image", "label", "drop", "categorical", "exact", "numeric"], "a folder of pictures")?;
    check_layout(folder.paths.iter().map(String::as_str).filter(|path| has_picture_extension(path)))?;
    if let [only] = &folder.folders[..] {
        let trouble = format!("there is only one subfolder, {}, and so only one class", shown(only));
        return Err(Error::ask(trouble, "name the folder that has a subfolder for each class"));
    }
    let (pictures, files) = folder.read(form(options)?, &mut notes)?;
    check_classes(&folder.folders, &files)?;
    // Subfolders are classes however many there are, and `A` is not `a`. Numbers keep their order, with 10 after 2.
    let number = |name: &String| {
        name.parse::<f64>().ok().filter(|_| name.bytes().all(|it| b"-.0123456789".contains(&it)))
    };
    let numbers: Option<Vec<_>> =
        folder.folders.iter().map(|name| Some((number(name)? + 0.0).to_bits())).collect();
    let task = options.task.unwrap_or(Task::Classify);
    let is_exact = task == Task::Classify && !numbers.is_some_and(|numbers| numbers.iter().all_unique());
    let exact = Vec::from_iter(is_exact.then(|| LABEL.into()));
    let mut options = Options { label: Some(LABEL.into()), task: Some(task), exact, ..options.clone() };
    let Labelling(table) = Labelling::of_folders(&files, &mut options.read)?;
    pictures::prepare(
        Labelled { table: &table, target: 0, pixels: Pixels::Apart(pictures), files: &files },
        &options,
        notes,
    )
}
