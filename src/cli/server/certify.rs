//! `certify`.

use clap::Args;
use veridl_dnn::Model;
use veridl_prove::{Trail, Transport};
use veridl_verify::{Claim, TrailHash};

use super::files::ServerFiles;
use super::prove::{Prover, report_proof, warn_of_leftover};
use crate::cli::console::Console;
use crate::cli::words::{epochs_and_steps, misses, name, standing};
use crate::failure::{Exit, Result};
use crate::files::{Folder, Outputs, Role, load};

/// Prove every step of a model's training or, for a job of the claim convergence, its losses alone
#[derive(Args)]
#[command(after_help = "Examples:
  veridl-server certify job.bin
  veridl-server certify --model from-pytorch.safetensors --round")]
pub struct Certify {
    #[command(flatten)]
    pub files: ServerFiles,
    /// Prove the true losses and score even if they miss the terms
    #[arg(long)]
    pub anyway: bool,
    /// For the claim convergence, round F32 or F64 weights to multiples of 2^-24, and rewrite the model
    #[arg(long)]
    pub round: bool,
}

impl Certify {
    pub fn run(self, ranks: Option<&dyn Transport>, folder: &Folder, console: &Console) -> Result<Exit> {
        let files = &self.files;
        warn_of_leftover(files, folder, console);
        let outputs =
            Outputs::new(folder, &[&files.proof], &[files.job(), &files.model, files.trail()], files.force)?;
        let job = load::job(folder, files.job())?;
        let prover = Prover::new(&job, files, ranks, folder, console)?;
        let architecture = &job.terms().recipe.architecture;
        let mut model = load::model_file(folder, &files.model, Some(architecture))?;

        let mut rewrite = None;
        if self.round && Model::from_safetensors(architecture, &model).is_err() {
            let rounded = Model::from_safetensors_rounded(architecture, &model);
            model = rounded.map_err(|error| load::bad_model(&files.model, &model, &error))?.to_safetensors();
            rewrite = Some(Outputs::new(folder, &[&files.model], &[files.job()], true)?);
        }
        let weights = Model::from_safetensors(architecture, &model)
            .map_err(|error| load::bad_model(&files.model, &model, &error))?;
        let trail = trail_to_bind(&prover, &weights)?;
        let certified = prover.prove(&model, (self.anyway, trail), |proof| {
            // The proof names the rounded file, so that goes first. Rounding again changes nothing.
            if let Some(rewrite) = rewrite {
                rewrite.write(&[(&files.model, Role::Model, &model)])?;
                console.report(format_args!(
                    "{} with its weights rounded to the grid.",
                    rewrite.done(&files.model)
                ));
            }
            outputs.write(&[(&files.proof, Role::of_proof(job.terms()), proof)])
        })?;
        let recipe = &job.terms().recipe;
        if certified.missed.is_some() {
            let misses = misses(recipe, certified.losses, certified.test);
            console.warn(format_args!("a verifier will reject {}, since {misses}.", name(&files.model)));
        }
        let steps = epochs_and_steps(job.terms()).map(|length| format!(" the training of {length}"));
        let standing = standing(job.terms(), certified.losses, certified.test);
        console.report(format_args!("Proved{}: {standing}.", steps.unwrap_or_default()));
        report_proof(&job, certified.proof.len(), files, &outputs, console);
        Ok(Exit::Yes)
    }
}

/// The hash of the trail, if there is one that ends in this model. Only a trail that was named has to be sound.
fn trail_to_bind(prover: &Prover, model: &Model) -> Result<Option<TrailHash>> {
    let Prover { job, files, folder, console, .. } = *prover;
    if job.terms().claim() == Claim::Training {
        files.note_needless_trail(job.terms(), console);
        return Ok(None);
    }
    let path = files.trail();
    let unbound = |why: String| {
        console.note(format_args!("{why}, so the proof binds no trail, and the model would fail an audit."));
        Ok(None)
    };
    if files.trail.is_none() && !folder.has_file(path) {
        return unbound(format!("there is no {}", name(path)));
    }
    let end = Trail::read(job.terms(), load::trail_file(folder, path)?)
        .and_then(|mut trail| Ok((trail.record(trail.epochs())?.model, trail.hash())));
    match end {
        Ok((last, hash)) if last == *model => Ok(Some(hash)),
        Ok(_) => unbound(format!("{} ends in another model", name(path))),
        Err(error) if files.trail.is_some() => Err(load::bad_trail(path, &error)),
        Err(error) => unbound(format!("{} cannot be used ({error})", name(path))),
    }
}
