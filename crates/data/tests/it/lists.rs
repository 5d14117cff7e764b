//! Columns of lists and other nested values, in a frame and in its Parquet file.

use std::sync::Arc;

use arrow_array::types::Float64Type;
use arrow_array::{ArrayRef, Float64Array, ListArray, NullArray, RecordBatch, StringArray, StructArray};
use parquet::arrow::ArrowWriter;
use veridl_data::{Frame, Options, Prepared, ReadOptions, Series, Source};

use crate::support::*;

const ROWS: usize = 30;

/// `length` gives that of each row's list, or `None` for a null.
fn lists(length: impl Fn(usize) -> Option<u64>) -> ArrayRef {
    let list = |row| Some((0..length(row)?).map(move |place| Some(noise(row, place))));
    Arc::new(ListArray::from_iter_primitive::<Float64Type, _, _>((0..ROWS).map(list)))
}

fn numbers() -> ArrayRef {
    Arc::new(Float64Array::from_iter_values((0..ROWS).map(|row| noise(row, 9))))
}

/// The columns `v`, `x` and `kind`.
fn batch(v: ArrayRef) -> RecordBatch {
    let kinds = StringArray::from_iter_values((0..ROWS).map(cycle(&["elm", "oak"])));
    RecordBatch::try_from_iter([("v", v), ("x", numbers()), ("kind", Arc::new(kinds))]).unwrap()
}

fn file(v: ArrayRef) -> Vec<u8> {
    let batch = batch(v);
    let mut writer = ArrowWriter::try_new(Vec::new(), batch.schema(), None).unwrap();
    writer.write(&batch).unwrap();
    writer.into_inner().unwrap()
}

/// The answers for a frame of some of the rows.
fn answers(prepared: &mut Prepared, rows: RecordBatch) -> veridl_data::Result<Vec<String>> {
    let columns = rows.schema_ref().fields().iter().zip(rows.columns());
    let series =
        columns.map(|(field, array)| Series { field: (**field).clone(), chunks: vec![array.clone()] });
    let frame = Frame { rows: rows.num_rows(), series: series.collect(), is_from_pandas: false };
    let found = try_predict_with(prepared, Source::Frame(frame), &ReadOptions::default())?;
    Ok(written(&found).lines().skip(1).map(String::from).collect())
}

fn dropping_v() -> Options {
    options(|o| o.drop = vec!["v".into()])
}

#[test]
fn a_row_has_the_same_answer_alone_even_without_a_list_or_a_type() {
    let v = lists(|row| (row != 4).then_some(2));
    let mut prepared = read(file(v.clone()));
    assert_eq!(roles(&prepared)[..3], ["number"; 3]);
    let whole = answers(&mut prepared, batch(v.clone())).unwrap();
    for row in 0..ROWS {
        assert_eq!(answers(&mut prepared, batch(v.clone()).slice(row, 1)).unwrap(), whole[row..=row]);
    }
    let untyped = batch(Arc::new(NullArray::new(ROWS))).slice(4, 1);
    assert_eq!(answers(&mut prepared, untyped).unwrap(), whole[4..5]);
}

#[test]
fn lists_of_another_length_than_in_training_are_refused() {
    let mut prepared = read(file(lists(|_| Some(2))));
    for (length, words) in [(1, "line 1 has length 1, not 2"), (3, "line 1 has length 3, not 2")] {
        let error = answers(&mut prepared, batch(lists(|_| Some(length)))).unwrap_err();
        assert_noted(&[error.to_string()], &[words]);
    }
}

#[test]
fn numbers_that_cannot_be_read_are_asked_about_unless_they_are_not_used() {
    let ragged = lists(|row| Some(if row == 6 { 3 } else { 2 }));
    let nested = Arc::new(StructArray::try_from(vec![("depth", numbers())]).unwrap());
    for (v, cause) in [(ragged, "line 7 has length 3, not 2"), (nested, "nested")] {
        assert_refused(file(v.clone()), &Options::default(), &["column \"v\"", cause, "--drop v"]);
        let mut prepared = read_with(file(v.clone()), &dropping_v());
        assert_eq!(answers(&mut prepared, batch(v.clone())).unwrap().len(), ROWS);
        let mut without = read(column_file("w", &|_| "1".into()));
        assert_eq!(predict(&mut without, file(v)).rows(), ROWS);
    }
}

#[test]
fn a_list_is_dropped_by_its_name_and_one_place_by_its_own() {
    let file = file(lists(|_| Some(3)));
    assert_eq!(read_with(&file, &dropping_v()).rows.features(), 1);
    assert_eq!(read_with(&file, &options(|o| o.drop = vec!["v_0".into()])).rows.features(), 3);
}
