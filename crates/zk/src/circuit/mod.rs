//! A circuit: what must hold on every row of a table.
//!
//! The prover commits to *blocks* of integer cells, each some units wide and with one value per unit and row.
//! Constraints are equations and lookups on expressions over them. Rows are padded to a power of two.
//! The public column `live` is 1 on real rows and 0 on padding, and stands wherever a constant would, so a
//! padding row is all zeros.
//!
//! `builder`, `gadgets` and `pool` make constraints, `flaws` refuses the ill-formed, and `forms` turns them into the
//! verifier's coefficients. `batches` and `of_steps` are for circuits whose rows come in steps, and `windows` for convolutions.

pub mod batches;
pub mod builder;
pub mod expr;
mod flaws;
pub mod forms;
pub(crate) mod gadgets;
pub(crate) mod limbs;
mod of_steps;
pub(crate) mod pool;
#[cfg(test)]
mod tests;
pub mod windows;
