//! The hiding layer, under everything else.
//!
//! The prover commits to one-time pads before any challenge, and sends each scalar `v` as `m = v + pad`. The
//! verifier cannot compute with `v`, so it computes with the affine form `m − pad`, a [`Hidden`](hidden::Hidden). Its checks
//! become linear relations on the pads, which the opening proves at the end. Both parties run the same
//! protocol code over a [`Channel`](channel::Channel).

pub mod channel;
pub mod hidden;
