//! The program's commands.

use clap::Parser;
use veridl_cli::files::Folder;
use veridl_cli::{Completions, Console, Exit, Inspect, Program, Result};

use super::verify;

/// Check that a model was trained, step by step, on the rows and terms that their owner signed
#[derive(Parser)]
#[command(name = "veridl-verifier", after_help = "Example:\n  veridl-verifier verify")]
#[allow(missing_docs, reason = "a comment would take the place of each command's help")]
pub enum Verifier {
    Verify(verify::Verify),
    Inspect(Inspect),
    Completions(Completions),
}

impl Program for Verifier {
    fn run(self, folder: &Folder, console: &Console) -> Result<Exit> {
        match self {
            Self::Verify(verify) => verify.run(folder, console),
            Self::Inspect(inspect) => inspect.run(folder, console),
            Self::Completions(completions) => completions.run::<Self>(console),
        }
    }
}
