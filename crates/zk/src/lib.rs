//! Commitments, sumcheck, lookups and hiding for VeriDL's zero-knowledge proofs.

mod lanes;
mod pedersen;
