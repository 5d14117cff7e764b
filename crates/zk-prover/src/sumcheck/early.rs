//! A sumcheck with `eq` whose first rounds are read off a [grid](super::grid).

use ark_bls12_381::Fr;
use ark_ff::AdditiveGroup;
use veridl_kernels::{Lanes, enlarge};
use veridl_zk::multilinear::{eq_table, split_point};
use veridl_zk::sumcheck::Rounds;

use super::grid::{CORNERS, TiledNodes, grid};
use super::with_eq::{Summand, WithEq, message, padded_packs, unzipped};

/// Gives the sumcheck that is left, from the coefficient that the challenges so far give each corner.
type Rest<'a> = Box<dyn FnOnce(&[Fr]) -> Box<dyn Rounds + 'a> + 'a>;

pub(crate) struct Early<'a> {
    /// The coordinates of the rounds that the grid still has to answer, and the challenges of the others.
    point: Vec<Fr>,
    fixed: Vec<Fr>,
    /// The variables of the grid. Those past the sum's own are 0.
    rounds: usize,
    grid: Vec<Fr>,
    start: Option<Rest<'a>>,
    rest: Option<Box<dyn Rounds + 'a>>,
}

impl<'a> Early<'a> {
    /// The sum over `count` tiles and the fill. `bind` takes a coefficient for each corner. It gives a function from
    /// any tile's index to `Σ coefficient · node` in each of its lanes.
    pub fn new<L: Lanes, const K: usize, T: TiledNodes<L, K> + 'a, B: Fn(&T, usize) -> [L; K] + Sync>(
        mut summand: Summand<K>,
        tiles: T,
        count: usize,
        arena: &'a mut Vec<L>,
        bind: impl FnOnce(&T, &[Fr]) -> B + 'a,
    ) -> Self {
        let grid = grid(&summand, &tiles, count);
        let point = summand.point.drain(..T::ROUNDS.min(summand.point.len())).collect();
        let start: Rest = Box::new(move |corners| {
            let (bound, packs) = (bind(&tiles, corners), padded_packs(8 * count, summand.point.len()));
            enlarge(arena, K * packs, L::zero());
            Box::new(WithEq::new(
                summand,
                &mut arena.as_chunks_mut().0[..packs],
                #[inline(always)]
                |pair, nodes| *nodes = unzipped(&bound(&tiles, 2 * pair), &bound(&tiles, 2 * pair + 1)),
            ))
        });
        let mut this =
            Self { point, fixed: Vec::new(), rounds: T::ROUNDS, grid, start: Some(start), rest: None };
        this.go_on();
        this
    }

    /// Starts the rest of the sumcheck, once the grid has no round left to answer.
    fn go_on(&mut self) {
        if self.point.is_empty() {
            self.rest =
                self.start.take().map(|start| start(&eq_table(&split_point(&self.fixed, self.rounds).0)));
        }
    }
}

impl Rounds for Early<'_> {
    fn round(&mut self, claim: Fr) -> Vec<Fr> {
        if let Some(rest) = &mut self.rest {
            return rest.round(claim);
        }
        let mut sums = [Fr::ZERO; 2];
        for (coefficient, corner) in eq_table(&self.point[1..]).into_iter().zip(CORNERS) {
            let [zero, _, leading] = self.grid.as_chunks().0[corner];
            sums = [sums[0] + coefficient * zero, sums[1] + coefficient * leading];
        }
        message(claim, self.point[0], sums)
    }

    fn bind(&mut self, value: Fr) {
        if let Some(rest) = &mut self.rest {
            return rest.bind(value);
        }
        let at = |&[zero, one, leading]: &[Fr; 3]| zero + value * (one - zero - leading + value * leading);
        self.grid = self.grid.as_chunks().0.iter().map(at).collect();
        self.point.remove(0);
        self.fixed.push(value);
        self.go_on();
    }

    fn factors(&self) -> Vec<Fr> {
        self.rest.as_ref().map(|rest| rest.factors()).unwrap_or_default()
    }
}
