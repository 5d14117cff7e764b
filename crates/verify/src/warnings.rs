//! What an owner should know of a job's scheme. No verdict depends on it.

use std::fmt;

use crate::scheme::Scheme;
use crate::terms::Terms;

impl Terms {
    /// What an owner should know before handing the job out.
    pub fn warnings(&self) -> Vec<Warning> {
        match self.scheme {
            Scheme::Zk => Vec::new(),
            Scheme::Pairing => vec![Warning::RowsNotHidden],
            Scheme::PairingBasic => vec![Warning::RowsNotHidden, Warning::SmallJobsOnly],
        }
    }
}

/// Something about a job that may surprise its owner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// Whoever holds the proof can recover the rows.
    RowsNotHidden,
    /// The proof takes 48 bytes for each cell.
    SmallJobsOnly,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::RowsNotHidden => {
                "the pairing schemes do not hide the rows from the verifier: every cell can be recovered from the proof"
            }
            Self::SmallJobsOnly => {
                "pairing-basic is for small jobs: its proof takes 48 bytes for each cell, and pairing proves the same in fewer"
            }
        })
    }
}
