//! Fixed-point encoding, keys, signatures, transcripts and pairing checks for VeriDL.

pub mod defence;
pub mod encoding;
pub mod fixed;
pub mod transcript;
