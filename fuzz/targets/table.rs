//! A table in any spelling, gzip and workbooks included: `setup` and `predict` answer, in printable words.
#![no_main]

use veridl_data::{Options, Schema, predict};
use veridl_fuzz::{JOBS, check_setup};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    check_setup(bytes.into(), &Options::default());
    let (schema, job) = (Schema::from_json(&JOBS[0].schema).unwrap(), &JOBS[0].job);
    if let Ok(predictions) = predict(bytes, &Default::default(), &schema, job.initial_model()) {
        predictions.write_csv(std::io::sink(), true).unwrap();
    }
});
