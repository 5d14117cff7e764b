//! Sums over the rows' cells, taken in the exponent.
//!
//! The left side of every equation is linear in the cells `x`, with coefficients `c` that the verifier knows.
//! So `g^(Σ c·x) = Π (g^x)^c`: the coefficients are added up for each distinct digest, and one multi-scalar
//! multiplication ends it.

use std::convert::Infallible;
use std::ops::Range;

use ark_bls12_381::{Fr, G1Affine, G1Projective};
use ark_ec::{AffineRepr, PrimeGroup};
use ark_ff::Zero;
use ndarray::{Array2, ArrayView2, Axis, Slice};
use veridl_core::pairing;
use veridl_dnn::{Error, Forward, IntegerNetwork, Task};

use super::bands;

/// π_T once it is known to be signed and its points are decoded.
pub(super) struct Digests<'a> {
    pub(super) points: Vec<G1Affine>,
    /// Indices into `points`, rows × inputs.
    pub(super) inputs: ArrayView2<'a, u32>,
    /// Indices into `points`, rows × outputs.
    pub(super) labels: ArrayView2<'a, u32>,
}

/// A network, with first-layer sums that stand in for its inputs.
pub(super) struct Pass<'a> {
    pub(super) network: IntegerNetwork,
    pub(super) first_sums: &'a Array2<i64>,
}

impl Pass<'_> {
    /// The forward pass on some rows, or the first value that is out of range.
    pub(super) fn forward(&self, rows: Range<usize>) -> Result<Forward, Error> {
        self.network.forward_from(rows_of(self.first_sums.view(), rows))
    }
}

pub(super) fn rows_of<T>(matrix: ArrayView2<T>, rows: Range<usize>) -> ArrayView2<T> {
    matrix.slice_axis_move(Axis(0), Slice::from(rows))
}

/// A row of the table, within the forward pass of its chunk.
pub(super) struct Row<'a> {
    pub(super) forward: &'a Forward,
    pub(super) in_chunk: usize,
    pub(super) in_table: usize,
}

/// `constant + Σ exponent · x`, over the distinct values `x`.
struct LinearForm {
    constant: Fr,
    exponents: Vec<Fr>,
}

impl Digests<'_> {
    /// `g^(Σ_i Σ_j left_i · right_j · x_ij)`.
    pub(super) fn over_inputs(&self, left: &[Fr], right: &[Fr]) -> G1Projective {
        let Ok(forms) = bands::fold(
            self.inputs.nrows(),
            || self.zero(),
            |form, rows| {
                for (cells, left) in
                    rows_of(self.inputs, rows.clone()).rows().into_iter().zip(left.iter().skip(rows.start))
                {
                    cells.iter().zip(right).for_each(|(&cell, right)| self.add(form, cell, || *left * right));
                }
                Ok::<_, Infallible>(())
            },
        );
        self.evaluate(forms)
    }

    /// `g^(Σ_i f(i, y_i))`, where `f(i, label)` is what row `i` would give if it had that label.
    ///
    /// For classes, `f(i, y) = Σ_c y_c · f(i, c)` whatever `f` is, since `y` is one-hot. For a regression `f` must
    /// be affine in the label, so that `f(i, y) = f(i, 0) + y · (f(i, 1) − f(i, 0))`.
    pub(super) fn over_labels(
        &self,
        pass: &Pass,
        f: impl Fn(&Row, i32) -> Fr + Sync,
    ) -> Result<G1Projective, Error> {
        let task = pass.network.model().architecture().task;
        let forms = bands::fold(
            self.labels.nrows(),
            || self.zero(),
            |form, rows| {
                let forward = &pass.forward(rows.clone())?;
                for (in_chunk, cells) in rows_of(self.labels, rows.clone()).rows().into_iter().enumerate() {
                    let row = Row { forward, in_chunk, in_table: rows.start + in_chunk };
                    for (class, &cell) in (0..).zip(cells) {
                        match task {
                            Task::Classify => self.add(form, cell, || f(&row, class)),
                            Task::Regress => {
                                let at_zero = f(&row, 0);
                                form.constant += at_zero;
                                self.add(form, cell, || f(&row, 1) - at_zero);
                            }
                        }
                    }
                }
                Ok::<_, Error>(())
            },
        )?;
        Ok(self.evaluate(forms))
    }

    fn zero(&self) -> LinearForm {
        LinearForm { constant: Fr::zero(), exponents: vec![Fr::zero(); self.points.len()] }
    }

    /// Every power of the identity is the identity, so its coefficients are never computed.
    #[inline]
    fn add(&self, form: &mut LinearForm, cell: u32, coefficient: impl FnOnce() -> Fr) {
        if let (Some(point), Some(exponent)) =
            (self.points.get(cell as usize), form.exponents.get_mut(cell as usize))
            && !point.is_zero()
        {
            *exponent += coefficient();
        }
    }

    fn evaluate(&self, forms: Vec<LinearForm>) -> G1Projective {
        let mut sum = self.zero();
        for form in forms {
            sum.constant += form.constant;
            sum.exponents.iter_mut().zip(form.exponents).for_each(|(total, exponent)| *total += exponent);
        }
        G1Projective::generator() * sum.constant
            + pairing::combine(self.points.iter().copied().zip(sum.exponents))
    }
}
