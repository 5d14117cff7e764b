//! The sumchecks of the two lowest levels, which are three quarters of the tree. Their first rounds leave one node for
//! each lane of a tile.

use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, Field};
use veridl_kernels::{LANES, Lanes};
use veridl_zk::multilinear::outer;

use super::symmetric::{Family, below, multiply};
use super::tiles::{LeafTiles, Leaves, SmallTile, in_columns};
use crate::integers::Integers;
use crate::small::prepare;
use crate::sumcheck::early::Early;
use crate::sumcheck::grid::{CORNERS, EVERY_CORNER, POINTS, TiledNodes, extend};
use crate::sumcheck::with_eq::Summand;

/// Level 1 if `K` is 2, and level 2 if it is 4: a node has that many factors, and that many leaves.
pub(super) struct Bottom<'a, L: Lanes, F, const K: usize> {
    tiled: &'a LeafTiles<'a, F>,
    lambda: Fr,
    /// λ in every lane.
    in_lanes: L,
    /// For each family, the grid point and the coefficient of each row.
    rows: Vec<Vec<(usize, L)>>,
}

/// The most integers behind one factor of a lane, once the first rounds are over.
const TERMS: usize = 21;

impl<'a, L: Lanes, F: Leaves<L>, const K: usize> Bottom<'a, L, F, K> {
    /// The nodes in one lane of a tile.
    const NODES: usize = 16 / K;
    const GRID: usize = 3usize.pow(Self::NODES.ilog2());

    pub fn sumcheck(
        tiled: &'a LeafTiles<'a, F>,
        point: &[Fr],
        lambda: Fr,
        arena: &'a mut Vec<L>,
    ) -> Early<'a> {
        let rows = tiled.families.iter().map(|family| Self::rows_of(family, lambda)).collect();
        let fill = if K == 2 { [tiled.fill(1, lambda)[1] + lambda; 4] } else { tiled.fill(2, lambda) };
        let summand =
            Summand { point: point.to_vec(), outer: vec![Fr::ONE], fill: std::array::from_fn(|k| fill[k]) };
        let this = Self { tiled, lambda, in_lanes: L::splat(lambda), rows };
        Early::new(summand, this, tiled.count(), arena, |this: &Self, corners| {
            let coefficients: Vec<_> =
                this.tiled.families.iter().map(|family| this.on_integers(family, corners)).collect();
            let corners: Vec<_> = corners.iter().map(|corner| L::multiplier(*corner)).collect();
            move |this: &Self, tile| match this.tiled.small(tile) {
                Some(small) => this.bind_small(small, &coefficients[small.family]),
                None => this.bind_large(tile, &corners),
            }
        })
    }

    /// The summand is `(q0 + λ)(q1 + λ)` at level 1, and `P + λ·Q` at level 2. The rows are in the order of `put_rows`.
    fn rows_of(family: &Family, lambda: Fr) -> Vec<(usize, L)> {
        let mut coefficients = match K {
            2 => Family { offset: family.offset + lambda, ..*family }.coefficients(2, Fr::ZERO, Fr::ONE),
            _ => family.coefficients(4, Fr::ONE, lambda),
        };
        coefficients.resize(below(family.columns(), K + 1), Fr::ZERO);
        let coefficients: Vec<L> = coefficients.into_iter().map(L::splat).collect();
        let mut rows = vec![(EVERY_CORNER, coefficients[0])];
        for point in 0..Self::GRID {
            let first = if CORNERS.contains(&point) { 1 } else { below(family.columns(), 2) };
            rows.extend(coefficients[first..].iter().map(|coefficient| (point, *coefficient)));
        }
        rows
    }

    /// `child` gives the polynomials of a lane's children, two for each node.
    #[inline(always)]
    fn put_rows<const C: usize, const A: usize, const B: usize>(
        child: impl Fn(usize) -> [Integers; A],
        mut put: impl FnMut(&Integers),
    ) {
        let mut sides = [[[Integers::ZERO; POINTS]; A]; 2];
        for (side, integers) in sides.iter_mut().enumerate() {
            for (node, point) in CORNERS.into_iter().enumerate().take(Self::NODES) {
                let child = child(2 * node + side);
                for x in 1..A {
                    integers[x][point] = child[x];
                }
            }
            for integers in &mut integers[1..] {
                extend(&mut integers[..Self::GRID]);
            }
        }
        put(&Integers::ONE);
        #[expect(clippy::needless_range_loop, reason = "the point is the last of three indices")]
        for point in 0..Self::GRID {
            let mut at = [[Integers::ZERO; A]; 2];
            for x in 1..A {
                (at[0][x], at[1][x]) = (sides[0][x][point], sides[1][x][point]);
            }
            let corner = point % 3 < 2 && point / 3 % 3 < 2 && point / 9 < 2;
            let product = multiply::<C, A, B>(&at[0], &at[1], corner);
            if corner {
                product[1..below(C, 2)].iter().for_each(&mut put);
            }
            for integers in &product[below(C, 2)..] {
                put(integers);
            }
        }
    }

    /// For each factor, the coefficient of 1 and then of each integer of each node's child.
    fn on_integers(&self, family: &Family, corners: &[Fr]) -> [Vec<L::Coefficient>; K] {
        let (zero, one) = (Fr::ZERO, Fr::ONE);
        std::array::from_fn(|k| {
            let coefficients = match (K, k) {
                (2, _) => family.coefficients(1, self.lambda, one),
                (_, 0) => family.coefficients(2, one, self.lambda),
                (_, 2) => family.coefficients(2, one, zero),
                _ => family.coefficients(2, zero, one),
            };
            let (constant, rest) = coefficients.split_at(coefficients.len().min(1));
            constant.iter().copied().chain(outer(rest, corners)).map(prepare::<L>).collect()
        })
    }

    #[inline(always)]
    fn terms<const A: usize>(child: impl Fn(usize) -> [Integers; A]) -> [[[i64; LANES]; TERMS]; 2] {
        let mut terms = [[Integers::ONE.0; TERMS]; 2];
        for index in 0..2 * Self::NODES {
            for (x, integers) in child(index)[1..].iter().enumerate() {
                terms[index % 2][1 + x * Self::NODES + index / 2] = integers.0;
            }
        }
        terms
    }

    #[inline(never)]
    fn bind_small(&self, small: &SmallTile, coefficients: &[Vec<L::Coefficient>; K]) -> [L; K] {
        L::run(
            #[inline(always)]
            || {
                let terms = in_columns!(self.tiled.families[small.family], |C, LEAF, PAIR, FOUR| match K {
                    2 => Self::terms(
                        #[inline(always)]
                        |place| small.leaf::<LEAF>(place)
                    ),
                    _ => Self::terms(
                        #[inline(always)]
                        |pair| small.pair::<C, LEAF, PAIR>(pair)
                    ),
                });
                let mut node = [L::zero(); K];
                for (k, factor) in node.iter_mut().enumerate() {
                    // The factors q1 and p1 are of the second child.
                    *factor = L::combine(&coefficients[k], &terms[usize::from(k == 1 || k == 2)]);
                }
                node
            },
        )
    }

    fn bind_large(&self, tile: usize, corners: &[L::Multiplier]) -> [L; K] {
        let mut sums = [L::zero(); K];
        for (corner, coefficient) in corners.iter().enumerate() {
            for (sum, factor) in sums.iter_mut().zip(self.node(tile, corner)) {
                *sum = factor.mul_add(coefficient, sum);
            }
        }
        sums
    }
}

impl<L: Lanes, F: Leaves<L>, const K: usize> TiledNodes<L, K> for Bottom<'_, L, F, K> {
    const ROUNDS: usize = Self::NODES.ilog2() as usize;

    #[inline(always)]
    fn small(&self, tile: usize, put: impl FnMut(&Integers)) -> Option<usize> {
        let small = self.tiled.small(tile)?;
        in_columns!(self.tiled.families[small.family], |C, LEAF, PAIR, FOUR| match K {
            2 => Self::put_rows::<C, LEAF, PAIR>(
                #[inline(always)]
                |place| small.leaf(place),
                put
            ),
            _ => Self::put_rows::<C, PAIR, FOUR>(
                #[inline(always)]
                |pair| small.pair::<C, LEAF, PAIR>(pair),
                put
            ),
        });
        Some(small.family)
    }

    fn rows(&self, family: usize) -> &[(usize, L)] {
        &self.rows[family]
    }

    fn node(&self, tile: usize, corner: usize) -> [L; K] {
        if K == 2 {
            return std::array::from_fn(|k| self.tiled.large_leaf(tile, 2 * corner + k) + self.in_lanes);
        }
        let mut node = self.tiled.large_node(tile, corner);
        node[0] = node[0] + node[3] * self.in_lanes;
        std::array::from_fn(|k| node[k])
    }
}
