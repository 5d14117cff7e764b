//! A Parquet file gives rows, or a refusal in printable words. libFuzzer stops at a panic even if it would be caught.
#![no_main]

use veridl_data::{Options, prepare, printable};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Other inputs would only lead the search into the reader of text.
    if bytes.starts_with(b"PAR1\x15") {
        let words = prepare(bytes, &Options::default())
            .map_or_else(|error| vec![error.to_string()], |prepared| prepared.notes);
        assert!(words.iter().all(|words| printable(words) == *words));
    }
});
