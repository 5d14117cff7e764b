//! The part of the graph that does what `predict` does with a table: raw columns in, the network's inputs out.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use veridl_data::{BOOLEANS, Kind, Missing, Names, Scaling, Schema, key};

use super::proto::{Attribute, Graph, element};

/// Blocks of inputs in the order that they were built, and each input's place in the network's order.
#[derive(Default)]
struct Blocks {
    values: Vec<String>,
    places: Vec<usize>,
}

impl Blocks {
    fn add(&mut self, value: String, places: impl IntoIterator<Item = usize>) {
        self.values.push(value);
        self.places.extend(places);
    }
}

/// A column of `numeric`, and where its inputs start.
struct Numeric<'a> {
    place: usize,
    scaling: &'a Scaling,
    periods: &'a [f64],
    /// The numbers that mean a missing cell. A date has none: it arrives as days, which only happen to equal one.
    markers: Vec<f64>,
}

/// Reads the graph's inputs `numeric` and `text`, whose columns are in the schema's order.
pub(crate) fn build(graph: &mut Graph, schema: &Schema) -> String {
    let (mut blocks, mut numeric, mut place, mut texts) = (Blocks::default(), Vec::new(), 0, 0..);
    for field in schema.columns() {
        let missing = schema.missing(&field.name);
        let mut indices = |graph: &mut Graph, names: &[String], seen: &[String], exact: bool| {
            let column = graph.columns("text", texts.next());
            graph.node("LabelEncoder", &[&column], encoder(names, seen, exact, &missing))
        };
        match &field.kind {
            Kind::Number { scaling, .. } => {
                numeric.push(Numeric { place, scaling, periods: &[], markers: missing.numbers.clone() })
            }
            Kind::Date { scaling, periods, .. } => {
                numeric.push(Numeric { place, scaling, periods, markers: Vec::new() })
            }
            Kind::Category { categories, spellings, exact } => {
                let (index, all) =
                    (indices(graph, categories, spellings, *exact), graph.integers(0..categories.len()));
                let is_it = graph.op("Equal", &[&index, &all]);
                blocks.add(graph.cast(&is_it, element::FLOAT), place..place + categories.len());
            }
            Kind::YesNo { scaling } => {
                let index = indices(graph, &BOOLEANS[0].map(String::from), &[], false);
                // Index −1 counts from the end, so a missing answer takes the last row.
                let rows = [0.0, 1.0, f64::NAN].map(|value| [scaling.apply(value), value.is_nan().into()]);
                let table = graph.floats(
                    &[3, scaling.inputs()],
                    rows.iter().flat_map(|row| &row[..scaling.inputs()]).copied(),
                );
                let picked = graph.op("Gather", &[&table, &index]);
                blocks.add(graph.op("Flatten", &[&picked]), place..place + scaling.inputs());
            }
            Kind::Dropped { .. } | Kind::Pixel | Kind::Classes { .. } | Kind::Target(_) => {}
        }
        place += field.kind.inputs();
    }
    if !numeric.is_empty() {
        numbers(graph, &numeric, &mut blocks);
    }
    let joined = graph.node(
        "Concat",
        &Vec::from_iter(blocks.values.iter().map(String::as_str)),
        vec![Attribute::int("axis", 1)],
    );
    let mut order = Vec::from_iter(0..blocks.places.len());
    order.sort_by_key(|&index| blocks.places[index]);
    graph.columns(&joined, order)
}

/// The least and the greatest value of each of the network's inputs.
pub(crate) fn ranges(schema: &Schema) -> Vec<[f64; 2]> {
    let mut ranges = Vec::new();
    for field in schema.columns() {
        let end = ranges.len() + field.kind.inputs();
        if let Some((scaling, _)) = field.kind.scaling() {
            ranges.push([f64::NEG_INFINITY, f64::INFINITY].map(|cell| scaling.apply(cell)));
        }
        // The rest are marks, categories and a date's waves.
        ranges.resize(end, [if matches!(field.kind, Kind::Date { .. }) { -1.0 } else { 0.0 }, 1.0]);
    }
    ranges
}

/// Scales in double precision, so that a large offset costs no more than the input's own rounding.
fn numbers(graph: &mut Graph, columns: &[Numeric], blocks: &mut Blocks) {
    let each = |part: fn(&Scaling) -> f64| columns.iter().map(move |column| part(column.scaling));
    let mut is_missing = graph.op("IsNaN", &["numeric"]);
    for index in 0..columns.iter().map(|column| column.markers.len()).max().unwrap_or(0) {
        // Nothing equals NaN.
        let each = columns.iter().map(|column| column.markers.get(index).copied().unwrap_or(f64::NAN));
        let marker = graph.floats(&[columns.len()], each);
        let is_marker = graph.op("Equal", &["numeric", &marker]);
        is_missing = graph.op("Or", &[&is_missing, &is_marker]);
    }
    let zero = graph.floats(&[1], [0.0]);
    let present = graph.op("Where", &[&is_missing, &zero, "numeric"]);
    let raw = graph.cast(&present, element::DOUBLE);
    let mut value = graph.with("Max", &raw, each(|scaling| scaling.low));
    value = graph.with("Min", &value, each(|scaling| scaling.high));
    value = graph.with("Sub", &value, each(|scaling| scaling.centre));
    value = graph.with("Div", &value, each(|scaling| scaling.spread));
    value = graph.cast(&value, element::FLOAT);
    let fill = graph.floats(&[columns.len()], each(|scaling| scaling.apply(f64::NAN)));
    blocks.add(graph.op("Where", &[&is_missing, &fill, &value]), columns.iter().map(|column| column.place));

    let marked = Vec::from_iter((0..columns.len()).filter(|&index| columns[index].scaling.marks_missing));
    if !marked.is_empty() {
        let marks = graph.columns(&is_missing, marked.iter().copied());
        blocks.add(graph.cast(&marks, element::FLOAT), marked.iter().map(|&index| columns[index].place + 1));
    }

    for (index, column) in columns.iter().enumerate().filter(|(_, column)| !column.periods.is_empty()) {
        let (days, is_missing) = (graph.columns(&raw, [index]), graph.columns(&is_missing, [index]));
        let turns = graph.with("Div", &days, column.periods.iter().copied());
        // Every runtime can cast to an integer, though not all can floor a double.
        let whole = graph.cast(&turns, element::INT64);
        let whole = graph.cast(&whole, element::DOUBLE);
        let phase = graph.op("Sub", &[&turns, &whole]);
        let angle = graph.with("Mul", &phase, [TAU]);
        let angle = graph.cast(&angle, element::FLOAT);
        for (offset, op) in ["Sin", "Cos"].into_iter().enumerate() {
            let (wave, first) = (graph.op(op, &[&angle]), column.place + column.scaling.inputs() + offset);
            let places = (0..column.periods.len()).map(|period| first + 2 * period);
            blocks.add(graph.op("Where", &[&is_missing, &zero, &wave]), places);
        }
    }
}

/// A table from likely spellings to the index of their name, and from anything else to −1.
///
/// ONNX folds case only through the locale of the machine that runs it, so the spellings are listed instead.
fn encoder(names: &[String], seen: &[String], exact: bool, missing: &Missing) -> Vec<Attribute> {
    let stems = names.iter().chain(seen).map(String::as_str).chain(BOOLEANS.as_flattened().iter().copied());
    let mut spellings = BTreeSet::new();
    for stem in stems {
        let lower = stem.to_lowercase();
        let title = capitalised(&lower, |before| !before.is_alphabetic());
        let sentence = capitalised(&lower, |before| before == '\0');
        let by_words = capitalised(&lower, |before| matches!(before, '\0' | ' '));
        for form in [stem.into(), stem.to_uppercase(), key(stem), title, sentence, by_words, lower] {
            spellings.extend([format!("{form}."), format!("{form}.0"), form]);
        }
    }
    let names = Names::new(names, exact);
    let known = spellings.into_iter().filter(|text| !missing.has(text));
    let (keys, values) =
        known.filter_map(|text| names.find(&text).map(|index| (text, i64::from(index)))).unzip();
    vec![
        Attribute::strings("keys_strings", keys),
        Attribute::ints("values_int64s", values),
        Attribute::int("default_int64", -1),
    ]
}

/// `text` with a capital after each character that `starts` a word; a NUL stands before the first.
fn capitalised(text: &str, starts: impl Fn(char) -> bool) -> String {
    let pairs = std::iter::once('\0').chain(text.chars()).zip(text.chars());
    pairs
        .map(|(before, c)| if starts(before) { c.to_uppercase().to_string() } else { c.to_string() })
        .collect()
}
