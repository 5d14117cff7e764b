//! Whatever becomes of a picture's or an array's bytes, there is an answer or a message, and nothing unprintable in it.

use veridl_data::{Options, ReadOptions, Schema, Source, prepare};

use crate::gallery::*;
use crate::support::*;

/// The file with up to three bytes changed, most of them in its header.
fn mutated(file: &[u8], seed: usize) -> Vec<u8> {
    let mut file = file.to_vec();
    for change in 0..=seed as u64 % 3 {
        let [place, value] = [0, 1].map(|stream| noise(seed, 2 * change + stream));
        let (place, value) = ((place * place * file.len() as f64) as usize, (value * 256.0) as u8);
        file[place] = if seed.is_multiple_of(2) { value } else { b"\0\x01\xff19,("[usize::from(value) % 7] };
    }
    file
}

/// Whether it was read.
fn try_out<'a>(source: impl Fn() -> Source<'a>, options: &Options) -> bool {
    let is_printable = |text: &str| !text.contains(char::is_control);
    match prepare(source(), options) {
        Ok(mut prepared) => {
            assert!(prepared.notes.iter().all(|note| is_printable(note)));
            assert_eq!(Schema::from_json(prepared.schema.to_json().as_bytes()).unwrap(), prepared.schema);
            let answers = try_predict_with(&mut prepared, source(), &ReadOptions::default());
            assert_eq!(answers.unwrap().rows(), prepared.rows.count());
            true
        }
        Err(error) => {
            assert!(is_printable(&error.to_string()));
            false
        }
    }
}

/// A reader that refused every file, or none, would leave half of the checks untried.
#[track_caller]
fn assert_mixed(outcomes: impl Iterator<Item = bool>) {
    let (read, refused): (Vec<_>, Vec<_>) = outcomes.partition(|&is_read| is_read);
    assert!(read.len() >= 100 && refused.len() >= 100, "read {}, refused {}", read.len(), refused.len());
}

#[test]
fn no_picture_panics() {
    let (files, options) = (fixtures("files"), options(|o| o.resize = Some([3, 3])));
    assert_mixed(files.iter().cycle().take(800).enumerate().map(|(seed, (name, file))| {
        let files = [at(&["b/0.png"]), vec![(format!("a/{name}"), mutated(file, seed))]].concat();
        try_out(|| folder(&files), &options)
    }));
}

#[test]
fn no_array_panics() {
    let mut files = Vec::from_iter(fixtures("arrays").into_iter().map(|(_, file)| file));
    files.extend([idx(&[4, 2, 3], &pixels(0, 24)), floats(&[4, 2], (0..8).map(|at| noise(at, 0)))]);
    let labels = npy("<i2", &[4], &[0, 0, 1, 0, 0, 0, 1, 0]);
    assert_mixed(files.iter().cycle().take(1500).enumerate().map(|(seed, file)| {
        let file = mutated(file, seed / 12 * 13 + seed % 12);
        try_out(|| labelled(&file, &labels), &Options::default())
    }));
}
