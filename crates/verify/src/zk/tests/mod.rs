//! What follows from the terms alone. The tests that need a prover are in `veridl-prove`.

mod convolutions;
mod costs;
mod limits;
mod recipes;
mod soundness;
