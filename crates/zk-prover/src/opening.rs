//! The prover's side of the opening.

use ark_bls12_381::{Fr, G1Affine, G1Projective};
use ark_ec::CurveGroup;
use ark_ff::{AdditiveGroup, Field};
use rayon::prelude::*;
use veridl_kernels::msm;
use veridl_zk::Error;
use veridl_zk::generators::Generators;
use veridl_zk::hiding::channel::Side;
use veridl_zk::multilinear::{add_scaled, dot, eq_table, variables};
use veridl_zk::opening::{Claim, Folded, challenge, fold};

use crate::secret::Secret;
use crate::sumcheck::folding::Folding;
use crate::vectors::Vectors;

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
        // arkworks multiplies a projective point by a faster method than an affine one.
        let [u, h] = [generators.value(), generators.blinding()].map(G1Projective::from);
        let pads = self.values.par_iter().zip(&self.blinds);
        pads.map(|(pad, blind)| (u * pad + h * blind).into_affine()).collect()
    }
}

/// The points and scalars of an opening, given what each term's commitment hides.
pub(crate) fn prove(
    claim: &Claim,
    generators: &Generators,
    opened: &Vectors,
    pads: &Pads,
) -> Result<(Vec<G1Affine>, Vec<Fr>), Error> {
    let rounds = Box::new(Folding::new(&claim.terms, opened, generators.width()));
    let Folded { point, factors, value, mut messages, mut transcript } =
        fold(claim, generators.width(), Side::Prover { pads: &pads.values }, Some(rounds))?;

    let xi = challenge(&mut transcript, &[]);
    let (u_base, h_base) = ((generators.value() * xi).into_affine(), generators.blinding());
    let mut blind = xi * (value.value(&pads.blinds) - value.constant);
    let mut vector = vec![Fr::ZERO; generators.width()];
    for (index, factor) in factors.into_iter().enumerate() {
        add_scaled(&mut vector, &opened.values(index), factor);
        blind += opened.blind(index) * factor;
    }
    opened.all_found()?;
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
