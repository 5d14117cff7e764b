//! `veridl-owner`: signs a table, and uses the model that comes back.

mod audit;
mod export;
mod genkey;
mod model;
mod origin;
mod predict;
mod rerun;
mod setup;
mod summary;
mod table;
mod terms;
mod test_rows;
mod verified;

use std::process::ExitCode;

use clap::Parser;
use veridl_cli::{Completions, Inspect};

/// Sign a table for a server to train on, and use the model that comes back
#[derive(Parser)]
#[command(name = "veridl-owner")]
#[command(after_help = "Example:\n  veridl-owner genkey\n  veridl-owner setup data.csv --label species")]
enum Command {
    Genkey(genkey::Genkey),
    Setup(Box<setup::Setup>),
    Predict(predict::Predict),
    Export(export::Export),
    Audit(audit::Audit),
    Inspect(Inspect),
    Completions(Completions),
}

fn main() -> ExitCode {
    veridl_cli::run(|command, console| match command {
        Command::Genkey(genkey) => genkey.run(console),
        Command::Setup(setup) => setup.run(console),
        Command::Predict(predict) => predict.run(console),
        Command::Export(export) => export.run(console),
        Command::Audit(audit) => audit.run(console),
        Command::Inspect(inspect) => inspect.run(console),
        Command::Completions(completions) => completions.run::<Command>(console),
    })
}
