//! Pedersen vector commitments in G1, and the bulk curve arithmetic that proofs about them need.
//!
//! Sums of many points go through four layers: `windows` or `planes` cuts scalars into digits, `buckets` groups the points by
//! digit, `schedule` pairs them up, and `affine` adds hundreds of pairs with one inversion. Multiplying many points
//! by one scalar, as `fold` and `decode` do, goes through `jacobian`.
//!
//! None of this is constant-time: the time and memory accesses of a commitment depend on what is committed to.

mod affine;
mod buckets;
mod commit;
#[deny(clippy::indexing_slicing)]
pub(crate) mod decode;
mod fold;
mod inverse;
mod jacobian;
mod msm;
mod planes;
mod schedule;
mod windows;

pub use commit::{Blinding, commit_integers};
pub use decode::decode_points;
pub use fold::fold;
pub use msm::msm;
