//! Attacks on what the schemes share. Each fails, and succeeds once its defence is taken out.

use ark_bls12_381::{Fq, Fr, G1Affine, G2Affine};
use ark_ec::{AffineRepr, CurveGroup};
use ark_ff::PrimeField;
use veridl_core::defence::without;
use veridl_core::encoding::Element;
use veridl_core::keys::PublicKey;
use veridl_core::signature::Signature;
use veridl_verify::files::proof::Proof;
use veridl_verify::statement::{Statement, close};
use veridl_verify::*;

use super::fixture::{Case, resealed};

#[test]
fn every_challenge_depends_on_each_part_of_the_statement() {
    let (case, other) = (Case::small(Scheme::default()), Case::small(Scheme::default()));
    let (signed, base) = (&case.job.signed, case.statement(1, 1));
    let other_terms = SignedTerms { terms: other.job.terms().clone(), ..signed.clone() };
    let other_gamma = SignedTerms { rows_signature: other.job.signed.rows_signature, ..signed.clone() };
    let other_commitments = SignedTerms { commitments: vec![G1Affine::generator()], ..signed.clone() };
    for (defence, changed) in [
        ("absorb key", Statement { key: &other.job.key, ..base }),
        ("absorb terms", Statement { signed: &other_terms, ..base }),
        ("absorb signature", Statement { signed: &other_gamma, ..base }),
        ("absorb signature", Statement { signed: &other_commitments, ..base }),
        ("absorb model", Statement { model_hash: ModelHash::of(b"other"), ..base }),
        ("absorb trail", Statement { trail: Some(TrailHash([1; 32])), ..base }),
        ("absorb E1", Statement { e1: 2, ..base }),
        ("absorb E2", Statement { e2: 2, ..base }),
    ] {
        let same = || close(changed.transcript()) == close(base.transcript());
        assert!(!same() && without(&[defence], same), "{defence}");
    }
    assert_ne!(close(base.transcript()), without(&["absorb version"], || close(base.transcript())));
}

#[test]
fn a_model_file_other_than_the_proved_one() {
    for &scheme in Scheme::ALL {
        let case = Case::small(scheme);
        let other = case.model.to_safetensors_with_note("not what was proved");
        let attack = || case.verify_files(&other, &case.proof(), &VerifyOptions::default()).unwrap().reason();
        assert_eq!(attack(), Some(Reason::Model));
        assert_eq!(without(&["proof names the model"], attack), Some(Reason::Proof));
        assert_eq!(without(&["proof names the model", "absorb model"], attack), None);
    }
}

#[test]
fn a_proof_that_names_another_job_or_ends_in_another_hash() {
    for &scheme in Scheme::ALL {
        let case = Case::small(scheme);
        let file = case.proof();
        let proof = Proof::from_file(&file).unwrap();
        let renamed = Proof { head: ProofHead { job_id: JobId([0; 16]), ..proof.head }, ..proof }.to_file();
        assert!(matches!(case.verify(&renamed).rejection, Some(Rejection::OtherJob { .. })));
        assert!(without(&["proof names the job"], || case.verify(&renamed)).is_accepted());

        let reclosed = Proof { closing: [0; 32], ..proof }.to_file();
        assert_eq!(case.verify(&reclosed).rejection, Some(Rejection::ClosingHash));
        assert!(without(&["closing hash"], || case.verify(&reclosed)).is_accepted());
    }
}

#[test]
fn a_trail_chosen_after_the_proof() {
    for &scheme in Scheme::ALL {
        let case = Case::small(scheme);
        let attack = || {
            let file = case.proof();
            let proof = Proof::from_file(&file).unwrap();
            let head = ProofHead { trail: Some(TrailHash([1; 32])), ..proof.head };
            case.verify(&Proof { head, ..proof }.to_file()).reason()
        };
        assert_eq!((attack(), without(&["absorb trail"], attack)), (Some(Reason::Proof), None));
    }
}

#[test]
fn terms_that_the_server_has_loosened() {
    for &scheme in Scheme::ALL {
        let mut case = Case::small(scheme);
        case.job.signed.terms.recipe.max_loss *= 2.0;
        let proof = case.proof();
        assert_eq!(case.verify(&proof).rejection, Some(Rejection::TermsForged));
        // γ covers the terms as well.
        assert_eq!(without(&["terms signature"], || case.verify(&proof)).reason(), Some(Reason::Proof));
    }
}

#[test]
fn the_identity_as_a_public_key() {
    for &scheme in Scheme::ALL {
        let honest = Case::small(scheme);
        let file = resealed(&honest.job.key.to_file(), |file| {
            file.splice(Kind::HEADER_BYTES.., G2Affine::zero().to_bytes());
        });
        let attack = || {
            let mut case = honest.clone();
            case.job.key = PublicKey::from_file(&file).ok()?;
            let identity = Signature::from_bytes(&G1Affine::zero().to_bytes())?;
            let signed = &mut case.job.signed;
            (signed.terms.key_id, signed.terms_signature, signed.rows_signature) =
                (case.job.key.id(), identity, identity);
            Some(case.verify(&case.proof()).is_accepted())
        };
        assert_eq!((attack(), without(&["key is not the identity"], attack)), (None, Some(true)));
    }
}

#[test]
fn a_signature_file_that_the_owner_never_wrote() {
    // The pairing does not see a summand whose order divides the cofactor.
    let outside = (1u64..).find_map(|x| G1Affine::get_point_from_x_unchecked(Fq::from(x), true)).unwrap();
    let torsion = outside.mul_bigint(Fr::MODULUS);
    for &scheme in Scheme::ALL {
        let honest = Case::small(scheme);
        let (file, gamma) = (honest.job.signed.to_file(), honest.job.signed.rows_signature.to_bytes());
        let place = file.windows(gamma.len()).position(|bytes| bytes == gamma).unwrap();
        let moved = (torsion + G1Affine::from_bytes(&gamma).unwrap()).into_affine().to_bytes();
        for (defence, forgery) in [
            ("subgroup check", resealed(&file, |file| file[place..][..moved.len()].copy_from_slice(&moved))),
            ("no trailing bytes", resealed(&file, |file| file.push(0))),
        ] {
            let attack = || {
                let mut case = honest.clone();
                case.job.signed = SignedTerms::from_file(&forgery).ok()?;
                Some(case.verify(&case.proof()).is_accepted())
            };
            assert_eq!((attack(), without(&[defence], attack)), (None, Some(true)), "{defence}");
        }
    }
}
