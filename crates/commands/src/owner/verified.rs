//! The verifier's checks, for the very model and schema in use.

use std::path::Path;

use veridl_cli::files::{Folder, default};
use veridl_cli::words::name;
use veridl_cli::{Console, Failure, Result, load};
use veridl_data::Schema;
use veridl_order::{Predictor, PredictorError};
use veridl_verify::{Claim, Reason, SignedTerms};

use super::model::{ModelFiles, at_hand};
use crate::own_folder;

fn unproved(failure: Failure) -> Failure {
    failure.way_out("Only a proved model is used, unless you pass --unverified.").answers_no()
}

/// Fails with the answer "no" unless the verifier accepts, also when a file that it needs is missing.
pub fn require(
    files: &ModelFiles,
    schema: &Schema,
    model_file: &[u8],
    folder: &Folder,
    console: &Console,
) -> Result<Predictor> {
    let proof_path = files.proof(folder).unwrap_or(default::PROOF.into());
    if !folder.has(&proof_path) {
        load::proof_head(folder, &proof_path).map_err(unproved)?;
    }
    // Never the key inside the job: a server has that file, and could send it back under a key of its own.
    let key = own_folder::public_key(folder, files.public_key.as_deref(), console).map_err(unproved)?;
    let (signed, source) = signed_terms(files, folder)?;
    let terms = signed.terms();
    // A server knows the job's id and the schema's hash, so it could sign both again under a key of its own.
    let job = files.job.as_deref().unwrap_or(Path::new(default::JOB));
    if load::job_terms(folder, job).is_some_and(|own| own.job_id == terms.job_id && own != *terms) {
        let cause = format_args!("it has the job id of {}, and other terms", name(job));
        return Err(unproved(Failure::of(source, cause).way_out("Use the signature that `setup` wrote.")));
    }
    let proof = load::proof_file(folder, &proof_path, signed.is_signed_by(&key).then_some(terms))
        .map_err(unproved)?;
    let predictor = console.working("verifying", |progress| {
        Predictor::new(schema.clone(), model_file, &key, &signed, &proof, progress)
    });
    predictor.map_err(|error| match error {
        PredictorError::OtherSchema => {
            Failure::of(&files.schema, format_args!("it is not the schema signed in {}", name(source)))
                .way_out("Name the files of one job with --schema, and --signature or --job.")
                .answers_no()
        }
        PredictorError::Verify(error) => unproved(load::mixed_up(&files.model, &proof_path, &error)),
        PredictorError::Rejected(rejection) => {
            let reason = rejection.reason();
            let cause =
                format_args!("it is not verified by {}: {rejection} (reason: {reason})", name(&proof_path));
            unproved(Failure::of(&files.model, cause).way_out(way_out(reason, terms.claim())))
        }
        error => files.unusable(model_file, error),
    })
}

fn way_out(reason: Reason, claim: Claim) -> &'static str {
    match reason {
        Reason::Signature | Reason::Claim => "Name the key that signed this job with --public-key.",
        Reason::Model | Reason::Proof => "Ask the server for this job's model, with the proof made for it.",
        Reason::LossTooHigh | Reason::ScoreTooLow | Reason::NotConverged if claim == Claim::Training => {
            "The server trained as ordered, so sign a job with other terms, such as more --epochs."
        }
        Reason::LossTooHigh | Reason::ScoreTooLow | Reason::NotConverged => {
            "Ask the server to train further."
        }
    }
}

/// The signed terms, and the file that holds them. A job that was named counts for more than a signature that was not.
fn signed_terms<'a>(files: &'a ModelFiles, folder: &Folder) -> Result<(SignedTerms, &'a Path)> {
    let signature = at_hand(folder, &files.signature, default::SIGNATURE)
        .filter(|_| files.signature.is_some() || files.job.is_none());
    match (signature, at_hand(folder, &files.job, default::JOB)) {
        (None, Some(job)) => Ok((load::job(folder, job)?.signed_terms().clone(), job)),
        _ => {
            let path = signature.unwrap_or(Path::new(default::SIGNATURE));
            Ok((load::signature(folder, path).map_err(unproved)?, path))
        }
    }
}
