//! `audit`.

use std::io;
use std::path::PathBuf;

use clap::Args;
use veridl_prove::{AuditError, Comparison, Coverage, Fault, Sample};
use veridl_verify::{Claim, ProofHead};

use crate::cli::console::Console;
use crate::cli::value;
use crate::cli::words::{count, name, percent};
use crate::failure::{Exit, Failure, Result};
use crate::files::{Folder, Source, default, load};

/// Check that the model was trained as ordered, by training it again
#[derive(Args)]
#[command(after_help = "Examples:
  veridl-owner audit
  veridl-owner audit --samples 5 --against second-server/trail.bin")]
pub struct Audit {
    /// Replay every epoch, which takes about as long as training and is the default
    #[arg(long, conflicts_with_all = ["samples", "confidence"])]
    pub all: bool,
    /// Replay only this many epochs of the trail, drawn at random; a backdoor can then pass
    #[arg(long, value_name = "K", conflicts_with = "confidence")]
    pub samples: Option<usize>,
    #[arg(long, value_name = "P", value_parser = value::share)]
    #[arg(help = format!("Replay only enough epochs to catch a cheat with this probability [default with --faked: {}]", Sample::CONFIDENCE))]
    pub confidence: Option<f64>,
    #[arg(long, value_name = "SHARE", value_parser = value::share)]
    #[arg(help = format!("The share of the trail's epochs that this cheat has faked [default with --confidence: {}]", Sample::FAKED))]
    pub faked: Option<f64>,
    /// Another server's trail for this job: the first epoch at which they differ is replayed too
    #[arg(long, value_name = "OTHER_TRAIL")]
    pub against: Option<PathBuf>,
    /// The job that setup wrote
    #[arg(long, value_name = "FILE", default_value = default::JOB)]
    pub job: PathBuf,
    /// The model, from the server
    #[arg(long, value_name = "FILE", default_value = default::MODEL)]
    pub model: PathBuf,
    /// The proof, from the server
    #[arg(long, value_name = "FILE", default_value = default::PROOF)]
    pub proof: PathBuf,
    /// The trail, from the server
    #[arg(long, value_name = "FILE", default_value = default::TRAIL)]
    pub trail: PathBuf,
    /// Print the result as one JSON object
    #[arg(long)]
    pub json: bool,
}

impl Audit {
    pub fn run(self, folder: &Folder, console: &Console) -> Result<Exit> {
        let job = load::job(folder, &self.job)?;
        let model = load::model_file(folder, &self.model, Some(&job.terms().recipe.architecture))?;
        let proof = load::proof_file(folder, &self.proof, Some(job.terms()))?;
        let open = |path| load::trail_file(folder, path);
        let has_trail = job.terms().claim() == Claim::Convergence;
        if !has_trail && self.against.is_some() {
            console.note("a proved training has no trail, so --against is not used.");
        }
        // Unless the proof binds its trail the audit fails, whether or not there is one.
        let bound = has_trail && ProofHead::peek(&proof).is_ok_and(|head| head.trail.is_some());
        let trail: Box<dyn Source> = if bound { open(&self.trail)? } else { Box::new(io::empty()) };
        let trails = (trail, self.against.as_deref().filter(|_| has_trail).map(open).transpose()?);

        let sample = match (self.samples, self.confidence) {
            (Some(count), _) => Sample::Count(count),
            (None, confidence) if !self.all && confidence.or(self.faked).is_some() => {
                Sample::Enough { confidence: confidence.unwrap_or(Sample::CONFIDENCE), faked: self.faked() }
            }
            _ => Sample::All,
        };
        let audit = console.working("auditing", |progress| {
            veridl_prove::audit(&job, &model, &proof, trails, sample, progress)
        });
        let audit = audit.map_err(|error| match (error, &self.against) {
            (AuditError::Verify(error), _) => load::mixed_up(&self.model, &self.proof, &error),
            (AuditError::Rows(error), _) => load::altered(&self.job, error),
            (AuditError::Trail(error), _) => load::bad_trail(&self.trail, &error),
            (AuditError::OtherTrail(error), Some(other)) => load::bad_trail(other, &error),
            (error, _) => Failure::new(error),
        })?;
        console.json(self.json, &audit)?;
        if !self.json {
            self.explain(&audit, console);
        }
        Ok(if audit.is_passed() { Exit::Yes } else { Exit::No })
    }

    fn faked(&self) -> f64 {
        self.faked.unwrap_or(Sample::FAKED)
    }

    fn explain(&self, audit: &veridl_prove::Audit, console: &Console) {
        let [model, proof, trail] = [&self.model, &self.proof, &self.trail].map(|path| name(path));
        let failed = |text: String, way_out: &'static str| {
            console.verdict(false, "FAILED", text);
            console.report(way_out);
        };
        match (&audit.fault, &audit.verdict.rejection) {
            (None, missed) => {
                console.verdict(
                    true,
                    "PASSED",
                    format_args!("nothing wrong was found on the way from the first weights to {model}."),
                );
                audit.coverage.iter().for_each(|coverage| console.report(self.shown(coverage)));
                if let Some(missed) = missed {
                    console.warn(format_args!("a verifier rejects the model all the same, since {missed}."));
                }
            }
            (Some(Fault::Unproved), Some(rejection)) => failed(
                format!("{proof} proves nothing about {model}: {rejection}."),
                "Ask the server for this job's model, with the proof that was made for it.",
            ),
            (Some(fault @ Fault::NoTrail), _) => failed(
                format!("{proof}: {fault}."),
                "Ask the server to certify with the trail that `train` wrote, and to send that too.",
            ),
            (Some(fault @ (Fault::OtherWeights | Fault::Score)), _) => failed(
                format!("{model}: {fault}."),
                "If the job is the very file that setup wrote, do not use the model.",
            ),
            (Some(fault @ Fault::Floats(_)), _) => {
                failed(format!("{model}: {fault}."), "Do not use the model.")
            }
            (Some(fault @ (Fault::Unreadable(_) | Fault::NotBound { .. })), _) => failed(
                format!("{trail} is wrong: {fault}."),
                "Ask the server for the trail that its proof binds.",
            ),
            (Some(fault), _) => failed(
                format!("{trail} is wrong: {fault}."),
                "The model was not trained as ordered. Have the job trained again, by another server.",
            ),
        }
        if let Some((comparison, other)) = audit.comparison.zip(self.against.as_deref()) {
            console.answer(compared(comparison, &name(other)));
        }
    }

    /// What a clean replay has shown.
    fn shown(&self, coverage: &Coverage) -> String {
        let epochs = count(coverage.epochs, "epoch");
        if coverage.is_complete() {
            return format!("Replayed all {epochs}: the model is exactly what the job's training gives.");
        }
        format!(
            "Replayed {replayed} of {epochs}, {sampled} of them drawn at random. Checked both ends, and the losses behind \
             each step size and the stop.
  A server that faked {faked} of these epochs is caught with probability at least {many}.
  One faked epoch, which is enough for a backdoor or to skip most of the work, is caught with probability {one}.
Next, to leave nothing to chance: veridl-owner audit",
            replayed = coverage.replayed.len(),
            sampled = coverage.sampled,
            faked = percent(self.faked()),
            many = percent(coverage.catches(self.faked())),
            one = percent(coverage.catches_one()),
)
    }
}

fn compared(comparison: Comparison, other: &str) -> String {
    match (comparison.first_difference, comparison.other_wrong_at) {
        (Some(first), Some(wrong)) if first == wrong => {
            format!("{other} is wrong at epoch {wrong}, the first at which the two trails differ.")
        }
        (_, Some(wrong)) => format!("{other} is wrong too: it has the same record at epoch {wrong}."),
        (Some(first), None) => format!("The trails first differ at epoch {first}, where {other} is right."),
        (None, None) => {
            format!("{other} agrees at every epoch. That counts only if the two servers are independent.")
        }
    }
}
