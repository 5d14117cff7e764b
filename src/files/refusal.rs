//! What the user is told when a file cannot be written.

use std::io;
use std::path::Path;

use super::staged::parent;
use crate::failure::Failure;

pub(super) const REPLACE: &str = "Use another name or folder, or pass --force to replace it.";

/// The error for an existing output that is not what this run would write.
pub fn in_the_way(path: &Path, why: &str) -> Failure {
    Failure::of(path, format_args!("already exists, and {why}")).way_out(REPLACE)
}

/// The error for a failed write.
pub fn unwritable(path: &Path, error: &io::Error) -> Failure {
    use io::ErrorKind::*;
    let cause = match error.kind() {
        // These kinds say all, and the error's own text would name the temporary file.
        kind @ (PermissionDenied | ReadOnlyFilesystem | FileTooLarge) => kind.to_string(),
        _ => error.to_string(),
    };
    let failure = Failure::of(path, format_args!("cannot be written: {cause}"));
    match error.kind() {
        AlreadyExists => in_the_way(path, "was made while this command ran"),
        NotFound if !parent(path).exists() => {
            Failure::of(path, "its folder does not exist").way_out("Create the folder first.")
        }
        StorageFull | QuotaExceeded => failure.way_out("Free some space and run the command again."),
        FileTooLarge => failure.way_out(too_large()),
        _ => failure.way_out("Name a file in a folder that you can write to."),
    }
}

/// The way out of a write that made a file too large, as under `ulimit -f`.
pub(crate) fn too_large() -> String {
    #[cfg(unix)]
    if let Some(bytes) = rustix::process::getrlimit(rustix::process::Resource::Fsize).current {
        let limit = veridl_verify::words::count(bytes as usize, "byte");
        return format!("Raise the file-size limit of {limit} with `ulimit -f`, and run the command again.");
    }
    "Write to a file system with a higher file-size limit.".into()
}

#[cfg(test)]
mod tests {
    use std::io::ErrorKind::{FileTooLarge, QuotaExceeded, StorageFull};

    #[test]
    fn only_a_lack_of_space_asks_for_space() {
        for kind in [FileTooLarge, QuotaExceeded, StorageFull] {
            let message = super::unwritable("job.bin".as_ref(), &kind.into()).to_string();
            let advice = ["file-size limit", "Free some space"].map(|words| message.contains(words));
            assert_eq!(advice, [kind == FileTooLarge, kind != FileTooLarge], "{message}");
        }
    }
}
