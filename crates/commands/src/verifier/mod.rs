//! `veridl-verifier`: checks a proof, without the rows.

mod program;
mod verify;

pub use program::Verifier;
