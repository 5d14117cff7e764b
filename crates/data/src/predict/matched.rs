//! Another table, array or folder, read by a schema: its inputs and its labels.

use ndarray::Array2;
use veridl_dnn::Labels;

use super::places::places;
use super::{inputs, misfit, pictures};
use crate::cell::{BOOLEANS, boolean, key, name_key};
use crate::input::{Data, Input, Labelling, Source, table_of};
use crate::options::ReadOptions;
use crate::picture::Pictures;
use crate::report::{Error, Notes, Result, count, say};
use crate::schema::{Field, Kind, Names, Schema, Target};
use crate::table::{Expected, Table};
use crate::values::{Content, Reader, Reading};

/// A label's place in the table, and what [`truths`] makes of it.
type Label = (usize, Result<Vec<f64>>);

#[derive(Default)]
pub(crate) struct Matched {
    /// For pictures that came in no table, it has at most their labels.
    pub table: Table,
    /// Those of every row.
    pub inputs: Array2<i32>,
    pub label: Option<Label>,
    /// The path of each row, if they are the pictures of a folder.
    pub files: Vec<String>,
    pub is_array: bool,
    pub notes: Notes,
    /// What makes a score on these rows mean less than it seems to.
    pub doubts: Notes,
}

impl Matched {
    /// Each row `is_answered`, or else they are test rows.
    pub fn read(input: Source, options: &ReadOptions, schema: &Schema, is_answered: bool) -> Result<Self> {
        let (mut expected, mut matched) = (expected(schema, options, is_answered), Self::default());
        let Input { data, labels, .. } = input.read(&expected, &mut matched.notes)?;
        matched.is_array = matches!(data, Data::Array(_));
        let flags = &mut expected.flags;
        let (pictures, labels) = match (data, schema.picture()) {
            (Data::Table(table), _) => return matched.of_table(table, None, schema, flags),
            (Data::Array(array), None) if array.shape.len() <= 2 => {
                return matched.of_table(table_of(&array)?, labels, schema, flags);
            }
            (_, None) => {
                let trouble = "these are pictures, and the model was set up on the columns of a table";
                return Err(Error::ask(trouble, "give such a table, or an array of N × features"));
            }
            (Data::Array(array), Some(picture)) => (pictures::of_array(array, picture, flags)?, labels),
            (Data::Files(folder), Some(picture)) => {
                let (pictures, files, labels) =
                    pictures::of_folder(&folder, picture, flags, is_answered, &mut matched.notes)?;
                matched.files = files;
                (pictures, labels)
            }
        };
        if flags.keep.iter().any(|name| name != "file" || matched.files.is_empty()) {
            return Err(Error::table("--keep names columns, and these pictures have none; leave it out"));
        }
        matched.inputs = pictures::encode(&pictures, schema, flags, &mut matched.notes)?;
        matched.table = Table::of_rows(pictures.count);
        if let Some(Labelling(mut table)) = labels {
            table.columns[0].alias = Some(schema.label().into());
            let mut reader = Reader::new(&table, flags, schema.0.conventions, schema.edition());
            inputs::follow_notations(&mut reader, std::slice::from_ref(schema.label_field()), &[Some(0)]);
            matched.read_label(&reader, 0, schema);
            matched.table.columns = table.columns;
        }
        if is_answered && !matched.files.is_empty() {
            matched.pass_over_other_folders(schema);
        }
        Ok(matched)
    }

    /// `labels` came beside the table, which is then an array.
    fn of_table(
        mut self,
        mut table: Table,
        labels: Option<Labelling>,
        schema: &Schema,
        flags: &ReadOptions,
    ) -> Result<Self> {
        let fields = schema.table_columns();
        let mut places = places(schema, &fields, &mut table, &mut self.notes)?;
        if labels
            .is_some_and(|labels| places[schema.label_index()].replace(labels.join(&mut table)).is_some())
        {
            let trouble =
                format!("the array has {}, one more than the model takes", count(fields.len(), "column"));
            return Err(Error::ask(trouble, "take the label out of it, or give no other labels"));
        }
        for (field, place) in fields.iter().zip(&places) {
            place.iter().for_each(|&place| table.columns[place].alias = Some(field.name.clone()));
        }
        let mut reader = Reader::new(&table, flags, schema.0.conventions, schema.edition());
        inputs::follow_notations(&mut reader, &fields, &places);
        self.inputs = match schema.picture() {
            None => inputs::encode(&reader, schema, &places, &mut self.notes)?,
            Some(picture) => {
                let pixels = fields.iter().zip(&places).filter(|(field, _)| field.kind == Kind::Pixel);
                let pixels = Vec::from_iter(pixels.filter_map(|(_, place)| *place));
                pictures::encode(
                    &Pictures::of_columns(&reader, &pixels, picture.shape)?,
                    schema,
                    flags,
                    &mut self.notes,
                )?
            }
        };
        places[schema.label_index()].into_iter().for_each(|place| self.read_label(&reader, place, schema));
        Ok(Self { table, ..self })
    }

    fn read_label(&mut self, reader: &Reader, place: usize, schema: &Schema) {
        let mut reading = Reading::new(reader, place);
        self.label = Some((place, truths(schema.label_field(), &mut reading, &mut self.doubts)));
        self.notes.0.extend(reading.notes.0);
    }

    /// Subfolders of which none is a class only sort the pictures, and call for no score.
    fn pass_over_other_folders(&mut self, schema: &Schema) {
        let Some((_, Ok(truths))) = &self.label else { return };
        if schema.classes().is_empty() {
            self.notes.add("took the names of the subfolders for the labels");
        } else if truths.iter().all(|truth| truth.is_nan() || *truth == UNSEEN) {
            (self.label, self.doubts) = (None, Notes::default());
            self.notes.add("no subfolder is named as a class of the model, so there is no score");
        }
    }
}

/// The place of a label that is none of the classes.
pub(crate) const UNSEEN: f64 = Labels::UNSEEN as f64;

/// Each row's label in its own units, or its class's place; NaN if it has none. `doubts` is told of unseen classes.
fn truths(field: &Field, reading: &mut Reading, doubts: &mut Notes) -> Result<Vec<f64>> {
    let (column, survey, label) = (reading.column, reading.survey, &field.kind);
    column.check(false)?;
    let truths = match label {
        Kind::Target(Target { unit, .. }) => {
            let why = misfit::signs(survey, &field.seen.clone().unwrap_or_default(), unit);
            misfit::ask(
                why.map(|why| say!("column {} {}", reading.name, why)).as_slice(),
                reading.reader.options,
            )?;
            inputs::numbers(reading, unit)?
        }
        Kind::Classes(classes) if !classes.values.is_empty() && survey.content() == Content::Numbers => {
            let place = |number| classes.values.iter().position(|&value| value == number);
            let class = |number: f64| {
                if number.is_nan() { number } else { place(number).map_or(UNSEEN, |it| it as f64) }
            };
            reading.numbers(&survey.unit, false)?.into_iter().map(class).collect()
        }
        _ => {
            let (classes, exact) = label.names();
            let are_numbers = matches!(label, Kind::Classes(classes) if !classes.values.is_empty());
            let are_values = are_numbers || classes.iter().all(|class| boolean(&key(class)).is_some());
            let names = Names::new(classes, exact);
            let class = |(code, text)| match reading.missing.has(text)
                || (are_values && reading.missing.is_no_value(text))
            {
                true => f64::NAN,
                false => names.find_cell(column, code).map_or(UNSEEN, f64::from),
            };
            column.spellings().enumerate().map(class).collect()
        }
    };
    let is_unseen = |code: usize| matches!(label, Kind::Classes(_)) && truths[code] == UNSEEN;
    if let unseen @ 1.. = column.count(is_unseen) {
        let (rows, examples) = (count(unseen, "row"), reading.examples(is_unseen));
        doubts.add(format!(
            "{rows} with a label that is none of the model's classes, counted as wrong: {examples}"
        ));
    }
    Ok(column.codes.iter().map(|&code| truths[code as usize]).collect())
}

/// What tells this schema's header from its rows.
fn expected(schema: &Schema, options: &ReadOptions, is_answered: bool) -> Expected {
    let (fields, mut flags) = (schema.table_columns(), options.clone());
    flags.missing.extend_from_slice(&schema.0.missing);
    flags.not_missing.extend_from_slice(&schema.0.not_missing);
    let has_answers = fields.iter().any(|field| matches!(field.kind, Kind::YesNo { .. }));
    let answers = BOOLEANS.as_flattened().iter().copied().filter(|_| has_answers);
    let known = fields.iter().flat_map(|field| field.kind.names().0).map(String::as_str);
    let names = fields.iter().filter(|_| schema.0.has_header).map(|field| name_key(&field.name)).collect();
    let (categories, edition) = (known.chain(answers).map(key).collect(), schema.edition());
    Expected { flags, names, is_of_schema: true, categories, is_answered, is_list: false, edition }
}
