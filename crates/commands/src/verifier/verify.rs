//! `verify`.

use std::path::{Path, PathBuf};

use clap::Args;
use veridl_cli::files::{Folder, default};
use veridl_cli::{Console, Exit, Result, load, value};
use veridl_messages::{Check, Names};
use veridl_verify::{Claim, JobId, VerifyOptions};

use crate::own_folder;

/// Accept or reject a model and its proof
#[derive(Args)]
#[command(after_help = "Examples:
  veridl-verifier verify
  veridl-verifier verify proof.bin --min-score 0.9
  veridl-verifier verify --expect-job 5f0c1b7e9a3d4c28b6e1f07a2d9c8e43 --max-loss 0.05 --json")]
pub struct Verify {
    /// The proof, from the server
    #[arg(value_name = "PROOF", default_value = default::PROOF)]
    file: PathBuf,
    /// The proof, as a flag
    #[arg(long, value_name = "FILE", conflicts_with = "file")]
    proof: Option<PathBuf>,
    /// The model, from the server; a private one is checked only if it is found [default: model.safetensors, here
    /// or beside the proof]
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    /// The signed terms, from the owner
    #[arg(long, value_name = "FILE", default_value = default::SIGNATURE)]
    signature: PathBuf,
    /// The owner's public key [default: owner.pub, which must be the pair of an owner.key that is here]
    #[arg(long, value_name = "FILE")]
    public_key: Option<PathBuf>,
    /// Accept only the job with this id, so that an older, looser one cannot stand in [default: that of a job.bin
    /// or schema.json that is here]
    #[arg(long, value_name = "ID")]
    expect_job: Option<JobId>,
    /// The least claim to accept; convergence leaves a server free to stop early or plant a backdoor
    #[arg(long, value_name = "CLAIM", default_value_t, value_parser = value::one_of(Claim::ALL))]
    require: Claim,
    /// Tighten the signed bound on the loss
    #[arg(long, value_name = "LOSS", value_parser = value::amount, allow_negative_numbers = true)]
    max_loss: Option<f64>,
    /// Accept only a job with test rows, and a model whose accuracy, or R², on them is at least this
    #[arg(long, value_name = "SCORE", value_parser = value::score, allow_negative_numbers = true)]
    min_score: Option<f64>,
    /// Print the verdict as one JSON object
    #[arg(long)]
    json: bool,
}

impl Verify {
    pub fn run(self, folder: &Folder, console: &Console) -> Result<Exit> {
        let proof = self.proof.as_ref().unwrap_or(&self.file);
        let usual = [default::MODEL.into(), proof.with_file_name(default::MODEL)];
        let found = self.model.clone().or_else(|| usual.into_iter().find(|path| folder.has(path)));
        let names = Names {
            public_key: self.public_key.as_deref().unwrap_or(Path::new(default::PUBLIC_KEY)),
            signature: &self.signature,
            model: found.as_deref().unwrap_or(Path::new(default::MODEL)),
            proof,
        };
        let key = own_folder::public_key(folder, self.public_key.as_deref(), console)?;
        let signed = load::signature(folder, names.signature)?;
        if self.expect_job.is_none() {
            own_folder::confirm_job(folder, (names.signature, &signed), &key, console)?;
        }
        let mut options = VerifyOptions::requiring(self.require);
        (options.expect_job, options.max_loss, options.min_score) =
            (self.expect_job, self.max_loss, self.min_score);
        let check = Check::new(key, signed, options);
        let has_model = check.needs_model() || found.is_some();
        let model =
            has_model.then(|| load::model_file(folder, names.model, check.architecture())).transpose()?;
        let proof = load::proof_file(folder, names.proof, check.terms())?;
        let report =
            console.working("verifying", |progress| check.run(model.as_deref(), &proof, names, progress))?;

        report.notes.iter().for_each(|note| console.note(note));
        let is_accepted = report.verdict.is_accepted();
        console.json_text(self.json, &report.json);
        if !self.json {
            console.verdict(is_accepted, if is_accepted { "ACCEPTED" } else { "REJECTED" }, &report.headline);
            report.verdict.certificate().iter().for_each(|certificate| console.report(certificate));
            let say = if is_accepted { Console::guide } else { Console::report };
            report.advice.iter().for_each(|advice| say(console, advice));
        }
        Ok(if is_accepted { Exit::Yes } else { Exit::No })
    }
}
