//! Folders of pictures and arrays, through `setup` and `predict`.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::symlink;

use crate::desk::Desk;
use crate::support::noise;

const QUICK: &str = "--hidden 4 --epochs 8 --batch-size 4 --learning-rate 0.05 --max-loss 9 --seed 1";

/// Grey, of 4 × 4. The first eight are bright on the left, and the others on the right.
fn pixels(picture: usize) -> Vec<u8> {
    let bright = |at: usize| if (at % 4 < 2) == (picture < 8) { 150 } else { 0 };
    (0..16).map(|at| bright(at) + (100.0 * noise(picture, at as u64)) as u8).collect()
}

/// With the rows from the top, and 24 bits for a pixel.
fn bmp(pixels: &[u8]) -> Vec<u8> {
    let words = [102, 0, 54, 40, 4, -4, 1 | 24 << 16, 0, 48, 0, 0, 0, 0].map(i32::to_le_bytes);
    [b"BM", words.as_flattened(), &Vec::from_iter(pixels.iter().flat_map(|&pixel| [pixel; 3]))].concat()
}

/// With a key pair, and sixteen pictures as a folder and as IDX with their labels.
fn desk() -> Desk {
    let desk = Desk::empty();
    desk.ok("owner genkey");
    let class = |picture: usize| ["left", "right"][picture / 8];
    for picture in 0..16 {
        fs::create_dir_all(desk.path("pictures").join(class(picture))).unwrap();
        desk.write(&format!("pictures/{}/{picture:02}.BMP", class(picture)), bmp(&pixels(picture)));
    }
    let header = [0x803, 16, 4, 4].map(u32::to_be_bytes);
    desk.write("images", [header.concat(), (0..16).flat_map(pixels).collect()].concat());
    desk.write("labels.txt", String::from_iter((0..16).map(|picture| format!("{}\n", class(picture)))));
    desk
}

#[test]
fn a_folder_and_an_array_give_one_model_that_predicts_both() {
    let desk = desk();
    fs::create_dir(desk.path("pictures/.cache")).unwrap();
    ["left/.DS_Store", "left/._00.BMP", "right/Thumbs.db", "README.txt"]
        .iter()
        .for_each(|name| desk.write(&format!("pictures/{name}"), "no picture"));
    let setup = format!("owner setup pictures/ --holdout 0.25 {QUICK}");
    desk.ok(&setup).says(&["pictures of 1x4x4", "2 classes"]).remarks(&["passed over 1 file", "README.txt"]);
    let holdout = desk.text("holdout.csv");
    assert!(holdout.starts_with("file,label,pixel_0,"), "{holdout}");
    desk.remove(&["schema.json", "holdout.csv"]);
    desk.ok(&setup);
    assert_eq!(desk.text("holdout.csv"), holdout);
    desk.ok("server train");
    let of_folder = desk.layers();

    desk.ok("owner predict holdout.csv --unverified --keep file").says(&[".BMP,"]).remarks(&["(4 of 4 "]);
    let all = desk.ok("owner predict pictures --unverified").remarks(&["(16 of 16 "]);
    assert!(all.out.starts_with("file,prediction\nleft/00.BMP,left\n"), "{all:?}");
    assert_eq!(
        desk.ok("owner predict pictures/right/08.BMP --unverified").out,
        "file,prediction\n08.BMP,right\n"
    );
    desk.ok("owner predict images --label-file labels.txt --unverified").remarks(&["(16 of 16 "]);
    desk.refuses("owner predict images --keep id --unverified", 2, &["--keep"]);
    desk.refuses(
        "owner predict pictures --unverified --force -o pictures/left/00.BMP",
        2,
        &["both an input and an output"],
    );
    fs::rename(
        desk.path("pictures/left/00.BMP"),
        desk.path("pictures").join(OsStr::from_bytes(b"=caf\xe9.bmp")),
    )
    .unwrap();
    desk.ok("owner predict pictures --unverified")
        .says(&["\n'=caf\\xe9.bmp,left\n"])
        .remarks(&["(15 of 15 "]);

    desk.ok(&format!("owner setup images --label-file labels.txt --holdout 0.25 --force {QUICK}"));
    desk.ok("server train --force");
    assert_eq!(desk.layers(), of_folder);
}

#[test]
fn test_rows_come_in_any_form_and_are_resized_as_the_schema_says() {
    let desk = desk();
    let setup = format!("owner setup pictures --resize 2x2 --grey {QUICK} --test images");
    desk.refuses(&setup, 2, &["images: ", "no labels", "--test-label-file"]);
    desk.refuses(
        &format!("{setup} --test-label-file labels.txt --schema labels.txt"),
        2,
        &["both an input and an output"],
    );
    let signed =
        desk.ok(&format!("{setup} --test-label-file labels.txt")).says(&["pictures of 1x2x2, resized"]);
    signed.warns(&["images: 16 of 16 test rows repeat a training row"]);
}

#[test]
fn what_cannot_be_read_is_named() {
    let desk = desk();
    desk.refuses("owner setup images", 2, &["images: ", "--label-file"]);
    desk.write("short.txt", "0\n1\n");
    desk.refuses("owner setup images --label-file short.txt", 2, &["short.txt", "2 labels for 16 rows"]);
    desk.refuses("owner setup - --label-file -", 2, &["standard input"]);
    desk.refuses("owner setup pictures --label-file labels.txt", 2, &["--label-file is for an array"]);
    desk.refuses("owner setup pictures --delimiter tab --test pictures", 2, &["--delimiter"]);
    desk.refuses("owner setup pictures --resize 32", 2, &["such as 32x32"]);
    desk.refuses("owner setup pictures/left", 2, &["\"00.BMP\" is in no subfolder"]);
    symlink("..", desk.path("pictures/left/up")).unwrap();
    desk.refuses("owner setup pictures", 2, &["pictures/left/up", "Remove the link"]);
    desk.remove(&["pictures/left/up"]);
    fs::create_dir(desk.path("pictures/middle")).unwrap();
    desk.refuses("owner setup pictures", 2, &["\"middle\" has no picture"]);
    desk.write("pictures/middle/cut.bmp", &bmp(&pixels(0))[..80]);
    desk.refuses("owner setup pictures", 2, &["pictures: \"middle/cut.bmp\"", "damaged"]);
}

#[test]
fn pictures_that_would_silently_give_a_poor_or_another_model_are_refused() {
    let desk = desk();
    for (folder, most) in [("dim", 4095), ("blank", 0)] {
        for class in 0..2 {
            let path = desk.path(folder).join(class.to_string());
            fs::create_dir_all(&path).unwrap();
            let picture = image::ImageBuffer::from_fn(4, 4, |x, _| image::Luma([most >> (x + class)]));
            match image::DynamicImage::ImageLuma16(picture) {
                deep if most > 0 => deep.save(path.join("a.png")).unwrap(),
                blank => blank.into_luma8().save(path.join("a.png")).unwrap(),
            }
        }
    }
    let refusals: [(&str, &[&str]); 5] = [
        ("dim", &["a.png", "16 bits", "give an array"]),
        ("blank", &["nothing to learn"]),
        ("pictures --task regress", &["subfolder \"left\"", "--task classify"]),
        ("pictures --max-loss 1", &["convolution", "--hidden"]),
        ("pictures --prove convergence", &["convolution", "--hidden"]),
    ];
    for (words, parts) in refusals {
        desk.refuses(&format!("owner setup {words}"), 2, parts);
    }
}

#[test]
fn a_proof_tells_apart_two_jobs_without_losses_that_differ_only_in_their_rows() {
    let desk = desk();
    let setup = "owner setup pictures --layers conv2:3 --epochs 1 --seed 1 --force";
    desk.ok(setup);
    desk.ok("server train --certify");
    desk.ok(setup);
    desk.ok("owner predict pictures --unverified");
    desk.write("pictures/left/00.BMP", bmp(&pixels(16)));
    desk.ok(setup);
    desk.refuses("owner predict pictures --unverified", 1, &["belongs to another job"]);
}
