//! Random combinations of expressions, as weights on a circuit's terms.

use std::ops::Deref;

use ark_bls12_381::Fr;
use ark_ff::AdditiveGroup;
use ndarray::{Array2, ArrayRef2};
use veridl_core::transcript::Transcript;

use super::builder::{Circuit, Rule};
use super::expr::{Affine, Expr, Kind, Matrix};
use crate::error::Error;
use crate::integers::weigh_rows;
use crate::lookup::table::{Fingerprint, tag};
use crate::multilinear::{eq_start, scaled};

/// `Σ weight · term`. A term may repeat.
#[derive(Clone, Default)]
pub struct Form(pub Vec<(usize, Fr)>);

impl Form {
    /// `weights += factor · self`.
    #[expect(
        clippy::indexing_slicing,
        reason = "the indices are terms or pads of the plan, and no proof holds one"
    )]
    pub fn add_to(&self, weights: &mut [Fr], factor: Fr) {
        for (term, weight) in &self.0 {
            weights[*term] += factor * weight;
        }
    }
}

/// `σ · M · input` for a hidden matrix, as `(index of M, σ, input)`.
pub type HiddenUse = (usize, Vec<Fr>, Expr);

/// All of a circuit's equations, each unit with its own random weight. Their sum is zero on every row.
#[derive(Clone)]
pub struct Equations {
    /// The weight on each term, leaving out the products with hidden matrices.
    pub weights: Vec<Fr>,
    /// What is left out.
    pub hidden: Vec<HiddenUse>,
    /// The equations with a step's matrices are left out whole.
    pub of_steps: StepEquations,
}

/// The equations, or definitions, with a step's matrices. Unit `k` of each has the weight `eq(point, k)` times a scale
/// of its own.
#[derive(Clone, Default)]
pub struct StepEquations {
    pub point: Vec<Fr>,
    /// For each of the circuit's products with such a matrix, the scale of its equation.
    pub scales: Vec<Fr>,
    /// All that those equations hold besides.
    pub rest: Form,
}

impl StepEquations {
    pub(crate) fn add(&mut self, circuit: &Circuit, affine: &Affine, scale: Fr) {
        circuit.spread(&affine.rest, &scaled(&eq_start(&self.point, affine.width), scale), &mut self.rest);
        self.scales.extend(affine.products.iter().map(|_| scale));
    }
}

impl Circuit {
    /// Adds `Σ weights_u · expr_u` over the units `u` to a form.
    pub(crate) fn spread(&self, expr: &Expr, weights: &[Fr], form: &mut Form) {
        let total: Fr = weights.iter().sum();
        for (coefficient, atom) in &expr.terms {
            let weights = if atom.width == 1 { std::slice::from_ref(&total) } else { weights };
            let coefficient = Fr::from(*coefficient);
            let start = match &atom.kind {
                Kind::Live => self.live_term(),
                Kind::LiveStep => self.live_step_term(),
                Kind::Cells(start) => *start,
                Kind::Product(start) => self.product_term(*start),
                // Its definition is spread in its place: see `weigh_implied`.
                Kind::Implied(_) => continue,
                Kind::Place => {
                    let places: Fr =
                        weights.iter().zip(0u64..).map(|(weight, place)| Fr::from(place) * weight).sum();
                    form.0.push((self.live_term(), coefficient * places));
                    continue;
                }
                Kind::Total(inner) => {
                    self.spread(inner, &vec![total * coefficient; inner.width()], form);
                    continue;
                }
            };
            form.0.extend((start..start + atom.width).zip(weights.iter().map(|weight| coefficient * weight)));
        }
    }

    /// The first `width` units of an expression, given the value of each term: the transpose of `spread`.
    #[expect(
        clippy::indexing_slicing,
        reason = "`validate` has checked that every atom lies within the terms"
    )]
    pub fn gather(&self, expr: &Expr, width: usize, terms: &[Fr]) -> Vec<Fr> {
        let mut units = vec![Fr::ZERO; width];
        for (coefficient, atom) in &expr.terms {
            let values: &[Fr] = match &atom.kind {
                Kind::Live => &[terms[self.live_term()]],
                Kind::Place => &Vec::from_iter(
                    (0..atom.width as u64).map(|place| Fr::from(place) * terms[self.live_term()]),
                ),
                Kind::LiveStep => &[terms[self.live_step_term()]],
                Kind::Cells(start) => &terms[*start..][..atom.width],
                Kind::Product(start) => &terms[self.product_term(*start)..][..atom.width],
                Kind::Total(inner) => &[self.gather(inner, inner.width(), terms).iter().sum()],
                // `validate` keeps it out of all that is gathered.
                Kind::Implied(_) => &[],
            };
            let coefficient = Fr::from(*coefficient);
            units
                .iter_mut()
                .zip(values.iter().cycle())
                .for_each(|(unit, value)| *unit += coefficient * value);
        }
        units
    }

    /// Adds `weights · matrix · input` to a form. This is all that a matrix product costs.
    pub fn spread_through(
        &self,
        matrix: Option<&ArrayRef2<i64>>,
        input: &Expr,
        weights: &[Fr],
        form: &mut Form,
    ) -> Result<(), Error> {
        let matrix = matrix.filter(|matrix| matrix.dim() == (weights.len(), input.width()));
        self.spread(input, &weigh_rows(matrix.ok_or(Error::Misfit("the shape of a matrix"))?, weights), form);
        Ok(())
    }

    /// Adds `Σ weights_u · affine_u` to a form, and its products with hidden matrices to their list.
    pub(crate) fn spread_affine(
        &self,
        affine: &Affine,
        weights: &[Fr],
        public: &[Array2<i64>],
        (form, hidden): (&mut Form, &mut Vec<HiddenUse>),
    ) -> Result<(), Error> {
        self.spread(&affine.rest, weights, form);
        for (matrix, input) in &affine.products {
            match *matrix {
                Matrix::Public(index) => {
                    self.spread_through(public.get(index).map(Deref::deref), input, weights, form)?
                }
                Matrix::Hidden(index) => hidden.push((index, weights.to_vec(), input.clone())),
                Matrix::OfStep { .. } => return Err(Error::Misfit("a step's matrix without steps")),
            }
        }
        Ok(())
    }

    pub(crate) fn weigh_equations(
        &self,
        public: &[Array2<i64>],
        transcript: &mut Transcript,
    ) -> Result<Equations, Error> {
        let (mut form, mut hidden) = (Form::default(), Vec::new());
        let point = transcript.challenges("equation units", self.side_variables());
        let mut of_steps = StepEquations { point, ..StepEquations::default() };
        for (_, rule) in &self.rules {
            let Rule::Zero(zero) = rule else { continue };
            if self.is_of_steps(zero) {
                let scale = transcript.challenge("equation scale");
                of_steps.add(self, zero, scale);
                continue;
            }
            let weights = transcript.challenges("equation weights", zero.width);
            self.spread_affine(zero, &weights, public, (&mut form, &mut hidden))?;
        }
        let mut weights = vec![Fr::ZERO; self.terms()];
        form.add_to(&mut weights, Fr::from(1));
        Ok(Equations { weights, hidden, of_steps })
    }

    /// `Σ weights_l · fingerprint_l` over the lookups `l` of a row, but for the keys that are implied limbs.
    pub(crate) fn weigh_lookups(&self, fingerprint: Fingerprint, mut weights: &[Fr]) -> Form {
        let mut form = Form::default();
        for (table, width, row) in self.lookups() {
            let (own, rest) = weights.split_at(width);
            self.spread(&self.live_for(table), &scaled(own, tag(table).into()), &mut form);
            for (value, weight) in row.iter().zip(fingerprint.weights()) {
                self.spread(value, &scaled(own, weight), &mut form);
            }
            weights = rest;
        }
        form
    }
}
