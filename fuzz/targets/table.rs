//! A table in any spelling, gzip and workbooks included: `setup` and `predict` answer, in printable words.
#![no_main]

use veridl_data::{Options, Schema, predict, prepare, printable};
use veridl_fuzz::JOBS;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match prepare(bytes, &Options::default()) {
        Ok(prepared) => {
            assert!(prepared.notes.iter().all(|note| printable(note) == **note));
            assert_eq!(
                Schema::from_json(prepared.schema.to_json().as_bytes()).unwrap().inputs(),
                prepared.rows.features()
            );
        }
        Err(error) => assert_eq!(printable(&error.to_string()), error.to_string()),
    }
    let (schema, job) = (Schema::from_json(&JOBS[0].schema).unwrap(), &JOBS[0].job);
    if let Ok(predictions) = predict(bytes, &Default::default(), &schema, job.initial_model()) {
        predictions.write_csv(std::io::sink(), true).unwrap();
    }
});
