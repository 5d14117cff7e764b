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
use crate::sumcheck::opening::OpeningRounds;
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

/// The points and scalars of an opening, given what each term's commitment hides. [`veridl_zk::opening::residual`]
/// has the equations, and `b` is `eq(point, ·)` as there.
pub(crate) fn prove(
    claim: &Claim,
    generators: &Generators,
    opened: &Vectors,
    pads: &Pads,
) -> Result<(Vec<G1Affine>, Vec<Fr>), Error> {
    let rounds = Box::new(OpeningRounds::new(&claim.terms, opened, generators.width()));
    let Folded { point, factors, value, closed } =
        fold(claim, generators.width(), Side::Prover { pads: &pads.values }, Some(rounds))?;

    let (mut messages, mut transcript) = (closed.messages, closed.transcript);
    let xi = challenge(&mut transcript, &[]);
    let (u_base, h_base) = ((generators.value() * xi).into_affine(), generators.blinding());
    let mut blind = xi * (value.value(&pads.blinds) - value.constant);
    let mut vector = vec![Fr::ZERO; generators.width()];
    for (index, factor) in factors.into_iter().enumerate() {
        add_scaled(&mut vector, &opened.values(index), factor);
        blind += opened.blind(index) * factor;
    }
    opened.all_found()?;
    let commit = |vector: &[Fr], bases: &[G1Affine], b: &[Fr], blind: Fr| {
        let (points, scalars) =
            ([bases, &[u_base, h_base]].concat(), [vector, &[dot(vector, b), blind]].concat());
        msm(&points, &scalars).into_affine()
    };

    let (mut bases, mut b, mut points) = (generators.vector().to_vec(), eq_table(&point), Vec::new());
    let (d, d_blind, rounds) = (pads.nonces[0], pads.nonces[1], &pads.nonces[2..]);
    for [left_blind, right_blind] in rounds.as_chunks().0 {
        let half = vector.len() / 2;
        let (left, right) = rayon::join(
            || commit(&vector[..half], &bases[half..], &b[half..], *left_blind),
            || commit(&vector[half..], &bases[..half], &b[..half], *right_blind),
        );
        points.extend([left, right]);
        let u = challenge(&mut transcript, &[left, right]);
        blind = u * blind + u.square() * left_blind + right_blind;
        bases = veridl_kernels::fold(&bases[..half], &bases[half..], u);
        let high = b.split_off(half);
        add_scaled(&mut b, &high, u);
        let mut high = vector.split_off(half);
        add_scaled(&mut high, &vector, u);
        vector = high;
    }

    let mask = commit(&[d], &bases, &b, d_blind);
    points.push(mask);
    let e = challenge(&mut transcript, &[mask]);
    messages.extend([d + e * vector[0], d_blind + e * blind]);
    Ok((points, messages))
}
