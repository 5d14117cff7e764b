//! The owner's and the server's parts of the paper's two schemes.

pub(crate) mod owner;
pub(crate) mod prover;
#[cfg(test)]
mod tests;
