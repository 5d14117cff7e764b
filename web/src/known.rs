//! What is remembered of a file from one request to the next. The page keeps it, and hands it back unread.
//!
//! It decides only which files are checked together. An earlier file may since have been overwritten on disk, so this
//! cannot be worked out again.

use serde::{Deserialize, Serialize};

/// What earlier requests have learnt of a file.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct Known {
    /// The name of its role, if it has one.
    pub(crate) role: Option<String>,
    pub(crate) label: Label,
    /// A check has been run with it, so it gives way to the files of another job.
    pub(crate) is_spent: bool,
    /// It came in a folder, and no check has been run with it yet.
    pub(crate) is_of_new_folder: bool,
    /// It took the place of an earlier file.
    pub(crate) is_replacement: bool,
    /// The id of another key, or of another job that was never checked, whose file it displaced.
    pub(crate) displaced: Option<String>,
}

/// What a file says that it belongs to, or was checked with. None of it is proved.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub(crate) struct Label {
    pub key: Option<String>,
    pub job: Option<String>,
    /// The note that a training leaves in its model's file.
    pub mark: Option<String>,
}

/// The way in which two files cannot be of one job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Clash {
    Key,
    Job,
    Mark,
}

impl Label {
    pub fn clash(&self, other: &Self) -> Option<Clash> {
        let pairs = [
            (Clash::Key, &self.key, &other.key),
            (Clash::Job, &self.job, &other.job),
            (Clash::Mark, &self.mark, &other.mark),
        ];
        pairs.into_iter().find(|(_, a, b)| a.is_some() && b.is_some() && a != b).map(|(clash, ..)| clash)
    }

    /// A signature's or a proof's job, or a public key's own id.
    pub fn id(&self) -> Option<&String> {
        self.job.as_ref().or(self.key.as_ref())
    }
}
