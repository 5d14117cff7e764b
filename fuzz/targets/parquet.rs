//! A Parquet file gives rows, or a refusal in printable words.
#![no_main]

use veridl_data::{Options, prepare, printable};
use veridl_fuzz::allow_caught_panics;

libfuzzer_sys::fuzz_target!(init: allow_caught_panics(), |bytes: &[u8]| {
    // Other inputs would only lead the search into the reader of text.
    if bytes.starts_with(b"PAR1\x15") {
        let words = prepare(bytes, &Options::default())
            .map_or_else(|error| vec![error.message()], |prepared| prepared.notes);
        assert!(words.iter().all(|words| printable(words) == **words));
    }
});
