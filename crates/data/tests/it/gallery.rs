//! Synthetic pictures, and the files and folders that they can come in.

use std::io::{Cursor, Write};
use std::path::Path;

use image::{ExtendedColorType, ImageFormat};
use veridl_data::{Options, PictureFiles, Prepared, Source};
use veridl_dnn::Rows;

use crate::support::{assert_noted, noise};

/// Each file's path and bytes.
pub type Files = Vec<(String, Vec<u8>)>;

/// The files of `tests/pictures` or of one of its folders, in the order of their names.
pub fn fixtures(folder: &str) -> Files {
    let entries =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/pictures").join(folder).read_dir().unwrap();
    let named = |entry: std::fs::DirEntry| {
        (entry.file_name().into_string().unwrap(), std::fs::read(entry.path()).unwrap())
    };
    let mut files = Vec::from_iter(entries.map(Result::unwrap).map(named));
    files.sort();
    files
}

/// The `count` bytes of a picture that is like no other.
pub fn pixels(picture: usize, count: usize) -> Vec<u8> {
    (0..count).map(|at| (256.0 * noise(picture, at as u64)) as u8).collect()
}

/// Grey or colour, as the number of `pixels` shows. A pixel's channels are side by side.
pub fn png(pixels: &[u8], height: u32, width: u32) -> Vec<u8> {
    let colour = if pixels.len() == (height * width) as usize {
        ExtendedColorType::L8
    } else {
        ExtendedColorType::Rgb8
    };
    let mut file = Cursor::new(Vec::new());
    image::write_buffer_with_format(&mut file, pixels, width, height, colour, ImageFormat::Png).unwrap();
    file.into_inner()
}

/// A colour picture of 5 × 6 at each path.
pub fn at(paths: &[&str]) -> Files {
    paths.iter().enumerate().map(|(index, &path)| (path.into(), png(&pixels(index, 90), 5, 6))).collect()
}

pub fn folder(files: &Files) -> Source<'_> {
    let mut folders =
        Vec::from_iter(files.iter().filter_map(|(path, _)| Some(path.split_once('/')?.0.to_owned())));
    folders.sort();
    folders.dedup();
    let paths = files.iter().map(|(path, _)| path.clone()).collect();
    Source::Pictures(PictureFiles::new(paths, folders, |index| {
        Ok(Box::new(Cursor::new(files[index].1.clone())))
    }))
}

pub fn npy(code: &str, shape: &[usize], bytes: &[u8]) -> Vec<u8> {
    let shape = String::from_iter(shape.iter().map(|side| format!("{side},")));
    let header = format!("{{'descr': '{code}', 'fortran_order': False, 'shape': ({shape}), }}\n");
    [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), bytes].concat()
}

pub fn floats(shape: &[usize], numbers: impl IntoIterator<Item = f64>) -> Vec<u8> {
    npy("<f8", shape, &Vec::from_iter(numbers.into_iter().flat_map(f64::to_le_bytes)))
}

pub fn idx(shape: &[usize], bytes: &[u8]) -> Vec<u8> {
    let sides = shape.iter().flat_map(|&side| (side as u32).to_be_bytes());
    [0, 0, 8, shape.len() as u8].into_iter().chain(sides).chain(bytes.iter().copied()).collect()
}

pub fn npz(arrays: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, array) in arrays {
        zip.start_file(format!("{name}.npy"), zip::write::SimpleFileOptions::DEFAULT).unwrap();
        zip.write_all(array).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub fn gzipped(file: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(file).unwrap();
    packer.finish().unwrap()
}

pub fn labelled<'a>(array: &'a [u8], labels: &'a [u8]) -> Source<'a> {
    Source::from(array).with_labels(labels, "y.npy")
}

/// The labels 0, 1, 0, 1 and so on.
pub fn alternating(rows: usize) -> Vec<u8> {
    idx(&[rows], &Vec::from_iter((0..rows).map(|row| row as u8 % 2)))
}

#[track_caller]
pub fn prepared<'a>(source: impl Into<Source<'a>>, options: &Options) -> Prepared {
    veridl_data::prepare(source, options).unwrap()
}

pub fn inputs(rows: &Rows, row: usize) -> Vec<f64> {
    rows.inputs().row(row).iter().map(|&input| Rows::GRID.decode(input)).collect()
}

#[track_caller]
pub fn assert_fails<T: std::fmt::Debug>(outcome: veridl_data::Result<T>, words: &[&str]) {
    assert_noted(&[outcome.unwrap_err().to_string()], words);
}
