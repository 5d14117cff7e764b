//! Adds many pairs of affine points with one inversion between them (Montgomery's trick).
//!
//! With λ = (y₂ − y₁)/(x₂ − x₁), the sum is x₃ = λ² − x₁ − x₂ and y₃ = λ(x₁ − x₃) − y₁. Sharing the inversion
//! adds three products, which makes five products and a square in all.

use std::array::from_fn;

use ark_bls12_381::{Fq, G1Affine, G1Projective};
use ark_ec::CurveGroup;
use ark_ff::{Field, serial_batch_inversion_and_mul};

use crate::lanes::{BaseLanes, LANES, Lanes};

/// Pairs that share an inversion: enough to make it cheap, few enough to stay in the second-level cache.
const BATCH: usize = 2048;
/// How many pairs ahead of the arithmetic their points are fetched.
const LOOK_AHEAD: usize = 2 * LANES;

/// x and y. As in arkworks, the identity is (0, 0).
pub type Point<L> = [<<L as Lanes>::Base as BaseLanes>::Stored; 2];

/// Puts points into the form that an [`Adder`] reads.
pub fn prepare<L: Lanes>(points: &[G1Affine]) -> Vec<Point<L>> {
    let mut prepared = Vec::with_capacity(points.len());
    for block in points.chunks(LANES) {
        let [x, y] = coordinates::<L::Base>(block).map(BaseLanes::scatter);
        prepared.extend((0..block.len()).map(|i| [x[i], y[i]]));
    }
    prepared
}

/// The x and y of one to eight points.
pub fn coordinates<B: BaseLanes>(points: &[G1Affine]) -> [B; 2] {
    let points = padded(points);
    [points.map(|point| point.x), points.map(|point| point.y)].map(B::from_elements)
}

/// Fills spare lanes by repeating the last item.
#[inline(always)]
pub fn padded<T: Copy>(items: &[T]) -> [T; LANES] {
    items.try_into().unwrap_or_else(|_| from_fn(|i| items[i.min(items.len() - 1)]))
}

/// Names a point that an [`Adder`] holds, or its negative.
#[derive(Clone, Copy, Default)]
pub struct Handle(u32);

impl Handle {
    pub fn new(index: usize) -> Self {
        Self((index as u32) << 1)
    }

    pub fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }

    pub fn index(self) -> usize {
        (self.0 >> 1) as usize
    }
}

/// One addition. `sum` may overwrite an operand, but no point that another pair reads.
#[derive(Clone, Copy)]
pub struct Pair {
    pub operands: [Handle; 2],
    pub sum: Handle,
}

/// A table of points, and the sums made from them. Handles count through the table and then the sums.
pub struct Adder<'a, L: Lanes> {
    table: &'a [Point<L>],
    sums: Vec<Point<L>>,
    /// Each block of eight pairs, with the product of x₂ − x₁ over the blocks before it.
    blocks: Vec<([Pair; LANES], L::Base)>,
}

impl<'a, L: Lanes> Adder<'a, L> {
    pub fn new(table: &'a [Point<L>]) -> Self {
        Self { table, sums: Vec::new(), blocks: Vec::new() }
    }

    /// The index of the first point that may be written.
    pub fn first_sum(&self) -> usize {
        self.table.len()
    }

    /// Does the additions, all of whose sums have indices below `end`. Any points on the curve will do.
    pub fn add(&mut self, pairs: &[Pair], end: usize) {
        self.sums.resize(self.sums.len().max(end - self.table.len()), Default::default());
        let size = pairs.len().div_ceil(pairs.len().div_ceil(BATCH).max(1)).next_multiple_of(LANES);
        for batch in pairs.chunks(size.max(1)) {
            L::run(
                #[inline(always)]
                || self.add_batch(batch),
            );
        }
    }

    /// The points that `handles` name.
    pub fn read(&self, handles: &[Handle]) -> Vec<G1Affine> {
        let mut points = Vec::with_capacity(handles.len());
        for block in handles.chunks(LANES) {
            let (x, y) = (self.x(padded(block)).to_elements(), self.y(padded(block)).to_elements());
            points.extend((0..block.len()).map(|i| G1Affine::new_unchecked(x[i], y[i])));
        }
        points
    }

    #[inline(always)]
    fn add_batch(&mut self, pairs: &[Pair]) {
        let mut exceptions = Vec::new();
        let mut product = L::Base::splat(Fq::ONE);
        self.blocks.clear();
        for (at, block) in pairs.chunks(LANES).enumerate() {
            self.prefetch(pairs.get(at * LANES + LOOK_AHEAD..).unwrap_or_default());
            let block = padded(block);
            let (x1, x2) = (self.x(operand(&block, 0)), self.x(operand(&block, 1)));
            let run = x2 - x1;
            // The formula fails for the identity and for equal or opposite points.
            if x1.may_have_zero() | x2.may_have_zero() | run.may_have_zero() {
                exceptions.extend(block);
            } else {
                self.blocks.push((block, product));
                product = product * run;
            }
        }

        let mut inverses = product.to_elements();
        serial_batch_inversion_and_mul(&mut inverses, &Fq::ONE);
        let mut inverse = L::Base::from_elements(inverses);
        for at in (0..self.blocks.len()).rev() {
            let (block, earlier) = &self.blocks[at];
            let (left, right) = (operand(block, 0), operand(block, 1));
            let (x1, x2, y1, y2) = (self.x(left), self.x(right), self.y(left), self.y(right));
            let run_inverse = inverse * *earlier;
            inverse = inverse * (x2 - x1);
            let slope = (y2 - y1) * run_inverse;
            let x3 = slope.square() - (x1 + x2);
            let y3 = slope * (x1 - x3) - y1;
            let (x3, y3) = (x3.scatter(), y3.scatter());
            for (i, pair) in block.iter().enumerate() {
                self.sums[pair.sum.index() - self.table.len()] = [x3[i], y3[i]];
            }
        }
        if !exceptions.is_empty() {
            self.add_exceptions(&exceptions);
        }
    }

    /// Complete, and a few times slower.
    #[cold]
    fn add_exceptions(&mut self, pairs: &[Pair]) {
        let operands = self.read(&pairs.iter().flat_map(|pair| pair.operands).collect::<Vec<_>>());
        let sums: Vec<G1Projective> = operands.chunks(2).map(|both| both[0] + both[1]).collect();
        for (pair, sum) in pairs.iter().zip(prepare::<L>(&G1Projective::normalize_batch(&sums))) {
            self.sums[pair.sum.index() - self.table.len()] = sum;
        }
    }

    #[inline(always)]
    fn point(&self, handle: Handle) -> &Point<L> {
        let index = handle.index();
        self.table.get(index).unwrap_or_else(|| &self.sums[index - self.table.len()])
    }

    #[inline(always)]
    fn prefetch(&self, pairs: &[Pair]) {
        for handle in pairs.iter().take(LANES).flat_map(|pair| pair.operands) {
            self.point(handle).iter().for_each(L::Base::prefetch);
        }
    }

    #[inline(always)]
    fn x(&self, handles: [Handle; LANES]) -> L::Base {
        L::Base::gather(from_fn(|i| &self.point(handles[i])[0]))
    }

    #[inline(always)]
    fn y(&self, handles: [Handle; LANES]) -> L::Base {
        let y = L::Base::gather(from_fn(|i| &self.point(handles[i])[1]));
        let negated = handles.iter().rev().fold(0, |lanes, handle| lanes << 1 | (handle.0 & 1) as u8);
        if negated == 0 { y } else { y.negate(negated) }
    }
}

#[inline(always)]
fn operand(block: &[Pair; LANES], side: usize) -> [Handle; LANES] {
    from_fn(|i| block[i].operands[side])
}
