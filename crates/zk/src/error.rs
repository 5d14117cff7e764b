//! Why a proof is refused, or cannot be made.

/// Why a proof is refused, or cannot be made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The plan fixes the length of a proof to the byte.
    #[error("it has {found} bytes where the terms call for {expected}")]
    Length { expected: u64, found: usize },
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
    /// A count or a length is not the one that the plan was made for.
    #[error("the statement does not fit its plan: {what} is {found} where {expected} is expected")]
    Mismatch { what: &'static str, expected: usize, found: usize },
    /// A list is too short for the plan.
    #[error("the statement does not fit its plan: it has {found} {what} where at least {least} are expected")]
    TooFew { what: &'static str, least: usize, found: usize },
    /// No plan has this size.
    #[error("{what} is {found} where a power of two from {least} to {most} is expected")]
    Size { what: &'static str, least: usize, most: usize, found: usize },
    /// The statement does not fit the plan, in a way that no number describes.
    #[error("the statement does not fit its plan: {0}")]
    Misfit(&'static str),
    /// The named block, constraint or sum would not mean what was written.
    #[error("\"{name}\" cannot be part of a circuit: {flaw}")]
    Flawed { name: String, flaw: &'static str },
    /// The prover's executor stopped, for a reason of its own.
    #[error("the work was abandoned")]
    Abandoned,
    /// A cell or a matrix product of the witness does not fit 64 bits, or a value to be cut into limbs does not fit 128.
    #[error("{0} is too large to prove")]
    Overflow(String),
}

pub fn require_equal(what: &'static str, expected: usize, found: usize) -> Result<(), Error> {
    if found == expected { Ok(()) } else { Err(Error::Mismatch { what, expected, found }) }
}

pub(crate) fn require_size(what: &'static str, least: usize, most: usize, found: usize) -> Result<(), Error> {
    let fits = found.is_power_of_two() && (least..=most).contains(&found);
    if fits { Ok(()) } else { Err(Error::Size { what, least, most, found }) }
}
