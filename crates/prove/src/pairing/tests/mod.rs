//! Cheating provers against the pairing verifier, and the paper's literal verifier as a second opinion.

mod attacks;
mod cheat;
mod encoding;
mod forgeries;
mod literal;
