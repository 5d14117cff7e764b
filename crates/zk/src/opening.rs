//! The one opening of a proof: `Σ_j ⟨vector_j, coefficients_j⟩ = total`, for committed vectors and a public total.
//!
//! A sumcheck over the vectors' places leaves one combined vector and a hidden value of it at a point. That
//! sumcheck's pads are committed one by one, so the verifier can compute a commitment to the value. Hyrax's
//! dot-product argument then shows, in zero knowledge, that the two commitments agree.

use ark_bls12_381::{Fr, G1Affine, G1Projective};
use ark_ff::{AdditiveGroup, Field};
use veridl_core::transcript::Transcript;
use veridl_kernels::msm;

use crate::error::Error;
use crate::generators::Generators;
use crate::hiding::channel::{Channel, Closed, Side};
use crate::hiding::hidden::Hidden;
use crate::multilinear::{dot, eq, eq_table, scaled, variables};
use crate::sumcheck::{Rounds, Shape, reduce};

pub enum Coefficients {
    /// `eq(point, ·)`, which evaluates the vector's polynomial at the point.
    At(Vec<Fr>),
    /// These values, followed by zeros.
    Listed(Vec<Fr>),
}

/// One term `scale · ⟨vector, coefficients⟩`.
pub struct Term {
    /// The vector's commitment, as a combination of points.
    pub commitment: Vec<(G1Affine, Fr)>,
    pub coefficients: Coefficients,
    pub scale: Fr,
}

impl Term {
    /// `⟨vector, coefficients⟩` for a vector that is cut into these commitments of `width` values.
    pub(crate) fn listed(commitments: &[G1Affine], coefficients: &[Fr], width: usize) -> Vec<Self> {
        let pieces = commitments.iter().zip(coefficients.chunks(width)).map(|(point, own)| {
            let coefficients = Coefficients::Listed(own.to_vec());
            Self { commitment: vec![(*point, Fr::ONE)], coefficients, scale: Fr::ONE }
        });
        pieces.collect()
    }
}

/// The claim that `Σ terms = total`, and the transcript that has absorbed all of it.
pub struct Claim {
    pub terms: Vec<Term>,
    pub total: Fr,
    pub transcript: Transcript,
}

/// The opening's share of a proof.
#[derive(Clone, Copy)]
pub struct Opening<'a> {
    /// `pad·U + blind·H` for each of the sumcheck's messages.
    pub pads: &'a [G1Affine],
    /// `L` and `R` of each round, then the mask `A`.
    pub points: &'a [G1Affine],
    /// The sumcheck's messages, then two responses.
    pub scalars: &'a [Fr],
}

/// The claim that `Σ factors_j · vector_j` has the hidden `value` at `point`.
pub struct Folded {
    pub point: Vec<Fr>,
    pub factors: Vec<Fr>,
    pub value: Hidden,
    pub closed: Closed,
}

/// `total = Σ_x Σ_j scale_j·vector_j(x)·coefficients_j(x)`, by a sumcheck over the places `x` of a commitment.
pub fn fold(
    claim: &Claim,
    width: usize,
    side: Side,
    prover: Option<Box<dyn Rounds + '_>>,
) -> Result<Folded, Error> {
    let variables = variables(width);
    let mut channel = Channel::new(side, claim.transcript.clone(), 0..2 * variables);
    let reduced = reduce(&mut channel, Shape::Plain { variables, degree: 2 }, claim.total.into(), prover);
    let at_point = eq_table(&reduced.point);
    let factors = claim.terms.iter().map(|term| match &term.coefficients {
        Coefficients::At(point) => term.scale * eq(point, &reduced.point),
        Coefficients::Listed(coefficients) => term.scale * dot(coefficients, &at_point),
    });
    let (factors, closed) = (factors.collect(), channel.close()?);
    Ok(Folded { point: reduced.point, factors, value: reduced.value, closed })
}

/// The challenge after some points of the dot-product argument.
pub fn challenge(transcript: &mut Transcript, points: &[G1Affine]) -> Fr {
    points.iter().for_each(|point| transcript.absorb_element("opening point", point));
    transcript.challenge("opening")
}

pub fn verify(claim: &Claim, generators: &Generators, opening: Opening) -> Result<(), Error> {
    if residual(claim, generators, opening)? == G1Projective::ZERO { Ok(()) } else { Err(Error::Equations) }
}

/// `A + e·P − z_1·(G + b·ξ·U) − z_2·H`, which is zero for a valid opening.
///
/// `P` starts as the vector's commitment plus `ξ` times the value's. A round with challenge `u` halves the
/// generators to `G_low + u·G_high`, the coefficients `b` alike, and turns `P` into `u·P + u²·L + R`.
pub fn residual(claim: &Claim, generators: &Generators, opening: Opening) -> Result<G1Projective, Error> {
    let ([messages @ .., z1, z2], [rounds @ .., mask]) = (opening.scalars, opening.points) else {
        return Err(Error::Misfit("the opening has no mask or no responses"));
    };
    let Folded { point, factors, value, closed } =
        fold(claim, generators.width(), Side::Verifier { messages }, None)?;
    let mut transcript = closed.transcript;
    let xi = challenge(&mut transcript, &[]);
    let rounds: Vec<_> =
        rounds.as_chunks::<2>().0.iter().map(|pair| (pair, challenge(&mut transcript, pair))).collect();
    let e = challenge(&mut transcript, &[*mask]);

    // The last round fixes the lowest variable. `scale` is e times the challenges after the round at hand.
    let mut terms = vec![(*mask, Fr::ONE), (generators.blinding(), -*z2)];
    let (mut scale, mut b, mut on_generators) = (e, Fr::ONE, vec![-*z1]);
    for (([left, right], u), x) in rounds.into_iter().rev().zip(&point) {
        terms.extend([(*left, scale * u.square()), (*right, scale)]);
        scale *= u;
        b *= Fr::ONE - x + u * x;
        on_generators.extend(scaled(&on_generators, u));
    }
    terms.extend(generators.vector().iter().copied().zip(on_generators));
    terms.push((generators.value(), xi * (scale * value.constant - b * z1)));
    for (pad, coefficient) in value.pads {
        let missing = Error::TooFew { what: "opening pads", least: pad + 1, found: opening.pads.len() };
        terms.push((*opening.pads.get(pad).ok_or(missing)?, scale * xi * coefficient));
    }
    for (term, factor) in claim.terms.iter().zip(factors) {
        terms.extend(term.commitment.iter().map(|(point, own)| (*point, scale * factor * own)));
    }
    let (points, scalars): (Vec<_>, Vec<_>) = terms.into_iter().unzip();
    Ok(msm(&points, &scalars))
}
