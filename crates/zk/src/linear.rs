//! Sums of a shard's terms under public weights, which its sum over the rows takes along.

use ark_bls12_381::Fr;

use crate::circuit::forms::Form;
use crate::multilinear::{dot, eq, eq_table};

/// `Σ_t steps_t · Σ_b eq(rows, b) · form(t, b)`, where the low bits of a row's place in the shard are `b`.
pub struct Linear {
    /// It goes on with zeros.
    pub steps: Vec<Fr>,
    pub rows: Vec<Fr>,
    pub form: Form,
}

impl Linear {
    /// The polynomial of the rows' weights at a point.
    pub(crate) fn weight_at(&self, point: &[Fr]) -> Fr {
        let (rows, steps) = point.split_at(self.rows.len());
        eq(&self.rows, rows) * dot(&self.steps, &eq_table(steps))
    }
}
