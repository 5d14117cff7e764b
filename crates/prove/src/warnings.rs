//! What an owner should know of a job's scheme.

use veridl_verify::{Scheme, Terms};

const ROWS_NOT_HIDDEN: &str =
    "the pairing schemes do not hide the rows from the verifier: every cell can be recovered from the proof";
const SMALL_JOBS_ONLY: &str = "pairing-basic is for small jobs: its proof takes 48 bytes for each cell, and pairing proves the same in fewer";

/// What may surprise the owner of a job with these terms, in a sentence each.
pub fn warnings(terms: &Terms) -> Vec<&'static str> {
    let not_hidden = terms.scheme.reveals_rows().then_some(ROWS_NOT_HIDDEN);
    not_hidden.into_iter().chain((terms.scheme == Scheme::PairingBasic).then_some(SMALL_JOBS_ONLY)).collect()
}
