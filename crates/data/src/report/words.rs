//! The phrases that messages share.

use std::fmt::Display;

use super::message::{Message, say};

pub use veridl_core::text::printable;

/// A cell or a name, in quotes and cut to a length that suits a message.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("\"{}…\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}

/// A path in quotes, whole, since its end is what tells it from others.
pub(crate) fn shown(path: &str) -> String {
    format!("\"{path}\"")
}

/// A name as text, with `\xe9` for a byte that is not UTF-8, so that two names stay two.
pub fn spelled_bytes(name: &[u8]) -> String {
    name.utf8_chunks().map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii())).collect()
}

/// "1 row", "2 rows".
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// How many items a message lists.
pub(crate) const LISTED: usize = 5;

/// The first few items, and how many follow.
pub fn listed(items: impl IntoIterator<Item = String>) -> String {
    listed_messages(items.into_iter().map(Message::from)).to_string()
}

/// [`listed`], for items that may name options.
pub(crate) fn listed_messages(items: impl IntoIterator<Item = Message>) -> Message {
    let mut items = items.into_iter();
    let shown = Message::join(items.by_ref().take(LISTED), ", ");
    match items.count() {
        0 => shown,
        more => say!("{} and {} more", shown, more),
    }
}

/// "line 2, line 7 and 3 more".
pub(crate) fn on_lines(lines: impl IntoIterator<Item = u64>) -> String {
    listed(lines.into_iter().map(|line| format!("line {line}")))
}

/// `value` with the decimals that show a difference of `step`, and no zeros after them.
pub(crate) fn rounded(value: f64, step: f64) -> String {
    let decimals = if step > 0.0 { (-step.log10()).ceil().clamp(0.0, 320.0) as usize } else { 0 };
    let text = format!("{value:.decimals$}");
    match if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.') } else { &text } {
        "-0" => "0".into(),
        text => text.into(),
    }
}

/// The name most like `wanted`, if any is near enough to be what was meant.
pub(crate) fn nearest<'a>(wanted: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let wanted = wanted.to_lowercase();
    let likeness = |name: &str| strsim::jaro_winkler(&wanted, &name.to_lowercase());
    let best = names.into_iter().map(|name| (likeness(name), name)).max_by(|a, b| a.0.total_cmp(&b.0));
    best.filter(|&(likeness, _)| likeness > 0.6).map(|(_, name)| name)
}

/// What the user should know about how a table was read.
#[derive(Debug, Default)]
pub struct Notes(pub Vec<Message>);

impl Notes {
    /// Adds one, and makes it safe to print.
    pub fn add(&mut self, note: impl Into<Message>) {
        self.0.push(note.into().printable());
    }

    /// Adds what was found or done, as plain text, and what the user can do about it.
    pub(crate) fn advise(&mut self, finding: impl Display, way_out: impl Into<Message>) {
        self.add(Message::advising(finding, way_out));
    }

    /// Says which lines were left out for having no label, if any were.
    pub(crate) fn add_unlabelled(&mut self, lines: Vec<u64>) {
        if !lines.is_empty() {
            self.add(format!("left out {} without a label: {}", count(lines.len(), "row"), on_lines(lines)));
        }
    }

    /// Adds the notes on single columns, of which a wide table could have hundreds.
    pub fn add_some(&mut self, notes: Self) {
        const SHOWN: usize = 20;
        let left = notes.0.len().saturating_sub(SHOWN);
        self.0.extend(notes.0.into_iter().take(SHOWN));
        if left > 0 {
            self.add(format!("{} like these not shown", count(left, "more note")));
        }
    }
}
