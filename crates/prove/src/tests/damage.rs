//! Files with a flipped bit, cut short or made longer: by accident, and by a forger who mends the checksum.

use std::ops::Range;

use veridl_core::keys::{PublicKey, SecretKey};
use veridl_dnn::Task;
use veridl_verify::*;

use super::fixture::{Case, either_claim, loose, resealed, rows};
use crate::*;

/// For `samples` places spread over the file, a flipped bit there and a cut there; then a byte more.
fn spoiled(file: &[u8], samples: usize) -> impl Iterator<Item = Vec<u8>> {
    let places = (0..file.len()).step_by(file.len().div_ceil(samples));
    let changed = places.enumerate().flat_map(|(turn, place)| {
        let mut flipped = file.to_vec();
        flipped[place] ^= 1 << (turn % 8);
        [flipped, file[..place].to_vec()]
    });
    changed.chain([[file, &[0]].concat()])
}

/// The same changes to the content, each with a checksum that holds.
fn forged(file: &[u8], samples: usize) -> impl Iterator<Item = Vec<u8>> {
    spoiled(&file[Kind::HEADER_BYTES..file.len() - 32], samples).map(|content| {
        resealed(file, |file| {
            file.truncate(Kind::HEADER_BYTES);
            file.extend(content);
        })
    })
}

/// The forgeries that `read` takes, each with what it reads. Some must be taken and some refused.
#[track_caller]
fn readable<T>(file: &[u8], samples: usize, read: fn(&[u8]) -> Result<T, FileError>) -> Vec<(Vec<u8>, T)> {
    let taken = |forgery: Vec<u8>| read(&forgery).ok().map(|content| (forgery, content));
    let all: Vec<_> = forged(file, samples).map(taken).collect();
    assert!(all.iter().any(Option::is_some), "every forgery is refused, so none is tested");
    assert!(all.iter().any(Option::is_none), "no forgery is refused");
    all.into_iter().flatten().collect()
}

fn tiny(scheme: Scheme) -> Case {
    Case::new(rows(Task::Regress, 3, 2), &loose(scheme, &[2]))
}

#[test]
fn damage_anywhere_in_any_file_is_found_and_never_taken_for_forgery() {
    for &scheme in Scheme::ALL {
        let case = tiny(scheme);
        let keys = [case.key.to_file().to_vec(), case.job.key.to_file().to_vec()];
        for file in
            keys.into_iter().chain([case.job.to_file().to_vec(), case.job.signed.to_file(), case.proof()])
        {
            inspect(&file).unwrap();
            for damaged in spoiled(&file, file.len()) {
                let error = inspect(&damaged).unwrap_err();
                assert!(
                    matches!(
                        error,
                        FileError::Foreign | FileError::Damaged(_) | FileError::NewerVersion { .. }
                    ),
                    "{error}"
                );
            }
        }
    }
}

#[test]
fn a_damaged_proof_is_rejected_for_the_proof_and_a_damaged_model_for_the_model() {
    for &scheme in Scheme::ALL {
        let case = tiny(scheme);
        let (model, proof) = (case.model_file(), case.proof());
        let reason =
            |model: &[u8], proof: &[u8]| case.verify_files(model, proof, &either_claim()).unwrap().reason();
        spoiled(&proof, 25).for_each(|proof| assert_eq!(reason(&model, &proof), Some(Reason::Proof)));
        spoiled(&model, 50).for_each(|model| assert_eq!(reason(&model, &proof), Some(Reason::Model)));
    }
}

#[test]
fn a_changed_proof_fails_the_checks_that_come_before_the_closing_hash() {
    for &scheme in Scheme::ALL {
        let case = tiny(scheme);
        let proof = case.proof();
        let (closing, trail) = (proof.len() - 64, Kind::HEADER_BYTES + 48..Kind::HEADER_BYTES + 80);
        for forgery in forged(&proof, 120) {
            let differs_only_in = |part: Range<usize>| {
                forgery.len() == proof.len()
                    && (0..proof.len() - 32).all(|at| part.contains(&at) || forgery[at] == proof[at])
            };
            // A true pairing proof holds under any challenges, so only its closing hash ties it to a trail.
            let passes = differs_only_in(closing..closing + 32)
                || (scheme != Scheme::Zk && differs_only_in(trail.clone()));
            let rejection = case.verify(&forgery).rejection.unwrap();
            assert_eq!(rejection == Rejection::ClosingHash, passes);
        }
    }
}

#[test]
fn a_changed_signature_is_refused_or_rejected() {
    for &scheme in Scheme::ALL {
        let case = tiny(scheme);
        let (mut verifier, proof) = (case.clone(), case.proof());
        assert!(verifier.verify(&proof).is_accepted());
        for (forgery, signed) in readable(&case.job.signed.to_file(), 200, SignedTerms::from_file) {
            assert_eq!(signed.to_file(), forgery, "a file has one spelling");
            verifier.job.signed = signed;
            assert!(!verifier.verify(&proof).is_accepted());
        }
    }
}

#[test]
fn a_changed_job_is_refused_or_still_has_the_signed_terms() {
    for &scheme in Scheme::ALL {
        let case = tiny(scheme);
        for (forgery, job) in readable(&case.job.to_file(), 100, Job::from_file) {
            assert_eq!((job.terms(), &*job.to_file()), (case.job.terms(), &forgery));
        }
    }
}

#[test]
fn a_changed_key_is_refused_or_another_key() {
    let key = SecretKey::generate().unwrap();
    let public = key.public_key();
    for forgery in forged(&key.to_file(), 32) {
        assert_ne!(SecretKey::from_file(&forgery).map(|key| key.public_key()), Ok(public));
    }
    forged(&public.to_file(), 96).for_each(|forgery| assert_ne!(PublicKey::from_file(&forgery), Ok(public)));
}
