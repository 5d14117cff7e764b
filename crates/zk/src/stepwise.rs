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
use crate::circuit::expr::Expr;
use crate::circuit::forms::Form;
use crate::layout::Shard;
use crate::multilinear::{dot, eq, eq_at, eq_start, eq_table, scaled, split_point, variables};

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
    /// The sum has `Σ_t on_steps_t · Σ_b left(t, b)·right(t, b)` for each of `products`.
    pub on_steps: Vec<Fr>,
    pub products: Vec<[Form; 2]>,
    /// It also has these sums over all steps of the part.
    pub linear: Vec<LinearSum>,
}

/// A value for each step and inner index `x`.
#[derive(Clone, Copy)]
pub enum Fold<'a> {
    /// `Σ_b eq(row_point, b) · expr(b, x)`, over the rows `b` of the step, for unit `x` of the expression.
    Units { expr: &'a Expr, row_point: &'a [Fr] },
    /// The form on row `x` of the step.
    Rows(&'a Form),
    /// `Σ_k eq(point, k) · M[k, x]`, or `M[x, k]` if the matrix is transposed.
    Matrix { matrix: &'a Tiled, transposed: bool, point: &'a [Fr] },
}

/// `Σ_t on_steps_t · Σ_{x < length} left(t, x) · right(t, x)`, where `folds` is `[left, right]`.
pub struct Product<'a> {
    pub on_steps: Vec<Fr>,
    pub length: usize,
    pub folds: [Fold<'a>; 2],
}

impl StepForms {
    /// The products and the linear sums on the steps of one shard.
    pub(crate) fn on(&self, shard: &Shard, batches: Batches) -> (Vec<Product<'_>>, Vec<LinearSum>) {
        let own = |on_steps: &[Fr]| on_steps.get(batches.steps(&shard.rows)).unwrap_or_default().to_vec();
        let products = self.products.iter().map(|pair| {
            let folds = pair.each_ref().map(Fold::Rows);
            Product { on_steps: own(&self.on_steps), length: batches.size, folds }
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
            Self::Units { expr, row_point } => {
                (row_point.to_vec(), circuit.form(expr, &scaled(&eq_start(inner, expr.width()), scale)))
            }
            Self::Rows(Form(form)) => {
                let (row_point, beyond) = split_point(inner, variables(batches.size));
                let scale = scale * eq_at(beyond, 0);
                (row_point, Form(form.iter().map(|(term, own)| (*term, scale * own)).collect()))
            }
            Self::Matrix { matrix, transposed: false, point } => circuit.entries(matrix, point, inner, scale),
            Self::Matrix { matrix, transposed: true, point } => circuit.entries(matrix, inner, point, scale),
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
