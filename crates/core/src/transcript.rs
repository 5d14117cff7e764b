//! The Fiat–Shamir transcript: every challenge is a hash of all that was absorbed before it.

use ark_bls12_381::Fr;
use ark_ff::{BigInt, MontFp};

use crate::encoding::Element;

/// A little-endian integer mod r. arkworks' `from_le_bytes_mod_order` takes two products for each byte past the 31st.
pub fn reduce_wide(bytes: &[u8; 64]) -> Fr {
    const TWO_TO_192: Fr = MontFp!("6277101735386680763835789423207666416102355444464034512896");
    // Three words are below r.
    let pieces = bytes.as_chunks().0.chunks(3).rev().map(|words| {
        Fr::new(BigInt(std::array::from_fn(|i| words.get(i).copied().map_or(0, u64::from_le_bytes))))
    });
    pieces.reduce(|high, low| high * TWO_TO_192 + low).unwrap_or_default()
}

/// A running hash of labelled, length-prefixed messages.
#[derive(Clone)]
pub struct Transcript(merlin::Transcript);

impl Transcript {
    /// Starts the transcript of the named protocol.
    pub fn new(protocol: &'static str) -> Self {
        Self(merlin::Transcript::new(protocol.as_bytes()))
    }

    /// Absorbs a message. Hash a large one first: SHA-256 is several times faster than this sponge.
    pub fn absorb(&mut self, label: &'static str, message: &[u8]) {
        self.absorb_count(label, message.len());
        // Merlin takes less than 4 GiB at a time.
        for chunk in message.chunks(1 << 30) {
            self.0.append_message(label.as_bytes(), chunk);
        }
    }

    /// Absorbs a size or an index.
    pub fn absorb_count(&mut self, label: &'static str, count: usize) {
        self.0.append_u64(label.as_bytes(), count as u64);
    }

    /// Absorbs a scalar or a point.
    pub fn absorb_element(&mut self, label: &'static str, element: &impl Element) {
        self.0.append_message(label.as_bytes(), &element.to_bytes());
    }

    /// Draws a scalar, uniform but for a bias below 2^-256.
    pub fn challenge(&mut self, label: &'static str) -> Fr {
        reduce_wide(&self.squeeze(label))
    }

    /// Draws `count` independent scalars.
    pub fn challenges(&mut self, label: &'static str, count: usize) -> Vec<Fr> {
        (0..count).map(|_| self.challenge(label)).collect()
    }

    /// Draws a hash of everything absorbed so far.
    pub fn digest(&mut self, label: &'static str) -> [u8; 32] {
        self.squeeze(label)
    }

    fn squeeze<const N: usize>(&mut self, label: &'static str) -> [u8; N] {
        let mut bytes = [0; N];
        self.0.challenge_bytes(label.as_bytes(), &mut bytes);
        bytes
    }
}

#[cfg(test)]
mod tests {
    use ark_ff::PrimeField;

    use super::*;

    #[test]
    fn wide_integers_reduce_as_in_arkworks() {
        let mut random = Transcript::new("test");
        for bytes in [[0; 64], [0xff; 64], random.squeeze("a"), random.squeeze("b")] {
            assert_eq!(reduce_wide(&bytes), Fr::from_le_bytes_mod_order(&bytes));
        }
    }
}
