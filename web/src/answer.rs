//! What the page is told. `page/types.d.ts` has the same shapes. All text is ready to show.

use serde::Serialize;
use veridl_core::text::printable;

use crate::known::Known;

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
    /// That the key or the signature is no longer the one that was given first.
    pub(crate) warning: Option<String>,
    /// One for each role.
    pub(crate) slots: Vec<Slot>,
    /// The files that have none.
    pub(crate) unused: Vec<Unused>,
    /// The options that cannot be used, by their fields' ids, and why.
    pub(crate) invalid: Vec<(&'static str, &'static str)>,
    /// The files to give with the next request, by their indices, and what to remember of each.
    pub kept: Vec<(usize, Known)>,
}

/// A role, and the file that has it.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Slot {
    pub role: &'static str,
    pub file: Option<usize>,
    /// The file's name, or else where to get one.
    pub text: String,
    /// What tells the file from another of that name.
    pub about: Vec<String>,
    pub is_needed: bool,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Unused {
    pub file: usize,
    pub name: String,
    pub why: String,
}

/// The state of a check.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "state", rename_all = "snake_case")]
#[allow(missing_docs, reason = "the fields are those of `Finding` and `Certificate`")]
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
        /// The advice, and what had no part in the verdict.
        notes: Vec<String>,
        json: String,
    },
}

/// [`printable`], with the three unseen marks of direction spelled out too: a browser obeys them.
pub(crate) fn shown(text: &str) -> String {
    let spell = |c: char| match c {
        '\u{61c}' | '\u{200e}' | '\u{200f}' => c.escape_default().to_string(),
        _ => c.to_string(),
    };
    printable(text).chars().map(spell).collect()
}
