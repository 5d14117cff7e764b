//! The program's commands.

use clap::Parser;
use veridl_cli::files::Folder;
use veridl_cli::{Completions, Console, Exit, Inspect, Program, Result};

use super::{audit, export, genkey, predict, setup};

/// Sign a table for a server to train on, and use the model that comes back
#[derive(Parser)]
#[command(name = "veridl-owner")]
#[command(after_help = "Example:\n  veridl-owner genkey\n  veridl-owner setup data.csv --label species")]
#[allow(missing_docs, reason = "a comment would take the place of each command's help")]
pub enum Owner {
    Genkey(genkey::Genkey),
    Setup(Box<setup::Setup>),
    Predict(predict::Predict),
    Export(export::Export),
    Audit(audit::Audit),
    Inspect(Inspect),
    Completions(Completions),
}

impl Program for Owner {
    fn run(self, folder: &Folder, console: &Console) -> Result<Exit> {
        match self {
            Self::Genkey(genkey) => genkey.run(folder, console),
            Self::Setup(setup) => setup.run(folder, console),
            Self::Predict(predict) => predict.run(folder, console),
            Self::Export(export) => export.run(folder, console),
            Self::Audit(audit) => audit.run(folder, console),
            Self::Inspect(inspect) => inspect.run(folder, console),
            Self::Completions(completions) => completions.run::<Self>(console),
        }
    }
}
