//! What must hold for every scheme. They are unit tests because a cheating party needs the crate's insides.

mod attacks;
mod damage;
mod files;
mod fixed_steps;
pub(crate) mod fixture;
pub(crate) mod relation;
pub(crate) mod robustness;
mod setup;
mod trial;
mod verdicts;
