//! A circuit: what must hold on every row of a table.
//!
//! The prover commits to *blocks* of integer cells, each some units wide and with one value per unit and row.
//! Constraints are equations and lookups on [`Expr`]essions over them. Rows are padded to a power of two.
//! The public column `live` is 1 on real rows and 0 on padding, and stands wherever a constant would, so a
//! padding row is all zeros.
//!
//! `builder` and `gadgets` make constraints, `flaws` refuses the ill-formed, and `forms` turns them into the
//! verifier's weights. `witness`, `wide` and `checker` are the prover's.

mod builder;
mod checker;
mod expr;
mod flaws;
mod forms;
mod gadgets;
#[cfg(test)]
mod tests;
mod wide;
mod witness;

pub use builder::{Block, Circuit};
pub(crate) use builder::{Hint, Rule, Step};
pub use checker::Broken;
pub use expr::{Affine, Expr, Matrix};
pub(crate) use expr::{Atom, Kind};
pub(crate) use forms::{Equations, Form};
pub use gadgets::{LIMB_BITS, Limb};
pub use witness::{Source, Witness};
