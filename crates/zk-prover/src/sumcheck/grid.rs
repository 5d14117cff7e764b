//! The sums from which the first k rounds of a sumcheck with `eq` follow, before any of their challenges is known.
//!
//! The summand has degree 2 in each variable, so its values on the grid `{0, 1, ∞}^k` fix it, where the value at ∞ is
//! the leading coefficient. Until a challenge is mixed in, those values are products of small integers. Each then
//! costs a tenth of a product of scalars, and nothing has to be stored.
//!
//! A *tile* is `8·2^k` consecutive nodes: `2^k` of them in each lane. A point's index has its digits in base 3, with
//! 2 for ∞. The *corners* are the points without one.

use std::collections::BTreeMap;
use std::ops::Sub;

use ark_bls12_381::Fr;
use ark_ff::AdditiveGroup;
use rayon::prelude::*;
use veridl_kernels::{LANES, Lanes};
use veridl_zk::multilinear::{eq_table, split_point};

use super::with_eq::{LANE_VARIABLES, Summand, scalar_term, tensor};
use crate::integers::Integers;
use crate::small::{packed, total};

/// The points of the largest grid, that of three rounds.
pub(crate) const POINTS: usize = 27;
/// This index stands in the place of a point, for a row that adds the same to every corner.
pub(crate) const EVERY_CORNER: usize = POINTS;
/// The index of each corner.
pub(crate) const CORNERS: [usize; 8] = [0, 1, 3, 4, 9, 10, 12, 13];

/// The variables of the tiles that are summed at once, and the most such runs that one task takes.
const RUN_VARIABLES: usize = 5;
const RUNS: usize = 64;

/// Nodes whose factors mostly come from small integers.
pub(crate) trait TiledNodes<L, const K: usize>: Sync {
    /// The number k of rounds that the grid answers, at most 3.
    const ROUNDS: usize;

    /// Passes each row of a small tile's integers to `put`, and gives its family. It must be `#[inline(always)]`.
    fn small(&self, tile: usize, put: impl FnMut(&Integers)) -> Option<usize>;
    /// The point that each row of a family adds to, and its coefficient there.
    fn rows(&self, family: usize) -> &[(usize, L)];
    /// One node of each lane, for a tile that is not small.
    fn node(&self, tile: usize, corner: usize) -> [L; K];
}

/// Fills in the points at ∞ of a multilinear function, given its corners.
#[inline(always)]
pub(crate) fn extend<T: Copy + Sub<Output = T>>(values: &mut [T]) {
    // The place value of a digit that is ∞, or 0 for a corner.
    const PLACE_VALUES: [usize; POINTS] =
        [0, 0, 1, 0, 0, 1, 3, 3, 1, 0, 0, 1, 0, 0, 1, 3, 3, 1, 9, 9, 1, 9, 9, 1, 3, 3, 1];
    for (point, step) in PLACE_VALUES.into_iter().enumerate().take(values.len()) {
        if step > 0 {
            values[point] = values[point - step] - values[point - 2 * step];
        }
    }
}

/// The sum at each point of the grid, over the first `count` tiles and the fill after them.
pub(crate) fn grid<L: Lanes, const K: usize, T: TiledNodes<L, K>>(
    summand: &Summand<K>,
    tiles: &T,
    count: usize,
) -> Vec<Fr> {
    let rest = summand.point.get(T::ROUNDS..).unwrap_or_default();
    let (low, high) = split_point(rest, rest.len().clamp(LANE_VARIABLES, LANE_VARIABLES + RUN_VARIABLES));
    let (within, across) = (packed::<L>(&eq_table(&low)), tensor(&summand.outer, high));
    let (across, filled) = across.split_at(count.div_ceil(within.len()));
    let prepared: Vec<_> = within.iter().map(|pack| pack.coefficient()).collect();

    let runs = across.len().div_ceil(4 * rayon::current_num_threads()).clamp(1, RUNS);
    let tasks = across.par_chunks(runs).with_max_len(1).enumerate().map(|(task, across)| {
        let mut sums = RunningSums::new(tiles, &within, &prepared);
        for (run, across) in (task * runs..).zip(across) {
            let across = L::splat(*across);
            L::run(
                #[inline(always)]
                || sums.add_run(run * within.len(), &across),
            );
        }
        sums.finish()
    });
    let add = |a: Vec<Fr>, b: Vec<Fr>| a.iter().zip(b).map(|(a, b)| b + a).collect();
    let mut points = tasks.reduce(|| vec![Fr::ZERO; POINTS + 1], add);
    let constant = points[EVERY_CORNER] + filled.iter().sum::<Fr>() * scalar_term(&summand.fill);
    CORNERS.iter().for_each(|corner| points[*corner] += constant);
    points.truncate(3usize.pow(T::ROUNDS as u32));
    points
}

/// One task's running sums.
struct RunningSums<'a, L: Lanes, T, const K: usize> {
    tiles: &'a T,
    /// The coefficient of each tile in a run, as a scalar and in the form that multiplies integers.
    within: &'a [L],
    prepared: &'a [L::Coefficient],
    points: Vec<L::Dot>,
    /// Each row, for each tile of the run. The odd length keeps rows out of each other's way in the cache.
    integers: Vec<[[i64; LANES]; (1 << RUN_VARIABLES) + 1]>,
    /// For each family so far, the sums of its rows, which still lack their coefficients.
    rows: BTreeMap<usize, Vec<L::Dot>>,
}

impl<'a, L: Lanes, const K: usize, T: TiledNodes<L, K>> RunningSums<'a, L, T, K> {
    fn new(tiles: &'a T, within: &'a [L], prepared: &'a [L::Coefficient]) -> Self {
        let points = vec![L::dot_zero(); POINTS + 1];
        Self { tiles, within, prepared, points, integers: Vec::new(), rows: BTreeMap::new() }
    }

    #[inline(always)]
    fn add_run(&mut self, first: usize, across: &L) {
        let mut families = [None; 1 << RUN_VARIABLES];
        let families = &mut families[..self.within.len()];
        for (place, family) in families.iter_mut().enumerate() {
            let (integers, mut row) = (&mut self.integers, 0);
            *family = self.tiles.small(
                first + place,
                #[inline(always)]
                |values| {
                    if row == integers.len() {
                        integers.resize(row + POINTS, [[0; LANES]; _]);
                    }
                    integers[row][place] = values.0;
                    row += 1;
                },
            );
        }
        for (place, family) in families.iter().enumerate() {
            match family {
                None => self.add_large(first + place, self.within[place] * *across),
                Some(_) if families[..place].contains(family) => {}
                Some(family) => self.add_small(*family, families, across),
            }
        }
    }

    /// Adds all tiles of a run that have this family. Short batches make families take turns.
    #[inline(always)]
    fn add_small(&mut self, family: usize, families: &[Option<usize>], across: &L) {
        let places: Vec<usize> =
            (0..families.len()).filter(|place| families[*place] == Some(family)).collect();
        let is_all = places.len() == families.len();
        let own: Vec<_> = places.iter().filter(|_| !is_all).map(|place| self.prepared[*place]).collect();
        let mut gathered = [[0; LANES]; 1 << RUN_VARIABLES];
        let rows =
            self.rows.entry(family).or_insert_with(|| vec![L::dot_zero(); self.tiles.rows(family).len()]);
        for (sum, integers) in rows.iter_mut().zip(&self.integers) {
            let run = if is_all {
                L::combine(self.prepared, integers)
            } else {
                gathered.iter_mut().zip(&places).for_each(|(gathered, place)| *gathered = integers[*place]);
                L::combine(&own, &gathered)
            };
            L::dot_add(sum, &run, across);
        }
    }

    /// The sum at each point, and last what every corner has besides.
    fn finish(mut self) -> Vec<Fr> {
        for (family, rows) in &self.rows {
            for (sum, (point, coefficient)) in rows.iter().zip(self.tiles.rows(*family)) {
                L::dot_add(&mut self.points[*point], &L::dot_finish(sum), coefficient);
            }
        }
        self.points.iter().map(|sum| total(L::dot_finish(sum))).collect()
    }

    #[inline(never)]
    fn add_large(&mut self, tile: usize, on_tile: L) {
        let (mut factors, points) = ([[L::zero(); POINTS]; K], 3usize.pow(T::ROUNDS as u32));
        for (corner, point) in CORNERS.into_iter().enumerate().take(1 << T::ROUNDS) {
            for (k, factor) in self.tiles.node(tile, corner).into_iter().enumerate() {
                factors[k][point] = if k % 2 == 0 { factor * on_tile } else { factor };
            }
        }
        factors.iter_mut().for_each(|factor| extend(&mut factor[..points]));
        for [left, right] in factors.as_chunks().0 {
            (0..points).for_each(|point| L::dot_add(&mut self.points[point], &left[point], &right[point]));
        }
    }
}
