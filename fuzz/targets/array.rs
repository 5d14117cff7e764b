//! A `.npy`, `.npz` or IDX file gives rows or labels, or a refusal in printable words.
#![no_main]

use veridl_data::{Options, Source};
use veridl_fuzz::check_setup;

const PICTURES: &[u8] = b"\0\0\x08\x03\0\0\0\x04\0\0\0\x01\0\0\0\x01\x00\x10\x20\x30";
const LABELS: &[u8] = b"\0\0\x08\x01\0\0\0\x04\x00\x01\x00\x01";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Other inputs would only lead the search into the readers of tables.
    if bytes.starts_with(b"\x93NUMPY") || bytes.starts_with(b"\0\0") || bytes.starts_with(b"PK") {
        let mut resizing = Options::default();
        (resizing.resize, resizing.grey) = (Some([2, 3]), true);
        check_setup(bytes.into(), &Options::default());
        check_setup(Source::from(bytes).with_labels(LABELS, "labels"), &Options::default());
        check_setup(Source::from(bytes).with_labels(LABELS, "labels"), &resizing);
        check_setup(Source::from(PICTURES).with_labels(bytes, "labels"), &Options::default());
    }
});
