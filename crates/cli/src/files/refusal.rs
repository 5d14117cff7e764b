//! What the user is told when a file cannot be written.

use std::io;
use std::path::Path;

use super::size_limit;
use super::staged::parent;
use crate::words::system;
use veridl_messages::Failure;

pub(super) const REPLACE: &str = "Use another name or folder, or pass --force to replace it.";

pub(super) fn in_the_way(path: &Path, why: &str) -> Failure {
    Failure::of(path, format_args!("already exists, and {why}")).way_out(REPLACE)
}

/// The error for a failed write.
pub fn unwritable(path: &Path, error: &io::Error) -> Failure {
    use io::ErrorKind::*;
    let failure = Failure::of(path, format_args!("cannot be written: {}", system(error)));
    match error.kind() {
        AlreadyExists => in_the_way(path, "was made while this command ran"),
        NotFound if !parent(path).exists() => {
            Failure::of(path, "its folder does not exist").way_out("Create the folder first.")
        }
        StorageFull | QuotaExceeded => failure.way_out("Free some space and run the command again."),
        FileTooLarge => failure.way_out(size_limit::way_out()),
        _ => failure.way_out("Name a file in a folder that you can write to."),
    }
}
