//! The terms of a training and their files, and what a verifier sees of a training.

use veridl_core::signature::Signature;
use veridl_core::synopsis::Synopsis;
use veridl_dnn::Term::{self, BatchSize, Epochs, Momentum, Network};
use veridl_verify::files::proof::Proof;
use veridl_verify::statement::close;
use veridl_verify::zk::verifier::{absorb, with_statement};
use veridl_verify::*;

use super::jobs::{from_given_weights, small, small_options, small_rows};
use crate::tests::fixture::{Case, assert_stopped, changed, refusal, resealed};
use crate::{Job, SetupError, SetupOptions, settle};

const VERSION: usize = Kind::HEADER_BYTES - 2;

#[test]
fn each_file_has_the_version_of_its_terms_and_no_other() {
    let ([old, new], pairing) = (Case::small(Scheme::Zk).both_ways(), Case::small(Scheme::Pairing));
    let earlier = [(old, 1), (new.in_format_2(), 2), (small().in_format_2(), 2)];
    for (case, version) in
        earlier.into_iter().chain([pairing, new, small(), from_given_weights()].map(|case| (case, 3)))
    {
        let (job, signature, proof) = (case.job.to_file(), case.job.signed.to_file(), case.proof());
        assert_eq!([job[VERSION], signature[VERSION], proof[VERSION]], [version; 3]);
        assert_eq!(Job::from_file(&job).unwrap().to_file(), job);
        assert_eq!(SignedTerms::from_file(&signature).as_ref(), Ok(&case.job.signed));
        for other in (1..=3).filter(|&other| other != version) {
            let other = |file: &[u8]| resealed(file, |file| file[VERSION] = other);
            assert!(
                Job::from_file(&other(&job)).is_err() && SignedTerms::from_file(&other(&signature)).is_err()
            );
        }
        assert!(PublicKey::from_file(&resealed(&case.job.key.to_file(), |file| file[VERSION] = 2)).is_err());
    }
}

#[test]
fn a_proof_under_the_header_of_the_other_format() {
    let [old, new] = Case::small(Scheme::Zk).both_ways();
    let tries = [
        (old.clone(), Version::Two),
        (old, Version::Three),
        (new, Version::One),
        (small(), Version::Two),
        (small().in_format_2(), Version::Three),
    ]
    .map(|(case, version)| {
        let file = case.proof();
        let proof = Proof::from_file(&file).unwrap();
        case.verify(&Proof { head: ProofHead { version, ..proof.head }, ..proof }.to_file()).reason()
    });
    assert_stopped(tries, Reason::Proof);
}

#[test]
fn every_term_of_the_training_is_signed() {
    let changes: [fn(&mut TermFields); 9] = [
        |terms| (terms.training, sizes(terms).shard_steps) = (None, 0),
        |terms| terms.training.as_mut().unwrap().momentum = 0.5,
        |terms| sizes(terms).limb_bits = 11,
        |terms| sizes(terms).top_bits = 13,
        |terms| sizes(terms).implied_limbs = false,
        |terms| sizes(terms).shard_rows /= 2,
        |terms| sizes(terms).shard_parameters /= 2,
        |terms| sizes(terms).shard_steps *= 2,
        |terms| sizes(terms).width *= 2,
    ];
    let case = small();
    for change in changes {
        assert_eq!(case.with_terms(change).verify(b"").rejection, Some(Rejection::TermsForged));
    }
}

fn sizes(terms: &mut TermFields) -> &mut Sizes {
    terms.sizes.as_mut().unwrap()
}

#[test]
fn a_signature_in_the_domain_of_format_1() {
    let mut case = small().in_format_2();
    let content = case.job.signed.content();
    let terms = &content[..content.len() - Signature::BYTES * (2 + case.job.signed.commitments.len())];
    assert_eq!(Synopsis::of_terms_2(terms), case.job.terms().synopsis());
    case.job.signed.terms_signature = Signature::sign(&case.key, [Synopsis::of_terms(terms)]);
    assert_stopped([case.verify(&case.proof()).rejection], Rejection::TermsForged);
}

#[test]
fn a_job_signed_for_less_than_is_required() {
    let verdict = |case: Case, require| {
        let mut options = VerifyOptions::default();
        options.require = require;
        case.verify_files(&case.model_file(), &case.proof(), &options).unwrap().reason()
    };
    assert!(Claim::ALL.iter().all(|&claim| verdict(small(), claim).is_none()));
    assert_stopped([verdict(Case::small(Scheme::Zk), Claim::Training)], Reason::Claim);
}

#[test]
fn sizes_out_of_range_are_refused_before_anything_is_laid_out() {
    let changes: [fn(&mut Sizes); 14] = [
        |sizes| sizes.limb_bits = 0,
        |sizes| sizes.limb_bits = 7,
        |sizes| (sizes.limb_bits, sizes.top_bits) = (17, 17),
        |sizes| sizes.top_bits = 11,
        |sizes| sizes.top_bits = 17,
        |sizes| sizes.shard_rows = 0,
        |sizes| sizes.shard_rows = 24,
        |sizes| sizes.shard_parameters = 4,
        |sizes| sizes.shard_parameters = 1 << 30,
        |sizes| sizes.shard_steps = 1,
        |sizes| sizes.shard_steps = usize::MAX / 2 + 1,
        |sizes| sizes.width = 128,
        |sizes| sizes.width = 768,
        |sizes| sizes.width = 1 << 16,
    ];
    let case = small();
    for change in changes {
        let refusal = refusal(&case, |terms| change(sizes(terms)));
        assert!(matches!(refusal, Some(TermsError::Sizes { .. } | TermsError::Layout(_))), "{refusal:?}");
    }
    let many_shards = refusal(&case, |terms| terms.recipe.max_epochs = 1 << 17);
    assert!(
        matches!(many_shards, Some(TermsError::Sizes { what: "shards of a proof", .. })),
        "{many_shards:?}"
    );
    let pairing = refusal(&case, |terms| terms.scheme = Scheme::Pairing);
    assert_eq!(pairing, Some(TermsError::TrainingNeedsZk { scheme: Scheme::Pairing }));
}

#[test]
fn a_refusal_names_the_term_to_change() {
    let key = small().job.key;
    type Change = fn(&mut SetupOptions);
    let cases: [(Change, &str, &[Term]); 9] = [
        (|options| options.batch_size = Some(6), "the nearest to 6 is 8", &[BatchSize]),
        (|options| options.momentum = Some(1.0), "the momentum must be", &[Momentum]),
        (|options| options.momentum = Some(f64::NAN), "the momentum must be", &[Momentum]),
        (|options| options.epochs = Some(1 << 21), "use fewer epochs", &[Epochs, BatchSize]),
        (
            |options| (options.hidden, options.epochs) = (Some(vec![500, 500]), Some(1 << 20)),
            "past the limit of 1099511627776: use fewer epochs",
            &[Epochs, BatchSize, Network],
        ),
        (
            |options| options.hidden = Some(vec![4000, 4000]),
            "use a smaller batch size or a smaller network",
            &[BatchSize, Network],
        ),
        (|options| options.scheme = Scheme::Pairing, "use the zk scheme", &[]),
        (|options| options.max_epochs = Some(3), "set its epochs", &[Epochs]),
        (|options| options.claim = Claim::Convergence, "terms of a proved training", &[Epochs]),
    ];
    for (change, advice, at_fault) in cases {
        let mut options = small_options();
        change(&mut options);
        let refusal = settle(small_rows(), &options, [0; 32], &key, SILENT).unwrap_err();
        assert!(refusal.to_string().contains(advice), "{refusal}");
        assert!(matches!(&refusal, SetupError::Terms(error) if error.at_fault() == at_fault), "{refusal:?}");
    }
}

#[test]
fn the_terms_hide_the_given_weights() {
    let [first, second] = [from_given_weights(), from_given_weights()];
    assert_eq!(first.job.data.initial_model, second.job.data.initial_model);
    assert_ne!(first.job.terms().initial_weights, second.job.terms().initial_weights, "the attack succeeds");
    assert!(first.job.signed.commitments.iter().all(|point| !second.job.signed.commitments.contains(point)));

    let mut other = first.job;
    other.data.initial_model = first.model;
    assert!(Job::from_file(&other.to_file()).unwrap_err().to_string().contains("initial weights"));
}

#[test]
fn only_the_losses_repeat() {
    let case = from_given_weights();
    let files = [case.proof(), case.proof()];
    let [first, second] = files.each_ref().map(|file| Proof::from_file(file).unwrap());
    assert_eq!(first.head, second.head);
    // Points and scalars are whole numbers of these.
    assert!(first.body.chunks(16).zip(second.body.chunks(16)).all(|(first, second)| first != second));
}

#[test]
fn a_simulator_needs_no_rows_and_no_weights_but_the_last() {
    let case = from_given_weights();
    let evaluation = case.evaluation();
    let statement = case.statement(evaluation.e1.sum(), evaluation.e2.sum());
    let (circuits, mut transcript) = (case.job.terms().circuits().unwrap(), statement.transcript());
    let body = &with_statement(circuits, &statement, &transcript, veridl_zk_prover::simulate).unwrap();
    absorb(&mut transcript, body);
    let file = Proof { head: statement.head(), body, closing: close(transcript) }.to_file();
    assert_eq!(file.len(), case.proof().len());
    // It has to know the last challenge.
    assert_stopped([case.verify(&file).reason()], Reason::Proof);
}

/// No file holds such terms. If a program builds them, they must not get the circuits of the weaker claim.
#[test]
fn a_training_without_sizes_has_no_circuits() {
    assert_eq!(Terms::new(changed(small().job.terms(), |terms| terms.sizes = None)), Err(TermsError::Format));
}
