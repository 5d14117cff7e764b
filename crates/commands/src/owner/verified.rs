//! `--verified`: the verifier's checks, for the very model and schema in use.

use std::path::Path;

use veridl_cli::files::{Folder, default};
use veridl_cli::words::name;
use veridl_cli::{Console, Failure, Result, load};
use veridl_verify::{Claim, Reason, SignedTerms, VerifyOptions};

use super::model::{InUse, ModelFiles, at_hand};

/// Fails with the answer "no" unless the verifier accepts, also when a file that it needs is missing.
pub fn require(files: &ModelFiles, used: &InUse, folder: &Folder, console: &Console) -> Result<()> {
    verify(files, used, folder, console).map_err(Failure::answers_no)
}

fn verify(files: &ModelFiles, used: &InUse, folder: &Folder, console: &Console) -> Result<()> {
    // Never the key inside the job: a server has that file, and could send it back under a key of its own.
    let key =
        load::public_key(folder, files.public_key.as_deref().unwrap_or(Path::new(default::PUBLIC_KEY)))?;
    let (signed, source) = signed_terms(files, folder)?;
    let proof_path = files.proof(folder).unwrap_or(default::PROOF.into());
    let terms = signed.terms();
    let proof = load::proof_file(folder, &proof_path, signed.is_signed_by(&key).then_some(terms))?;
    let same_id = used.schema.job_id().is_none_or(|id| id == terms.job_id.to_string());
    if !same_id || !veridl_order::is_schema_of(terms, &used.schema) {
        let cause = format_args!("it is not the schema signed in {}", name(source));
        return Err(Failure::of(&files.schema, cause)
            .way_out("Name the files of one job with --schema, and --signature or --job."));
    }
    let verdict = console
        .working("verifying", |progress| {
            veridl_verify::verify(&key, &signed, &used.file, &proof, &VerifyOptions::default(), progress)
        })
        .map_err(|error| load::mixed_up(&files.model, &proof_path, &error))?;
    let Some(rejection) = verdict.rejection else { return Ok(()) };
    let reason = rejection.reason();
    let cause = format_args!("it is not verified by {}: {rejection} (reason: {reason})", name(&proof_path));
    Err(Failure::of(&files.model, cause).way_out(match reason {
        Reason::Signature => "Name the key that signed this job with --public-key.",
        Reason::Model | Reason::Proof => "Ask the server for this job's model, with the proof made for it.",
        Reason::LossTooHigh | Reason::NotConverged if terms.claim() == Claim::Training => {
            "The server trained as ordered, so sign a job with other terms, such as more --epochs."
        }
        Reason::LossTooHigh | Reason::NotConverged => "Ask the server to train further.",
    }))
}

/// The signed terms, and the file that holds them. A job that was named counts for more than a signature that was not.
fn signed_terms<'a>(files: &'a ModelFiles, folder: &Folder) -> Result<(SignedTerms, &'a Path)> {
    let signature = at_hand(folder, &files.signature, default::SIGNATURE)
        .filter(|_| files.signature.is_some() || files.job.is_none());
    match (signature, at_hand(folder, &files.job, default::JOB)) {
        (None, Some(job)) => Ok((load::job(folder, job)?.signed_terms().clone(), job)),
        _ => {
            let path = signature.unwrap_or(Path::new(default::SIGNATURE));
            Ok((load::signature(folder, path)?, path))
        }
    }
}
