//! From a column's spellings to the network's inputs, in `setup` and `predict` alike.

use std::f64::consts::TAU;

use ndarray::Array2;
use rayon::prelude::*;
use veridl_dnn::Rows;

use crate::cell::Missing;
use crate::report::{Error, Result};
use crate::schema::{Names, Scaling};
use crate::table::Column;

/// Rows filled at a time, few enough to stay in the cache while each column is written.
const BLOCK_ROWS: usize = 64;

/// The inputs for each spelling of one column.
pub(crate) struct Lookup<'a> {
    codes: &'a [u32],
    width: usize,
    marks_missing: bool,
    inputs: Inputs,
}

enum Inputs {
    Dense(Vec<i32>),
    OneHot(Vec<Option<u32>>),
}

/// A value that a checked schema keeps within the grid.
pub(crate) fn on_grid(value: f64) -> i32 {
    Rows::GRID.encode(value).unwrap_or_default()
}

impl<'a> Lookup<'a> {
    /// For each value: itself scaled, whether it is missing (if that is marked), then each period's sine and cosine.
    pub fn numbers(column: &'a Column, values: &[f64], scaling: &Scaling, periods: &[f64]) -> Self {
        let width = scaling.inputs() + 2 * periods.len();
        let mut inputs = Vec::with_capacity(values.len() * width);
        for &value in values {
            inputs.push(on_grid(scaling.apply(value)));
            if scaling.marks_missing {
                inputs.push(if value.is_nan() { Rows::GRID.one() } else { 0 });
            }
            for period in periods {
                let turns = scaling.rounded(value) / period;
                let (sine, cosine) =
                    if value.is_nan() { (0.0, 0.0) } else { (TAU * (turns - turns.floor())).sin_cos() };
                inputs.extend([on_grid(sine), on_grid(cosine)]);
            }
        }
        let (codes, marks_missing) = (&column.codes, scaling.marks_missing);
        Self { codes, width, marks_missing, inputs: Inputs::Dense(inputs) }
    }

    pub fn categories(column: &'a Column, categories: &[String], exact: bool, missing: &Missing) -> Self {
        let names = Names::new(categories, exact);
        let place = |code| names.find_cell(column, code).filter(|_| !missing.has(column.spelling(code)));
        let inputs = Inputs::OneHot((0..column.counts.len()).map(place).collect());
        Self { codes: &column.codes, width: categories.len(), marks_missing: false, inputs }
    }

    /// Whether a spelling is none of the categories.
    pub fn is_unknown(&self, code: usize) -> bool {
        matches!(&self.inputs, Inputs::OneHot(places) if places[code].is_none())
    }

    /// A row's first input, or its category's place; `None` where the inputs show that the cell is missing.
    pub fn level(&self, row: usize) -> Option<i32> {
        let code = self.codes[row] as usize;
        match &self.inputs {
            Inputs::Dense(inputs) if self.marks_missing && inputs[code * self.width + 1] != 0 => None,
            Inputs::Dense(inputs) => Some(inputs[code * self.width]),
            Inputs::OneHot(places) => places[code].map(|place| place as i32),
        }
    }

    fn fill<'b>(&self, rows: &[usize], places: impl Iterator<Item = &'b mut [i32]>) {
        let cells = rows.iter().map(|&row| self.codes[row] as usize).zip(places);
        match &self.inputs {
            Inputs::Dense(inputs) if self.width == 1 => cells.for_each(|(code, out)| out[0] = inputs[code]),
            Inputs::Dense(inputs) => cells.for_each(|(code, out)| {
                out[..self.width].copy_from_slice(&inputs[code * self.width..][..self.width]);
            }),
            Inputs::OneHot(places) => cells.for_each(|(code, out)| {
                if let Some(place) = places[code] {
                    out[place as usize] = Rows::GRID.one();
                }
            }),
        }
    }
}

/// The inputs of `rows`, with the columns side by side. There is at least one input.
pub(crate) fn matrix(lookups: &[Lookup], rows: &[usize]) -> Result<Array2<i32>> {
    let width = lookups.iter().map(|lookup| lookup.width).sum();
    filled(rows, width, "--drop columns of many categories", |block, rows| {
        let mut offset = 0;
        for lookup in lookups {
            lookup.fill(rows, block.chunks_exact_mut(width).map(|row| &mut row[offset..]));
            offset += lookup.width;
        }
    })
}

/// The inputs that `fill` writes over zeros, for a block of rows at a time. `way_out` is for when they are too many.
pub(crate) fn filled(
    rows: &[usize],
    width: usize,
    way_out: &'static str,
    fill: impl Fn(&mut [i32], &[usize]) + Sync,
) -> Result<Array2<i32>> {
    let too_large =
        || Error::ask(format!("{} rows of {width} inputs do not fit in memory", rows.len()), way_out);
    let size = rows.len().checked_mul(width).ok_or_else(too_large)?;
    // All threads share the cost of touching fresh pages.
    let mut cells = Vec::new();
    cells.try_reserve_exact(size).map_err(|_| too_large())?;
    cells.par_extend(rayon::iter::repeat_n(0, size));
    cells
        .par_chunks_mut(BLOCK_ROWS * width)
        .zip(rows.par_chunks(BLOCK_ROWS))
        .for_each(|(block, rows)| fill(block, rows));
    Array2::from_shape_vec((rows.len(), width), cells).map_err(|_| too_large())
}
