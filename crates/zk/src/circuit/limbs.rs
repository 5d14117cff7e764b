//! The sizes of the pieces that values are cut into for their range checks.

use serde::Serialize;

/// The sizes of a circuit's limbs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Limbs {
    /// The bits of an ordinary limb.
    pub bits: u32,
    /// The most bits, besides its sign, of the signed limb on top of a value. It is at least `bits`.
    pub top_bits: u32,
    /// Whether the lowest limb of what a rounding drops is only looked up, and not committed.
    pub implied: bool,
}

/// The sizes of format 1, which must not change.
impl Default for Limbs {
    fn default() -> Self {
        Self { bits: 12, top_bits: 14, implied: false }
    }
}

impl Limbs {
    /// The sizes of the fewest ordinary limbs that have exactly `bits` bits between them.
    pub fn sizes(self, bits: u32) -> Vec<u32> {
        let size = self.bits.max(1);
        (0..bits).step_by(size as usize).map(|low| size.min(bits - low)).collect()
    }

    /// For the integers in `[−2^bits, 2^bits)`: the ordinary limbs, and the bits of the signed one over them.
    pub fn signed(self, bits: u32) -> (Vec<u32>, u32) {
        let low = bits.saturating_sub(self.top_bits).next_multiple_of(self.bits.max(1)).min(bits);
        (self.sizes(low), bits - low)
    }
}
