//! Proving, for both `certify` and `train --certify`.

use std::io::ErrorKind;

use veridl_data::say;
use veridl_prove::{
    Certified, CertifyError, CertifyOptions, Checkpoint, Job, Needs, Resources, Transport, certify_with,
};
use veridl_verify::{Claim, Scheme, TrailHash};

use super::files::ServerFiles;
use crate::advice;
use crate::cli::console::Console;
use crate::cli::memory::{self, Shortage};
use crate::cli::words::{count, flag, misses, name, size};
use crate::failure::{Failure, Result};
use crate::files::{CheckpointFolder, Folder, Outputs, default, load, unwritable};

/// A machine that is ready to prove a job.
pub struct Prover<'a> {
    pub job: &'a Job,
    pub files: &'a ServerFiles,
    pub folder: &'a Folder,
    pub console: &'a Console,
    ranks: Option<&'a dyn Transport>,
    checkpoint: Option<CheckpointFolder>,
}

impl<'a> Prover<'a> {
    /// Refuses what would fail later, before any work is spent.
    pub fn new(
        job: &'a Job,
        files: &'a ServerFiles,
        ranks: Option<&'a dyn Transport>,
        folder: &'a Folder,
        console: &'a Console,
    ) -> Result<Self> {
        check_memory(job, files)?;
        let sharded = job.terms().scheme == Scheme::Zk;
        let checkpoint = files.checkpoint(folder).filter(|_| sharded);
        let checkpoint = checkpoint.map(|path| CheckpointFolder::open(&path, files.force)).transpose()?;
        match ranks.map(|_| &checkpoint) {
            Some(Some(folder)) => console.note(say!("if a rank dies, the launcher ends the job. Run it again to go on from {}, with no old proof in place and no --force.", name(folder.path()))),
            Some(None) => console.warn("only the zk scheme has shards, so rank 0 proves this job alone."),
            None => {}
        }
        Ok(Self { job, files, ranks, checkpoint, folder, console })
    }

    /// Proves the model file with these bytes, has `write` store the proof, and only then gives up the checkpoint.
    pub fn prove(
        self,
        model: &[u8],
        (anyway, trail): (bool, Option<TrailHash>),
        write: impl FnOnce(&[u8]) -> Result<()>,
    ) -> Result<Certified> {
        let Self { job, files, ranks, checkpoint, folder, console } = self;
        // A trail on a tmpfs takes memory, and its length is not known before training.
        if trail.is_some() {
            check_memory(job, files)?;
        }
        let mut options = CertifyOptions::default();
        (options.anyway, options.trail) = (anyway, trail);
        let aids = Resources { checkpoint: checkpoint.as_ref().map(|folder| folder as _), transport: ranks };
        let earlier = checkpoint.as_ref().map_or(0, CheckpointFolder::found);
        let certified =
            console.working("proving", |progress| certify_with(job, model, &options, aids, progress));
        let certified = certified.map_err(|error| explain(error, job, model, files, folder))?;
        write(&certified.proof)?;

        if let Some(folder) = checkpoint {
            let path = name(folder.path());
            match (earlier, folder.found()) {
                (0, _) => {}
                (_, 0) => {
                    console.note(format_args!("{path} held the work on another proof, which was not used."))
                }
                (_, steps) => {
                    console.note(format_args!("took up {} from {path}.", count(steps, "finished step")))
                }
            }
            if folder.clear().is_err() {
                console.warn(format_args!(
                    "{path} cannot be removed. It is as secret as the rows, so remove it."
                ));
            }
        }
        Ok(certified)
    }
}

/// A kill just after the proof was written leaves its secret behind, and no later run has a reason to look there.
pub fn warn_of_leftover(files: &ServerFiles, folder: &Folder, console: &Console) {
    let is_done = !files.force && folder.has_file(&files.proof);
    if let Some(checkpoint) = files.checkpoint(folder).filter(|path| is_done && path.is_dir()) {
        let [checkpoint, proof] = [&checkpoint, &files.proof].map(|path| name(path));
        console.warn(format_args!(
            "{checkpoint} is as secret as the rows. Remove it, unless it is to replace {proof}."
        ));
    }
}

fn check_memory(job: &Job, files: &ServerFiles) -> Result<()> {
    if files.no_memory_check {
        return Ok(());
    }
    let (terms, needs) = (job.terms(), Needs::of(job.terms()));
    // The proof and the checkpoint count too, since a file on a tmpfs is memory.
    let checkpoint = veridl_prove::zk_checkpoint_bytes(terms);
    let more = needs.memory_bytes - needs.rows_bytes + terms.proof_bytes() + checkpoint;
    let Some(Shortage { cause, advice }) = memory::lacking(more) else { return Ok(()) };
    let cause = format!("proving it takes about {} of memory beside its rows, and {cause}", size(more));
    Err(Failure::of(files.job(), cause).way_out(say!("{}; --no-memory-check tries anyway.", advice)))
}

fn explain(error: CertifyError, job: &Job, model: &[u8], files: &ServerFiles, folder: &Folder) -> Failure {
    let terms = job.terms();
    let advice = advice::after_no_proof(terms, &error);
    let checkpoint = files.checkpoint(folder).unwrap_or_default();
    let failure = match error {
        CertifyError::Model(error) => load::bad_model(&files.model, model, &error),
        CertifyError::OtherWeights | CertifyError::OtherBytes => Failure::of(&files.model, error)
            .way_out(format_args!(
                "Make that model with `veridl-server train{}{} --force`, which replaces this one.",
                flag("", files.job(), default::JOB),
                flag("--model", &files.model, default::MODEL),
            ))
            .answers_no(),
        CertifyError::TermsMissed { losses, .. } => {
            Failure::of(&files.model, misses(&terms.recipe, Some(losses), None))
        }
        CertifyError::ScoreTooLow(_) => Failure::of(&files.model, error),
        CertifyError::Arithmetic(error) if terms.claim() == Claim::Training => {
            Failure::of(files.job(), format_args!("its training cannot be proved: {error}"))
        }
        CertifyError::Arithmetic(error) => {
            Failure::of(&files.model, format_args!("it cannot be proved: {error}"))
        }
        CertifyError::SelfCheck(_) => Failure::new(error).way_out("Run the command again."),
        CertifyError::Rows(error) => load::altered(files.job(), error),
        CertifyError::Checkpoint(ErrorKind::NotFound | ErrorKind::StaleNetworkFileHandle) => {
            Failure::of(&checkpoint, "was removed or emptied while this command ran")
                .way_out("Run it again, with a --checkpoint that no other run uses.")
        }
        CertifyError::Checkpoint(kind) => unwritable(&checkpoint, &kind.into()),
        CertifyError::Rank { .. } => {
            Failure::new(error).way_out("Run the command again: it keeps the finished shards.")
        }
        error => Failure::of(files.job(), error),
    };
    advice.into_iter().fold(failure, |failure, advice| failure.way_out(advice).answers_no())
}

/// Names the proof, and the next command.
pub fn report_proof(job: &Job, bytes: usize, files: &ServerFiles, outputs: &Outputs, console: &Console) {
    let [model, proof] = [&files.model, &files.proof].map(|path| name(path));
    let (sent, model_flag) = match job.terms().is_private() {
        true => (format!("{model} to the owner alone, and {proof}"), String::new()),
        false => (format!("{model} and {proof}"), flag("--model", &files.model, default::MODEL)),
    };
    let terms = job.terms();
    let require = if terms.claim() == Claim::Convergence { " --require convergence" } else { "" };
    console.guide(format_args!("{} ({}, scheme {}).", outputs.done(&files.proof), size(bytes), terms.scheme));
    if terms.scheme.reveals_rows() {
        console.warn(format_args!(
            "{proof} holds the rows, so only you can read it. Send it only to a verifier who may see every cell."
        ));
    }
    console.guide(format_args!(
        "Next, send {sent} to the verifier: veridl-verifier verify{}{model_flag}{require}",
        flag("", &files.proof, default::PROOF),
    ));
}
