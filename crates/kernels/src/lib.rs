//! Field and curve arithmetic on eight elements at a time. It holds all of VeriDL's `unsafe`, in `ifma`.
//!
//! Code is written once, generic over [`Lanes`], and [`dispatch`] picks the implementation when it runs:
//! AVX-512 IFMA where the CPU has it, arkworks elsewhere. Both give the same results. Neither is constant-time.

#[cfg(any(test, feature = "back-ends"))]
#[allow(clippy::unwrap_used, reason = "only tests run it")]
pub mod back_ends;
mod curve;
mod dispatch;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod ifma;
mod lanes;
mod portable;
mod stopwatch;
#[cfg(test)]
mod tests;

pub use curve::{Blinding, commit_integers, decode_points, fold, msm};
pub use dispatch::{dispatch, multiply_seconds};
pub use lanes::{BaseLanes, LANES, Lanes, WithLanes};
pub use stopwatch::fastest;
