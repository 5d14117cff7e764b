//! The verifier of the paper's two schemes. They differ only in how π_T is spelled: see [`samples`].
//!
//! `verifier` and `gradient` read [`proof`] and [`samples`], and compute with `equations`. `docs/protocol.md`
//! derives each equation.

pub mod bands;
pub mod challenges;
mod equations;
pub(crate) mod error;
mod gradient;
pub mod layout;
pub mod proof;
pub mod samples;
pub(crate) mod verifier;
