//! The three programs, and the commands of each.

use clap::Parser;

use super::app::{Completions, Program};
use super::console::Console;
use super::inspect::Inspect;
use super::owner::{Audit, Export, Genkey, Predict, Setup};
use super::server::{Certify, Train, cluster};
use super::verifier::Verify;
use crate::failure::{Exit, Result};
use crate::files::Folder;

/// Sign a table for a server to train on, and use the model that comes back
#[derive(Parser)]
#[command(name = "veridl-owner")]
#[command(after_help = "Example:\n  veridl-owner genkey\n  veridl-owner setup data.csv --label species")]
pub enum Owner {
    Genkey(Genkey),
    Setup(Box<Setup>),
    Predict(Box<Predict>),
    Export(Export),
    Audit(Audit),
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

/// Train the model of a signed job, and prove every step of that
#[derive(Parser)]
#[command(name = "veridl-server", after_help = "Example:\n  veridl-server train job.bin --certify")]
pub enum Server {
    Train(Train),
    Certify(Certify),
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

/// Check that a model was trained, step by step, on the rows and terms that their owner signed
#[derive(Parser)]
#[command(name = "veridl-verifier", after_help = "Example:\n  veridl-verifier verify")]
pub enum Verifier {
    Verify(Verify),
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
