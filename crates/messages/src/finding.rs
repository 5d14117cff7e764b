//! What a check found, and the words for it that are the same in a terminal and on the page.

use std::path::Path;

use veridl_core::text::printable;
use veridl_verify::words::{count, proves_no_quality};
use veridl_verify::{Claim, Verdict};

use crate::cause::Note;

/// A verdict, before it is put into words.
#[derive(Debug)]
pub struct Finding {
    /// The verdict.
    pub verdict: Verdict,
    /// The object of `verify --json`.
    pub json: String,
    /// The options that had no effect.
    pub notes: Vec<Note>,
}

/// A file's name, safe to print.
pub fn name(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

/// What the user calls a verifier's four files.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "each field is the file of that name")]
pub struct Names<'a> {
    pub public_key: &'a Path,
    pub signature: &'a Path,
    pub model: &'a Path,
    pub proof: &'a Path,
}

impl Names<'_> {
    /// The four in that order, safe to print.
    pub fn printable(self) -> [String; 4] {
        [self.public_key, self.signature, self.model, self.proof].map(name)
    }
}

/// What follows "accepted". It has all that decides what a verdict is worth, since a script or `--quiet` shows no
/// other line.
pub fn acceptance(verdict: &Verdict, names: Names) -> String {
    let model = if verdict.has_model { name(names.model) } else { "the private model".into() };
    let meets = format!("meets the signed terms on all {}", count(verdict.terms.rows, "row"));
    let shown = match (verdict.terms.claim(), verdict.test) {
        (Claim::Training, Some(test)) => format!("was trained as signed, and scores {test}"),
        _ if proves_no_quality(&verdict.terms) => {
            "was trained as signed; nothing about its quality is proved".into()
        }
        (Claim::Training, None) => format!("was trained as signed, and {meets}"),
        _ => format!("{meets}, but its training is not proved"),
    };
    let unchecked = if verdict.has_model { "" } else { " No model file was checked." };
    format!("{model} {shown}.{unchecked} Signed by key {}.", verdict.key_id)
}

/// The same JSON in ASCII, so that text from a file stays both exact and harmless.
pub fn ascii_json(json: &str) -> String {
    let mut line = String::new();
    for unit in json.encode_utf16() {
        match u8::try_from(unit) {
            Ok(byte) if byte < 0x7f => line.push(byte.into()),
            _ => line.push_str(&format!("\\u{unit:04x}")),
        }
    }
    line
}
