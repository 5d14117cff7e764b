//! A synthetic table that can be respelled, and shorthands for reading it.

use std::fmt::Debug;
use std::ops::Deref;

use veridl_data::{Options, Predictions, Prepared, ReadOptions, Scale, Schema, Split};
use veridl_dnn::{Activation, Architecture, Labels, Loss, Model, Rows};

pub const WEIGHT: usize = 0;
pub const PRICE: usize = 1;
pub const CITY: usize = 2;
pub const MEMBER: usize = 3;
pub const JOINED: usize = 4;
pub const VISITS: usize = 5;
pub const KIND: usize = 6;

/// A header and rows.
#[derive(Clone)]
pub struct Sheet(pub Vec<Vec<String>>);

/// A fixed number in [0, 1) for each row and stream.
pub fn noise(row: usize, stream: u64) -> f64 {
    let mut x =
        (row as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ stream.wrapping_mul(0xd1b5_4a32_d192_ed03);
    x = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    (x >> 11) as f64 / (1u64 << 53) as f64
}

/// Sixty rows with every kind of column, and a few missing cells.
pub fn clean() -> Sheet {
    let text = table("weight,price,city,member,joined,visits,kind", 60, |row| {
        let pick = |stream, count: usize| (noise(row, stream) * count as f64) as usize;
        let weight = if row % 13 == 5 { String::new() } else { format!("{:.1}", 9.0 * noise(row, 0) - 3.0) };
        let city = if row == 7 { "" } else { ["Zürich", "São Paulo", "Besançon", "New York"][pick(2, 4)] };
        let joined = format!("{}-{:02}-{:02}", 2022 + pick(4, 3), 1 + pick(5, 12), 1 + pick(6, 28));
        let (price, member) = (20_000.0 * noise(row, 1), ["no", "yes"][pick(3, 2)]);
        let kind = ["Alpha", "Beta", "Gamma"][pick(8, 3)];
        format!("{weight},{price:.2},{city},{member},{joined},{},{kind}", pick(7, 3000))
    });
    Sheet(text.lines().map(|line| line.split(',').map(String::from).collect()).collect())
}

pub fn table(header: &str, rows: usize, line: impl Fn(usize) -> String) -> String {
    (0..rows).fold(format!("{header}\n"), |text, row| text + &line(row) + "\n")
}

impl Sheet {
    /// Respells the cells of a column that are not empty, given the row.
    pub fn respell(mut self, column: usize, spell: impl Fn(usize, &str) -> String) -> Self {
        for (row, cells) in self.0[1..].iter_mut().enumerate().filter(|(_, cells)| !cells[column].is_empty())
        {
            cells[column] = spell(row, &cells[column]);
        }
        self
    }

    /// Changes every line, the header included.
    pub fn each_line(mut self, change: impl Fn(&mut Vec<String>)) -> Self {
        self.0.iter_mut().for_each(change);
        self
    }

    pub fn set(mut self, line: usize, column: usize, text: &str) -> Self {
        self.0[line - 1][column] = text.into();
        self
    }

    pub fn headless(&self) -> Self {
        Self(self.0[1..].to_vec())
    }

    pub fn joined(&self, separator: &str) -> String {
        let cell = |text: &String| {
            let is_blank = separator.trim_matches(' ').is_empty() && text.is_empty();
            let is_plain = !is_blank && !text.contains(['"', '\n']) && !text.contains(&separator[..1]);
            if is_plain { text.clone() } else { format!("\"{}\"", text.replace('"', "\"\"")) }
        };
        self.0.iter().map(|cells| cells.iter().map(cell).collect::<Vec<_>>().join(separator) + "\n").collect()
    }

    pub fn csv(&self) -> String {
        self.joined(",")
    }
}

pub fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

pub fn scaled(scale: Scale) -> Options {
    options(|o| o.scale = scale)
}

#[track_caller]
pub fn read_with(file: impl AsRef<[u8]>, options: &Options) -> Prepared {
    veridl_data::prepare(file.as_ref(), options).unwrap()
}

#[track_caller]
pub fn read(file: impl AsRef<[u8]>) -> Prepared {
    read_with(file, &Options::default())
}

/// Checks that a file gives the clean table's rows in `prepare` and as test rows, and its answers in `predict`.
#[track_caller]
pub fn assert_clean_with(file: impl AsRef<[u8]>, options: &Options) -> Prepared {
    let (mut expected, prepared) = (read(clean().csv()), read_with(&file, options));
    assert_eq!(prepared.rows, expected.rows, "{:#?} {:#?}", prepared.notes, prepared.columns);
    let model = model(&mut expected);
    let answers = |file: &[u8], options: &ReadOptions| {
        let predictions = veridl_data::predict(file, options, &expected.schema, &model).unwrap();
        (written(&predictions), predictions.score())
    };
    assert_eq!(
        answers(file.as_ref(), &options.read),
        answers(clean().csv().as_bytes(), &ReadOptions::default())
    );
    let tested = |file: &[u8], options: &ReadOptions| expected.test_rows(file, options).map(|test| test.rows);
    assert_eq!(tested(file.as_ref(), &options.read).unwrap(), expected.rows);
    prepared
}

#[track_caller]
pub fn assert_clean(file: impl AsRef<[u8]>) -> Prepared {
    assert_clean_with(file, &Options::default())
}

/// Checks that a file is refused, in one line with all of `words`.
#[track_caller]
pub fn assert_refused(file: impl AsRef<[u8]>, options: &Options, words: &[&str]) {
    let message = veridl_data::prepare(file.as_ref(), options).unwrap_err().to_string();
    assert!(!message.contains('\n'));
    assert_noted(&[message], words);
}

#[track_caller]
pub fn assert_noted(notes: &[impl Deref<Target = str> + Debug], words: &[&str]) {
    assert!(
        notes.iter().any(|note| words.iter().all(|word| note.contains(word))),
        "{words:?} not in {notes:#?}"
    );
}

#[track_caller]
pub fn assert_not_noted(notes: &[impl Deref<Target = str> + Debug], word: &str) {
    assert!(!notes.iter().any(|note| note.contains(word)), "{word:?} in {notes:#?}");
}

/// A table of 200 rows whose first column is under test.
pub fn column_file(name: &str, cell: &dyn Fn(usize) -> String) -> String {
    table(&format!("{name},x,y"), 200, |row| format!("{},{},{}", cell(row), noise(row, 0), row % 2))
}

#[track_caller]
pub fn with_column(name: &str, options: &Options, cell: &dyn Fn(usize) -> String) -> Prepared {
    read_with(column_file(name, cell), options)
}

/// Checks that a file gives its twin's rows, that its schema reads it back so, and that a held-out row is written so.
#[track_caller]
pub fn assert_like_with(file: &str, twin: &str, options: &Options) -> Prepared {
    let (mut prepared, expected) = (read_with(file, options), read(twin));
    assert_eq!(prepared.rows, expected.rows, "{:#?} {:#?}", prepared.notes, prepared.columns);
    prepared.schema = Schema::from_json(prepared.schema.to_json().as_bytes()).unwrap();
    assert_eq!(prepared.test_rows(file.as_bytes(), &ReadOptions::default()).unwrap().rows, expected.rows);

    let mut split = options.clone();
    (split.test_share, split.spell_test_rows) = (Some(Split { share: 0.05, seed: 1 }), true);
    let parted = read_with(file, &split);
    let again = parted.test_rows(&parted.test_table.as_ref().unwrap().csv[..], &ReadOptions::default());
    assert_eq!(again.unwrap().rows, parted.test.unwrap().rows);
    prepared
}

#[track_caller]
pub fn assert_like(file: &str, twin: &str) -> Prepared {
    assert_like_with(file, twin, &Options::default())
}

pub fn cycle<'a>(texts: &'a [&str]) -> impl Fn(usize) -> String + 'a {
    |row| texts[row % texts.len()].into()
}

pub fn roles(prepared: &Prepared) -> Vec<&str> {
    prepared.columns.iter().map(|column| column.role.as_str()).collect()
}

pub fn input(prepared: &Prepared, index: usize) -> Vec<f64> {
    prepared.rows.inputs().column(index).iter().map(|&value| Rows::GRID.decode(value)).collect()
}

pub fn targets(prepared: &Prepared) -> Vec<f64> {
    let Labels::Values(values) = prepared.rows.labels() else { panic!("not a regression") };
    values.iter().map(|&value| Rows::GRID.decode(value)).collect()
}

pub fn words(list: &[&str]) -> Vec<String> {
    list.iter().map(|&word| word.into()).collect()
}

/// Gives the schema a dense network, and returns that.
pub fn set_dense(schema: &mut Schema, activation: Activation, hidden: Vec<usize>) -> Architecture {
    let (inputs, outputs, task) = (schema.inputs(), schema.outputs(), schema.task());
    let network =
        Architecture { inputs, convolutions: None, hidden, outputs, activation, task, loss: Loss::Mse };
    schema.set_network(network.clone()).unwrap();
    network
}

/// Random weights, so that every input moves the answer.
pub fn model(prepared: &mut Prepared) -> Model {
    Model::from_seed(&set_dense(&mut prepared.schema, Activation::Tanh, vec![8]), 1).unwrap()
}

pub fn try_predict(prepared: &mut Prepared, file: impl AsRef<[u8]>) -> veridl_data::Result<Predictions> {
    try_predict_with(prepared, file.as_ref(), &ReadOptions::default())
}

pub fn try_predict_with<'a>(
    prepared: &mut Prepared,
    table: impl Into<veridl_data::Source<'a>>,
    options: &ReadOptions,
) -> veridl_data::Result<Predictions> {
    let model = model(prepared);
    veridl_data::predict(table, options, &prepared.schema, &model)
}

#[track_caller]
pub fn predict(prepared: &mut Prepared, file: impl AsRef<[u8]>) -> Predictions {
    try_predict(prepared, file).unwrap()
}

pub fn written(predictions: &Predictions) -> String {
    let mut csv = Vec::new();
    predictions.write_csv(&mut csv, true).unwrap();
    String::from_utf8(csv).unwrap()
}

/// Checks that two files give the same rows and the same schema. Returns what the first gave.
#[track_caller]
pub fn assert_twins(
    file: impl AsRef<[u8]>,
    options: &Options,
    twin: impl AsRef<[u8]>,
    its_options: &Options,
) -> Prepared {
    let (prepared, expected) = (read_with(file, options), read_with(twin, its_options));
    let columns = |prepared: &Prepared| {
        serde_json::from_str::<serde_json::Value>(&prepared.schema.to_json()).unwrap()["columns"].take()
    };
    assert_eq!(columns(&prepared), columns(&expected), "{:#?}", prepared.notes);
    assert_eq!(prepared.rows, expected.rows);
    prepared
}
