//! The protocol for one shard, for both parties.
//!
//! It reduces the shard's lookups, sums and equations to one value of the polynomial of its committed cells. Read
//! [`run::run`] first: it lists the phases, and each takes one of the [`claims`] to the next. Phases 1 and 2 are in
//! `sums`, phases 3 to 5 in `zero_check`, and those that only a shard of steps has in `steps`.

pub mod claims;
pub mod party;
pub mod run;
mod steps;
mod sums;
mod zero_check;
