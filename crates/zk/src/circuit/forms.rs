//! Random combinations of expressions, as coefficients on a circuit's terms.

use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, Field};
use ndarray::{Array2, ArrayView2};
use veridl_core::transcript::Transcript;

use super::batches::Tiled;
use super::builder::{Circuit, Lookup, Rule};
use super::expr::{Affine, Expr, Kind, Matrix, MatrixProduct};
use crate::error::{Error, require_equal};
use crate::integers::combine_rows;
use crate::lookup::table::{Fingerprint, tag};
use crate::multilinear::scaled;

/// `Σ coefficient · term`. A term may repeat.
#[derive(Clone, Default)]
pub struct Form(pub Vec<(usize, Fr)>);

impl Form {
    /// `on_terms += factor · self`.
    #[expect(clippy::indexing_slicing, reason = "the indices are terms or pads of the plan, not of a proof")]
    pub fn add_to(&self, on_terms: &mut [Fr], factor: Fr) {
        for (term, coefficient) in &self.0 {
            on_terms[*term] += factor * coefficient;
        }
    }
}

/// `on_units · product`, for a product with the hidden matrix of this index.
#[derive(Clone)]
pub struct HiddenProduct {
    pub index: usize,
    pub on_units: Vec<Fr>,
    pub product: MatrixProduct,
}

/// All of a circuit's equations, each unit with its own random coefficient. Their sum is zero on every row.
#[derive(Clone)]
pub struct Equations {
    /// The coefficient on each term, leaving out the products with hidden matrices.
    pub on_terms: Vec<Fr>,
    /// The products that `on_terms` leaves out.
    pub hidden: Vec<HiddenProduct>,
    /// The equations with a step's matrices, no part of which is in `on_terms`.
    pub of_steps: StepEquations,
}

/// The equations, or definitions, with a step's matrices. Unit `k` of each has the coefficient `eq(unit_point, k)`
/// times a scale of its own.
#[derive(Clone, Default)]
pub struct StepEquations {
    pub unit_point: Vec<Fr>,
    /// For each of the circuit's products with such a matrix, the scale of its equation.
    pub scales: Vec<Fr>,
    /// The sum of those equations, less their products with matrices.
    pub rest: Form,
}

impl StepEquations {
    pub(crate) fn add(&mut self, circuit: &Circuit, affine: &Affine, scale: Fr) {
        let on_units = scaled(&affine.on_units(&self.unit_point), scale);
        circuit.spread(&affine.rest, &on_units, &mut self.rest);
        self.scales.extend(affine.products.iter().map(|_| scale));
    }
}

impl Circuit {
    /// `Σ on_units_u · expr_u` over the units `u`.
    pub(crate) fn form(&self, expr: &Expr, on_units: &[Fr]) -> Form {
        let mut form = Form::default();
        self.spread(expr, on_units, &mut form);
        form
    }

    /// `scale · Σ eq(left, k)·eq(right, j)·M[k, j]` for a step's matrix, as a point of its rows and a form on each.
    pub(crate) fn entries(&self, matrix: &Tiled, left: &[Fr], right: &[Fr], scale: Fr) -> (Vec<Fr>, Form) {
        let (row_point, on_units) = matrix.tiles.coefficients(left, right, scale);
        (row_point, self.form(&matrix.cells, &on_units))
    }

    /// Adds `Σ on_units_u · expr_u` over the units `u` to a form.
    pub(crate) fn spread(&self, expr: &Expr, on_units: &[Fr], form: &mut Form) {
        let total: Fr = on_units.iter().sum();
        for (multiple, atom) in &expr.terms {
            let on_units = if atom.width == 1 { std::slice::from_ref(&total) } else { on_units };
            let multiple = Fr::from(*multiple);
            let start = match &atom.kind {
                Kind::Live => self.live_term(),
                Kind::LiveStep => self.live_step_term(),
                Kind::Cells(start) => *start,
                Kind::Product(start) => self.product_term(*start),
                // The limb's definition is spread in its place, by `merge_factors`.
                Kind::Implied(_) => continue,
                Kind::Place => {
                    let places = (0u64..).zip(on_units).map(|(place, on_unit)| Fr::from(place) * on_unit);
                    form.0.push((self.live_term(), multiple * places.sum::<Fr>()));
                    continue;
                }
                Kind::Total(inner) => {
                    self.spread(inner, &vec![total * multiple; inner.width()], form);
                    continue;
                }
            };
            form.0.extend((start..start + atom.width).zip(on_units.iter().map(|on_unit| multiple * on_unit)));
        }
    }

    /// The first `width` units of an expression, given the value of each term: the transpose of `spread`.
    #[expect(clippy::indexing_slicing, reason = "`validate` keeps every atom within the terms")]
    pub fn gather(&self, expr: &Expr, width: usize, terms: &[Fr]) -> Vec<Fr> {
        let (mut units, live) = (vec![Fr::ZERO; width], terms[self.live_term()]);
        for (multiple, atom) in &expr.terms {
            let values: &[Fr] = match &atom.kind {
                Kind::Live => &[live],
                Kind::Place => &Vec::from_iter((0..atom.width as u64).map(|place| Fr::from(place) * live)),
                Kind::LiveStep => &[terms[self.live_step_term()]],
                Kind::Cells(start) => &terms[*start..][..atom.width],
                Kind::Product(start) => &terms[self.product_term(*start)..][..atom.width],
                Kind::Total(inner) => &[self.gather(inner, inner.width(), terms).iter().sum()],
                // `validate` allows no implied limb in an expression that is gathered.
                Kind::Implied(_) => &[],
            };
            let multiple = Fr::from(*multiple);
            units.iter_mut().zip(values.iter().cycle()).for_each(|(unit, value)| *unit += multiple * value);
        }
        units
    }

    /// Adds `on_units · M · input` to the terms' coefficients, as `(Mᵀ · on_units) · input`.
    pub fn add_product(
        &self,
        matrix: Option<ArrayView2<i64>>,
        product: &MatrixProduct,
        on_units: &[Fr],
        on_terms: &mut [Fr],
    ) -> Result<(), Error> {
        let matrix = require_shape(matrix, product.shape(on_units.len()))?;
        self.form(&product.input, &combine_rows(&matrix, product.windows, on_units))
            .add_to(on_terms, Fr::ONE);
        Ok(())
    }

    /// Adds `Σ on_units_u · affine_u` to the terms' coefficients. Products with hidden matrices are returned instead.
    pub(crate) fn add_affine(
        &self,
        affine: &Affine,
        on_units: &[Fr],
        public: &[Array2<i64>],
        on_terms: &mut [Fr],
    ) -> Result<Vec<HiddenProduct>, Error> {
        self.form(&affine.rest, on_units).add_to(on_terms, Fr::ONE);
        let (mut hidden, view) = (Vec::new(), |index: usize| public.get(index).map(|matrix| matrix.view()));
        for product in &affine.products {
            match product.matrix {
                Matrix::Public(index) => self.add_product(view(index), product, on_units, on_terms)?,
                Matrix::Hidden(index) => hidden.push(HiddenProduct {
                    index,
                    on_units: on_units.to_vec(),
                    product: product.clone(),
                }),
                Matrix::OfStep { .. } => return Err(Error::Misfit("a step's matrix without steps")),
            }
        }
        Ok(hidden)
    }

    /// Draws a coefficient for each unit of each equation, and adds the equations up.
    pub(crate) fn combine_equations(
        &self,
        public: &[Array2<i64>],
        transcript: &mut Transcript,
    ) -> Result<Equations, Error> {
        let (mut on_terms, mut hidden) = (vec![Fr::ZERO; self.terms()], Vec::new());
        let unit_point = transcript.challenges("equation units", self.side_variables());
        let mut of_steps = StepEquations { unit_point, ..StepEquations::default() };
        for (_, rule) in &self.rules {
            let Rule::Zero(zero) = rule else { continue };
            if self.is_of_steps(zero) {
                let scale = transcript.challenge("equation scale");
                of_steps.add(self, zero, scale);
                continue;
            }
            let on_units = transcript.challenges("equation weights", zero.width);
            hidden.extend(self.add_affine(zero, &on_units, public, &mut on_terms)?);
        }
        Ok(Equations { on_terms, hidden, of_steps })
    }

    /// `Σ on_lookups_l · fingerprint_l` over the lookups `l` of a row, less the keys that are implied limbs.
    pub(crate) fn combine_fingerprints(&self, fingerprint: Fingerprint, mut on_lookups: &[Fr]) -> Form {
        let mut form = Form::default();
        for Lookup { table, width, row } in self.lookups() {
            let (own, rest) = on_lookups.split_at(width);
            self.spread(&self.live_for(table), &scaled(own, tag(table).into()), &mut form);
            for (value, power) in row.iter().zip(fingerprint.coefficients()) {
                self.spread(value, &scaled(own, power), &mut form);
            }
            on_lookups = rest;
        }
        form
    }
}

/// The caller's matrix, if it has given one of this shape.
pub fn require_shape(matrix: Option<ArrayView2<i64>>, shape: [usize; 2]) -> Result<ArrayView2<i64>, Error> {
    let (matrix, [rows, columns]) = (matrix.ok_or(Error::Misfit("a matrix is missing"))?, shape);
    require_equal("the number of a matrix's rows", rows, matrix.nrows())?;
    require_equal("the number of a matrix's columns", columns, matrix.ncols()).and(Ok(matrix))
}
