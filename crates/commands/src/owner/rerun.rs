//! How `setup` finishes the job that a killed run began, and never another.

use std::path::Path;

use veridl_cli::files::{Folder, Outputs};
use veridl_cli::{Result, load};
use veridl_order::Draft;
use veridl_prove::Job;

/// Why an output that exists is in the way.
pub const ANOTHER: &str = "is not of the job that this key, this table and these flags make";

/// The job that an earlier run left at `job`. It is written first, so no kill leaves the other outputs without it.
pub fn earlier_job(folder: &Folder, outputs: &Outputs, job: &Path, all: &[&Path]) -> Result<Option<Job>> {
    if outputs.keeps(job) {
        return load::job(folder, job)
            .map(Some)
            .map_err(|_| Outputs::in_the_way(job, "is not an intact job"));
    }
    match all.iter().find(|path| outputs.keeps(path)) {
        Some(path) => Err(Outputs::in_the_way(path, "its job is not here")),
        None => Ok(None),
    }
}

/// Fails unless the job found at `path` is what signing the draft would give.
pub fn confirm_job(path: &Path, job: &Job, draft: &Draft) -> Result<()> {
    if draft.matches(job) { Ok(()) } else { Err(Outputs::in_the_way(path, ANOTHER)) }
}
