//! Folders of pictures as people keep them.

use veridl_data::{Options, ReadOptions, Scale, Score, Task, prepare};

use crate::gallery::*;
use crate::support::*;

/// A folder of that file and a colour picture of its size.
fn beside(name: &str, file: &[u8]) -> Files {
    vec![(format!("a/{name}"), file.into()), ("b/0.png".into(), png(&pixels(0, 288), 8, 12))]
}

/// The pixels that a file gives, with their channels side by side.
fn shown(name: &str, file: &[u8], change: fn(&mut Options)) -> veridl_data::Result<Vec<f64>> {
    let mut options = scaled(Scale::None);
    change(&mut options);
    let prepared = prepare(folder(&beside(name, file)), &options)?;
    let (planes, shape) = (inputs(&prepared.rows, 0), prepared.schema.picture().unwrap().shape);
    Ok((0..planes.len())
        .map(|at| planes[at % shape.channels * shape.pixels() + at / shape.channels])
        .collect())
}

fn distance(pixels: &[f64], expected: &[u8]) -> f64 {
    assert_eq!(pixels.len(), expected.len());
    pixels.iter().zip(expected).map(|(pixel, &byte)| (pixel - f64::from(byte)).abs()).fold(0.0, f64::max)
}

#[test]
fn each_file_is_read_as_pillow_shows_it() {
    let (files, viewed) = (fixtures("files"), include_bytes!("../pictures/viewed.npy")[128..].chunks(288));
    assert_eq!(files.len(), viewed.len());
    for ((name, file), expected) in files.iter().zip(viewed) {
        // Decoders of JPEG may differ in their rounding.
        let allowed = if name.ends_with(".jpg") { 3.0 } else { f64::from(u8::from(name == "cmyk.tif")) };
        let found = distance(&shown(&name.to_uppercase(), file, |_| ()).unwrap(), expected);
        assert!(found <= allowed, "{name} is off by {found}");
    }
    let (colour, (resized, grey)) = (
        include_bytes!("../pictures/files/colour.png"),
        include_bytes!("../pictures/resized-then-grey.bin").split_at(45),
    );
    assert!(distance(&shown("0.png", colour, |o| o.resize = Some([3, 5])).unwrap(), resized) <= 1.0);
    assert_eq!(distance(&shown("misnamed.jpg", colour, |o| o.grey = true).unwrap(), grey), 0.0);
}

#[test]
fn grey_has_one_channel_in_any_format() {
    let grey = fixtures("files")
        .into_iter()
        .filter(|(name, _)| name.starts_with("grey") || name.starts_with("deep"));
    let files = Vec::from_iter(grey.map(|(name, file)| (format!("{}/{name}", &name[..4]), file)));
    let mut model = prepared(folder(&files), &Options::default());
    assert_eq!(model.schema.picture().unwrap().shape.to_string(), "1x8x12");
    let colour = beside("0.png", &files[0].1);
    assert_fails(
        try_predict_with(&mut model, folder(&colour), &ReadOptions::default()),
        &["b/0.png", "colour", "--anyway"],
    );
    assert_eq!(
        try_predict_with(&mut model, folder(&colour), &options(|o| o.read.anyway = true).read)
            .unwrap()
            .rows(),
        2
    );
}

/// A file may lack only what holds no pixel, such as its end mark.
#[test]
fn a_file_that_is_cut_short_never_gives_other_pixels() {
    for (name, file) in fixtures("files").into_iter().filter(|(name, _)| !name.starts_with("turn")) {
        let whole = shown(&name, &file, |_| ()).unwrap();
        for length in (0..file.len()).rev().step_by(7) {
            match shown(&name, &file[..length], |_| ()) {
                Ok(pixels) => assert!(pixels == whole, "{name} at {length} of {}", file.len()),
                Err(error) => assert_noted(&[error.to_string()], &[&name, "take it out"]),
            }
        }
    }
}

#[test]
fn a_file_that_cannot_be_read_is_named() {
    let mut huge_bmp = include_bytes!("../pictures/files/colour.bmp").to_vec();
    huge_bmp[18..26].copy_from_slice(&[0, 32, 0, 0, 0, 32, 0, 0]);
    let mut huge_jpeg = include_bytes!("../pictures/files/colour.jpg").to_vec();
    let frame = huge_jpeg.windows(2).position(|marker| marker == b"\xff\xc0").unwrap();
    huge_jpeg[frame + 5..frame + 9].fill(0xf0);
    for (name, file, words) in [
        ("1.gif", &b"GIF89a"[..], ["format GIF", "PNG or JPEG"]),
        ("1.jpg", b"\0\0\0\x18ftypheic", ["format HEIC", "PNG or JPEG"]),
        ("1.NEF", b"II*\0", ["format NEF", "PNG or JPEG"]),
        ("1.png", b"<!DOCTYPE html>", ["an HTML page", "copy it again"]),
        ("1.bmp", &huge_bmp, ["declares 8192x8192", "smaller"]),
        ("1.jpg", &huge_jpeg, ["declares 61680x61680", "smaller"]),
        ("1.png", &png(&[0; 96], 12, 8), ["has 8x12 pixels", "--resize 12x8"]),
        ("1.png", &png(&[0; 300 * 300], 300, 300), ["very many", "--resize 300x300"]),
    ] {
        assert_fails(shown(name, file, |_| ()), &[&format!("\"a/{name}\""), words[0], words[1]]);
    }
}

#[test]
fn subfolders_are_classes_whatever_they_are_called() {
    let classes = |paths: &[&str]| {
        let files = at(paths);
        let mut model = prepared(folder(&files), &options(|_| ()));
        assert_eq!(model.test_rows(folder(&files), &ReadOptions::default()).unwrap().rows, model.rows);
        let score = try_predict_with(&mut model, folder(&files), &ReadOptions::default()).unwrap().score();
        assert!(matches!(score, Some(Score::Accuracy { rows, .. }) if rows == paths.len()));
        model.schema.classes().join(" ")
    };
    assert_eq!(classes(&["10/0.png", "2/0.png", "1/0.png"]), "1 2 10");
    assert_eq!(classes(&["1/0.png", "01/0.png", "2/0.png"]), "01 1 2");
    assert_eq!(classes(&["a/0.png", "A/0.png", "NA/0.png", "none/0.png", "=1/0.png"]), "=1 A NA a none");
    assert_eq!(
        classes(&["train/old/0.png", "train/new/0.png", "car/old/0.png", "car/no extension"]),
        "car train"
    );
    let ages = Vec::from_iter((0..30).map(|age| format!("{}/0.png", 3 * age)));
    let ages = at(&Vec::from_iter(ages.iter().map(String::as_str)));
    assert_eq!(prepared(folder(&ages), &Options::default()).schema.outputs(), 30);
    assert_eq!(prepared(folder(&ages), &options(|o| o.task = Some(Task::Regress))).schema.outputs(), 1);
}

#[test]
fn layouts_that_would_give_other_classes_are_refused() {
    let refused =
        |files: &Files, words: &[&str]| assert_fails(prepare(folder(files), &Options::default()), words);
    refused(&at(&["Train/a/0.png", "seg_test/0.png"]), &["\"Train\" and \"seg_test\"", "--test"]);
    refused(&at(&["x/a/0.png", "x/b/0.png", "y/a/0.png", "y/b/0.png"]), &["either level"]);
    refused(&at(&["all/a/0.png", "all/b/0.png"]), &["only one subfolder, \"all\""]);
    refused(&at(&["a/0.png", "b/0.png", "loose.png"]), &["\"loose.png\"", "no class"]);
    refused(&at(&["a b/0.png", "a  b/0.png", "c/0.png"]), &["would be one class"]);
    let mut files = at(&["a/0.png", "b/0.png"]);
    files.push(("a/bmi.csv".into(), b"BMI,age\n21,30\n".into()));
    assert_noted(&prepared(folder(&files), &Options::default()).notes, &["passed over 1 file", "a/bmi.csv"]);
    for (option, change) in [
        ("--label", (|o| o.label = Some("a".into())) as fn(&mut Options)),
        ("--image", |o| o.image = "3x5x6".parse().ok()),
        ("--no-header", |o| o.read.header = Some(false)),
        ("--resize", |o| o.resize = Some([usize::MAX; 2])),
    ] {
        assert_fails(prepare(folder(&files), &options(change)), &[option]);
    }
    files.push(("c/notes.txt".into(), b"none yet".into()));
    refused(&files, &["the class \"c\" has no picture"]);
}

#[test]
fn a_test_folder_is_matched_by_the_names_of_its_classes() {
    let model = prepared(folder(&at(&["a/0.png", "b/0.png", "c/0.png"])), &Options::default());
    let test = |paths: &[&str], anyway| {
        model.test_rows(folder(&at(paths)), &options(|o| o.read.anyway = anyway).read)
    };
    let lacking = test(&["b/0.png", "c/0.png"], false).unwrap();
    assert_eq!([0, 1].map(|row| lacking.rows.labels().get(row)), [1, 2]);
    assert_noted(&lacking.warnings, &["no test picture has the class \"a\""]);
    assert_fails(test(&["a/0.png", "d/0.png"], false), &["no class \"d\"", "--anyway"]);
    assert_noted(&test(&["a/0.png", "d/0.png"], true).unwrap().warnings, &["counted as wrong"]);
    assert_fails(test(&["0.png"], false), &["no subfolder"]);
}

#[test]
fn predict_names_each_file_and_scores_those_in_a_class() {
    let mut model = prepared(folder(&at(&["a/0.png", "b/0.png"])), &Options::default());
    let mut answer = |files: Files| try_predict_with(&mut model, folder(&files), &ReadOptions::default());
    let mixed = answer(at(&["b-1.png", "b/0.png", "=x.png"])).unwrap();
    let first_cells =
        Vec::from_iter(written(&mixed).lines().map(|line| line.split(',').next().unwrap().to_owned()));
    assert_eq!(first_cells, ["file", "'=x.png", "b/0.png", "b-1.png"]);
    assert!(matches!(mixed.score(), Some(Score::Accuracy { rows: 1, .. })));
    let sorted = answer(at(&["monday/0.png", "tuesday/0.png"])).unwrap();
    assert!(sorted.score().is_none() && sorted.notes().len() == 1);
    assert_fails(answer(vec![("0.png".into(), png(&[0; 4], 2, 2))]), &["\"0.png\"", "2x2", "takes 5x6"]);
}
