//! Warnings that the model in use is not the one of the schema's job. They catch mix-ups, not forgeries.

use std::path::Path;

use veridl_cli::files::Folder;
use veridl_cli::words::name;
use veridl_cli::{Console, Result, load};
use veridl_prove::{Job, is_marked_for};
use veridl_verify::{Losses, ProofHead};

use super::model::{InUse, ModelFiles};
use super::verified;

const WRONG: &str = "Its answers may be wrong: use the model, the proof and the schema of one job";

/// Verifies if that was asked for, and else reads what the proof says of itself. Gives whether that settles which
/// job the model is of.
pub fn check_proof(files: &ModelFiles, used: &InUse, folder: &Folder, console: &Console) -> Result<bool> {
    if files.verified {
        return verified::require(files, used, folder, console).map(|()| true);
    }
    let Some(path) = files.proof(folder) else { return Ok(false) };
    let [proof, model, schema] = [&path, &files.model, &files.schema].map(|path| name(path));
    let head = match load::proof_head(folder, &path) {
        Ok(head) => head,
        Err(failure) if files.proof.is_some() => return Err(failure),
        Err(failure) => {
            console.warn(format_args!("no proof was compared with {model}. {failure}"));
            return Ok(false);
        }
    };
    let (ProofHead { job_id, model_hash, model_commitment, .. }, is_named) =
        (head, head.names(&used.model, &used.file));
    if !is_named {
        let named = match model_commitment {
            Some(commitment) => format!("that opens the commitment {commitment}"),
            None => format!("with SHA-256 {model_hash}"),
        };
        console.warn(format_args!(
            "{proof} is the proof of another model than {model}, so nothing shows that this one was proved. Get the \
             model {named}, or name this one's proof with --proof."
        ));
    } else if let Some(own) = used.schema.job_id().filter(|&own| own != job_id.to_string()) {
        console.warn(format_args!(
            "{model} belongs to another job than {schema}: its proof is for job {job_id}, and the schema is of job \
             {own}. {WRONG}."
        ));
    }
    Ok(is_named)
}

/// Looks for the mark that `train` leaves in a model's metadata. `losses` are the model's on the job's rows.
pub fn check_mark(
    files: &ModelFiles,
    used: &InUse,
    (path, job): (&Path, &Job),
    losses: Option<Losses>,
    console: &Console,
) {
    let [job_file, model, schema] = [path, &files.model, &files.schema].map(name);
    let is_good = losses.is_some_and(|losses| losses.e1.at_most(job.terms().recipe.max_loss));
    let is_marked = is_marked_for(job, &used.model, &used.file, losses);
    let doubt = match (veridl_order::is_schema_of(job.terms(), &used.schema), is_marked) {
        (true, Some(false)) => {
            format!(
                "belongs to another job than {schema}, or was changed: its metadata does not fit {job_file}"
            )
        }
        (true, None) if !is_good => {
            format!("may belong to another job than {schema}: its loss on the rows of {job_file} is too high")
        }
        (false, Some(true)) => format!("belongs to another job than {schema}: it was trained on {job_file}"),
        _ => return,
    };
    console.warn(format_args!("{model} {doubt}. {WRONG}."));
}
