//! Synthetic pictures, the same on every machine for a given seed: a bar, a cross or a ring somewhere on noise.

use std::fs;
use std::path::Path;

use image::{GrayImage, ImageResult, Luma};

use crate::table::Dice;

const SIDE: u32 = 12;
/// Whether a shape covers the pixel at this distance from its centre, across and down.
type Covers = fn(u32, u32) -> bool;
const SHAPES: [(&str, Covers); 3] = [
    ("bar", |across, down| across <= 2 && down == 0),
    ("cross", |across, down| across <= 2 && across == down),
    ("ring", |across, down| across.max(down) == 2),
];

/// Writes `count` PNG files, each into the subfolder of its shape.
pub fn write(folder: &Path, count: usize, seed: u64) -> ImageResult<()> {
    let mut dice = Dice::new(seed);
    for (number, (name, covers)) in (1..=count).zip(SHAPES.iter().cycle()) {
        let [left, top] = [(); 2].map(|()| 2 + dice.below(SIDE as usize - 4) as u32);
        let pixel = |x: u32, y: u32| {
            let level = if covers(x.abs_diff(left), y.abs_diff(top)) { 190.0 } else { 70.0 };
            Luma([(level + 25.0 * dice.bell()) as u8])
        };
        fs::create_dir_all(folder.join(name))?;
        GrayImage::from_fn(SIDE, SIDE, pixel).save(folder.join(name).join(format!("{number:04}.png")))?;
    }
    Ok(())
}
