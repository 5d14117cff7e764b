//! What is particular to `zk`. The tests in `crate::tests` run on it too.

mod aids;
mod attacks;
mod back_ends;
mod builds;
mod cases;
mod cheat;
mod completeness;
mod hiding;
mod implied;
mod mocks;
mod sizes;
mod training;
