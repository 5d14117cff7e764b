//! What the page is told. `page/types.d.ts` has the same shapes. All text is ready to show.

use serde::Serialize;
use veridl_core::text::printable;
use veridl_messages::{Failure, Report, ascii_json};

/// One message to the page.
#[derive(Debug, Serialize)]
#[serde(tag = "event", rename_all = "snake_case")]
#[allow(missing_docs, reason = "the fields are those of `Progress`")]
pub enum Event {
    /// The files have their places, and the long work starts.
    Started(Answer),
    /// How far that work has come.
    Progress { stage: &'static str, done: usize, total: usize },
    /// The last message.
    Answer(Answer),
}

/// All that the page shows.
#[derive(Clone, Debug, Serialize)]
pub struct Answer {
    /// The state, and what goes with it.
    pub outcome: Outcome,
    /// One for each role.
    pub(crate) slots: Vec<Slot>,
    /// The files that have none.
    pub(crate) unused: Vec<Unused>,
    /// The options that cannot be used, by their flags' names, and why.
    pub(crate) invalid: Vec<(&'static str, String)>,
    /// What `require` can be, the default first.
    pub(crate) claims: Vec<&'static str>,
}

/// A role, and the file that has it.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Slot {
    pub role: &'static str,
    pub file: Option<usize>,
    /// The file's name, or else where to get one.
    pub text: String,
    pub is_needed: bool,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Unused {
    pub file: usize,
    pub name: String,
    pub why: String,
    /// A later file took its place, so the page forgets it.
    pub is_replaced: bool,
}

/// The state of a check.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "state", rename_all = "snake_case")]
#[allow(missing_docs, reason = "the fields are those of `Report` and `Certificate`")]
pub enum Outcome {
    /// Files are missing, and nothing is wrong.
    Waiting { reason: String },
    /// There is no verdict yet.
    Working,
    /// There is no verdict, where the command exits 2.
    Failed { reason: String },
    /// A verdict.
    Judged {
        is_accepted: bool,
        reason: String,
        facts: Vec<(&'static str, Vec<String>)>,
        not_shown: Option<&'static str>,
        /// The options that had no effect, and then the advice.
        notes: Vec<String>,
        json: String,
    },
}

impl From<Failure> for Outcome {
    fn from(failure: Failure) -> Self {
        Self::Failed { reason: shown(&failure.to_string()) }
    }
}

impl From<Report> for Outcome {
    fn from(report: Report) -> Self {
        let (facts, not_shown) = report.verdict.certificate().map(|own| (own.facts, own.not_shown)).unzip();
        Self::Judged {
            is_accepted: report.verdict.is_accepted(),
            reason: shown(&report.headline),
            facts: facts.unwrap_or_default(),
            not_shown,
            notes: report.notes.iter().chain(&report.advice).map(|note| shown(note)).collect(),
            json: ascii_json(&report.json),
        }
    }
}

/// [`printable`], with the three unseen marks of direction spelled out too: a browser obeys them.
pub(crate) fn shown(text: &str) -> String {
    let spell = |c: char| match c {
        '\u{61c}' | '\u{200e}' | '\u{200f}' => c.escape_default().to_string(),
        _ => c.to_string(),
    };
    printable(text).chars().map(spell).collect()
}
