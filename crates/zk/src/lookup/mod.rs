//! Lookups by logarithmic derivatives (logUp).
//!
//! A row `(v_0, v_1, …)` of the table with tag `t` has the fingerprint `f = t + β·v_0 + β²·v_1 + …`. Every
//! looked-up row is in its table if, for random `α` and `β`,
//!
//! `Σ_lookups 1/(α − f) = Σ_entries multiplicity/(α − f)`.
//!
//! The left side is proved by GKR over a tree of fractions, so that no inverse is committed. The right side is
//! linear in the committed multiplicities, with coefficients that the verifier computes.

pub mod gkr;
pub mod table;
