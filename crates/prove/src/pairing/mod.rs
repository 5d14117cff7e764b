//! The paper's two schemes. They differ only in how π_T is spelled: see [`samples`].
//!
//! The owner runs [`owner`] and the server [`prover`]. A verifier runs [`verifier`] and [`gradient`], which read
//! [`proof`] and [`samples`] and compute with [`equations`]. `docs/protocol.md` derives each equation.

mod bands;
mod challenges;
mod equations;
mod error;
mod gradient;
mod intern;
mod owner;
mod proof;
mod prover;
mod samples;
#[cfg(test)]
mod tests;
mod verifier;

pub use error::PairingError;
pub(crate) use owner::{distinct, sign_rows};
pub(crate) use proof::{body_bytes, distinct_is_possible};
pub(crate) use prover::{prove, prover_needs};
pub(crate) use verifier::verify;
