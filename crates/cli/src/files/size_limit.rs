//! The limit on a file's size that `ulimit -f` sets.

use crate::words::size;

/// Has a write past the limit fail like any other. By default its signal ends the process without a word.
pub(crate) fn survive() {
    // Only a signal that cannot be caught is refused. The write's error says all that the flag would.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
}

/// The way out of a write that made a file too large.
pub(crate) fn way_out() -> String {
    match limit() {
        Some(bytes) => format!(
            "Raise the file-size limit of {} with `ulimit -f`, and run the command again.",
            size(bytes)
        ),
        None => "Write to a file system with a higher file-size limit.".into(),
    }
}

#[cfg(unix)]
fn limit() -> Option<u64> {
    rustix::process::getrlimit(rustix::process::Resource::Fsize).current
}

#[cfg(not(unix))]
fn limit() -> Option<u64> {
    None
}

#[cfg(test)]
mod tests {
    use std::io::ErrorKind::{FileTooLarge, QuotaExceeded, StorageFull};

    #[test]
    fn only_a_lack_of_space_asks_for_space() {
        for kind in [FileTooLarge, QuotaExceeded, StorageFull] {
            let message = crate::files::unwritable("job.bin".as_ref(), &kind.into()).to_string();
            let advice = ["file-size limit", "Free some space"].map(|words| message.contains(words));
            assert_eq!(advice, [kind == FileTooLarge, kind != FileTooLarge], "{message}");
        }
    }
}
