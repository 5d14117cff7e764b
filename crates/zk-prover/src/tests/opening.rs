use ark_bls12_381::{Fr, G1Affine};
use ark_ec::{AffineRepr, CurveGroup};
use ark_ff::Field;
use veridl_core::transcript::Transcript;
use veridl_zk::generators::Generators;
use veridl_zk::multilinear::{dot, eq_table};
use veridl_zk::opening::{Claim, Coefficients, Opening, Term, residual, verify};

use super::support::{assert_stopped, scalars, secret};
use crate::opening::{Pads, prove};
use crate::pedersen::commit_scalars;
use crate::vectors::{Opened, Vectors};

const WIDTH: usize = 16;

struct Case {
    claim: Claim,
    pads: Vec<G1Affine>,
    points: Vec<G1Affine>,
    scalars: Vec<Fr>,
}

impl Case {
    /// Opens two vectors to a total that is off by `error`.
    fn new(error: u64) -> Self {
        Self::with_pads(error, |_| ())
    }

    fn with_pads(error: u64, change: impl FnOnce(&mut Pads)) -> Self {
        let (generators, secret) = (Generators::new(WIDTH), secret(1));
        let opened = [WIDTH, 5]
            .map(|length| Opened { values: scalars(length, length), blind: scalars(length, 20)[19] });
        let (point, listed) = (scalars(1, 4), scalars(2, 7));
        let total = dot(&opened[0].values, &eq_table(&point)) + dot(&opened[1].values, &listed) * Fr::from(3);
        let terms = opened.iter().zip([(Coefficients::At(point), 1), (Coefficients::Listed(listed), 3)]).map(
            |(opened, (coefficients, scale))| {
                let commitment = vec![(commit_scalars(&generators, &opened.values, opened.blind), Fr::ONE)];
                Term { commitment, coefficients, scale: scale.into() }
            },
        );
        let claim = Claim {
            terms: terms.collect(),
            total: total + Fr::from(error),
            transcript: Transcript::new("test"),
        };
        let mut pads = Pads::new(&secret, &generators);
        change(&mut pads);
        let (points, scalars) = prove(&claim, &generators, &Vectors::new(&opened, &|_| None), &pads).unwrap();
        Self { claim, pads: pads.commit(&generators), points, scalars }
    }

    fn opening(&self) -> Opening<'_> {
        Opening { pads: &self.pads, points: &self.points, scalars: &self.scalars }
    }

    fn accepted(&self) -> bool {
        verify(&self.claim, &Generators::new(WIDTH), self.opening()).is_ok()
    }
}

#[test]
fn only_the_true_total_opens() {
    assert!(Case::new(0).accepted());
    assert!(!Case::new(1).accepted());
}

#[test]
fn every_point_and_scalar_counts() {
    let moved = |point: &mut G1Affine| *point = (*point + G1Affine::generator()).into_affine();
    let honest = Case::new(0);
    for index in 0..honest.pads.len() + honest.points.len() + 2 {
        let mut case = Case::new(0);
        let commitments = case.claim.terms.iter_mut().map(|term| &mut term.commitment[0].0);
        moved(case.pads.iter_mut().chain(&mut case.points).chain(commitments).nth(index).unwrap());
        assert!(!case.accepted(), "point {index}");
    }
    for index in 0..honest.scalars.len() {
        let mut case = Case::new(0);
        case.scalars[index] += Fr::ONE;
        assert!(!case.accepted(), "scalar {index}");
    }
}

#[test]
fn the_mask_cannot_be_chosen_after_its_challenge() {
    let mut case = Case::new(1);
    let residual = residual(&case.claim, &Generators::new(WIDTH), case.opening()).unwrap();
    let mask = case.points.last_mut().unwrap();
    *mask = (*mask - residual).into_affine();
    assert_stopped([case.accepted()]);
}

/// Changing one random scalar leaves all that comes before its own point or message, and so the challenges too.
#[test]
fn each_point_and_message_has_randomness_of_its_own() {
    fn first_change<T: PartialEq>(before: &[T], after: &[T]) -> Option<usize> {
        before.iter().zip(after).position(|(before, after)| before != after)
    }
    let honest = Case::new(0);
    let mask = honest.points.len() - 1;
    for index in 0..honest.pads.len() {
        let padded = Case::with_pads(0, |pads| pads.values[index] += Fr::ONE);
        assert_eq!(first_change(&honest.scalars, &padded.scalars), Some(index));
        let blinded = Case::with_pads(0, |pads| pads.blinds[index] += Fr::ONE);
        assert_eq!(first_change(&honest.pads, &blinded.pads), Some(index));
    }
    for index in 0..mask + 2 {
        let case = Case::with_pads(0, |pads| pads.nonces[index] += Fr::ONE);
        // A proof that verifies has d and d′ in its responses, if they are in its mask.
        assert!(case.accepted());
        assert_eq!(first_change(&honest.points, &case.points), Some(index.checked_sub(2).unwrap_or(mask)));
    }
}
