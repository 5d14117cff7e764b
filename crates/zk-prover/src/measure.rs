//! Stopwatches for `benches/kernels.rs`: where a prover's time goes, and how fast each kernel is.

use std::cell::RefCell;
use std::hint::black_box;
use std::time::Instant;

use ark_bls12_381::Fr;
use veridl_kernels::{Pace, typical_seconds};
use veridl_zk::generators::{Generators, MAX_WIDTH};

thread_local!(static LAPS: RefCell<Option<Vec<(&'static str, Instant)>>> = const { RefCell::new(None) });

/// Marks the start of a stage, if [`stages`] is running on this thread.
pub fn lap(stage: &'static str) {
    LAPS.with_borrow_mut(|laps| laps.iter_mut().for_each(|laps| laps.push((stage, Instant::now()))));
}

/// The seconds that `work` spends in each stage of proving, in order of first use.
pub fn stages(first: &'static str, work: impl FnOnce()) -> Vec<(&'static str, f64)> {
    LAPS.set(Some(vec![(first, Instant::now())]));
    work();
    lap("");
    let mut totals: Vec<(&str, f64)> = Vec::new();
    for pair in LAPS.take().unwrap_or_default().windows(2) {
        let (stage, seconds) = (pair[0].0, (pair[1].1 - pair[0].1).as_secs_f64());
        match totals.iter_mut().find(|(name, _)| *name == stage) {
            Some((_, total)) => *total += seconds,
            None => totals.push((stage, seconds)),
        }
    }
    totals
}

/// The kernels that a prover spends its time in, and their seconds for one element. Run it on a pool of one thread.
pub fn kernels() -> [(&'static str, f64); 3] {
    let Pace { scalar, coordinate, .. } = Pace::measure();
    let generators = Generators::new(MAX_WIDTH);
    let cells: Vec<i64> =
        (0..16 * MAX_WIDTH as u64).map(|i| (i.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 52) as i64).collect();
    let commit = typical_seconds(|| drop(black_box(generators.commit_integers(&cells, &[Fr::from(7); 16]))));
    [
        ("a product of two scalars", scalar),
        ("a product of two coordinates", coordinate),
        ("committing to a 12-bit cell", commit / cells.len() as f64),
    ]
}
