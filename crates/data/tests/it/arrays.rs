//! `.npy`, `.npz` and IDX files, and the labels that come with them.

use veridl_data::{Options, ReadOptions, Scale, Score, prepare};

use crate::gallery::*;
use crate::support::*;

#[test]
fn every_type_and_order_that_numpy_writes_gives_the_same_pixels() {
    let (labels, expected) = (alternating(4), Vec::from_iter((0..120).map(|at| f64::from(at * 37 % 127))));
    let files = fixtures("arrays");
    assert_eq!(files.len(), 10);
    for (name, file) in files {
        let source = if name.ends_with(".npz") { file.as_slice().into() } else { labelled(&file, &labels) };
        let rows = prepared(source, &scaled(Scale::None)).rows;
        assert_eq!(Vec::from_iter((0..4).flat_map(|row| inputs(&rows, row))), expected, "{name}");
    }
    let signed = [&b"\0\0\x0b\x03\0\0\0\x02\0\0\0\x01\0\0\0\x01"[..], b"\xff\xfe\x01\x00"].concat();
    assert_eq!(input(&prepared(labelled(&signed, &alternating(2)), &scaled(Scale::None)), 0), [-2.0, 256.0]);
}

#[test]
fn the_channels_are_evident_or_asked_for() {
    let shape = |sides: &[usize], image: &str| {
        let array = idx(&[&[2], sides].concat(), &pixels(0, 2 * sides.iter().product::<usize>()));
        let prepared = prepare(labelled(&array, &alternating(2)), &options(|o| o.image = image.parse().ok()));
        prepared.map(|prepared| prepared.schema.picture().unwrap().shape.to_string())
    };
    for (sides, image, expected) in [
        (&[5, 6][..], "", "1x5x6"),
        (&[5, 6, 1], "", "1x5x6"),
        (&[3, 1, 9], "", "3x1x9"),
        (&[6, 9], "6x1x9", "6x1x9"),
        (&[9, 6], "6x1x9", "6x1x9"),
        (&[5, 6, 7], "7x5x6", "7x5x6"),
    ] {
        assert_eq!(shape(sides, image).unwrap(), expected);
    }
    assert_fails(shape(&[3, 8, 3], ""), &["--image 3x8x3 if they come first", "--image 3x3x8 if last"]);
    assert_fails(shape(&[5, 6, 7], ""), &["--image 5x6x7", "--image 7x5x6"]);
    assert_fails(shape(&[5, 6], "1x6x5"), &["2 × 5 × 6", "correct --image"]);
    assert_fails(shape(&[2, 2, 2, 2], ""), &["at most one more axis"]);
}

#[test]
fn an_array_of_features_is_a_table() {
    let cell = |row: usize, column: u64| (noise(row, column) * 900.0).round() / 8.0;
    let array = |columns: u64| {
        floats(&[40, columns as usize], (0..40).flat_map(|row| (0..columns).map(move |it| cell(row, it))))
    };
    let twin = read(table("a,b,y", 40, |row| format!("{},{},{}", cell(row, 0), cell(row, 1), row % 2)));
    let (x, y) = (array(2), alternating(40));
    let mut own = prepared(labelled(&x, &y), &Options::default());
    assert_eq!((&own.rows, own.schema.picture()), (&twin.rows, None));
    assert_eq!(twin.test_rows(labelled(&x, &y), &ReadOptions::default()).unwrap().rows, twin.rows);
    let scored = try_predict_with(&mut own, labelled(&x, &y), &ReadOptions::default()).unwrap();
    assert!(matches!(scored.score(), Some(Score::Accuracy { rows: 40, .. })));
    assert_eq!(written(&predict(&mut own, &x)), written(&scored));
    // The labels must not fill the place of a feature that is missing.
    assert_fails(own.test_rows(labelled(&array(1), &y), &ReadOptions::default()), &["1 column"]);
    assert_fails(
        own.test_rows(labelled(&array(3), &y), &ReadOptions::default()),
        &["one more than the model takes"],
    );
    assert_refused(&x, &Options::default(), &["no labels", "--label-file", "--label"]);
    assert_eq!(read_with(&x, &options(|o| o.label = Some("1".into()))).rows.features(), 1);
}

#[test]
fn labels_may_be_text_or_a_table_of_one_column() {
    let array = idx(&[6, 1, 2], &pixels(0, 12));
    let classes = |labels: &[u8]| {
        prepare(labelled(&array, labels), &Options::default()).map(|it| it.schema.classes().join("|"))
    };
    let wide = Vec::from_iter("é\0ab".repeat(3).chars().flat_map(|letter| u32::from(letter).to_be_bytes()));
    assert_eq!(classes(&npy(">U2", &[6], &wide)).unwrap(), "ab|é");
    assert_eq!(classes(&npy("|S2", &[6], &b"a\0bc".repeat(3))).unwrap(), "a|bc");
    assert_eq!(classes(&npy("|b1", &[6], &[0, 1].repeat(3))).unwrap(), "False|True");
    assert_eq!(classes(&npz(&[("arr_0", &alternating(6))])).unwrap(), "0|1");
    for header in ["", "label\n", "breed\n"] {
        assert_eq!(
            classes((header.to_owned() + &"red fox\ncat\n".repeat(3)).as_bytes()).unwrap(),
            "cat|red fox"
        );
    }
    assert_eq!(classes(b"a\na\na\nb\nb\nb\n").unwrap(), "a|b");
    assert_fails(classes(&alternating(5)), &["y.npy", "5 labels for 6 rows"]);
    assert_fails(classes(b"label\n0\n1\n0\n1\n0\n"), &["5 labels for 6 rows", "--no-header"]);
    assert_fails(classes("7,0\n8,1\n".repeat(3).as_bytes()), &["2 columns", "only the labels"]);
    assert_fails(classes(&idx(&[6, 2], &[0, 1].repeat(6))), &["6 × 2", "argmax"]);
    assert_fails(classes(&floats(&[6], [0.0, 1.0, f64::NAN, 1.0, 0.0, 1.0])), &["y.npy", "NaN at [2]"]);
    assert_fails(
        prepare(labelled(b"a,b\n1,2\n3,4\n", &alternating(2)), &Options::default()),
        &["--label-file is for an array"],
    );
}

#[test]
fn an_npz_file_gives_its_training_rows_to_setup_and_its_test_rows_to_the_rest() {
    let ([x6, x4], [y6, y4]) =
        ([6, 4].map(|rows| idx(&[rows, 1, 2], &pixels(rows, 2 * rows))), [6, 4].map(alternating));
    let parts = npz(&[("x_test", &x4), ("y_test", &y4), ("train_images", &x6), ("train_labels", &y6)]);
    let mut own = read(&parts);
    assert_noted(&own.notes, &["took only \"train_images\", \"train_labels\"", "--test"]);
    let test = own.test_rows(parts.as_slice(), &ReadOptions::default()).unwrap();
    assert_eq!((own.rows.count(), test.rows.count(), predict(&mut own, &parts).rows()), (6, 4, 4));
    let unclear = |arrays: &[(&str, &[u8])], word| assert_refused(npz(arrays), &Options::default(), &[word]);
    unclear(&[("arr_0", &x6), ("arr_1", &y6), ("arr_2", &x4), ("arr_3", &y4)], "not clear which");
    unclear(&[("x", &x6), ("ids", &y6)], "no labels");
    unclear(&[("x", &x6), ("fine_labels", &y6), ("coarse_labels", &y6)], "not clear which holds the labels");
    unclear(&[("x_val", &x6), ("x_test", &x4)], "none has \"train\"");
}

#[test]
fn damaged_and_huge_arrays_are_refused() {
    let whole = idx(&[2, 2, 2], &[7; 8]);
    let mut flipped = gzipped(&whole);
    *flipped.iter_mut().nth_back(5).unwrap() ^= 1;
    for (file, cause) in [
        (&whole[..whole.len() - 1], "less than the 2 × 2 × 2"),
        (&[&whole[..], &[0]].concat(), "more than the 2 × 2 × 2"),
        (&whole[..9], "ends in its header"),
        (&flipped, "checksum"),
        (&npy("<f8", &[1 << 22, 32, 32], &[]), "less than"),
        (&npz(&[("x", &npy("<f8", &[1 << 22, 32, 32], &[]))]), "less than"),
        (&npy("<f8", &[1 << 20, 1 << 31, 1 << 31], &[]), "past the limit"),
        (&npy("|u1", &[0, 2, 2], &[]), "no rows"),
        (b"\x93NUMPY\x02\0\xff\xff\xff\xff", "too long"),
        (&npy(&"[".repeat(5000), &[2], &[]), "records"),
        (&npy("|O", &[2], &[]), "Python objects"),
        (&npy("<c8", &[2], &[0; 16]), "\"<c8\""),
        (&npy("|S1", &[2, 1, 1], b"ab"), "holds text"),
        (&floats(&[2, 1, 2], [0.0, 1.0, f64::NAN, 2.0]), "NaN at [1, 0, 0]"),
        (&floats(&[2, 2], [0.0, f64::INFINITY, 1.0, 2.0]), "inf at [0, 1]"),
    ] {
        assert_fails(prepare(labelled(file, &alternating(2)), &Options::default()), &[cause]);
    }
}
