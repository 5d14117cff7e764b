//! A file in a folder of pictures gives pixels, a note, or a refusal in printable words.
#![no_main]

use std::io::Cursor;

use veridl_data::{Options, PictureFiles, Source};
use veridl_fuzz::{allow_caught_panics, check_setup};

const OTHER: &[u8] = include_bytes!("../../crates/data/tests/pictures/files/grey.bmp");

libfuzzer_sys::fuzz_target!(init: allow_caught_panics(), |bytes: &[u8]| {
    let (paths, folders) = (vec!["a/0.png".into(), "b/0.bmp".into()], vec!["a".into(), "b".into()]);
    let files = PictureFiles::new(paths, folders, |index| Ok(Box::new(Cursor::new([bytes, OTHER][index].to_vec()))));
    let mut options = Options::default();
    options.resize = Some([3, 4]);
    check_setup(Source::Pictures(files), &options);
});
