//! How `setup` finishes the job that a killed run began, and never another.

use std::path::Path;

use veridl::protocol::Terms;
use veridl::{Draft, Job, SetupOptions};
use veridl_cli::files::{self, Access, Outputs};
use veridl_cli::{Result, load};

const ANOTHER: &str = "is not of the job that this key, table and these flags make";

/// The signed terms in an output that exists.
pub struct Earlier<'a> {
    path: &'a Path,
    terms: Terms,
    job: Option<Job>,
}

impl<'a> Earlier<'a> {
    /// Looks in the job, or else the signature. Without either, nothing shows whose the other outputs are.
    pub fn find(
        outputs: &Outputs,
        job: &'a Path,
        signature: &'a Path,
        all: &[&Path],
    ) -> Result<Option<Self>> {
        let foreign = |path| Outputs::in_the_way(path, ANOTHER);
        match all.iter().find(|path| outputs.keeps(path)) {
            None => Ok(None),
            Some(_) if outputs.keeps(job) => {
                let earlier = load::job(job).map_err(|_| foreign(job))?;
                Ok(Some(Self { path: job, terms: earlier.terms().clone(), job: Some(earlier) }))
            }
            Some(_) if outputs.keeps(signature) => {
                let earlier = load::signature(signature).map_err(|_| foreign(signature))?;
                Ok(Some(Self { path: signature, terms: earlier.terms().clone(), job: None }))
            }
            Some(path) => Err(Outputs::in_the_way(path, "its job is not here")),
        }
    }

    /// Gives this run what the earlier one drew at random. Nothing signed under that id is written unless it
    /// is what was signed before.
    pub fn lend(&self, options: &mut SetupOptions) {
        options.job_id = Some(self.terms.job_id);
        options.seed.get_or_insert(self.terms.recipe.seed);
    }

    /// Fails unless the draft is the earlier job. Gives that job, unless only its signature was found.
    pub fn confirm(self, draft: &Draft) -> Result<Option<Job>> {
        if *draft.terms() == self.terms && self.job.as_ref().is_none_or(|job| job.rows() == draft.rows()) {
            Ok(self.job)
        } else {
            Err(Outputs::in_the_way(self.path, ANOTHER))
        }
    }
}

/// Fails unless each of these outputs that exists holds just what would be written.
pub fn confirm_bytes(outputs: &Outputs, contents: &[(&Path, Access, &[u8])]) -> Result<()> {
    for &(path, _, bytes) in contents {
        if outputs.keeps(path)
            && files::read(path, bytes.len() as u64, "").ok().is_none_or(|file| file != bytes)
        {
            return Err(Outputs::in_the_way(path, ANOTHER));
        }
    }
    Ok(())
}
