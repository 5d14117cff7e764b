//! What the pixels of each channel are like. The sums are taken in one order, whatever the number of threads.

use super::pixels::Pictures;

/// The rows whose moments are held at a time.
const BLOCK_ROWS: usize = 1 << 12;

/// Of some pixels of one channel.
#[derive(Clone, Copy)]
pub(crate) struct Moments {
    count: f64,
    pub mean: f64,
    /// The sum of the squared distances from the mean.
    squares: f64,
    pub min: f64,
    pub max: f64,
    /// Whether they are all whole numbers from 0 to 255.
    are_bytes: bool,
}

impl Moments {
    const NONE: Self = Self {
        count: 0.0,
        mean: 0.0,
        squares: 0.0,
        min: f64::INFINITY,
        max: f64::NEG_INFINITY,
        are_bytes: true,
    };

    /// Those of each channel, over some rows.
    pub fn of_channels(pictures: &Pictures, rows: &[usize]) -> Vec<Self> {
        let mut all = vec![Self::NONE; pictures.shape.channels];
        let of_row =
            |pixels: &[f64]| Vec::from_iter(pixels.chunks_exact(pictures.shape.pixels()).map(Self::of));
        for row in rows.chunks(BLOCK_ROWS).flat_map(|rows| pictures.map(rows, of_row)) {
            all.iter_mut().zip(row).for_each(|(all, own)| *all = all.join(own));
        }
        all
    }

    fn of(pixels: &[f64]) -> Self {
        let (mut own, mut sum) = (Self { count: pixels.len() as f64, ..Self::NONE }, 0.0);
        for &pixel in pixels {
            sum += pixel;
            // No pixel is NaN, which `f64::min` would spend time on.
            own.min = if pixel < own.min { pixel } else { own.min };
            own.max = if pixel > own.max { pixel } else { own.max };
            own.are_bytes &= f64::from(pixel as u8) == pixel;
        }
        let mean = sum / own.count;
        Self { mean, squares: pixels.iter().map(|pixel| (pixel - mean) * (pixel - mean)).sum(), ..own }
    }

    /// Those of the pixels of several channels together.
    pub fn together(channels: &[Self]) -> Self {
        channels.iter().fold(Self::NONE, |all, &own| all.join(own))
    }

    fn join(self, other: Self) -> Self {
        let (count, step) = (self.count + other.count, other.mean - self.mean);
        Self {
            count,
            mean: self.mean + step * (other.count / count),
            squares: self.squares + other.squares + step * step * (self.count * other.count / count),
            min: self.min.min(other.min),
            max: self.max.max(other.max),
            are_bytes: self.are_bytes && other.are_bytes,
        }
    }

    pub fn deviation(self) -> f64 {
        (self.squares / self.count).sqrt()
    }

    /// Whether the pixels are bytes. If they are only 0 and 1, then 1 is white.
    pub fn are_bytes(self) -> bool {
        self.are_bytes && self.max > 1.0
    }
}
