//! `certify`.

use clap::Args;
use veridl::dnn::Model;
use veridl::protocol::{Certified, CertifyError, Trail, TrailHash};
use veridl::{CertifyOptions, Job};
use veridl_cli::files::{Access, Outputs, default};
use veridl_cli::words::{flag, name, size};
use veridl_cli::{Console, Exit, Failure, Result, load, memory};

use crate::{Files, advice};

/// Prove the losses of a model, trained here or elsewhere, on the job's rows
#[derive(Args)]
#[command(after_help = "Examples:
  veridl-server certify job.bin
  veridl-server certify --model from-pytorch.safetensors --round")]
pub struct Certify {
    #[command(flatten)]
    files: Files,
    /// Prove the true losses even if they miss the terms
    #[arg(long)]
    anyway: bool,
    /// Round F32 or F64 weights to multiples of 2^-24, and rewrite the model
    #[arg(long)]
    round: bool,
}

impl Certify {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let files = &self.files;
        let outputs =
            Outputs::new(&[&files.proof], &[files.job(), &files.model, files.trail()], files.force)?;
        let job = load::job(files.job())?;
        check_memory(&job, files)?;
        let architecture = &job.terms().recipe.architecture;
        let mut model = load::model_file(&files.model, Some(architecture))?;

        let mut rewrite = None;
        if self.round && Model::from_safetensors(architecture, &model).is_err() {
            let rounded = Model::from_safetensors_rounded(architecture, &model);
            model = rounded.map_err(|error| load::bad_model(&files.model, &model, &error))?.to_safetensors();
            rewrite = Some(Outputs::new(&[&files.model], &[files.job()], true)?);
        }
        let weights = Model::from_safetensors(architecture, &model);
        let weights = weights.map_err(|error| load::bad_model(&files.model, &model, &error))?;
        let trail = trail_to_bind(&job, &weights, files, console)?;
        let certified = prove(&job, &model, (self.anyway, trail), files, console)?;

        // The proof names the rounded file, so that goes first. Rounding again changes nothing.
        if let Some(rewrite) = rewrite {
            rewrite.write(&[(&files.model, Access::Shared, &model)])?;
            console
                .report(format_args!("{} with its weights rounded to the grid.", rewrite.done(&files.model)));
        }
        outputs.write(&[(&files.proof, Access::Shared, &certified.proof)])?;
        let recipe = &job.terms().recipe;
        if certified.missed.is_some() {
            let misses = advice::misses(recipe, certified.losses);
            console.warn(format_args!("a verifier will reject {}, since {misses}.", name(&files.model)));
        }
        console.report(format_args!("Proved: {}.", advice::standing(recipe, certified.losses)));
        report_proof(&job, certified.proof.len(), files, &outputs, console);
        Ok(Exit::Yes)
    }
}

/// Refuses a job that this machine cannot prove, before any work is spent on it.
pub fn check_memory(job: &Job, files: &Files) -> Result<()> {
    let needs = job.terms().needs();
    let more = needs.memory_bytes - needs.rows_bytes;
    match memory::lacking(more).filter(|_| !files.no_memory_check) {
        Some(cause) => Err(Failure::of(
            files.job(),
            format_args!("proving it takes about {} of memory beside its rows, and {cause}", size(more)),
        )
        .way_out("Free some memory or use a larger machine; --no-memory-check tries anyway.")),
        None => Ok(()),
    }
}

/// The hash of the trail, if there is one that ends in this model. Only a trail that was named has to be sound.
fn trail_to_bind(job: &Job, model: &Model, files: &Files, console: &Console) -> Result<Option<TrailHash>> {
    let path = files.trail();
    let unbound = |why: String| {
        console.note(format_args!("{why}, so the proof binds no trail, and the model would fail an audit."));
        Ok(None)
    };
    if files.trail.is_none() && !path.is_file() {
        return unbound(format!("there is no {}", name(path)));
    }
    let end = Trail::read(job.terms(), load::trail_file(path)?)
        .and_then(|mut trail| Ok((trail.record(trail.epochs())?.model, trail.hash())));
    match end {
        Ok((last, hash)) if last == *model => Ok(Some(hash)),
        Ok(_) => unbound(format!("{} ends in another model", name(path))),
        Err(error) if files.trail.is_some() => Err(load::bad_trail(path, &error)),
        Err(error) => unbound(format!("{} cannot be used ({error})", name(path))),
    }
}

/// The proof for the model file with these bytes.
pub fn prove(
    job: &Job,
    model: &[u8],
    (anyway, trail): (bool, Option<TrailHash>),
    files: &Files,
    console: &Console,
) -> Result<Certified> {
    let mut options = CertifyOptions::default();
    (options.anyway, options.trail) = (anyway, trail);
    let certified = console.working("proving", |progress| veridl::certify(job, model, &options, progress));
    certified.map_err(|error| match error {
        CertifyError::Model(error) => load::bad_model(&files.model, model, &error),
        CertifyError::TermsMissed { losses, .. } => {
            Failure::of(&files.model, advice::misses(&job.terms().recipe, losses))
                .way_out("Train it further, or pass --anyway to prove these losses as they are.")
                .answers_no()
        }
        CertifyError::Arithmetic(error) => {
            Failure::of(&files.model, format_args!("it cannot be proved: {error}"))
                .way_out("Train it with more weight decay, so that its values stay in range.")
                .answers_no()
        }
        CertifyError::SelfCheck(_) => {
            Failure::of(files.job(), error).way_out("Get a fresh copy from the owner.")
        }
        error => Failure::of(files.job(), error),
    })
}

/// Names the proof, and the next command.
pub fn report_proof(job: &Job, bytes: usize, files: &Files, outputs: &Outputs, console: &Console) {
    console.report(format_args!(
        "{} ({}, scheme {}).\nNext, send {} and {} to the verifier: veridl-verifier verify{}{}",
        outputs.done(&files.proof),
        size(bytes),
        job.terms().scheme,
        name(&files.model),
        name(&files.proof),
        flag("", &files.proof, default::PROOF),
        flag("--model", &files.model, default::MODEL),
    ));
}
