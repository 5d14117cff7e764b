//! Under `--unverified`: the signs that a model is not of the schema's job. They catch mix-ups, not forgeries.
//!
//! A model reads its inputs by position, so under another job's schema it answers wrongly, and with no error.

use std::io;
use std::ops::ControlFlow;
use std::path::Path;

use veridl_data::say;
use veridl_dnn::Model;
use veridl_prove::{Job, is_marked_for, losses_on};
use veridl_verify::JobId;

use super::model::{ModelFiles, at_hand};
use crate::cli::console::Console;
use crate::cli::memory;
use crate::cli::words::name;
use crate::failure::{Failure, Result};
use crate::files::{Folder, default, load};
use crate::order::is_schema_of;
use crate::predictor::Predictor;

const ONE_JOB: &str = "Use the model and the schema of one job.";

/// The refusal of a model that is known to be of another schema.
pub fn of_another_schema(files: &ModelFiles, cause: &str) -> Failure {
    Failure::of(&files.model, format_args!("it belongs to another job: {cause}"))
        .way_out(ONE_JOB)
        .answers_no()
}

/// Refuses the model if its proof or its mark ties it to another job than the schema's.
pub fn check(
    files: &ModelFiles,
    (predictor, file): (&Predictor, &[u8]),
    folder: &Folder,
    console: &Console,
) -> Result<()> {
    let (schema, model, schema_file) = (predictor.schema(), predictor.model(), name(&files.schema));
    let proved = proved_job(files, (model, file), folder, console)?;
    if proved.is_some_and(|proved| schema.job_id().is_none_or(|own| own == proved.to_string())) {
        return Ok(());
    }
    if let Some((path, job)) = job_at_hand(files, folder, console)? {
        let (job_file, losses) = (name(path), losses_on(&job, model).ok().flatten());
        let is_good =
            job.terms().max_loss().is_none_or(|bound| losses.is_some_and(|losses| losses.e1.at_most(bound)));
        // The rows enter a mark only through their losses.
        let binds_rows = job.terms().has_losses();
        match (is_schema_of(job.terms(), schema), is_marked_for(&job, model, file, losses)) {
            // Two jobs with one table and one seed give the same file, so the other's proof does not matter.
            (true, Some(true)) if binds_rows || proved.is_none() || has_mark_of_training(&job, file, console) => {
                return Ok(());
            }
            (true, Some(false)) if proved.is_none() && has_mark_of_training(&job, file, console) => {
                console.warn(format_args!("{} was changed after it was trained.", name(&files.model)));
            }
            (true, Some(false)) if proved.is_none() => {
                return Err(of_another_schema(files, &format!("its metadata does not fit {job_file}")));
            }
            (false, Some(true)) if binds_rows => {
                let cause = format!("it was trained on {job_file}, and {schema_file} is not that job's");
                return Err(of_another_schema(files, &cause));
            }
            (true, None) if proved.is_none() && !is_good => console.warn(format_args!(
                "{} may belong to another job than {schema_file}: its loss on the rows of {job_file} is too high. {ONE_JOB}",
                name(&files.model)
            )),
            _ => {}
        }
    }
    let Some(proved) = proved else { return Ok(()) };
    Err(of_another_schema(
        files,
        &format!("its proof is for job {proved}, and {schema_file} is not that job's"),
    ))
}

/// The job of the proof at hand, if that says it is about this model.
fn proved_job(
    files: &ModelFiles,
    (model, file): (&Model, &[u8]),
    folder: &Folder,
    console: &Console,
) -> Result<Option<JobId>> {
    let Some(path) = files.proof(folder) else { return Ok(None) };
    let [proof, model_file] = [&path, &files.model].map(|path| name(path));
    match load::proof_head(folder, &path) {
        Ok(head) if head.names(model, file) => return Ok(Some(head.job_id)),
        Ok(_) => console.warn(format_args!("{proof} is the proof of another model than {model_file}.")),
        Err(failure) if files.proof.is_some() => return Err(failure),
        Err(failure) => console.warn(say!("no proof was compared with {}. {}", model_file, failure.message)),
    }
    Ok(None)
}

/// A job that merely lies here is passed over if it is damaged or too large to load.
fn job_at_hand<'a>(
    files: &'a ModelFiles,
    folder: &Folder,
    console: &Console,
) -> Result<Option<(&'a Path, Job)>> {
    let is_named = files.job.is_some();
    let fits = |path: &Path| {
        path.metadata().is_ok_and(|file| memory::lacking(file.len().saturating_mul(3)).is_none())
    };
    let path = at_hand(folder, &files.job, default::JOB).filter(|path| is_named || fits(path));
    let Some(path) = path else { return Ok(None) };
    let _bar = console.progress("reading the job");
    match load::job(folder, path) {
        Ok(job) => Ok(Some((path, job))),
        Err(failure) if is_named => Err(failure),
        Err(_) => Ok(None),
    }
}

/// A mark is a hash of the weights too. So only training again tells this job's model with other weights from the
/// model of another job.
fn has_mark_of_training(job: &Job, file: &[u8], console: &Console) -> bool {
    let bar = console.progress("training again");
    let trained = veridl_prove::train(job, io::empty(), |record| {
        bar.epoch(record.epoch, job.terms().recipe.max_epochs, String::new());
        ControlFlow::Continue(())
    });
    trained.is_ok_and(|trained| Model::file_note(&trained.model_file) == Model::file_note(file))
}
