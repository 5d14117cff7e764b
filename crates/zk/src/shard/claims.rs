//! What is left to show after each phase of a shard, in the order of the phases.
//!
//! `i` is a row, `l` a lookup and `u` a term. Term `u` is `A_u·B_u`, with `B_u = 1` if it is no product, and `K_u` is its
//! coefficient. `T̃` is the multilinear polynomial of a table `T`.

use ark_bls12_381::Fr;

use crate::circuit::forms::StepEquations;
use crate::hiding::hidden::Hidden;
use crate::implied::LimbSum;
use crate::question::Column;
use crate::stepwise::{LinearSum, Product};

/// `Σ_i eq(row_point, i) · Σ_l on_lookups_l · fingerprint_l(i) = value`, where `on_lookups_l = eq(lookup_point, l)`.
pub(super) struct FingerprintClaim<'a> {
    pub row_point: Vec<Fr>,
    pub lookup_point: Vec<Fr>,
    pub on_lookups: Vec<Fr>,
    /// The implied limbs that count in this sum. Any other counts as zero.
    pub limbs: Vec<LimbSum<'a>>,
    pub value: Hidden,
}

/// `Σ_i eq(row_point, i) · equations(i) = value`, for the equations or the definitions with a step's matrices.
pub(super) struct StepEquationsClaim {
    pub equations: StepEquations,
    pub row_point: Vec<Fr>,
    pub value: Hidden,
}

/// `Σ products + (the sums of rest) = rest.value`. Only a shard of steps has such products.
pub(super) struct ProductsClaim<'a> {
    pub products: Vec<Product<'a>>,
    /// `Σ products`, on the prover's side.
    pub total: Option<Fr>,
    pub rest: RowSumClaim,
}

/// `Σ_i Σ left(i)·right(i) + Σ linear + Σ batch openings = value`. The question has the pairs and the openings.
pub(super) struct RowSumClaim {
    pub linear: Vec<LinearSum>,
    pub value: Hidden,
}

/// At `row_point`, each column has the value beside it, and the summands of the linear sums add up to `of_linear`.
pub(super) struct FactorsClaim<'a> {
    pub row_point: Vec<Fr>,
    pub factors: Vec<(Column<'a>, Hidden)>,
    pub linear: Vec<LinearSum>,
    /// It includes the batch openings, and is `None` in a shard that can have neither.
    pub of_linear: Option<Hidden>,
}

/// The coefficients `K` of the terms: `public`, plus what comes through the hidden matrices.
pub(super) struct TermCoefficients {
    pub public: Vec<Fr>,
    pub on_keys: KeyCoefficients,
}

/// The key of lookup `l` has the coefficient `scale · eq(point, l)`. An implied limb hands that to its definition.
pub(crate) struct KeyCoefficients {
    pub point: Vec<Fr>,
    pub scale: Fr,
}

/// `Σ_i eq(row_point, i) · Σ_u K_u·A_u(i)·B_u(i) = value`.
pub(super) struct ZeroCheckClaim {
    pub row_point: Vec<Fr>,
    pub on_terms: TermCoefficients,
    pub value: Hidden,
}

/// `Σ_u K_u·Ã_u(row_point)·B̃_u(row_point) = value`.
pub(super) struct TermsClaim {
    pub row_point: Vec<Fr>,
    pub on_terms: TermCoefficients,
    pub value: Hidden,
}

/// `Σ_u at_terms_u · Ã_u(row_point) = left`, and `Σ_u at_terms_u · B̃_u(row_point) = right`.
pub(super) struct OperandsClaim {
    pub row_point: Vec<Fr>,
    pub at_terms: Vec<Fr>,
    pub left: Hidden,
    pub right: Hidden,
}

/// `Σ σ·M·input = value` over the products with hidden matrices, where term `u` has the value `eq(term_point, u)`.
/// The question has an equation's σ, and `on_keys` gives a definition's.
pub(crate) struct HiddenClaim {
    pub term_point: Vec<Fr>,
    pub on_keys: KeyCoefficients,
    pub value: Hidden,
}

/// The polynomial of the cells under the shard's commitments has `value` at `point`.
pub struct CellsClaim {
    pub point: Vec<Fr>,
    pub value: Hidden,
    /// In a shard of steps, the value there of the batches that it reads, which another part's commitments hold.
    pub of_batches: Option<Hidden>,
}
