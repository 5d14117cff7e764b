//! Pictures in every form: the same pixels give the same rows, scaled for each channel, and a schema reads them back.

use veridl_data::{Channel, Options, ReadOptions, Scale, Schema, Source, Split, Task};
use veridl_dnn::Labels;

use crate::gallery::*;
use crate::support::*;

const COUNT: usize = 12;

/// Twelve pictures of 3 × 5 × 6, with a pixel's channels side by side, and each one's class: 1, 2 or 10.
fn gallery() -> (Vec<Vec<u8>>, Vec<u8>) {
    (0..COUNT).map(|picture| (pixels(picture, 90), [1, 2, 10][[0, 2, 1][picture / 4]])).unzip()
}

fn planar(picture: &[u8]) -> Vec<u8> {
    (0..90).map(|at| picture[at % 30 * 3 + at / 30]).collect()
}

/// They are listed backwards, and count in the order of their paths.
fn files() -> Files {
    let (pictures, classes) = gallery();
    (0..COUNT).rev().map(|at| (format!("{}/{at:02}.png", classes[at]), png(&pictures[at], 5, 6))).collect()
}

fn csv(header: &str) -> String {
    let (pictures, classes) = gallery();
    let names = String::from_iter((0..90).map(|at| format!(",p{at}")));
    table(&format!("{header}{names}"), COUNT, |row| {
        planar(&pictures[row]).iter().fold(classes[row].to_string(), |line, pixel| format!("{line},{pixel}"))
    })
}

fn as_table(options: &mut Options) {
    (options.image, options.label) = ("3x5x6".parse().ok(), Some("label".into()));
}

#[test]
fn every_form_gives_the_same_rows_and_the_same_answers() {
    let ((pictures, classes), files, csv) = (gallery(), files(), csv("label"));
    let (last, first) =
        (pictures.concat(), Vec::from_iter(pictures.iter().flat_map(|picture| planar(picture))));
    let (y, text) = (npy("|u1", &[COUNT, 1], &classes), table("kind", COUNT, |row| classes[row].to_string()));
    let (x, packed) = (npy("|u1", &[COUNT, 5, 6, 3], &last), gzipped(&idx(&[COUNT, 3, 5, 6], &first)));
    let (flat, both) =
        (floats(&[COUNT, 90], first.iter().map(|&it| it.into())), npz(&[("labels", &y), ("X", &x)]));
    let (idx_labels, packed_both) = (gzipped(&idx(&[COUNT], &classes)), gzipped(&both));
    let form = |form: usize| -> (Source, fn(&mut Options)) {
        match form {
            0 => (folder(&files), |_| ()),
            1 => (labelled(&x, &y), |_| ()),
            2 => (labelled(&packed, &idx_labels), |_| ()),
            3 => (labelled(&flat, text.as_bytes()), |o| o.image = "3x5x6".parse().ok()),
            4 => (packed_both.as_slice().into(), |_| ()),
            _ => (csv.as_bytes().into(), as_table),
        }
    };
    let set_up = |index| {
        let (source, change) = form(index);
        let [holdout, test_share] = [0.2, 0.25].map(|share| Some(Split { share, seed: 3 }));
        let mut options = options(change);
        (options.holdout, options.test_share, options.spell_test_rows) = (holdout, test_share, true);
        prepared(source, &options)
    };
    let expected = set_up(0);
    let all = expected.test_rows(form(0).0, &ReadOptions::default()).unwrap().rows;
    assert_eq!((expected.rows.count(), all.count()), (7, COUNT));
    for index in 0..6 {
        let mut own = set_up(index);
        own.schema = Schema::from_json(own.schema.to_json().as_bytes()).unwrap();
        assert_eq!((&own.rows, own.schema.picture()), (&expected.rows, expected.schema.picture()), "{index}");
        assert_eq!(own.schema.classes(), ["1", "2", "10"]);
        let read = |source| own.test_rows(source, &ReadOptions::default()).unwrap().rows;
        let saved = read(own.test_table.as_ref().unwrap().csv.as_slice().into());
        assert_eq!([&saved, &own.test.as_ref().unwrap().rows], [&expected.test.as_ref().unwrap().rows; 2]);
        (0..6).for_each(|other| assert_eq!(read(form(other).0), all, "{index} reads {other}"));
        assert_eq!(own.holdout.unwrap().rows, 2);
    }
}

#[test]
fn each_channel_is_standardised_on_the_training_rows() {
    let prepared =
        prepared(folder(&files()), &options(|o| o.test_share = Some(Split { share: 0.5, seed: 1 })));
    for channel in 0..3 {
        let all =
            Vec::from_iter((0..6).flat_map(|row| inputs(&prepared.rows, row)[30 * channel..][..30].to_vec()));
        let mean = |power| all.iter().map(|input| input.powi(power)).sum::<f64>() / all.len() as f64;
        assert!(mean(1).abs() < 1e-4 && (mean(2) - 1.0).abs() < 1e-4, "{} {}", mean(1), mean(2));
    }
}

#[test]
fn minmax_divides_bytes_by_255_and_stretches_other_numbers() {
    let channel = |numbers: [f64; 4], scale| {
        let (array, labels) = (floats(&[2, 1, 2], numbers), alternating(2));
        veridl_data::prepare(labelled(&array, &labels), &scaled(scale))
            .map(|it| it.schema.picture().unwrap().channels[0])
    };
    for (numbers, centre, spread) in [
        ([3.0, 16.0, 4.0, 5.0], 0.0, 255.0),
        ([-1.0, 0.5, 3.0, 0.0], -1.0, 4.0),
        ([0.0, 1.0, 1.0, 0.0], 0.0, 1.0),
    ] {
        assert_eq!(channel(numbers, Scale::MinMax).unwrap(), Channel { centre, spread });
    }
    assert_fails(channel([0.1; 4], Scale::Standard), &["nothing to learn"]);
    assert_fails(channel([0.0, 65_535.0, 1.0, 2.0], Scale::None), &["65535", "--scale standard"]);
    assert_fails(channel([1e308, -1e308, 1.0, 2.0], Scale::Standard), &["1e308", "scale them"]);
}

#[test]
fn an_array_is_resized_and_made_grey_as_a_folder_is() {
    let (pictures, classes) = gallery();
    let (x, y) = (npy("|u1", &[COUNT, 5, 6, 3], &pictures.concat()), idx(&[COUNT], &classes));
    let options = options(|o| (o.resize, o.grey) = (Some([3, 4]), true));
    let of_folder = prepared(folder(&files()), &options);
    assert_eq!(of_folder.columns[0].role, "pictures of 1x3x4, resized, made grey");
    assert_eq!(prepared(labelled(&x, &y), &options).rows, of_folder.rows);
    assert_eq!(of_folder.test_rows(labelled(&x, &y), &ReadOptions::default()).unwrap().rows, of_folder.rows);
    let shares = floats(&[COUNT, 5, 6, 3], pictures.concat().into_iter().map(|it| f64::from(it) / 255.0));
    assert_fails(veridl_data::prepare(labelled(&shares, &y), &options), &["whole numbers from 0 to 255"]);
}

#[test]
fn pixels_on_another_scale_are_asked_about() {
    let array =
        |change: fn(f64) -> f64| floats(&[8, 5, 6], pixels(0, 240).into_iter().map(|it| change(it.into())));
    let scales: [fn(f64) -> f64; 4] = [|it| it, |it| it / 255.0, |it| it * 257.0, |it| (it - 128.0) / 64.0];
    let labels = alternating(8);
    for scale in [Scale::Standard, Scale::MinMax] {
        for trained in 0..3 {
            let mut model = prepared(labelled(&array(scales[trained]), &labels), &scaled(scale));
            for (index, given) in scales.map(array).iter().enumerate() {
                match index == trained {
                    true => assert!(predict(&mut model, given).notes().is_empty()),
                    false => {
                        assert_fails(try_predict(&mut model, given), &["in training ran from", "--anyway"])
                    }
                }
            }
        }
    }
    let mut model = prepared(labelled(&array(|it| it), &labels), &Options::default());
    assert_eq!(predict(&mut model, array(|it| (it / 64.0).floor())).rows(), 8, "dark bytes are bytes");
    let shares = array(scales[1]);
    let answered = try_predict_with(&mut model, shares.as_slice(), &options(|o| o.read.anyway = true).read);
    assert_noted(answered.unwrap().notes(), &["the pixels run from"]);
    let mut sparse =
        prepared(labelled(&array(|it| if it > 230.0 { 255.0 } else { 0.0 }), &labels), &Options::default());
    assert_noted(
        predict(&mut sparse, array(|it| if it > 230.0 { 0.0 } else { 255.0 })).notes(),
        &["negatives"],
    );
}

#[test]
fn copies_of_a_picture_stay_on_one_side_and_are_named_among_test_rows() {
    let mut twice = files();
    twice.extend(files().into_iter().map(|(path, file)| (path.replace(".png", " copy.png"), file)));
    let split = prepared(folder(&twice), &options(|o| o.test_share = Some(Split { share: 0.5, seed: 1 })));
    assert_noted(&split.notes, &["12 rows like an earlier one"]);
    assert!(split.test.unwrap().warnings.is_empty());
    let test =
        prepared(folder(&files()), &Options::default()).test_rows(folder(&files()), &ReadOptions::default());
    assert_noted(&test.unwrap().warnings, &["12 of 12 test rows repeat", "\"1/00.png\""]);
}

#[test]
fn many_numbered_labels_are_classes_and_other_numbers_a_regression() {
    let array = idx(&[60, 1, 2], &pixels(0, 120));
    let of = |label: fn(f64) -> f64| {
        prepared(labelled(&array, &floats(&[60], (0..60).map(|row| label(row.into())))), &Options::default())
    };
    assert_eq!(of(|row| row % 30.0).schema.outputs(), 30);
    assert_eq!(of(|row| 18.0 + row % 30.0).schema.task(), Task::Regress);
    let regression = of(|row| row / 7.0);
    assert!(
        matches!(regression.rows.labels(), Labels::Values(values) if values.is_sorted() && values[0] < 0)
    );
}

#[test]
fn a_table_of_pixels_must_be_one() {
    let csv = csv("label");
    assert_refused(&csv, &options(|o| o.image = "3x5x6".parse().ok()), &["first column", "--label"]);
    let with = |change: fn(&mut Options)| {
        options(|o| {
            as_table(o);
            change(o)
        })
    };
    assert_refused(&csv, &with(|o| o.image = "1x5x6".parse().ok()), &["30 pixels", "90 columns", "--drop"]);
    assert_refused(&csv, &with(|o| o.categorical = words(&["p1"])), &["--categorical", "only the label"]);
    assert_refused(&csv, &with(|o| o.grey = true), &["--grey does not apply"]);
    let gap = csv.clone() + "2" + &",7".repeat(89) + ",NA\n";
    assert_refused(gap, &options(as_table), &["line 14", "\"p89\"", "not the number of a pixel"]);
    // Without names, nothing says whether the label is the first column or the last.
    let mut of_folder = prepared(folder(&files()), &Options::default());
    assert_fails(try_predict(&mut of_folder, csv.split_once('\n').unwrap().1), &["90 pixels", "91 columns"]);
}
