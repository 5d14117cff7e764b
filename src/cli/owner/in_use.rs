//! The model that `predict` and `export` use, and the verifier's checks for that very model and schema.

use std::path::Path;

use veridl_data::Schema;
use veridl_verify::{Claim, Reason, SignedTerms};

use super::model::{ModelFiles, at_hand};
use super::origin;
use crate::cli::console::Console;
use crate::cli::own_folder;
use crate::cli::words::name;
use crate::failure::{Failure, Result};
use crate::files::{Folder, default, load};
use crate::order::is_schema_of;
use crate::predictor::{Predictor, PredictorError};

/// Reads the schema and the model, and verifies the model unless that is waived. Its file is read once, so what is
/// checked is what is run.
pub fn predictor(files: &ModelFiles, folder: &Folder, console: &Console) -> Result<Predictor> {
    // A proof can make the job needless, but a wrong name is still an error.
    if let Some(missing) = files.job.as_ref().filter(|job| folder.is_on_disk(job) && !job.exists()) {
        load::job(folder, missing)?;
    }
    let schema = load::schema(folder, &files.schema)?;
    let network = schema.network().map_err(|error| Failure::of(&files.schema, error))?;
    let file = load::model_file(folder, &files.model, Some(network))?;
    let predictor = Predictor::unverified(schema, &file).map_err(|error| files.unusable(&file, error))?;

    // Whoever names a key or a signature wants the proof checked, wherever the model came from.
    let is_asked = files.verified || files.public_key.is_some() || files.signature.is_some();
    match folder.held(&files.model).and_then(|model| model.trained_under).filter(|_| !is_asked) {
        Some(terms) if is_schema_of(&terms, predictor.schema()) => {}
        Some(terms) => {
            let cause = format!(
                "it was trained for job {}, and {} is not that job's",
                terms.job_id,
                name(&files.schema)
            );
            return Err(origin::of_another_schema(files, &cause));
        }
        None if files.unverified => origin::check(files, (&predictor, &file), folder, console)?,
        None => return verified(files, predictor.schema(), &file, folder, console),
    }
    Ok(predictor)
}

fn unproved(failure: Failure) -> Failure {
    failure.way_out("Only a proved model is used, unless you pass --unverified.").answers_no()
}

/// Fails with the answer "no" unless the verifier accepts, also when a file that it needs is missing.
fn verified(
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
