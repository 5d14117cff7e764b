//! `inspect`, which all three programs have, and what it and `setup` tell of a job's cost.

use std::path::PathBuf;

use clap::Args;
use veridl_prove::{Job, Needs, Times};
use veridl_verify::{Kind, Terms};

use super::console::Console;
use super::words::{about, count, size, table};
use crate::failure::{Exit, Result};
use crate::files::{Folder, load};

const SOURCE: &str = "Name a key, a job, a signature, a proof, a trail or a private model.";

/// The arguments of `inspect`.
#[derive(Args)]
#[command(
    about = "Describe a key, job, signature, proof, trail or private model; never prints a secret or a row"
)]
#[command(after_help = "Example:\n  veridl-verifier inspect signature.bin --json")]
pub struct Inspect {
    /// The file to describe
    pub file: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
}

impl Inspect {
    /// Describes the file.
    pub fn run(self, folder: &Folder, console: &Console) -> Result<Exit> {
        let file = load::any_file(folder, &self.file, SOURCE)?;
        let kind = Kind::of(&file).ok();
        let description = veridl_prove::inspect(&file).map_err(|error| {
            let failure = load::refused(&self.file, &error, SOURCE);
            if matches!(kind, Some(Kind::Proof | Kind::Trail)) { failure.answers_no() } else { failure }
        })?;
        console.json(self.json, &description)?;
        if !self.json {
            console.answer(description.to_string().trim_end());
            if let Some(terms) = Job::peek_terms(&file) {
                console.answer(format_args!("\nOn this CPU, the job will need roughly:\n{}", costs(&terms)));
            }
            if matches!(kind, Some(Kind::Proof | Kind::Signature)) {
                console
                    .note("this is what the file says of itself; only `veridl-verifier verify` checks it.");
            }
        }
        Ok(Exit::Yes)
    }
}

/// An indented line for `train`, and one for `certify`.
pub(super) fn costs(terms: &Terms) -> String {
    let longest = about(Times::of(terms).train);
    let train = match terms.steps() {
        Some(steps) => format!("{longest} for {}", count(steps, "step")),
        None => {
            let trail = size(Needs::of(terms).trail_bytes_per_epoch);
            format!("{longest} if it runs every epoch; {trail} of trail for each")
        }
    };
    table([["train".into(), train], ["certify".into(), certifying(terms)]])
}

/// The time, the memory and the proof's size.
pub(super) fn certifying(terms: &Terms) -> String {
    let (memory, proof) = (size(Needs::of(terms).memory_bytes), size(terms.proof_bytes()));
    format!("{} and {memory} of memory, for a proof of {proof}", about(Times::of(terms).certify))
}
