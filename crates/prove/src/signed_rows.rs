//! Whether a job's rows are the ones that its owner signed. Reading a job checks only its terms and its checksum.

use veridl_verify::Progress;

use crate::dispatch;
use crate::files::job::{AlteredRows, Job};

impl Job {
    /// Checks the rows against the signature. The answer is kept.
    ///
    /// [`train`](crate::train), [`certify`](crate::certify) and [`audit`](crate::audit) all start with this.
    pub fn check_rows(&self, progress: Progress) -> Result<(), AlteredRows> {
        let are_signed =
            self.rows_are_signed.get().copied().unwrap_or_else(|| dispatch::rows_are_signed(self, progress));
        // The check runs on rayon's threads, which could deadlock inside `get_or_init`.
        if *self.rows_are_signed.get_or_init(|| are_signed) { Ok(()) } else { Err(AlteredRows) }
    }
}
