//! Adds many pairs of affine points with one inversion between them (Montgomery's trick).
//!
//! With λ = (y₂ − y₁)/(x₂ − x₁), the sum is x₃ = λ² − x₁ − x₂ and y₃ = λ(x₁ − x₃) − y₁. Sharing the inversion
//! adds three products, which makes five products and a square in all.

use std::array::from_fn;
use std::hint::select_unpredictable;

use ark_bls12_381::{Fq, G1Affine, G1Projective};
use ark_ec::CurveGroup;
use ark_ff::Field;
use rayon::prelude::*;

use super::inverse::invert_all;
use crate::lanes::{BaseLanes, LANES, Lanes};

/// x and y. As in arkworks, the identity is (0, 0).
pub type Point<L> = [<<L as Lanes>::Base as BaseLanes>::Stored; 2];

/// Puts points into the form that an [`Adder`] reads.
pub fn prepare<L: Lanes>(points: &[G1Affine]) -> Vec<Point<L>> {
    let mut prepared = vec![Point::<L>::default(); points.len()];
    prepared.par_chunks_mut(LANES).zip(points.par_chunks(LANES)).with_min_len(128).for_each(
        |(prepared, block)| {
            let [x, y] = coordinates::<L::Base>(block).each_ref().map(BaseLanes::scatter);
            prepared.iter_mut().enumerate().for_each(|(i, point)| *point = [x[i], y[i]]);
        },
    );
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
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Handle(u32);

impl Handle {
    /// Names no point.
    pub const NONE: Self = Self(u32::MAX);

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

/// One addition. All operands of a batch are read before any sum is written.
#[derive(Clone, Copy, Default)]
pub struct Pair {
    pub operands: [Handle; 2],
    pub sum: Handle,
}

/// Eight additions that wait for the inversion.
#[derive(Clone, Copy)]
struct Block<B> {
    sums: [Handle; LANES],
    x1: B,
    x2: B,
    y1: B,
    /// y₂ − y₁, times x₂ − x₁ of all earlier blocks.
    scaled_rise: B,
}

/// A table of points, and the sums made from them. Handles count through the table and then the sums.
pub struct Adder<'a, L: Lanes> {
    table: &'a [Point<L>],
    sums: Vec<Point<L>>,
    blocks: Vec<Block<L::Base>>,
}

impl<'a, L: Lanes> Adder<'a, L> {
    pub fn new(table: &'a [Point<L>]) -> Self {
        Self { table, sums: Vec::new(), blocks: Vec::new() }
    }

    /// The index of the first point that may be written.
    pub fn first_sum(&self) -> usize {
        self.table.len()
    }

    /// Does a batch of additions, whose sums have indices below `end`. Any points on the curve will do.
    pub fn add(&mut self, pairs: &[Pair], end: usize) {
        self.sums.resize(self.sums.len().max(end - self.table.len()), Default::default());
        L::run(
            #[inline(always)]
            || self.add_batch(pairs),
        );
    }

    /// The points that `handles` name.
    pub fn read(&self, handles: &[Handle]) -> Vec<G1Affine> {
        let mut points = Vec::with_capacity(handles.len());
        let [mut x, mut y] = [L::Base::splat(Fq::ONE); 2];
        for block in handles.chunks(LANES) {
            self.gather(padded(block), [&mut x, &mut y]);
            let (x, y) = (x.to_elements(), y.to_elements());
            points.extend((0..block.len()).map(|i| G1Affine::new_unchecked(x[i], y[i])));
        }
        points
    }

    #[inline(always)]
    fn add_batch(&mut self, pairs: &[Pair]) {
        let mut exceptions = Vec::new();
        let one = L::Base::splat(Fq::ONE);
        // The running product, and then its inverse, goes back and forth between two places.
        let ([mut first, mut second], [mut y2, mut slope]) = ([one; 2], [one; 2]);
        let (mut product, mut next) = (&mut first, &mut second);
        let mut blocks = std::mem::take(&mut self.blocks);
        let blank = Block { sums: Default::default(), x1: one, x2: one, y1: one, scaled_rise: one };
        blocks.resize(blocks.len().max(pairs.len().div_ceil(LANES)), blank);
        let mut filled = 0;
        // Points are fetched two blocks ahead, half of them during each product.
        let ahead = |half: usize| pairs.as_chunks::<{ LANES / 2 }>().0.get(half + 4);
        for (index, pairs) in pairs.chunks(LANES).enumerate() {
            let (pairs, block) = (padded(pairs), &mut blocks[filled]);
            self.gather(pairs.map(|pair| pair.operands[0]), [&mut block.x1, &mut block.y1]);
            self.gather(pairs.map(|pair| pair.operands[1]), [&mut block.x2, &mut y2]);
            // The formula fails for the identity and for equal or opposite points.
            if block.x1.may_be_zero_or_equal(&block.x2) {
                exceptions.extend(pairs);
                continue;
            }
            block.sums = pairs.map(|pair| pair.sum);
            self.prefetch(ahead(2 * index));
            block.scaled_rise.set_product(product, &y2.difference(&block.y1));
            self.prefetch(ahead(2 * index + 1));
            next.set_product(product, &block.x2.difference(&block.x1));
            (product, next) = (next, product);
            filled += 1;
        }
        if !exceptions.is_empty() {
            self.add_exceptions(&exceptions);
        }

        let mut inverse = product;
        *inverse = L::Base::from_elements(invert_all(inverse.to_elements()));
        for block in blocks[..filled].iter().rev() {
            slope.set_product(&block.scaled_rise, inverse.as_factor());
            next.set_product(inverse, &block.x2.difference(&block.x1));
            (inverse, next) = (next, inverse);
            let x3 = slope.square_minus(&block.x1, &block.x2);
            let y3 = slope.times_minus(&block.x1.difference(&x3), &block.y1);
            let (x3, y3) = (x3.scatter(), y3.scatter());
            for (i, sum) in block.sums.iter().enumerate() {
                self.sums[sum.index() - self.table.len()] = [x3[i], y3[i]];
            }
        }
        self.blocks = blocks;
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
        let (index, first_sum) = (handle.index(), self.table.len());
        let (points, first) =
            select_unpredictable(index < first_sum, (self.table, 0), (&self.sums, first_sum));
        &points[index - first]
    }

    #[inline(always)]
    fn prefetch(&self, pairs: Option<&[Pair; LANES / 2]>) {
        let Some(pairs) = pairs else { return };
        for pair in pairs {
            L::prefetch(self.point(pair.operands[0]));
            L::prefetch(self.point(pair.operands[1]));
        }
    }

    #[inline(always)]
    fn gather(&self, handles: [Handle; LANES], [x, y]: [&mut L::Base; 2]) {
        let mut points = [self.point(handles[0]); LANES];
        let mut negated = 0;
        for (i, handle) in handles.into_iter().enumerate() {
            points[i] = self.point(handle);
            negated |= (handle.0 as u8 & 1) << i;
        }
        x.gather(points.map(|point| &point[0]));
        y.gather(points.map(|point| &point[1]));
        if negated != 0 {
            y.negate(negated);
        }
    }
}
