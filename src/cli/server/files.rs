//! The flags that `train` and `certify` share.

use std::path::{Path, PathBuf};

use clap::Args;
use veridl_verify::{Claim, Terms};

use crate::cli::console::Console;
use crate::files::{Folder, default, suffixed};

/// The files of both `train` and `certify`.
#[derive(Args)]
pub struct ServerFiles {
    /// The job, from the owner
    #[arg(value_name = "JOB", default_value = default::JOB)]
    pub file: PathBuf,
    /// The job, as a flag
    #[arg(long, value_name = "FILE", conflicts_with = "file")]
    pub job: Option<PathBuf>,
    /// The model
    #[arg(long, value_name = "FILE", default_value = default::MODEL)]
    pub model: PathBuf,
    /// Where to write the proof
    #[arg(long, value_name = "FILE", default_value = default::PROOF)]
    pub proof: PathBuf,
    /// The weights and losses after each epoch, for the owner's audit; a proved training has none [default: trail.bin]
    #[arg(long, value_name = "FILE")]
    pub trail: Option<PathBuf>,
    /// Where a zk prover keeps its finished shards until the proof is written [default: PROOF.checkpoint]
    #[arg(long, value_name = "FOLDER")]
    pub checkpoint: Option<PathBuf>,
    /// Prove even if the machine seems to lack the memory
    #[arg(long)]
    pub no_memory_check: bool,
    /// Start afresh, and replace outputs that exist
    #[arg(long)]
    pub force: bool,
}

impl ServerFiles {
    pub(super) fn job(&self) -> &Path {
        self.job.as_ref().unwrap_or(&self.file)
    }

    /// A proof that stays in memory has none, unless one is named.
    pub(super) fn checkpoint(&self, folder: &Folder) -> Option<PathBuf> {
        let beside = || folder.is_on_disk(&self.proof).then(|| suffixed(&self.proof, ".checkpoint"));
        self.checkpoint.clone().or_else(beside)
    }

    pub(super) fn trail(&self) -> &Path {
        self.trail.as_deref().unwrap_or(Path::new(default::TRAIL))
    }

    /// It is no error, so that one script can serve jobs of both claims.
    pub(super) fn note_needless_trail(&self, terms: &Terms, console: &Console) {
        if self.trail.is_some() && terms.claim() == Claim::Training {
            console.note("a proved training has no trail, so --trail is not used.");
        }
    }
}
