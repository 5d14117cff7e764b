//! Synthetic tables, the same on every machine for a given seed. They describe nothing real.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

/// Seeded random numbers.
pub struct Dice(ChaCha8Rng);

impl Dice {
    /// The stream of this seed.
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    /// Uniform in [0, 1).
    pub fn uniform(&mut self) -> f64 {
        f64::from(self.0.next_u32()) / 2f64.powi(32)
    }

    /// Bell-shaped, with mean 0 and variance 1. A sum needs no maths library, whose last bits vary.
    pub fn bell(&mut self) -> f64 {
        (0..12).map(|_| self.uniform()).sum::<f64>() - 6.0
    }

    /// Uniform in `0..count`.
    pub fn below(&mut self, count: usize) -> usize {
        (self.uniform() * count as f64) as usize
    }
}

/// Made-up flowers: an id, three measurements, a text column, a few missing cells and the label `species`.
pub fn flowers(rows: usize, seed: u64) -> String {
    const SPECIES: [(&str, [f64; 3]); 3] =
        [("alba", [21.0, 9.0, 40.0]), ("minor", [14.0, 7.0, 28.0]), ("rubra", [24.0, 13.0, 33.0])];
    const SOILS: [&str; 3] = ["clay", "loam", "sand"];
    let mut dice = Dice::new(seed);
    let mut csv = String::from("id,petal_mm,sepal_mm,height_cm,soil,species\n");
    for id in 1..=rows {
        let class = dice.below(SPECIES.len());
        let (species, means) = SPECIES[class];
        let [petal, sepal, height] = means.map(|mean| format!("{:.1}", mean * (1.0 + 0.11 * dice.bell())));
        let height = if dice.uniform() < 0.03 { "NA" } else { &height };
        let soil = SOILS[if dice.uniform() < 0.4 { class } else { dice.below(SOILS.len()) }];
        csv += &format!("{id},{petal},{sepal},{height},{soil},{species}\n");
    }
    csv
}

/// Numbers only, with the label last: a cloud of points for each class or, with no classes, a noisy curved surface.
pub fn numbers(rows: usize, features: usize, classes: usize, seed: u64) -> String {
    let mut dice = Dice::new(seed);
    let spread = 3.0 / (features as f64).sqrt();
    let centres: Vec<Vec<f64>> =
        (0..classes.max(1)).map(|_| (0..features).map(|_| spread * dice.bell()).collect()).collect();
    let mut csv: String = (1..=features).map(|column| format!("x{column},")).collect();
    csv += "label\n";
    for _ in 0..rows {
        let class = dice.below(centres.len());
        let mut slope = 0.0;
        for centre in &centres[class] {
            let offset = dice.bell();
            slope += centre * offset / 3.0;
            csv += &format!("{:.3},", centre + offset);
        }
        csv += &match classes {
            0 => format!("{:.3}\n", slope + 0.5 * slope.abs() + 0.1 * dice.bell()),
            _ => format!("{class}\n"),
        };
    }
    csv
}
