//! Attacks on the transcript, the synopsis and the encoding. `tests/removals` takes out the defence that stops each.

use ark_bls12_381::{Fr, G1Affine};
use ark_ff::Zero;
use ndarray::Array2;
use veridl_core::encoding::Element;
use veridl_core::fixed::round_shift;
use veridl_core::pairing::digests;
use veridl_core::signature::Signature;
use veridl_dnn::{Model, Task};
use veridl_verify::PairingError::*;
use veridl_verify::pairing::challenges::fold_rows;
use veridl_verify::pairing::samples::Samples;
use veridl_verify::{Distinct, TermFields};
use veridl_verify::{Reason, SILENT, Scheme};

use super::cheat::{Claims, Part, SCHEMES, batched};
use crate::options::SetupOptions;
use crate::pairing::owner::sign_rows;
use crate::tests::fixture::{Case, assert_stopped, loose, rows};
use crate::tests::relation::small_solution;

fn outer(left: &[Fr], right: &[Fr]) -> Vec<Fr> {
    left.iter().flat_map(|left| right.iter().map(move |right| left * right)).collect()
}

#[test]
fn challenges_drawn_before_the_body_let_any_model_converge() {
    let attack = |scheme| {
        let options =
            SetupOptions { threshold: Some(1e-4), learning_rate: Some(1.0), ..loose(scheme, &[64]) };
        let case = Case::new(rows(Task::Classify, 32, 2), &options);
        let honest = Claims::honest(&case);
        assert_eq!(case.verify(&honest.file(&case)).reason(), Some(Reason::NotConverged));

        // Made-up first-layer sums after the step, on the grid, under which the loss is what it was.
        let claims_at = |share: i64| {
            Claims::edited(&case, |part| {
                if let Part::SteppedSums(sums) = part {
                    sums.mapv_inplace(|sum| {
                        (round_shift(((sum * share) >> 12).into(), Model::GRID.fraction_bits())
                            << Model::GRID.fraction_bits()) as i64
                    });
                }
            })
        };
        let (mut low, mut high) = (-8 << 12, 1 << 12);
        while high - low > 1 {
            let middle = (low + high) / 2;
            *(if claims_at(middle).e2 > honest.e1 { &mut low } else { &mut high }) = middle;
        }
        // The bits that rounding drops are free, and enough to mend the one batched equation.
        let mut claims = claims_at(high);
        let coefficients = claims.challenges(&case).stepped_sums;
        let error = coefficients.fold((&honest.sums.stepped_sums - &claims.sums.stepped_sums).view());
        let factors: Vec<_> = outer(&coefficients.rho, &coefficients.sigma)
            .into_iter()
            .map(|factor| [factor, Fr::zero()])
            .collect();
        let mending = small_solution(&factors, [error, Fr::zero()]);
        claims.sums.stepped_sums += &Array2::from_shape_vec((32, 64), mending).unwrap();
        batched(&case, &claims.file(&case)).err()
    };
    assert_stopped(SCHEMES.map(attack), SteppedSums);
}

#[test]
fn challenges_drawn_before_the_model_let_one_models_proof_serve_another() {
    let attack = |scheme| {
        let options = SetupOptions { weight_decay: Some(0.0), ..loose(scheme, &[256]) };
        let case = Case::new(rows(Task::Classify, 3, 32), &options);
        let claims = Claims::honest(&case);
        // A change to the first layer's weights that neither batched equation on them sees.
        let challenges = claims.challenges(&case);
        let [before, after] = [challenges.first_sums, challenges.stepped_sums].map(|coefficients| {
            outer(&coefficients.sigma, &fold_rows(&coefficients.rho, case.job.rows().inputs()))
        });
        let factors: Vec<[Fr; 2]> = before.into_iter().zip(after).map(Into::into).collect();
        let target = factors.iter().position(|factor| !factor[0].is_zero()).unwrap();
        let mut others = factors.clone();
        others[target] = [Fr::zero(); 2];
        let mut change = small_solution(&others, factors[target]);
        change[target] -= 1;
        let other = case.with_layers(|layers| {
            layers[0]
                .weight
                .iter_mut()
                .zip(change)
                .for_each(|(weight, change)| *weight += i32::try_from(change).unwrap());
        });
        assert_ne!(other.evaluation().e1.sum(), claims.e1);
        batched(&other, &claims.file(&other)).err()
    };
    assert_stopped(SCHEMES.map(attack), FirstSums);
}

#[test]
fn a_synopsis_without_the_rows_place_leaves_their_order_to_the_server() {
    let attack = |scheme| {
        let case = Case::small(scheme);
        batched(&case, &case.with_rows(&[5, 4, 3, 2, 1, 0]).proof()).err()
    };
    assert_stopped(SCHEMES.map(attack), RowsSignature);
}

#[test]
fn a_synopsis_without_the_terms_lets_another_jobs_rows_stand_in() {
    let attack = |scheme| {
        let mut case = Case::small(scheme);
        let options = SetupOptions { seed: Some(6), ..loose(scheme, &[3]) };
        let other = Case::signed_by(case.key.clone(), rows(Task::Classify, 6, 3), &options).job;
        assert_ne!(other.data.rows, case.job.data.rows);
        (case.job.signed.rows_signature, case.job.data.rows) = (other.signed.rows_signature, other.data.rows);
        batched(&case, &case.proof()).err()
    };
    assert_stopped(SCHEMES.map(attack), RowsSignature);
}

#[test]
fn sizes_that_the_owner_did_not_sign_let_a_smaller_job_stand_in() {
    let attack = |scheme| {
        let whole = Case::small(scheme);
        let mut cheat = Case::signed_by(whole.key.clone(), rows(Task::Classify, 3, 3), &loose(scheme, &[3]));
        // The large job's terms, but for the sizes.
        let small = &cheat.job.signed;
        let shrink =
            |terms: &mut TermFields| (terms.rows, terms.distinct) = (small.terms.rows, small.terms.distinct);
        let mut signed = whole.with_terms(shrink).job.signed;
        signed.rows_signature = small.rows_signature;
        cheat.job.signed = signed;
        cheat.verify(&cheat.proof()).reason()
    };
    assert_stopped(SCHEMES.map(attack), Reason::Signature);
}

#[test]
fn a_body_of_another_length() {
    let attack = |scheme| {
        let case = Case::small(scheme);
        let claims = Claims::honest(&case);
        let body = claims.body(&case);
        assert_eq!(batched(&case, &claims.file_with(&case, &body[..body.len() - 1])), Err(Length));
        batched(&case, &claims.file_with(&case, &[&body[..], &[0]].concat())).err()
    };
    assert_stopped(SCHEMES.map(attack), Length);
}

/// The job of an owner who signs wrong counts of distinct values.
fn miscounted(case: &Case, edit: impl FnOnce(&mut Distinct)) -> Case {
    let mut case = case.with_terms(|terms| edit(&mut terms.distinct));
    let signed = &mut case.job.signed;
    signed.terms_signature = Signature::sign(&case.key, [signed.terms.synopsis()]);
    signed.rows_signature = sign_rows(&signed.terms, &case.job.data.rows, &case.key, SILENT);
    case
}

#[test]
fn counts_that_are_not_those_of_the_rows() {
    let honest = Case::new(rows(Task::Regress, 4, 2), &loose(Scheme::PairingBasic, &[2]));
    let case = miscounted(&honest, |distinct| distinct.cells += 1);
    assert_eq!(batched(&case, &case.proof()), Err(DigestTable));

    // A label without a twin would be left out of Σ y².
    let case = miscounted(&honest, |distinct| distinct.labels -= 1);
    let mut claims = Claims::honest(&case);
    claims.samples.label_twins.pop();
    assert_eq!(batched(&case, &claims.file(&case)), Err(LabelTwins));
}

#[test]
fn a_second_spelling_of_the_table_of_digests() {
    let honest = Case::small(Scheme::Pairing);
    let reordered = |samples: &mut Samples| {
        samples.table.swap(0, 1);
        samples.cells.mapv_inplace(|index| if index < 2 { 1 - index } else { index });
    };
    let unused = |samples: &mut Samples| {
        samples.table.push(digests::<G1Affine>(&[77])[0].to_bytes().try_into().unwrap())
    };
    let repeated = |samples: &mut Samples| {
        let last = samples.cells.last_mut().unwrap();
        samples.table.push(samples.table[*last as usize]);
        *last = samples.table.len() as u32 - 1;
    };
    let attack = |(respell, extra): (fn(&mut Samples), usize)| {
        // The signed count leaves no room for an extra entry, so this owner signs a count that does.
        let case = miscounted(&honest, |distinct| distinct.cells += extra);
        let mut claims = Claims::honest(&case);
        respell(&mut claims.samples);
        batched(&case, &claims.file(&case)).err()
    };
    assert_stopped([(reordered as fn(&mut Samples), 0), (unused, 1), (repeated, 1)].map(attack), DigestTable);
}

#[test]
fn an_index_past_the_table_of_digests() {
    let case = Case::small(Scheme::Pairing);
    let mut claims = Claims::honest(&case);
    *claims.samples.cells.last_mut().unwrap() = claims.samples.table.len() as u32;
    assert_eq!(batched(&case, &claims.file(&case)), Err(DigestTable));
}
