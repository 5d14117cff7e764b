//! The products within the steps of a shard: with each step's own matrices, and over each step's rows.
//!
//! Challenges fold every index but the step `t` and one inner index `x`. What is left is
//!
//! `Σ_products Σ_t weight_t · Σ_x left(t, x) · right(t, x)`,
//!
//! which is one small sumcheck. Each factor at its last point is [linear](Linear) in the shard's terms.

use std::ops::Range;
use std::sync::Arc;

use ark_bls12_381::Fr;

use crate::circuit::batches::Tiled;
use crate::circuit::builder::Circuit;
use crate::circuit::expr::Expr;
use crate::circuit::forms::{Form, StepEquations};
use crate::hiding::channel::Channel;
use crate::hiding::hidden::Hidden;
use crate::linear::Linear;
use crate::multilinear::{dot, eq_at, eq_start, eq_table, prefix, scaled, split_point, variables};
use crate::sumcheck::{Rounds, Shape, reduce};

/// What a statement sums over the steps of a part. Each list of weights has one for each step.
#[derive(Clone, Default)]
pub struct Sums {
    /// `Σ_t weights_t · Σ_b left·right` for each of `products`.
    pub weights: Vec<Fr>,
    pub products: Vec<[Form; 2]>,
    /// The fields of a [`Linear`] over the whole part.
    pub linear: Vec<(Arc<[Fr]>, Vec<Fr>, Form)>,
}

/// A value for each step and inner index `x`.
#[derive(Clone, Copy)]
pub enum Fold<'a> {
    /// `Σ_b eq(rows, b) ·` unit `x` of the expression on row `b`.
    Units { expr: &'a Expr, rows: &'a [Fr] },
    /// The form on row `x`.
    Rows(&'a Form),
    /// `Σ_k eq(point, k) · M[k, x]`, or `M[x, k]` if it is transposed.
    Matrix { matrix: &'a Tiled, transposed: bool, point: &'a [Fr] },
}

/// `Σ_t steps_t · Σ_{x < length} left(t, x) · right(t, x)`.
pub struct Product<'a> {
    pub steps: Vec<Fr>,
    pub length: usize,
    pub folds: [Fold<'a>; 2],
}

/// The claim that the equations, or definitions, with a step's matrices add up to `value` at a point of the rows.
pub(crate) struct Tested {
    pub equations: StepEquations,
    pub row: Vec<Fr>,
    pub value: Hidden,
}

impl Tested {
    /// Equations hold on every row if they add up to zero at a random one.
    pub(crate) fn at_random(channel: &mut Channel, equations: &StepEquations, variables: usize) -> Self {
        let row = (0..variables).map(|_| channel.challenge("equation row")).collect();
        Self { equations: equations.clone(), row, value: Hidden::default() }
    }
}

/// The prover's side.
pub trait Folds {
    /// Adds to the sum over the rows, and gives the total of what it adds.
    fn add_linear(&mut self, sums: &[Linear]) -> Fr;
    /// Adds to the sum of products, and gives the total of what it adds.
    fn add_folds(&mut self, products: &[Product]) -> Fr;
    /// Its factors are each product's weight, left and right.
    fn sum_folds(&mut self) -> Box<dyn Rounds + '_>;
}

/// The variables that index a step's rows, a shard's steps, and the longest inner index.
pub(crate) fn variables_of(circuit: &Circuit, size: usize, height: usize) -> [usize; 3] {
    let longest = circuit.step_products().map(|(_, _, input)| input.width()).fold(size, usize::max);
    [size, height / size, longest].map(variables)
}

impl Sums {
    /// The share of some steps, with `size` rows each.
    pub(crate) fn on(&self, steps: Range<usize>, size: usize) -> (Vec<Product<'_>>, Vec<Linear>) {
        let own = |weights: &[Fr]| weights.get(steps.clone()).unwrap_or_default().to_vec();
        let products = self.products.iter().map(|pair| Product {
            steps: own(&self.weights),
            length: size,
            folds: pair.each_ref().map(Fold::Rows),
        });
        let linear = self.linear.iter().map(|(steps, rows, form)| Linear {
            first: 0,
            steps: own(steps),
            rows: rows.clone(),
            form: form.clone(),
        });
        (products.collect(), linear.collect())
    }
}

/// Takes the statement's products and the test of a step's matrices down to linear sums.
///
/// `total` is what the prover gave for the `products`. Say that the shard's claim is those products plus other sums.
/// Then it holds, with the test, if that claim plus the returned scalar is the other sums plus the returned ones.
pub(crate) fn run<P: Folds + ?Sized>(
    channel: &mut Channel,
    (circuit, Tested { equations, row, value }): (&Circuit, Tested),
    [rows, steps, inner]: [usize; 3],
    (products, total): (Vec<Product>, Option<Fr>),
    mut prover: Option<&mut P>,
) -> (Hidden, Vec<Linear>) {
    let (row_point, step_point) = row.split_at(rows);
    let on_test = channel.challenge("equation weight");
    let at_step = scaled(&eq_table(step_point), on_test);
    let uses = circuit.step_products().zip(&equations.scales);
    let with_matrices: Vec<Product> = uses
        .map(|((matrix, transposed, expr), scale)| Product {
            steps: scaled(&at_step, *scale),
            length: expr.width(),
            folds: [
                Fold::Matrix { matrix, transposed, point: &equations.point },
                Fold::Units { expr, rows: row_point },
            ],
        })
        .collect();
    let total = prover.as_mut().zip(total).map(|(prover, total)| total + prover.add_folds(&with_matrices));
    let total = channel.send(total);
    let mut linear =
        vec![Linear { first: 0, steps: at_step, rows: row_point.to_vec(), form: equations.rest.clone() }];

    let shape = Shape::Plain { variables: steps + inner, degree: 3 };
    let reduced = reduce(channel, shape, total.clone(), prover.as_mut().map(|prover| prover.sum_folds()));
    let products: Vec<Product> = products.into_iter().chain(with_matrices).collect();
    let hidden =
        |all: Vec<Fr>| all.as_chunks().0.iter().flat_map(|&[_, left, right]| [left, right]).collect();
    let factors = channel.send_all(2 * products.len(), reduced.factors.map(hidden));

    let (step_point, inner_point) = reduced.point.split_at(steps);
    let (at_step, mut pairs, mut claim) = (eq_table(step_point), Vec::new(), value * on_test - total);
    for (product, [left, right]) in products.iter().zip(factors.as_chunks().0) {
        let weight = dot(&product.steps, &at_step) * prefix(inner_point, product.length);
        pairs.push([left.clone() * weight, right.clone()]);
        for (fold, factor) in product.folds.iter().zip([left, right]) {
            let weight = channel.challenge("fold weight");
            let (rows, form) = fold.at(circuit, rows, inner_point, weight);
            linear.push(Linear { first: 0, steps: at_step.clone(), rows, form });
            claim = claim + factor.clone() * weight;
        }
    }
    channel.assert_products(pairs, reduced.value);
    if let Some(prover) = prover {
        prover.add_linear(&linear);
    }
    (claim, linear)
}

impl Fold<'_> {
    /// `weight` times its polynomial in `x` at a point, as a point of a step's rows and a form on each of them.
    fn at(&self, circuit: &Circuit, row_variables: usize, inner: &[Fr], weight: Fr) -> (Vec<Fr>, Form) {
        let spread = |expr, weights: &[Fr]| {
            let mut form = Form::default();
            circuit.spread(expr, weights, &mut form);
            form
        };
        match *self {
            Self::Units { expr, rows } => {
                (rows.to_vec(), spread(expr, &scaled(&eq_start(inner, expr.width()), weight)))
            }
            Self::Rows(Form(form)) => {
                let (rows, beyond) = split_point(inner, row_variables);
                let weight = weight * eq_at(beyond, 0);
                (rows, Form(form.iter().map(|(term, own)| (*term, weight * own)).collect()))
            }
            Self::Matrix { matrix, transposed, point } => {
                let (rows, units) =
                    matrix.tiles.weigh(if transposed { [inner, point] } else { [point, inner] }, weight);
                (rows, spread(&matrix.cells, &units))
            }
        }
    }
}
