//! Reading, writing and describing files.

use serde_json::json;
use veridl_core::keys::{PublicKey, SecretKey};
use veridl_core::signature::Signature;
use veridl_dnn::Task;
use veridl_dnn::limits::MAX_HIDDEN_LAYERS;
use veridl_verify::*;

use super::fixture::{Case, changed, either_claim, loose, resealed, rows, with_fields};
use crate::*;

#[test]
fn every_file_reads_back() {
    for &scheme in Scheme::ALL {
        for task in [Task::Classify, Task::Regress] {
            let seeded = Case::new(rows(task, 5, 2), &loose(scheme, &[2]));
            let given = Case::new(
                rows(task, 5, 2),
                &SetupOptions { init: Some(seeded.model_file()), ..loose(scheme, &[2]) },
            );
            assert_eq!(given.job.initial_model(), &seeded.model);
            for Case { key, job, .. } in [seeded, given] {
                let file = job.to_file();
                assert_eq!(file.len(), file.capacity());
                let read = Job::from_file(&file).unwrap();
                assert_eq!(
                    (&read.signed, &read.data.rows, &read.data.initial_model),
                    (&job.signed, &job.data.rows, &job.data.initial_model)
                );
                assert_eq!((read.key, &read.data.blinding), (job.key, &job.data.blinding));
                assert_eq!(SignedTerms::from_file(&job.signed.to_file()), Ok(job.signed));
                assert_eq!(PublicKey::from_file(&job.key.to_file()), Ok(job.key));
                assert_eq!(SecretKey::from_file(&key.to_file()).unwrap().public_key(), job.key);
            }
        }
    }
}

#[test]
fn the_deepest_terms_can_be_read() {
    let deepen = |terms: &mut TermFields| {
        terms.recipe.architecture.hidden = vec![1; MAX_HIDDEN_LAYERS];
        terms.initial_weights = Some([1; 32]);
    };
    let signed = Case::small(Scheme::Pairing).with_terms(deepen).job.signed;
    assert_eq!(SignedTerms::from_file(&signed.to_file()), Ok(signed));
}

#[test]
fn another_kind_or_a_newer_version_gets_no_verdict() {
    let case = Case::small(Scheme::default());
    let (model, proof, signature) = (case.model_file(), case.proof(), case.job.signed.to_file());
    let refusal = |model: &[u8], proof: &[u8]| case.verify_files(model, proof, &either_claim()).unwrap_err();
    let wrong = |expected, found| FileError::WrongKind { expected, found };
    assert_eq!(refusal(&model, &signature), VerifyError::Proof(wrong("proof", Kind::Signature)));
    assert_eq!(refusal(&proof, &proof), VerifyError::Model(wrong("model", Kind::Proof)));
    assert_eq!(PublicKey::from_file(&case.key.to_file()), Err(wrong("public key", Kind::SecretKey)));
    assert_eq!(Job::from_file(&signature).unwrap_err(), wrong("job", Kind::Signature));

    // The terms are judged first.
    let (stranger, options) = (Case::small(Scheme::default()).job.key, either_claim());
    let verdict = verify(&stranger, &case.job.signed, &model, &signature, &options, SILENT).unwrap();
    assert_eq!(verdict.reason(), Some(Reason::Signature));

    let mut newer = proof;
    newer[Kind::HEADER_BYTES - 2] = FORMAT_VERSION as u8 + 1;
    assert_eq!(
        refusal(&model, &newer),
        VerifyError::Proof(FileError::NewerVersion { version: FORMAT_VERSION + 1 })
    );
    assert_eq!(
        refusal(&newer, b""),
        VerifyError::Model(FileError::NewerVersion { version: FORMAT_VERSION + 1 })
    );
}

/// A job whose terms were edited and signed again, as anyone can do under a key of their own.
fn hostile_job(edit: impl FnOnce(&mut TermFields)) -> Result<Job, FileError> {
    let Case { key, mut job, .. } = Case::small(Scheme::Pairing);
    let fields = changed(job.terms(), edit);
    // Terms that are not valid are refused before their signature is read.
    if let Ok(terms) = Terms::new(fields.clone()) {
        (job.signed.terms_signature, job.signed.terms) = (Signature::sign(&key, [terms.synopsis()]), terms);
    }
    Job::from_file(&with_fields(&job.to_file(), job.terms(), &fields))
}

#[test]
fn signed_terms_are_still_held_to_the_limits() {
    let refusal = |edit: fn(&mut TermFields)| match hostile_job(edit) {
        Err(FileError::Terms(error)) => error,
        other => panic!("{other:?}"),
    };
    assert!(matches!(refusal(|terms| terms.rows = usize::MAX), TermsError::Recipe(_)));
    assert!(matches!(
        refusal(|terms| terms.recipe.architecture.hidden = vec![usize::MAX]),
        TermsError::Recipe(_)
    ));
    assert!(matches!(refusal(|terms| terms.recipe.threshold = f64::NAN), TermsError::Recipe(_)));
    assert_eq!(refusal(|terms| terms.number_format = [12, 20]), TermsError::NumberFormat { found: [12, 20] });
    assert!(matches!(refusal(|terms| terms.distinct.cells = usize::MAX), TermsError::DistinctValues { .. }));
    assert!(matches!(refusal(|terms| terms.distinct.labels = 1), TermsError::DistinctValues { .. }));
    let wide = refusal(|terms| (terms.rows, terms.recipe.architecture.inputs) = (1 << 24, 1 << 8));
    assert!(matches!(wide, TermsError::TooManyCells { .. }));
    let long = refusal(|terms| (terms.rows, terms.recipe.architecture.hidden) = (1 << 24, vec![100]));
    assert!(matches!(long, TermsError::ProofTooLarge { .. }));
}

#[test]
fn a_job_must_hold_what_its_terms_say() {
    let invalid = |job: Result<Job, FileError>| match job {
        Err(FileError::Invalid(cause)) => cause,
        other => panic!("{other:?}"),
    };
    assert!(invalid(hostile_job(|terms| terms.rows = 1 << 24)).contains("length"));
    let stranger = SecretKey::generate().unwrap().public_key().id();
    assert!(invalid(hostile_job(|terms| terms.key_id = stranger)).contains("not signed"));
    assert!(invalid(hostile_job(|terms| terms.rows = 5)).contains("out of range"));
    assert!(invalid(hostile_job(|terms| terms.initial_weights = Some([0; 32]))).contains("initial weights"));

    let case = Case::small(Scheme::default());
    let no_such_class = resealed(&case.job.to_file(), |file| *file.iter_mut().nth_back(3).unwrap() = 3);
    assert!(invalid(Job::from_file(&no_such_class)).contains("out of range"));
    let job = case.with_terms(|terms| terms.recipe.max_epochs += 1).job;
    assert!(invalid(Job::from_file(&job.to_file())).contains("not signed"));
}

#[test]
fn each_file_names_its_job_and_none_shows_a_secret() {
    let case = Case::small(Scheme::default());
    let (job, proof) = (&case.job, case.proof());
    let (job_id, key_id) = (json!(job.terms().job_id.to_string()), json!(job.key.id().to_string()));
    let describe = |file: &[u8]| json!(inspect(file).unwrap());

    let expected = json!({"kind": "secret-key", "format_version": 1, "bytes": 78, "key_id": key_id});
    assert_eq!(describe(&case.key.to_file()), expected);
    assert_eq!(describe(&job.key.to_file())["key_id"], key_id);
    for file in [&job.to_file(), &job.signed.to_file(), &proof] {
        assert_eq!(describe(file)["job_id"], job_id);
    }
    let head = ProofHead::peek(&proof[..ProofHead::BYTES]).unwrap();
    assert_eq!((head.job_id, head.model_hash), (job.terms().job_id, ModelHash::of(&case.model_file())));

    // A job's description is its signature's, which is public, and the cost that follows from that.
    let [of_job, of_signature] = [&job.to_file(), &job.signed.to_file()].map(|file| inspect(file).unwrap());
    let (cost, terms) = of_job.facts().split_last().unwrap();
    assert_eq!((&terms[3..], cost.0), (&of_signature.facts()[3..], "cost"));
    assert!(of_job.to_string().contains("\nhidden            [3]\n"), "{of_job}");
    assert_eq!(format!("{job:?}"), format!("Job {{ terms: {:?}, .. }}", job.terms()));
}
