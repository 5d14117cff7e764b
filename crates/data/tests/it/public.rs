//! The public tables, as their publishers saved them.

use veridl_data::{ReadOptions, Score};
use veridl_dnn::Activation;

use crate::models::*;

#[test]
#[ignore = "needs VERIDL_DATA"]
fn every_table_is_read_whole_with_only_its_ids_left_out() {
    for (name, label, rows, outputs, dropped) in TABLES {
        let prepared = load(name, label);
        let left_out = prepared.columns.iter().filter(|column| column.role.starts_with("left out"));
        assert_eq!(left_out.map(|column| &column.name).collect::<Vec<_>>(), dropped, "{name}");
        assert_eq!((prepared.rows.count(), prepared.schema.outputs()), (rows, outputs), "{name}");
    }
}

#[test]
#[ignore = "needs VERIDL_DATA"]
fn adult_test_is_scored_as_it_is() {
    let mut prepared = load("adult/adult.data", "15");
    let model = trained(&mut prepared, Activation::Relu, Some(8));
    let file = std::fs::File::open(path("adult/adult.test")).unwrap();
    let score =
        veridl_data::predict(file, &ReadOptions::default(), &prepared.schema, &model).unwrap().score();
    assert!(matches!(score, Some(Score::Accuracy { rows: 16_281, correct: 13_700.. })), "{score:?}");
}
