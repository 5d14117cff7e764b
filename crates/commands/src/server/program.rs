//! The program's commands.

use clap::Parser;
use veridl_cli::files::Folder;
use veridl_cli::{Completions, Console, Exit, Inspect, Program, Result};

use super::{certify, cluster, train};

/// Train the model of a signed job, and prove every step of that
#[derive(Parser)]
#[command(name = "veridl-server", after_help = "Example:\n  veridl-server train job.bin --certify")]
#[allow(missing_docs, reason = "a comment would take the place of each command's help")]
pub enum Server {
    Train(train::Train),
    Certify(certify::Certify),
    Inspect(Inspect),
    Completions(Completions),
}

impl Program for Server {
    fn run(self, folder: &Folder, console: &Console) -> Result<Exit> {
        match self {
            Self::Train(train) => cluster::run(console, |ranks| train.run(ranks, folder, console)),
            Self::Certify(certify) => cluster::run(console, |ranks| certify.run(ranks, folder, console)),
            Self::Inspect(inspect) => inspect.run(folder, console),
            Self::Completions(completions) => completions.run::<Self>(console),
        }
    }
}
