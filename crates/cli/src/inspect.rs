//! `inspect`, which all three binaries have.

use std::path::PathBuf;

use clap::Args;
use veridl_messages::input::{HUGE, LARGE, refused};
use veridl_prove::Job;
use veridl_verify::Kind;
use zeroize::Zeroizing;

use crate::console::Console;
use crate::cost;
use crate::files::{Folder, read_any};
use veridl_messages::{Exit, Result};

const SOURCE: &str = "Name a key, a job, a signature, a proof, a trail or a private model.";

/// The arguments of `inspect`.
#[derive(Args)]
#[command(
    about = "Describe a key, job, signature, proof, trail or private model; never prints a secret or a row"
)]
#[command(after_help = "Example:\n  veridl-verifier inspect signature.bin --json")]
pub struct Inspect {
    /// The file to describe
    file: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Inspect {
    /// Describes the file.
    pub fn run(self, folder: &Folder, console: &Console) -> Result<Exit> {
        let file = Zeroizing::new(read_any(folder, &self.file, [HUGE, LARGE], SOURCE)?);
        let kind = Kind::of(&file).ok();
        let description = veridl_prove::inspect(&file).map_err(|error| {
            let failure = refused(&self.file, &error, SOURCE);
            if matches!(kind, Some(Kind::Proof | Kind::Trail)) { failure.answers_no() } else { failure }
        })?;
        console.json(self.json, &description)?;
        if !self.json {
            console.answer(description.to_string().trim_end());
            if let Some(terms) = Job::peek_terms(&file) {
                console.answer(format_args!(
                    "\nOn this CPU, the job will need roughly:\n{}",
                    cost::lines(&terms)
                ));
            }
            if matches!(kind, Some(Kind::Proof | Kind::Signature)) {
                console
                    .note("this is what the file says of itself; only `veridl-verifier verify` checks it.");
            }
        }
        Ok(Exit::Yes)
    }
}
