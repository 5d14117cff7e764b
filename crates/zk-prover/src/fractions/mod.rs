//! The prover's tree of fractions.
//!
//! Level n has a node for each 2^n leaves. `tree` stores the levels from 4 up. Those below are computed whenever they
//! are needed, from `tiles` of small integers: `symmetric` has that arithmetic, and `bottom` the sumchecks of levels 1
//! and 2. `denominators` gives a shard's leaves.

mod bottom;
pub(crate) mod denominators;
pub(crate) mod symmetric;
pub(crate) mod tiles;
pub(crate) mod tree;
