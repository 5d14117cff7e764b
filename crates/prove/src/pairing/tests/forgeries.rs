//! One forgery for each check. The literal verifier gives the same answer, and `tests/removals` shows
//! that no other check would catch it.

use ark_bls12_381::{Fq, G1Affine, G2Affine};
use ark_ec::{AffineRepr, CurveGroup};
use ndarray::array;
use veridl_core::encoding::Element;
use veridl_core::modp::encode;
use veridl_core::progress::Stage;
use veridl_core::signature::Signature;
use veridl_dnn::{Activation, Labels, Loss, Rows, Task};
use veridl_verify::PairingError::{self, *};
use veridl_verify::SILENT;
use veridl_verify::Scheme;

use super::cheat::{Claims, Part, SCHEMES, batched};
use super::literal::literal;
use crate::options::SetupOptions;
use crate::tests::fixture::{Case, assert_stopped, loose, rows};

/// A deep classifier, a regression with a repeated label, and a network with no hidden layer.
fn cases() -> [Case; 3] {
    let deep = SetupOptions { activation: Some(Activation::Tanh), ..loose(Scheme::Pairing, &[2, 1]) };
    let flat =
        SetupOptions { loss: Some(Loss::CrossEntropy), classes: Some(2), ..loose(Scheme::Pairing, &[]) };
    [
        Case::new(rows(Task::Classify, 2, 2), &deep),
        Case::new(rows(Task::Regress, 3, 1), &loose(Scheme::PairingBasic, &[2])),
        Case::new(rows(Task::Classify, 2, 2), &flat),
    ]
}

fn assert_both_give(case: &Case, claims: &Claims, answer: Result<(), PairingError>) {
    let proof = claims.file(case);
    assert_eq!((batched(case, &proof), literal(case, &proof)), (answer, answer));
}

/// The shipped verifier's answer, where the literal one fails this check.
fn stop(case: &Case, claims: &Claims, check: PairingError) -> Option<PairingError> {
    let proof = claims.file(case);
    assert_eq!(literal(case, &proof), Err(check));
    batched(case, &proof).err()
}

/// The smallest change to a part's last value, which is a bias's in the output gradient.
fn assert_forgery_fails(check: PairingError) {
    let attack = |case: &Case| {
        let claims = Claims::edited(case, |part| match (part, check) {
            (Part::FirstSums(sums), FirstSums)
            | (Part::Signals(sums), Signals)
            | (Part::SteppedSums(sums), SteppedSums) => {
                *sums.last_mut().unwrap() += 1;
            }
            (Part::OutputGradient(sums), OutputGradient) | (Part::FirstGradient(sums), FirstGradient) => {
                *sums.last_mut().unwrap() += 1;
            }
            (Part::E1(loss), E1) | (Part::E2(loss), E2) => *loss -= 1,
            _ => (),
        });
        stop(case, &claims, check)
    };
    let cases = cases();
    let cases = cases.iter().filter(|case| check != OutputGradient || case.model.layers().len() > 1);
    assert_stopped(cases.map(attack), check);
}

#[test]
fn honest_claims_are_the_provers_and_both_verifiers_accept_them() {
    for case in cases() {
        let claims = Claims::honest(&case);
        assert_eq!(claims.file(&case), case.proof());
        assert_eq!(case.proof().len() as u64, case.job.terms().proof_bytes());
        assert_both_give(&case, &claims, Ok(()));
    }
}

#[test]
fn step_1_other_rows() {
    let attack = |case: Case| {
        let order: Vec<usize> = (0..case.job.rows().count()).rev().collect();
        stop(&case, &Claims::honest(&case.with_rows(&order)), RowsSignature)
    };
    assert_stopped(cases().map(attack), RowsSignature);
}

#[test]
fn step_1_a_label_twin_that_lowers_both_losses() {
    let label = Rows::GRID.one() / 3;
    let rows = Rows::new(array![[Rows::GRID.one()], [-Rows::GRID.one()]], Labels::Values(vec![label, label]))
        .unwrap();
    let attack = |scheme| {
        let case = Case::new(rows.clone(), &loose(scheme, &[2]));
        let mut claims = Claims::honest(&case);
        // Σ y² becomes Σ y · (y − 1).
        let twin = (G2Affine::generator() * encode(label - 1)).into_affine();
        claims.samples.label_twins[0].copy_from_slice(&twin.to_bytes());
        claims.e1 -= 2 * label as u128;
        claims.e2 -= 2 * label as u128;
        stop(&case, &claims, LabelTwins)
    };
    assert_stopped(SCHEMES.map(attack), LabelTwins);
}

#[test]
fn step_1_errors_in_two_label_twins_that_cancel() {
    let labels = [Rows::GRID.one(), 2 * Rows::GRID.one()];
    let rows =
        Rows::new(array![[Rows::GRID.one()], [-Rows::GRID.one()]], Labels::Values(labels.to_vec())).unwrap();
    let case = Case::new(rows, &loose(SCHEMES[0], &[2]));
    let mut claims = Claims::honest(&case);
    // The twins keep their sum, and Σ y² falls by the difference of the labels.
    for (row, twin) in claims.samples.label_twins.iter_mut().enumerate() {
        let label = case.job.rows().labels().get(row);
        let moved = label + if label == labels[0] { 1 } else { -1 };
        twin.copy_from_slice(&(G2Affine::generator() * encode(moved)).into_affine().to_bytes());
    }
    claims.e1 -= Rows::GRID.one() as u128;
    claims.e2 -= Rows::GRID.one() as u128;
    assert_stopped([batched(&case, &claims.file(&case)).err()], LabelTwins);
}

#[test]
fn step_1_digests_that_are_not_points_of_their_groups() {
    let [_, mut case, _] = cases();
    let outside = (1u64..).find_map(|x| G2Affine::get_point_from_x_unchecked(x.into(), true)).unwrap();
    let mut claims = Claims::honest(&case);
    claims.samples.label_twins[0].copy_from_slice(&outside.to_bytes());
    assert_both_give(&case, &claims, Err(DigestPoint));

    // In G1 the signature stops it first, unless the owner signed it.
    let outside = (1u64..).find_map(|x| G1Affine::get_point_from_x_unchecked(Fq::from(x), true)).unwrap();
    let mut claims = Claims::honest(&case);
    claims.samples.table[0].copy_from_slice(&outside.to_bytes());
    assert_eq!(batched(&case, &claims.file(&case)), Err(RowsSignature));
    let stage = Stage::start(SILENT, "signing", 0);
    case.job.signed.rows_signature =
        Signature::sign(&case.key, claims.samples.synopses(case.job.terms().synopsis(), &stage));
    assert_eq!(batched(&case, &claims.file(&case)), Err(DigestPoint));
}

#[test]
fn step_2_first_sums() {
    assert_forgery_fails(FirstSums);
}

#[test]
fn step_2_e1() {
    assert_forgery_fails(E1);
}

#[test]
fn step_3_signals() {
    assert_forgery_fails(Signals);
}

#[test]
fn step_3_output_gradient() {
    assert_forgery_fails(OutputGradient);
}

#[test]
fn step_3_first_gradient() {
    assert_forgery_fails(FirstGradient);
}

#[test]
fn step_3_stepped_sums() {
    assert_forgery_fails(SteppedSums);
}

#[test]
fn step_3_e2() {
    assert_forgery_fails(E2);
}

#[test]
fn errors_made_to_cancel() {
    let [case, ..] = cases();
    // Within a part: along a row, along a column, and both at once.
    for errors in
        [array![[1, -1], [0, 0]], array![[1, 0], [-1, 0]], array![[0, 1], [-1, 0]], array![[1, -1], [-1, 1]]]
    {
        let claims = Claims::edited(&case, |part| {
            if let Part::FirstSums(sums) = part {
                *sums += &errors;
            }
        });
        assert_both_give(&case, &claims, Err(FirstSums));
    }
}

/// Opposite errors in two parts. With the first check taken out, the second still fails.
#[test]
fn errors_in_two_parts_do_not_cancel() {
    let [case, ..] = cases();
    let attack = |(first, second): (PairingError, PairingError)| {
        let error = |check| i32::from(check == first) - i32::from(check == second);
        let claims = Claims::edited(&case, |part| match part {
            Part::FirstSums(sums) => sums[(0, 0)] += i64::from(error(FirstSums)),
            Part::Signals(sums) => sums[(0, 0)] += i64::from(error(Signals)),
            Part::SteppedSums(sums) => sums[(0, 0)] += i64::from(error(SteppedSums)),
            Part::OutputGradient(sums) => sums[(0, 0)] += i128::from(error(OutputGradient)),
            Part::FirstGradient(sums) => sums[(0, 0)] += i128::from(error(FirstGradient)),
            Part::E1(loss) => *loss = loss.wrapping_add_signed(error(E1).into()),
            Part::E2(loss) => *loss = loss.wrapping_add_signed(error(E2).into()),
        });
        stop(&case, &claims, first)
    };
    let pairs = [(FirstSums, SteppedSums), (FirstSums, Signals), (OutputGradient, FirstGradient), (E1, E2)];
    assert_eq!(pairs.map(attack), pairs.map(|(first, _)| Some(first)));
}

#[test]
fn true_values_that_are_out_of_range() {
    let inputs = array![[100 * Rows::GRID.one()], [-100 * Rows::GRID.one()]];
    let classes = Rows::new(inputs.clone(), Labels::Classes(vec![0, 1])).unwrap();
    let values = Rows::new(inputs, Labels::Values(vec![10_000 * Rows::GRID.one(), 0])).unwrap();
    for (rows, hidden, weight, rate, check) in [
        (&classes, &[][..], 50 << 24, 0.1, ForwardRange),
        (&values, &[1], 1 << 24, 0.1, SignalRange),
        (&classes, &[], 0, 50.0, StepRange),
        (&classes, &[], 0, 1.0, SteppedRange),
    ] {
        let options = SetupOptions { learning_rate: Some(rate), ..loose(Scheme::Pairing, hidden) };
        let case = Case::new(rows.clone(), &options)
            .with_layers(|layers| layers.iter_mut().for_each(|layer| layer.weight.fill(weight)));
        assert_both_give(&case, &Claims::honest(&case), Err(check));
    }
}

#[test]
fn claims_that_would_be_true_if_they_were_cut_to_fewer_bits() {
    let [.., case] = cases();
    let signal = Claims::edited(&case, |part| {
        if let Part::Signals(sums) = part {
            sums[(0, 0)] += 1 << 32;
        }
    });
    assert_stopped([stop(&case, &signal, Signals)], Signals);

    let honest = Claims::honest(&case);
    for bit in [64, 127] {
        assert_both_give(&case, &Claims { e1: honest.e1 + (1 << bit), ..honest.clone() }, Err(E1));
    }
}
