//! `verify`.

use std::path::PathBuf;

use clap::Args;
use veridl::{Claim, JobId, Verdict, VerifyOptions};
use veridl_cli::files::default;
use veridl_cli::words::{count, epochs_and_steps, name, network, number};
use veridl_cli::{Console, Exit, Failure, Result, load, value};
use veridl_verify::{Losses, Reason, Rejection};

/// Accept or reject a model and its proof
#[derive(Args)]
#[command(after_help = "Examples:
  veridl-verifier verify proof.bin
  veridl-verifier verify --require training
  veridl-verifier verify --expect-job 5f0c1b7e9a3d4c28b6e1f07a2d9c8e43 --max-loss 0.05 --json")]
pub struct Verify {
    /// The proof, from the server
    #[arg(value_name = "PROOF", default_value = default::PROOF)]
    file: PathBuf,
    /// The proof, as a flag
    #[arg(long, value_name = "FILE", conflicts_with = "file")]
    proof: Option<PathBuf>,
    /// The model, from the server
    #[arg(long, value_name = "FILE", default_value = default::MODEL)]
    model: PathBuf,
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
        let model = load::model_file(&self.model, architecture)?;
        let proof = load::proof_file(proof_path, terms)?;

        let mut options = VerifyOptions::default();
        (options.expect_job, options.max_loss, options.require) =
            (self.expect_job, self.max_loss, self.require);
        let verdict = console
            .working("verifying", |progress| {
                veridl::verify(&key, &signed, &model, &proof, &options, progress)
            })
            .map_err(|error| load::mixed_up(&self.model, proof_path, &error))?;

        if self.max_loss.is_some_and(|bound| bound > verdict.max_loss) {
            console.note(format_args!(
                "--max-loss cannot loosen the signed bound of {}.",
                number(verdict.max_loss)
            ));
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

    fn explain(&self, verdict: &Verdict, console: &Console) {
        let (model, rows) = (name(&self.model), count(verdict.terms.rows, "row"));
        let claim = verdict.terms.claim();
        match &verdict.rejection {
            None if claim == Claim::Training => console.verdict(
                true,
                "ACCEPTED",
                format_args!("{model} was trained as signed, and meets the signed terms on all {rows}."),
            ),
            None => console.verdict(
                true,
                "ACCEPTED",
                format_args!("{model} meets the signed terms on all {rows}."),
            ),
            Some(rejection) => console.verdict(
                false,
                "REJECTED",
                format_args!("{rejection} (reason: {}).", rejection.reason()),
            ),
        }
        if let Some(losses) = verdict.losses {
            console.report(proved(verdict, losses));
        }
        match &verdict.rejection {
            None if claim == Claim::Training => console.report(
                "The proof does not show how the model does on other rows.\n\
                 Next, the owner can check that: veridl-owner predict DATA",
            ),
            None => console.report(
                "The proof does not show how the model does on other rows, or how it was trained.\n\
                 Next, the owner can check those: veridl-owner predict DATA, and veridl-owner audit",
            ),
            Some(rejection) => console.report(self.way_out(rejection, claim)),
        }
    }

    fn way_out(&self, rejection: &Rejection, claim: Claim) -> String {
        let proof = self.proof.as_ref().unwrap_or(&self.file);
        let [key, signature, proof] = [&self.public_key, &self.signature, proof].map(|path| name(path));
        match rejection.reason() {
            Reason::Signature if matches!(rejection, Rejection::WeakerClaim { .. }) => {
                format!("The proof was not checked. Ask the owner to sign a job with --prove {}.", self.require)
            }
            Reason::Signature => {
                format!("Nothing was proved. Check {key} and {signature} with the owner.")
            }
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
            Reason::LossTooHigh | Reason::NotConverged if claim == Claim::Training => {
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

/// What a proof that holds has shown.
fn proved(verdict: &Verdict, losses: Losses) -> String {
    let Verdict { terms, key_id, model_hash, max_loss, .. } = verdict;
    let recipe = &terms.recipe;
    let bound = if *max_loss < recipe.max_loss { "your" } else { "the" };
    let start = if terms.initial_weights.is_some() { "the owner's" } else { "the seed's" };
    let training = epochs_and_steps(terms).map(|length| {
        format!("\n  The model is what {length} on the signed rows make of {start} first weights.")
    });
    format!(
        "Proved with scheme {scheme}, for the claim {claim}:{training}
  The model's {loss} loss on the signed rows is {e1}; {bound} max loss is {max_loss}.
  One more gradient step on all of them changes it by {gap}; the threshold is {threshold}.
The model is a {network}, in the file with SHA-256
  {model_hash}
The rows and terms are job {job}, signed by key {key_id}.",
        scheme = terms.scheme,
        claim = terms.claim(),
        training = training.unwrap_or_default(),
        loss = recipe.architecture.loss,
        e1 = number(losses.e1.to_f64()),
        max_loss = number(*max_loss),
        gap = number(losses.gap().to_f64()),
        threshold = number(recipe.threshold),
        network = network(&recipe.architecture),
        job = terms.job_id,
    )
}
