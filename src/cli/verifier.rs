//! `verify`, and its words for a verdict.

use std::path::{Path, PathBuf};

use clap::Args;
use veridl_data::{Message, say};
use veridl_messages::{Check, Finding, Names, Note, WayOut, acceptance};
use veridl_verify::words::number;
use veridl_verify::{Claim, JobId, Verdict, VerifyOptions};

use super::console::Console;
use super::{own_folder, value};
use crate::failure::{Exit, Result};
use crate::files::{Folder, default, load};

/// Accept or reject a model and its proof
#[derive(Args)]
#[command(after_help = "Examples:
  veridl-verifier verify
  veridl-verifier verify proof.bin --min-score 0.9
  veridl-verifier verify --expect-job 5f0c1b7e9a3d4c28b6e1f07a2d9c8e43 --max-loss 0.05 --json")]
pub struct Verify {
    /// The proof, from the server
    #[arg(value_name = "PROOF", default_value = default::PROOF)]
    pub file: PathBuf,
    /// The proof, as a flag
    #[arg(long, value_name = "FILE", conflicts_with = "file")]
    pub proof: Option<PathBuf>,
    /// The model, from the server; a private one is checked only if it is found [default: model.safetensors, here
    /// or beside the proof]
    #[arg(long, value_name = "FILE")]
    pub model: Option<PathBuf>,
    /// The signed terms, from the owner
    #[arg(long, value_name = "FILE", default_value = default::SIGNATURE)]
    pub signature: PathBuf,
    /// The owner's public key [default: owner.pub, which must be the pair of an owner.key that is here]
    #[arg(long, value_name = "FILE")]
    pub public_key: Option<PathBuf>,
    /// Accept only the job with this id, so that an older, looser one cannot stand in [default: that of a job.bin
    /// or schema.json that is here]
    #[arg(long, value_name = "ID")]
    pub expect_job: Option<JobId>,
    /// The least claim to accept; convergence leaves a server free to stop early or plant a backdoor
    #[arg(long, value_name = "CLAIM", default_value_t, value_parser = value::one_of(Claim::ALL))]
    pub require: Claim,
    /// Accept only a job with losses, and tighten the signed bound on the loss
    #[arg(long, value_name = "LOSS", value_parser = value::amount, allow_negative_numbers = true)]
    pub max_loss: Option<f64>,
    /// Accept only a job with test rows, and a model whose accuracy, or R², on them is at least this
    #[arg(long, value_name = "SCORE", value_parser = value::score, allow_negative_numbers = true)]
    pub min_score: Option<f64>,
    /// Print the verdict as one JSON object
    #[arg(long)]
    pub json: bool,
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
        let finding =
            console.working("verifying", |progress| check.judge(model.as_deref(), &proof, progress));
        let finding = finding.map_err(|error| load::mixed_up(names.model, names.proof, &error))?;
        report(&finding, names, self.json, console);
        Ok(if finding.verdict.is_accepted() { Exit::Yes } else { Exit::No })
    }
}

/// Says all that a check found. The text may quote the server's files.
fn report(Finding { verdict, json, notes }: &Finding, names: Names, as_json: bool, console: &Console) {
    notes.iter().for_each(|&each| console.note(note(each)));
    console.json_text(as_json, json);
    if as_json {
        return;
    }
    match &verdict.rejection {
        Some(rejection) => {
            let (reason, key) = (rejection.reason(), verdict.key_id);
            console.verdict(
                false,
                "REJECTED",
                format!("{rejection} (reason: {reason}). Checked under key {key}."),
            );
        }
        None => console.verdict(true, "ACCEPTED", acceptance(verdict, names)),
    }
    verdict.certificate().iter().for_each(|certificate| console.report(certificate.to_string()));
    match WayOut::of(verdict) {
        Some(cause) => console.report(way_out(cause, names)),
        None => next_step(verdict).into_iter().for_each(|step| console.guide(step)),
    }
}

fn note(note: Note) -> Message {
    match note {
        Note::LooserLoss { signed } => {
            say!("--max-loss cannot loosen the signed bound of {}.", number(signed))
        }
        Note::LowerScore { signed } => {
            say!("--min-score cannot lower the signed least score of {}.", signed)
        }
    }
}

fn next_step(verdict: &Verdict) -> Option<&'static str> {
    verdict.test.is_none().then_some(match verdict.terms.claim() {
        Claim::Training => "Next, the owner can score it on other rows: veridl-owner predict DATA",
        _ => {
            "Next, the owner can score it on other rows and check its training: veridl-owner predict DATA, and \
             veridl-owner audit"
        }
    })
}

fn way_out(cause: WayOut, names: Names) -> Message {
    let [key, signature, model, proof] = names.printable();
    match cause {
        WayOut::SignTestRows => {
            "The proof was not checked. Ask the owner to sign a proved training with --test or --test-share.".into()
        }
        WayOut::AskForNoLoss => {
            "The proof was not checked. Leave out --max-loss and --require to check its steps; --min-score bounds its score."
                .into()
        }
        WayOut::AllowConvergence => {
            "The proof was not checked, since it cannot show that the server did not stop early or plant a backdoor. If \
             that will do, pass --require=convergence. If not, ask the owner to sign a job with --prove=training."
                .into()
        }
        WayOut::AskOwner => say!("Nothing was proved. Check {} and {} with the owner.", key, signature),
        WayOut::GetWrittenModel => {
            say!("Do not pass {} on. Ask the server for the very file that its training wrote, and the proof of that.", model)
        }
        WayOut::GetPrivateModel => say!("Nothing was proved. Ask for the model file that {} was made for, with its metadata; or move {} \
             away and leave out --model, to check the proof alone.", proof, model),
        WayOut::GetModel => say!("Nothing was proved. Ask the server for the model that {} was made for.", proof),
        WayOut::GetSignatureOrProof => say!("Nothing was proved. Get {} from the owner again; if it is the same, ask the server for a \
             proof on the owner's rows.", signature),
        WayOut::GetProof => say!("Nothing was proved. Ask the server for a proof of the job in {}.", signature),
        WayOut::SignOtherTerms => {
            "The proof itself holds, and the server had no choice. Ask the owner to sign other terms, such as \
             more --epochs."
                .into()
        }
        WayOut::TrainFurther => {
            "The proof itself holds. Ask the server to train further, or the owner to sign other terms.".into()
        }
    }
}
