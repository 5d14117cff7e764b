//! The products within the steps of a shard: with each step's own matrices, and over each step's rows.
//!
//! Challenges fold every index but the step `t` and one inner index `x`. What is left is
//!
//! `Σ_products Σ_t on_steps_t · Σ_x left(t, x) · right(t, x)`,
//!
//! which is one small sumcheck. Each factor at its last point is a [`LinearSum`] of the shard's terms, and such
//! sums join the shard's sumcheck over the rows.

use std::sync::Arc;

use ark_bls12_381::Fr;

use crate::circuit::batches::{Batches, Tiled};
use crate::circuit::builder::Circuit;
use crate::circuit::expr::MatrixProduct;
use crate::circuit::forms::Form;
use crate::circuit::windows::Patches;
use crate::layout::Shard;
use crate::multilinear::{dot, eq, eq_start, eq_table, scaled, split_point, variables};

/// `Σ_t on_steps_t · Σ_b eq(row_point, b) · form(first_step + t, b)`, over the rows `b` of each step.
#[derive(Clone)]
pub struct LinearSum {
    pub first_step: usize,
    pub on_steps: Arc<[Fr]>,
    pub row_point: Vec<Fr>,
    pub form: Form,
}

/// A statement's [`StepSums`](crate::StepSums), as forms in the terms of its part.
#[derive(Clone, Default)]
pub struct StepForms {
    /// The sum has `Σ_t on_steps_t · Σ_(b, p) left(t, b, p)·right(t, b, p)` for each of `products`.
    pub on_steps: Vec<Fr>,
    pub products: Vec<[Vec<Patches>; 2]>,
    /// It also has these sums over all steps of the part.
    pub linear: Vec<LinearSum>,
}

/// A value for each step and inner index `x`.
#[derive(Clone)]
pub enum Fold<'a> {
    /// `Σ_b eq(row_point, b) · Σ_p eq(position_point, p) · input(b, c, q)`, over the rows `b` of the step and the taps
    /// `(p, q)` of offset `u`, where `x` is `(c, u)`. It is 0 where `x` is no real channel and offset.
    Input { product: &'a MatrixProduct, row_point: &'a [Fr], position_point: Vec<Fr> },
    /// The sum of the patches on row `b` of the step and at position `p`, where `x` is `p·size + b`.
    Rows(&'a [Patches]),
    /// `Σ_k eq(point, k) · M[k, c, u]`, or `M[c, k, u]` if the matrix is transposed, where `x` is `(c, u)`.
    Matrix { matrix: &'a Tiled, product: &'a MatrixProduct, point: &'a [Fr] },
}

/// `Σ_t on_steps_t · Σ_{x < length} left(t, x) · right(t, x)`, where `folds` is `[left, right]`.
pub struct Product<'a> {
    pub on_steps: Vec<Fr>,
    pub length: usize,
    pub folds: [Fold<'a>; 2],
}

/// The positions of a statement's product. All its patches have the same.
pub(crate) fn positions(pair: &[Vec<Patches>; 2]) -> usize {
    pair.iter().flatten().next().map_or(1, |patches| patches.windows.positions())
}

impl StepForms {
    /// The products and the linear sums on the steps of one shard.
    pub(crate) fn on(&self, shard: &Shard, batches: Batches) -> (Vec<Product<'_>>, Vec<LinearSum>) {
        let own = |on_steps: &[Fr]| on_steps.get(batches.steps(&shard.rows)).unwrap_or_default().to_vec();
        let products = self.products.iter().map(|pair| {
            let folds = pair.each_ref().map(|patches| Fold::Rows(patches));
            Product { on_steps: own(&self.on_steps), length: batches.size * positions(pair), folds }
        });
        let linear =
            self.linear.iter().map(|sum| LinearSum { on_steps: own(&sum.on_steps).into(), ..sum.clone() });
        (products.collect(), linear.collect())
    }
}

impl Fold<'_> {
    /// `scale` times the fold's polynomial in `x` at the point `inner`, as the row point and the form of a [`LinearSum`].
    pub(crate) fn at(&self, circuit: &Circuit, batches: Batches, inner: &[Fr], scale: Fr) -> (Vec<Fr>, Form) {
        match *self {
            Self::Input { product, row_point, ref position_point } => {
                let [of_result, _] = product.sides();
                let on_result = scaled(&eq_start(position_point, of_result), scale);
                let on_units = product.pull_back(&product.inner().coefficients(inner), &on_result);
                (row_point.to_vec(), circuit.form(&product.input, &on_units))
            }
            Self::Rows(all) => {
                let ((row_point, beyond), mut form) =
                    (split_point(inner, variables(batches.size)), Form::default());
                for patches in all {
                    let on_positions = scaled(&eq_start(beyond, patches.windows.positions()), scale);
                    circuit.spread(&patches.expr, &patches.pull_back(&on_positions), &mut form);
                }
                (row_point, form)
            }
            Self::Matrix { matrix, product, point } if product.is_transposed() => {
                let [of_filters, of_offsets] = product.inner().split(inner);
                circuit.entries(matrix, &of_filters, &matrix.tiles.columns.join(point, &of_offsets), scale)
            }
            Self::Matrix { matrix, point, .. } => circuit.entries(matrix, point, inner, scale),
        }
    }
}

/// Adds each sum's form to `on_terms`, times `scale` and the polynomial of its rows' coefficients at `point`.
///
/// The sums of one shard all have steps of the same size. They are taken one at a time, since there may be many.
pub(crate) fn add_at(sums: impl Iterator<Item = LinearSum>, point: &[Fr], scale: Fr, on_terms: &mut [Fr]) {
    let mut at_steps = None;
    for sum in sums {
        let (row_point, step_point) = point.split_at(sum.row_point.len());
        let at_steps = at_steps.get_or_insert_with(|| eq_table(step_point));
        let of_steps = dot(&sum.on_steps, at_steps.get(sum.first_step..).unwrap_or_default());
        sum.form.add_to(on_terms, scale * eq(&sum.row_point, row_point) * of_steps);
    }
}
