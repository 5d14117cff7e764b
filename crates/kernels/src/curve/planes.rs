//! How many of a vector's low bits are worth taking from every cell.
//!
//! Bit j of all the cells is a *plane*. One addition puts a generator into the bucket for a dozen planes, whichever
//! vectors those belong to. So a vector of single bits costs a twelfth of one of 12-bit cells.

use super::buckets::Place;

/// The most planes of a vector, which keeps a rest within 64 bits.
const LONGEST: u32 = 62;
/// The cells that the choice is made from. It decides only how fast a commitment is.
const SAMPLES: usize = 256;
/// The cost of an addition for the rest of a cell, in planes, and the bits that it takes care of.
const REST_COST: usize = 16;
const REST_BITS: u32 = 10;

/// A cell is what its low `bits` bits stand for, plus 2^bits times a rest that is mostly zero.
#[derive(Clone, Copy)]
pub struct Planes {
    /// From 1 to 62.
    pub bits: u32,
    /// What the highest of them stands for, besides itself: ones from there up to this bit. That is 64 for small
    /// numbers of either sign, less for the limbs of such numbers, and `bits` for no ones at all.
    pub extent: u32,
}

impl Planes {
    pub fn of(cells: &[i64]) -> Self {
        let samples: Vec<i64> = cells.iter().copied().step_by((cells.len() / SAMPLES) | 1).collect();
        let length = 64 - samples.iter().fold(0, |all, cell| all | cell).leading_zeros();
        let extent = if length > LONGEST { 64 } else { length.max(1) };
        // How many samples need each number of bits: as they are, and as signed numbers of `extent` bits.
        let mut lengths = [[0; 65]; 2];
        for cell in &samples {
            let signed = cell << (64 - extent) >> (64 - extent);
            lengths[0][64 - cell.leading_zeros() as usize] += 1;
            lengths[1][64 - (signed ^ signed << 1).leading_zeros() as usize] += 1;
        }
        let cost = |&Self { bits, extent }: &Self| {
            let longer = (0..).zip(lengths[usize::from(extent > bits)]).skip(bits as usize + 1);
            let rests = longer
                .map(|(length, count): (u32, usize)| count * (length - bits).div_ceil(REST_BITS) as usize);
            samples.len() * bits as usize + REST_COST * rests.sum::<usize>()
        };
        let longest = lengths[1].iter().rposition(|count| *count > 0).unwrap_or(0) as u32;
        let longest = if extent == 64 { longest.clamp(1, LONGEST) } else { extent };
        let all = (1..=longest).flat_map(|bits| [bits, extent].map(|extent| Self { bits, extent }));
        all.min_by_key(cost).unwrap_or(Self { bits: 1, extent: 1 })
    }

    /// The place of each plane, for result `output`.
    pub fn places(self, output: usize) -> impl Iterator<Item = Place> {
        let end = move |shift| if shift + 1 == self.bits { self.extent } else { shift + 1 };
        (0..self.bits).map(move |shift| Place {
            output,
            shift,
            end: Some(end(shift)).filter(|end| *end < 64),
        })
    }

    /// The rests that are not zero, and their places.
    #[inline(always)]
    pub fn rests(self, cells: &[i64]) -> (Vec<i64>, Vec<usize>) {
        const RUN: usize = 16;
        let Self { bits, extent } = self;
        // The ones that the highest bit stands for.
        let ones = 1i64.unbounded_shl(extent).wrapping_sub(1 << bits);
        let sign = |cell: i64| -((cell.cast_unsigned() >> (bits - 1) & 1).cast_signed());
        let mut rests = (Vec::new(), Vec::new());
        for (run, cells) in cells.chunks(RUN).enumerate() {
            if cells.iter().fold(0, |all, &cell| all | (cell ^ (ones & sign(cell)))) >> bits != 0 {
                let rest = |&cell: &i64| (cell >> bits) - (ones >> bits & sign(cell));
                rests.extend(cells.iter().map(rest).zip(run * RUN..).filter(|(rest, _)| *rest != 0));
            }
        }
        rests
    }
}

/// The planes that share the buckets of vectors this wide: an addition for each cell, and one more for each bucket.
pub fn per_window(width: usize) -> usize {
    (1..=12).min_by_key(|planes| ((width + (1 << planes)) << 8) / planes).unwrap_or(1)
}
