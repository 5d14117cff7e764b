//! What a prover is given beyond the statement.

use veridl_zk::Vector;

use crate::secret::Secret;
use crate::witness::source::Source;

/// Gets the work done and the work in all, in cells.
pub type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// What the prover knows beyond the statement.
#[derive(Clone, Copy)]
pub struct Knowledge<'a> {
    /// One source for each part.
    pub sources: &'a [&'a dyn Source],
    /// The secret that [`crate::commit_signed`] was given.
    pub signed_secret: &'a Secret,
    /// The prover's own secret, for this statement and this witness alone.
    pub secret: &'a Secret,
    /// The committed vector whose sum the statement asserts, if there is one.
    pub vector: Option<&'a Vector>,
}
