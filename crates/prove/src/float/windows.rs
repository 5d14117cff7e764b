//! A map's products and its pooling, in floats. A dense map has one position and one offset.
//!
//! Each matrix of values has a row for each input or unit, and a column for each case: a row of the table, or an
//! output. So what one position reads at one offset is a single slice, and the products come out channel by channel.

use std::iter::repeat_n;

use ndarray::linalg::general_mat_mul;
use ndarray::{Array2, Axis, s};
use veridl_dnn::Linear;

/// The inputs under a map's windows are gathered about this many at a time.
const PATCH_VALUES: usize = 1 << 18;

/// `Σ_(c, u) kernel[o, c, u]·inputs[c, place(p, u)]`, for each filter `o` and position `p`. The padding is 0.
pub(super) fn convolve(map: Linear, kernel: &Array2<f64>, inputs: &Array2<f64>) -> Array2<f64> {
    let (windows, cases, inputs) = (map.windows, inputs.ncols(), inputs.as_standard_layout());
    let (inputs, width) = (inputs.as_slice().unwrap_or_default(), windows.positions() * cases);
    let (mut sums, block) = (Array2::zeros((map.filters, width)), PATCH_VALUES.div_ceil(width));
    for (kernel, first) in kernel.axis_chunks_iter(Axis(1), block).zip((0..).step_by(block)) {
        let mut patches = Array2::zeros((kernel.ncols(), width));
        for (patch, column) in patches.rows_mut().into_iter().zip(first..) {
            let channel = &inputs[column / windows.offsets() * windows.places() * cases..];
            let patch = patch.into_slice().unwrap_or_default();
            windows.taps(column % windows.offsets()).for_each(|(position, place)| {
                patch[position * cases..][..cases].copy_from_slice(&channel[place * cases..][..cases]);
            });
        }
        general_mat_mul(1.0, &kernel, &patches, 1.0, &mut sums);
    }
    with_rows(map.units, sums)
}

/// The transpose of [`convolve`]: for each input, the sum of weight times value over the units that read it.
pub(super) fn convolve_back(map: Linear, kernel: &Array2<f64>, units: &Array2<f64>) -> Array2<f64> {
    let (windows, mut sums) = (map.windows, Array2::zeros((map.inputs, units.ncols())));
    let by_filter = with_rows(map.filters, units.clone());
    for offset in 0..windows.offsets() {
        let passed = kernel.slice(s![.., offset..;windows.offsets()]).t().dot(&by_filter);
        let passed = with_rows(map.channels * windows.positions(), passed);
        for (position, place) in windows.taps(offset) {
            let mut channels = sums.slice_mut(s![place..;windows.places(), ..]);
            channels += &passed.slice(s![position..;windows.positions(), ..]);
        }
    }
    sums
}

/// The largest of each pooling window, or NaN if it holds one.
pub(super) fn pool(map: Linear, units: Array2<f64>) -> Array2<f64> {
    if map.slots() == 1 {
        return units;
    }
    let (cases, units) = (units.ncols(), units.as_standard_layout());
    let mut pooled = Array2::from_elem((map.outputs(), cases), f64::NEG_INFINITY);
    let all = pooled.as_slice_mut().unwrap_or_default();
    for (values, window) in units.as_slice().unwrap_or_default().chunks(cases).zip(pooling_windows(map)) {
        for (most, &value) in all[window * cases..].iter_mut().zip(values) {
            *most = if value > *most || value.is_nan() { value } else { *most };
        }
    }
    pooled
}

/// Gives each unit the value of its pooling window.
pub(super) fn unpool(map: Linear, pooled: &Array2<f64>) -> Array2<f64> {
    pooled.select(Axis(0), &Vec::from_iter(pooling_windows(map)))
}

/// The pooling window of each unit. No window spans two channels, so those can count as one tall picture.
fn pooling_windows(map: Linear) -> impl Iterator<Item = usize> {
    let ([high, wide], width) = (map.pool, map.windows.across.outputs);
    let across = width / wide;
    let firsts = (0..map.units / width).map(move |row| row / high * across);
    firsts.flat_map(move |first| first..first + across).flat_map(move |window| repeat_n(window, wide))
}

/// The same numbers in the same order, in this many rows.
fn with_rows(rows: usize, values: Array2<f64>) -> Array2<f64> {
    let columns = values.len() / rows;
    values.into_shape_clone((rows, columns)).unwrap_or_default()
}
