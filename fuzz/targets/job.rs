//! `job.bin`: a job that reads has no other spelling, and can be trained on.
#![no_main]

use std::io;
use std::ops::ControlFlow;

use veridl_fuzz::resealed;
use veridl_prove::{Job, train};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = resealed(bytes);
    if let Ok(job) = Job::from_file(&file) {
        assert!(*job.to_file() == file);
        let _ = train(&job, io::empty(), |record| match record.epoch {
            0 => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        });
    }
});
