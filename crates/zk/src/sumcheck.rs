//! The sumcheck protocol, for both parties.
//!
//! It reduces a claim about a sum over `{0,1}^n` to one about a single random point, lowest variable first.
//! In each round the prover sends the coefficients `h_1 … h_d` of a polynomial `h`; the claim fixes `h_0`, so
//! there is nothing to compare until the end, when the caller checks the value at the point.

use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, Field, MontFp};

use crate::hiding::channel::Channel;
use crate::hiding::hidden::Hidden;
use crate::multilinear::powers;

pub const HALF: Fr = MontFp!("26217937587563095239723870254092982918845276250263818911301829349969290592257");

/// The form of the sum. Its sizes come from the plan, never from a proof.
#[derive(Clone, Copy)]
pub enum Shape<'a> {
    /// `Σ f(x)`, so that `h(0) + h(1)` is the claim.
    Plain { variables: usize, degree: usize },
    /// `Σ eq(point, x)·f(x)` for `f` of degree 2. The `eq` factor stays out of `h`, so that in round `j` the
    /// claim is `(1 − point_j)·h(0) + point_j·h(1)`.
    WithEq { point: &'a [Fr] },
}

/// The prover's side of one sumcheck.
pub trait Rounds {
    /// The coefficients `h_1 … h_d` of this round.
    fn round(&mut self, claim: Fr) -> Vec<Fr>;
    /// Fixes this round's variable.
    fn bind(&mut self, value: Fr);
    /// The factors of `f` at the point, once every variable is fixed.
    fn factors(&self) -> Vec<Fr>;
}

/// The claim that `f(point) = value`.
pub struct Reduced {
    pub point: Vec<Fr>,
    pub value: Hidden,
    /// On the prover's side, the factors of `f` there.
    pub factors: Option<Vec<Fr>>,
}

/// Runs the rounds, from the claim that the sum is `claim`. The verifier passes no `prover`.
pub fn reduce(
    channel: &mut Channel,
    shape: Shape,
    mut claim: Hidden,
    mut prover: Option<Box<dyn Rounds + '_>>,
) -> Reduced {
    // In each round, h_0 = scale · claim − share · (h_1 + … + h_d).
    let (degree, scale, shares) = match shape {
        Shape::Plain { variables, degree } => (degree, HALF, vec![HALF; variables]),
        Shape::WithEq { point } => (2, Fr::ONE, point.to_vec()),
    };
    let mut point = vec![Fr::ZERO; shares.len()];
    for (share, r) in shares.into_iter().zip(&mut point) {
        let round = prover.as_mut().zip(channel.value(&claim)).map(|(prover, claim)| prover.round(claim));
        let coefficients = channel.send_all(degree, round);
        *r = channel.challenge("sumcheck");
        let rest = coefficients.into_iter().zip(powers(*r)).map(|(h, power)| h * (power - share));
        claim = claim * scale + rest.sum::<Hidden>();
        if let Some(prover) = &mut prover {
            prover.bind(*r);
        }
    }
    Reduced { point, value: claim, factors: prover.map(|prover| prover.factors()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn half_is_half() {
        assert_eq!(HALF.double(), Fr::ONE);
    }
}
