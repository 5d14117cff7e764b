//! Pedersen vector commitments in G1, and the bulk curve arithmetic that proofs about them need.
//!
//! Sums of many points go through three layers: `windows` cuts scalars into digits, `buckets` sorts the points by
//! digit and pairs them up, and `affine` adds thousands of pairs with one inversion. Multiplying many points by
//! one scalar, as `fold` and `decode` do, goes through `jacobian`.
//!
//! None of this is constant-time: the time and memory accesses of a commitment depend on what is committed to.

mod affine;
mod buckets;
mod decode;
mod fold;
mod generators;
mod jacobian;
mod msm;
#[cfg(test)]
mod tests;
mod windows;

pub use decode::decode_points;
pub use fold::fold;
pub use generators::{Generators, MAX_WIDTH};
pub use msm::msm;
