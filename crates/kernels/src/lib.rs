//! Field and curve arithmetic on eight elements at a time. It holds all of VeriDL's `unsafe`, in `avx2/vector.rs`,
//! `ifma/avx512.rs` and `pages.rs`.
//!
//! Code is written once, generic over [`Lanes`], and [`dispatch`] picks the [`BackEnd`] when it runs. All give the
//! same results. None is constant-time.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(any(test, feature = "back-ends"))]
#[allow(clippy::unwrap_used, reason = "only tests run it")]
pub mod back_ends;
mod curve;
mod dispatch;
#[cfg(any(test, target_arch = "x86_64"))]
mod ifma;
mod lanes;
mod pages;
mod portable;
#[cfg(any(test, target_arch = "x86_64"))]
mod prime;
mod stopwatch;
#[cfg(test)]
mod tests;
mod unrolled;

pub use curve::{Blinding, commit_integers, decode_points, fold, msm};
pub use dispatch::{BackEnd, ChoiceError, dispatch};
pub use lanes::{BaseLanes, LANES, Lanes, WithLanes};
pub use pages::{enlarge, keep_freed_blocks};
pub use portable::{IntegerSum, dot};
pub use stopwatch::{Pace, typical_seconds};
