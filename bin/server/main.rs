//! `veridl-server`: trains a job's model, and proves the job's claim.

mod advice;
mod certify;
mod cluster;
mod files;
mod kept;
mod prove;
mod train;
#[cfg(feature = "mpi")]
mod world;

use std::process::ExitCode;

use clap::Parser;
use veridl_cli::{Completions, Inspect};

/// Train the model of a signed job, and prove its losses or its whole training
#[derive(Parser)]
#[command(name = "veridl-server", after_help = "Example:\n  veridl-server train job.bin --certify")]
enum Command {
    Train(train::Train),
    Certify(certify::Certify),
    Inspect(Inspect),
    Completions(Completions),
}

fn main() -> ExitCode {
    veridl_cli::run(|command, console| match command {
        Command::Train(train) => cluster::run(console, |ranks| train.run(ranks, console)),
        Command::Certify(certify) => cluster::run(console, |ranks| certify.run(ranks, console)),
        Command::Inspect(inspect) => inspect.run(console),
        Command::Completions(completions) => completions.run::<Command>(console),
    })
}
