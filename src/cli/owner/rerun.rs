//! `setup` in a folder where it ran before. It finishes the job that a killed run began, and never another; and under
//! `--force` it keeps rows that were held out from going to the server.

use std::collections::HashSet;
use std::path::Path;

use veridl_data::{Holdout, say};
use veridl_prove::Job;

use crate::cli::console::Console;
use crate::cli::words::{count, name};
use crate::failure::{Failure, Result};
use crate::files::{self, Folder, Outputs, default, in_the_way, load};

/// Why an output that exists is in the way.
pub const ANOTHER: &str = "is not of the job that this key, this table and these flags make";

/// The job that an earlier run left at `job`. It is written first, so no kill leaves the other outputs without it.
pub fn earlier_job(folder: &Folder, outputs: &Outputs, job: &Path, all: &[&Path]) -> Result<Option<Job>> {
    if outputs.keeps(job) {
        return load::job(folder, job).map(Some).map_err(|_| in_the_way(job, "is not an intact job"));
    }
    match all.iter().find(|path| outputs.keeps(path)) {
        Some(path) => Err(in_the_way(path, "its job is not here")),
        None => Ok(None),
    }
}

/// The trouble with an earlier holdout that lies here, and is none of the files which this run reads or writes.
pub fn stray_holdout(folder: &Folder, own_files: &[&Path]) -> Option<Failure> {
    let stray = Path::new(default::HOLDOUT);
    let is_own =
        |file: &&Path| file.canonicalize().is_ok_and(|own| stray.canonicalize().is_ok_and(|it| it == own));
    (folder.has_file(stray) && !own_files.iter().any(is_own)).then(|| {
        Failure::of(
            stray,
            "it would be taken for rows that the server has not seen, and this job may send them there",
        )
        .way_out("Hold them out again, with --holdout and no other --holdout-file, or move the file away.")
    })
}

/// A holdout that is about to be replaced, and the seed that drew it.
pub struct Replaced<'a> {
    path: &'a Path,
    pub seed: u64,
    csv: Vec<u8>,
}

impl<'a> Replaced<'a> {
    /// The holdout at `path`, with the seed of the job or the signature that is replaced with it.
    pub(super) fn read(folder: &Folder, path: &'a Path, job: &Path, signature: &Path) -> Result<Self> {
        let signed = || Some(load::signature(folder, signature).ok()?.terms().clone());
        let terms = load::job_terms(folder, job).or_else(signed).ok_or_else(|| {
            let cause = format_args!("the seed that drew its rows is not known without {}, and another seed would send most of them to the server", name(job));
            Failure::of(path, cause).way_out("Give the seed with --seed, or move the file away.")
        })?;
        let csv = files::read(folder, path, u64::MAX, "Try again.")?;
        Ok(Self { path, seed: terms.recipe.seed, csv })
    }

    /// Says that the seed was kept. It draws the same rows only from the same table, and in the same share.
    pub(super) fn remark(&self, holdout: &Holdout, console: &Console) {
        let lines = |csv| {
            <[u8]>::split(csv, |&byte| byte == b'\n')
                .map(<[u8]>::trim_ascii_end)
                .filter(|line| !line.is_empty())
        };
        let (now, path): (HashSet<_>, _) = (lines(&holdout.csv).collect(), name(self.path));
        match lines(&self.csv).filter(|line| !now.contains(line)).count() {
            0 => console.note(say!("kept the seed {}, so the rows of {} stay held out (--seed draws others).", self.seed, path)),
            lost => console.warn(format_args!(
                "the seed was kept, but the table or the flags are not those that drew it: {path} no longer holds {} that it held, and \
                 the new job may have those.",
                count(lost, "row")
            )),
        }
    }
}
