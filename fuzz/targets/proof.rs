//! `proof.bin`, of every scheme: no change to it is accepted.
#![no_main]

use veridl_fuzz::{Files, resealed};
use veridl_prove::inspect;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = resealed(bytes);
    let _ = inspect(&file);
    let files = Files::named_by(&file);
    assert_eq!(files.accepts(files.job.signed_terms(), &file), file == files.proof);
});
