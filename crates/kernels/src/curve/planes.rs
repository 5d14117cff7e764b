//! How many of a vector's low bits are worth taking from every cell.
//!
//! Bit j of all the cells is a *plane*. One addition puts a generator into the bucket for a dozen planes, whichever
//! vectors those belong to. So a vector of single bits costs a twelfth of one of 12-bit cells.

/// The cells that the choice is made from. It decides only how fast a commitment is.
const SAMPLES: usize = 256;
/// The cost of an addition for the rest of a cell, in planes, and the bits that it takes care of.
const REST_COST: usize = 16;
const REST_BITS: u32 = 10;

/// A cell is its low `bits` bits, plus 2^bits times a rest that is mostly zero.
#[derive(Clone, Copy)]
pub struct Planes {
    /// From 1 to 63.
    pub bits: u32,
    /// Whether the highest of them counts negatively.
    pub signed: bool,
}

impl Planes {
    pub fn of(cells: &[i64]) -> Self {
        // How many samples need each number of bits: without a sign, and with one.
        let mut lengths = [[0; 65]; 2];
        for cell in cells.iter().step_by((cells.len() / SAMPLES) | 1) {
            lengths[0][64 - cell.leading_zeros() as usize] += 1;
            lengths[1][64 - (cell ^ cell << 1).leading_zeros() as usize] += 1;
        }
        let samples: usize = lengths[0].iter().sum();
        let cost = |planes: &Self| {
            let longer = (0..).zip(lengths[usize::from(planes.signed)]).skip(planes.bits as usize + 1);
            let rests = longer.map(|(length, count): (u32, usize)| {
                count * (length - planes.bits).div_ceil(REST_BITS) as usize
            });
            samples * planes.bits as usize + REST_COST * rests.sum::<usize>()
        };
        let longest = lengths[1].iter().rposition(|count| *count > 0).unwrap_or(0).clamp(1, 63) as u32;
        let all = (1..=longest).flat_map(|bits| [false, true].map(|signed| Self { bits, signed }));
        all.min_by_key(cost).unwrap_or(Self { bits: 1, signed: false })
    }

    /// The rests that are not zero, and their places.
    #[inline(always)]
    pub fn rests(self, cells: &[i64]) -> (Vec<i64>, Vec<usize>) {
        const RUN: usize = 16;
        let (half, mut rests) = (i64::from(self.signed) << (self.bits - 1), (Vec::new(), Vec::new()));
        for (run, cells) in cells.chunks(RUN).enumerate() {
            if cells.iter().fold(0, |all, cell| all | cell.wrapping_add(half)) >> self.bits != 0 {
                let rest = |cell: &i64| (cell >> self.bits) + i64::from(cell & half != 0);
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
