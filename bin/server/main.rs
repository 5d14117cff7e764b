//! `veridl-server`: trains a job's model, and proves that it meets the terms.

mod advice;
mod certify;
mod cluster;
mod prove;
mod train;
#[cfg(feature = "mpi")]
mod world;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, Parser};
use veridl_cli::files::{default, suffixed};
use veridl_cli::{Completions, Inspect};

/// Train the model of a signed job, and prove that it meets the terms
#[derive(Parser)]
#[command(name = "veridl-server", after_help = "Example:\n  veridl-server train job.bin --certify")]
enum Command {
    Train(train::Train),
    Certify(certify::Certify),
    Inspect(Inspect),
    Completions(Completions),
}

/// The files of both `train` and `certify`.
#[derive(Args)]
struct Files {
    /// The job, from the owner
    #[arg(value_name = "JOB", default_value = default::JOB)]
    file: PathBuf,
    /// The job, as a flag
    #[arg(long, value_name = "FILE", conflicts_with = "file")]
    job: Option<PathBuf>,
    /// The model
    #[arg(long, value_name = "FILE", default_value = default::MODEL)]
    model: PathBuf,
    /// Where to write the proof
    #[arg(long, value_name = "FILE", default_value = default::PROOF)]
    proof: PathBuf,
    /// The weights and losses after each epoch, for the owner's audit [default: trail.bin]
    #[arg(long, value_name = "FILE")]
    trail: Option<PathBuf>,
    /// Where a zk prover keeps its finished shards until the proof is written [default: PROOF.checkpoint]
    #[arg(long, value_name = "FOLDER")]
    checkpoint: Option<PathBuf>,
    /// Prove even if the machine seems to lack the memory
    #[arg(long)]
    no_memory_check: bool,
    /// Start afresh, and replace outputs that exist
    #[arg(long)]
    force: bool,
}

impl Files {
    fn job(&self) -> &Path {
        self.job.as_ref().unwrap_or(&self.file)
    }

    fn checkpoint(&self) -> PathBuf {
        self.checkpoint.clone().unwrap_or_else(|| suffixed(&self.proof, ".checkpoint"))
    }

    fn trail(&self) -> &Path {
        self.trail.as_deref().unwrap_or(Path::new(default::TRAIL))
    }
}

fn main() -> ExitCode {
    veridl_cli::run(|command, console| match command {
        Command::Train(train) => cluster::run(console, |ranks| train.run(ranks, console)),
        Command::Certify(certify) => cluster::run(console, |ranks| certify.run(ranks, console)),
        Command::Inspect(inspect) => inspect.run(console),
        Command::Completions(completions) => completions.run::<Command>(console),
    })
}
