//! Why a proof is refused, or cannot be made.

/// Why a proof is refused, or cannot be made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The plan fixes the length of a proof to the byte.
    #[error("it has {found} bytes where the terms call for {expected}")]
    Length {
        /// The length that the plan gives.
        expected: u64,
        /// The length of the proof.
        found: usize,
    },
    /// A point is off the curve, outside the subgroup or spelled in another way.
    #[error("it holds a point that is not in the group")]
    Point,
    /// A scalar is not reduced.
    #[error("it holds a number that is not below the group's order")]
    Scalar,
    /// The lookup challenge is the fingerprint of a table entry, so the sum of inverses means nothing.
    #[error("its lookup challenge falls on an entry of a table")]
    ZeroDenominator,
    /// Every check ends in one equation between points. Hiding leaves no way to tell which check failed.
    #[error("its equations do not hold for this model, these losses and the signed rows")]
    Equations,
    /// The caller's matrices, commitments or sums are not the ones that the plan was made for.
    #[error("the statement does not fit its plan: {0}")]
    Misfit(&'static str),
    /// A circuit, or a sum over its rows, would not mean what was written.
    #[error("\"{name}\" cannot be part of a circuit: {flaw}")]
    Flawed {
        /// The block, constraint or other part.
        name: String,
        /// What is wrong with it.
        flaw: &'static str,
    },
    /// The prover's crew stopped, for a reason of its own.
    #[error("the work was abandoned")]
    Abandoned,
    /// A cell or a matrix product of the witness does not fit 64 bits, or a value that is cut into limbs 128.
    #[error("{0} is too large to prove")]
    Overflow(String),
}
