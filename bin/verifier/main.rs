//! `veridl-verifier`: checks a proof, without the rows.

mod verify;

use std::process::ExitCode;

use clap::Parser;
use veridl_cli::{Completions, Inspect};

/// Check that a model was trained, or has converged, on the rows and terms that their owner signed
#[derive(Parser)]
#[command(name = "veridl-verifier", after_help = "Example:\n  veridl-verifier verify proof.bin")]
enum Command {
    Verify(verify::Verify),
    Inspect(Inspect),
    Completions(Completions),
}

fn main() -> ExitCode {
    veridl_cli::run(|command, console| match command {
        Command::Verify(verify) => verify.run(console),
        Command::Inspect(inspect) => inspect.run(console),
        Command::Completions(completions) => completions.run::<Command>(console),
    })
}
