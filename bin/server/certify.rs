//! `certify`.

use clap::Args;
use veridl::dnn::Model;
use veridl::protocol::{Certified, CertifyError};
use veridl::{CertifyOptions, Job};
use veridl_cli::files::{Access, Outputs, default};
use veridl_cli::words::{flag, name, size};
use veridl_cli::{Console, Exit, Failure, Result, load};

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
        let outputs = Outputs::new(&[&files.proof], &[files.job(), &files.model], files.force)?;
        let job = load::job(files.job())?;
        let architecture = &job.terms().recipe.architecture;
        let mut model = load::model_file(&files.model, architecture)?;

        let mut rewrite = None;
        if self.round && Model::from_safetensors(architecture, &model).is_err() {
            let rounded = Model::from_safetensors_rounded(architecture, &model);
            model = rounded.map_err(|error| load::bad_model(&files.model, &model, &error))?.to_safetensors();
            rewrite = Some(Outputs::new(&[&files.model], &[files.job()], true)?);
        }
        let certified = prove(&job, &model, self.anyway, files, console)?;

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

/// The proof for the model file with these bytes.
pub fn prove(job: &Job, model: &[u8], anyway: bool, files: &Files, console: &Console) -> Result<Certified> {
    let options = CertifyOptions { anyway };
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
