//! The phrases that messages share.

pub use veridl_core::text::printable;

/// A cell or a name, in quotes and cut to a length that suits a message.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("\"{}…\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}

/// A flag with its value, as it can be pasted into a shell.
pub(crate) fn flag(name: &str, value: &str) -> String {
    let word = shlex::try_quote(value).unwrap_or(value.into());
    format!("{name}{}{word}", if value.starts_with('-') { "=" } else { " " })
}

/// "1 row", "2 rows".
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// How many items a message lists.
pub(crate) const LISTED: usize = 5;

/// The first few items, and how many follow.
pub fn listed(items: impl IntoIterator<Item = String>) -> String {
    let mut items = items.into_iter();
    let shown = items.by_ref().take(LISTED).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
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
#[doc(hidden)]
pub struct Notes(pub Vec<String>);

#[doc(hidden)]
impl Notes {
    pub fn add(&mut self, note: impl AsRef<str>) {
        self.0.push(printable(note.as_ref()));
    }

    /// Says which lines were left out for having no label, if any were.
    pub fn add_unlabelled(&mut self, lines: impl Iterator<Item = u64>) {
        let lines: Vec<_> = lines.collect();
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
