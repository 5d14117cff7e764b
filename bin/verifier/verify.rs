//! `verify`.

use std::path::{Path, PathBuf};

use clap::Args;
use veridl::{Claim, JobId, Verdict, VerifyOptions};
use veridl_cli::files::default;
use veridl_cli::words::{count, name, number};
use veridl_cli::{Console, Exit, Failure, Result, load, value};
use veridl_verify::{Reason, Rejection};

/// Accept or reject a model and its proof
#[derive(Args)]
#[command(after_help = "Examples:
  veridl-verifier verify proof.bin
  veridl-verifier verify --require training --min-score 0.9
  veridl-verifier verify --expect-job 5f0c1b7e9a3d4c28b6e1f07a2d9c8e43 --max-loss 0.05 --json")]
pub struct Verify {
    /// The proof, from the server
    #[arg(value_name = "PROOF", default_value = default::PROOF)]
    file: PathBuf,
    /// The proof, as a flag
    #[arg(long, value_name = "FILE", conflicts_with = "file")]
    proof: Option<PathBuf>,
    /// The model, from the server; a private one is checked only if it is here [default: model.safetensors]
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    /// The signed terms, from the owner
    #[arg(long, value_name = "FILE", default_value = default::SIGNATURE)]
    signature: PathBuf,
    /// The owner's public key
    #[arg(long, value_name = "FILE", default_value = default::PUBLIC_KEY)]
    public_key: PathBuf,
    /// Accept only the job with this id, so that an older, looser one cannot stand in
    #[arg(long, value_name = "ID")]
    expect_job: Option<JobId>,
    /// Accept only a job whose signed claim includes this one; training includes convergence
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
    pub fn run(self, console: &Console) -> Result<Exit> {
        let proof_path = self.proof.as_ref().unwrap_or(&self.file);
        let key = load::public_key(&self.public_key)?;
        let signed = load::signature(&self.signature)?;
        let expected = self.expect_job.is_none_or(|job| job == signed.terms().job_id);
        let terms = (expected && signed.is_signed_by(&key)).then(|| signed.terms());
        let architecture = terms.map(|terms| &terms.recipe.architecture);
        let is_here = self.model.is_some() || self.model().symlink_metadata().is_ok();
        let without_model = signed.terms().is_private() && !is_here;
        let model = if without_model { Vec::new() } else { load::model_file(self.model(), architecture)? };
        let proof = load::proof_file(proof_path, terms)?;

        let mut options = VerifyOptions::default();
        (options.expect_job, options.require, options.without_model) =
            (self.expect_job, self.require, without_model);
        (options.max_loss, options.min_score) = (self.max_loss, self.min_score);
        let verdict = console
            .working("verifying", |progress| {
                veridl::verify(&key, &signed, &model, &proof, &options, progress)
            })
            .map_err(|error| load::mixed_up(self.model(), proof_path, &error))?;

        if self.max_loss.is_some_and(|bound| bound > verdict.max_loss) {
            console.note(format_args!(
                "--max-loss cannot loosen the signed bound of {}.",
                number(verdict.max_loss)
            ));
        }
        let applied = verdict.test.and_then(|test| test.min_score);
        if let Some((_, signed)) = self.min_score.zip(applied).filter(|(given, applied)| given < applied) {
            console.note(format_args!("--min-score cannot lower the signed least score of {signed}."));
        }
        if !self.json {
            self.explain(&verdict, console);
        } else if model.len() as u64 > load::model_limit(architecture) {
            // The file was not read to its end, so its hash is not known.
            let mut object = serde_json::to_value(&verdict).map_err(Failure::new)?;
            object["model_sha256"].take();
            console.json(&object)?;
        } else {
            console.json(&verdict)?;
        }
        Ok(if verdict.is_accepted() { Exit::Yes } else { Exit::No })
    }

    fn model(&self) -> &Path {
        self.model.as_deref().unwrap_or(Path::new(default::MODEL))
    }

    fn explain(&self, verdict: &Verdict, console: &Console) {
        let model = if verdict.has_model { name(self.model()) } else { "the private model".into() };
        let (claim, rows) = (verdict.terms.claim(), count(verdict.terms.rows, "row"));
        let text = match (&verdict.rejection, verdict.test) {
            (Some(rejection), _) => format!("{rejection} (reason: {}).", rejection.reason()),
            (None, Some(test)) => format!("{model} was trained as signed, and scores {test}."),
            (None, None) if claim == Claim::Training => {
                format!("{model} was trained as signed, and meets the signed terms on all {rows}.")
            }
            (None, None) => format!("{model} meets the signed terms on all {rows}."),
        };
        console.verdict(
            verdict.is_accepted(),
            if verdict.is_accepted() { "ACCEPTED" } else { "REJECTED" },
            text,
        );
        verdict.certificate().iter().for_each(|certificate| console.report(certificate));
        match &verdict.rejection {
            Some(rejection) => console.report(self.way_out(rejection, verdict)),
            None if verdict.test.is_some() => {}
            None if claim == Claim::Training => {
                console.report("Next, the owner can score it on other rows: veridl-owner predict DATA")
            }
            None => console.report(
                "Next, the owner can score it on other rows and check its training: veridl-owner predict DATA, and \
                 veridl-owner audit",
            ),
        }
    }

    fn way_out(&self, rejection: &Rejection, verdict: &Verdict) -> String {
        let proof = self.proof.as_ref().unwrap_or(&self.file);
        let [key, signature, proof] = [&self.public_key, &self.signature, proof].map(|path| name(path));
        match rejection.reason() {
            Reason::Signature if matches!(rejection, Rejection::WeakerClaim { .. }) => {
                format!("The proof was not checked. Ask the owner to sign a job with --prove {}.", self.require)
            }
            Reason::Signature if matches!(rejection, Rejection::NoTestRows) => {
                "The proof was not checked. Ask the owner to sign a job with --prove training, and --test or --test-share."
                    .into()
            }
            Reason::Signature => {
                format!("Nothing was proved. Check {key} and {signature} with the owner.")
            }
            Reason::Model if verdict.terms.is_private() => format!(
                "Nothing was proved. Ask for the model file that {proof} was made for, with its metadata; or move {} \
                 away and leave out --model, to check the proof alone.",
                name(self.model())
            ),
            Reason::Model => {
                format!("Nothing was proved. Ask the server for the model that {proof} was made for.")
            }
            Reason::Proof if rejection.is_about_signed_rows() => format!(
                "Nothing was proved. Get {signature} from the owner again; if it is the same, ask the server for a \
                 proof on the owner's rows."
            ),
            Reason::Proof => {
                format!("Nothing was proved. Ask the server for a proof of the job in {signature}.")
            }
            Reason::LossTooHigh | Reason::NotConverged if verdict.terms.claim() == Claim::Training => {
                "The proof itself holds, and the server had no choice. Ask the owner to sign other terms, such as \
                 more --epochs."
                    .into()
            }
            Reason::LossTooHigh | Reason::NotConverged => {
                "The proof itself holds. Ask the server to train further, or the owner to sign other terms."
                    .into()
            }
        }
    }
}
