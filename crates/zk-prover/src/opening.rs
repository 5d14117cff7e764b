//! The prover's side of the opening.

use ark_bls12_381::{Fr, G1Affine};
use ark_ec::CurveGroup;
use ark_ff::{AdditiveGroup, Field};
use rayon::prelude::*;
use veridl_kernels::msm;
use veridl_zk::generators::Generators;
use veridl_zk::hiding::channel::Side;
use veridl_zk::multilinear::{add_scaled, dot, eq, eq_table, scaled, variables};
use veridl_zk::opening::{Claim, Folded, Term, Weights, challenge, fold};
use veridl_zk::sumcheck::Rounds;
use veridl_zk::{Error, PIECE, Vector};

use crate::secret::Secret;
use crate::sumcheck::dense::Dense;

/// What a commitment hides.
#[derive(Clone)]
pub(crate) struct Opened {
    pub values: Vec<Fr>,
    pub blind: Fr,
}

impl Opened {
    /// What the term's combination of a vector's commitments hides.
    pub fn of_pieces(vector: &Vector, term: &Term) -> Self {
        let mut opened = Self { values: vec![Fr::ZERO; PIECE], blind: Fr::ZERO };
        for ((values, blind), (_, weight)) in vector.pieces().zip(&term.commitment) {
            opened.values.iter_mut().zip(values).for_each(|(sum, value)| *sum += Fr::from(*value) * weight);
            opened.blind += blind * weight;
        }
        opened
    }
}

/// The opening's randomness.
pub(crate) struct Pads {
    /// The pads of its sumcheck, and the blinds of their commitments.
    pub values: Vec<Fr>,
    pub blinds: Vec<Fr>,
    /// d and d′, then the blinds of each round's L and R.
    pub nonces: Vec<Fr>,
}

impl Pads {
    pub fn new(secret: &Secret, generators: &Generators) -> Self {
        let count = 2 * variables(generators.width());
        Self {
            values: secret.scalars("opening pads", 0, count),
            blinds: secret.scalars("opening pad blinds", 0, count),
            nonces: secret.scalars("opening nonces", 0, count + 2),
        }
    }

    pub fn commit(&self, generators: &Generators) -> Vec<G1Affine> {
        let pads = self.values.par_iter().zip(&self.blinds);
        pads.map(|(pad, blind)| (generators.value() * pad + generators.blinding() * blind).into_affine())
            .collect()
    }
}

/// The sumcheck over all vectors. There is one for each shard, so no copies are kept while they are large.
struct Folding<'a> {
    terms: &'a [Term],
    opened: &'a [Opened],
    fixed: Vec<Fr>,
    small: Option<Dense<2>>,
}

/// The rounds that start from the vectors themselves.
const ROUNDS_WITHOUT_COPIES: usize = 3;

impl Folding<'_> {
    /// Each vector and its weights, with the variables so far fixed.
    fn tables(&self) -> impl ParallelIterator<Item = [Vec<Fr>; 2]> {
        let fixing = eq_table(&self.fixed);
        self.terms.par_iter().zip(self.opened).map(move |(term, opened)| {
            let fix = |values: &[Fr]| -> Vec<Fr> {
                values
                    .chunks(fixing.len())
                    .map(|run| run.iter().zip(&fixing).map(|(a, b)| a * b).sum())
                    .collect()
            };
            let weights = match &term.weights {
                Weights::At(point) => {
                    scaled(&eq_table(&point[self.fixed.len()..]), term.scale * eq(point, &self.fixed))
                }
                Weights::Listed(weights) => scaled(&fix(weights), term.scale),
            };
            [fix(&opened.values), weights]
        })
    }
}

impl Rounds for Folding<'_> {
    fn round(&mut self, claim: Fr) -> Vec<Fr> {
        if let Some(small) = &mut self.small {
            return small.round(claim);
        }
        let rounds = self.tables().map(|tables| Dense::new(vec![tables]).round(claim));
        rounds.reduce(|| vec![Fr::ZERO; 2], |a, b| vec![a[0] + b[0], a[1] + b[1]])
    }

    fn bind(&mut self, value: Fr) {
        self.fixed.push(value);
        if let Some(small) = &mut self.small {
            small.bind(value);
        } else if self.fixed.len() == ROUNDS_WITHOUT_COPIES {
            self.small = Some(Dense::new(self.tables().collect()));
        }
    }

    fn factors(&self) -> Vec<Fr> {
        self.small.as_ref().map(Dense::factors).unwrap_or_default()
    }
}

/// The points and scalars of an opening, given what each term's commitment hides.
pub(crate) fn prove(
    claim: &Claim,
    generators: &Generators,
    opened: &[Opened],
    pads: &Pads,
) -> Result<(Vec<G1Affine>, Vec<Fr>), Error> {
    let rounds = Box::new(Folding { terms: &claim.terms, opened, fixed: Vec::new(), small: None });
    let Folded { point, factors, value, mut messages, mut transcript } =
        fold(claim, generators.width(), Side::Prover { pads: &pads.values }, Some(rounds))?;

    let xi = challenge(&mut transcript, &[]);
    let (u_base, h_base) = ((generators.value() * xi).into_affine(), generators.blinding());
    let mut blind = xi * (value.value(&pads.blinds) - value.constant);
    let mut vector = vec![Fr::ZERO; generators.width()];
    for (opened, factor) in opened.iter().zip(factors) {
        add_scaled(&mut vector, &opened.values, factor);
        blind += opened.blind * factor;
    }
    let commit = |vector: &[Fr], bases: &[G1Affine], weights: &[Fr], blind: Fr| {
        let (points, scalars) =
            ([bases, &[u_base, h_base]].concat(), [vector, &[dot(vector, weights), blind]].concat());
        msm(&points, &scalars).into_affine()
    };

    let (mut bases, mut weights, mut points) = (generators.vector().to_vec(), eq_table(&point), Vec::new());
    let (last, rounds) = pads.nonces.split_at(2);
    for [left_blind, right_blind] in rounds.as_chunks().0 {
        let half = vector.len() / 2;
        let (left, right) = rayon::join(
            || commit(&vector[..half], &bases[half..], &weights[half..], *left_blind),
            || commit(&vector[half..], &bases[..half], &weights[..half], *right_blind),
        );
        points.extend([left, right]);
        let u = challenge(&mut transcript, &[left, right]);
        blind = u * blind + u.square() * left_blind + right_blind;
        bases = veridl_kernels::fold(&bases[..half], &bases[half..], u);
        let high = weights.split_off(half);
        add_scaled(&mut weights, &high, u);
        let mut high = vector.split_off(half);
        add_scaled(&mut high, &vector, u);
        vector = high;
    }

    let mask = commit(&last[..1], &bases, &weights, last[1]);
    points.push(mask);
    let e = challenge(&mut transcript, &[mask]);
    messages.extend([last[0] + e * vector[0], last[1] + e * blind]);
    Ok((points, messages))
}
