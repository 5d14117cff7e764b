//! The model that `predict` and `export` use, and what it takes to be used.

use veridl_cli::files::Folder;
use veridl_cli::words::name;
use veridl_cli::{Console, Failure, Result, load};
use veridl_order::{Predictor, is_schema_of};

use super::model::ModelFiles;
use super::{origin, verified};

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
        None => return verified::require(files, predictor.schema(), &file, folder, console),
    }
    Ok(predictor)
}
