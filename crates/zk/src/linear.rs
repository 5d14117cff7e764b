//! Sums of a shard's terms under public weights, which its sum over the rows takes along.

use ark_bls12_381::Fr;

use crate::circuit::forms::Form;
use crate::multilinear::{dot, eq, eq_table};

/// `Σ_t steps_t · Σ_b eq(rows, b) · form(first + t, b)`, where the low bits of a row's place in the shard are `b`.
pub struct Linear {
    pub first: usize,
    pub steps: Vec<Fr>,
    pub rows: Vec<Fr>,
    pub form: Form,
}

/// Adds each sum's form to `weights`, times `scale` and the polynomial of its rows' weights at `point`.
///
/// The sums of one shard all have steps of the same size. They are taken one at a time, since there may be many.
pub(crate) fn add_at(sums: impl Iterator<Item = Linear>, point: &[Fr], scale: Fr, weights: &mut [Fr]) {
    let mut at_step = None;
    for sum in sums {
        let (rows, steps) = point.split_at(sum.rows.len());
        let at_step = at_step.get_or_insert_with(|| eq_table(steps)).get(sum.first..).unwrap_or_default();
        sum.form.add_to(weights, scale * eq(&sum.rows, rows) * dot(&sum.steps, at_step));
    }
}
