//! Sentences that name options. A message keeps each option as a value, so that a command line can spell it as
//! `--batch-size` and Python as `batch_size=`. Text from a user is never taken for an option.

use std::fmt::{self, Display};
use std::ops::{Deref, Range};

use veridl_core::text::printable;

/// An option that a message names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setting {
    /// The option's name, such as `batch-size`.
    pub name: &'static str,
    /// The value that the message suggests or quotes, if there is one.
    pub value: Option<String>,
}

/// As a flag that can be pasted into a shell.
impl Display for Setting {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "--{}", self.name)?;
        let Some(value) = &self.value else { return Ok(()) };
        let word = shlex::try_quote(value).unwrap_or(value.into());
        write!(out, "{}{word}", if value.starts_with('-') { "=" } else { " " })
    }
}

/// Text with options in it. As a `str`, it spells them as flags.
///
/// A string literal becomes a message in which `--name` and `--name=value` are options, unless they are part of a
/// command between backticks. A `String` becomes plain text, whatever it holds. [`say!`](crate::say) joins the two.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message {
    text: String,
    /// Each option, with its place in the text.
    settings: Vec<(Range<usize>, Setting)>,
}

/// Makes a [`Message`] of a literal, with an argument for each `{}`. An argument that is no message is plain text.
#[macro_export]
macro_rules! say {
    ($template:literal $(, $argument:expr)* $(,)?) => {{
        #[allow(unused_imports)]
        use $crate::report::message::PlainText as _;
        // The compiler thus counts the holes.
        let _ = format_args!(concat!($template) $(, stringify!($argument))*);
        $crate::report::message::Message::fill($template, [$($argument.to_message()),*])
    }};
}
pub(crate) use say;

/// How [`say!`](crate::say) takes an argument that is no [`Message`].
pub trait PlainText: Display {
    /// The text, with no option in it.
    fn to_message(&self) -> Message {
        self.to_string().into()
    }
}

impl<T: Display + ?Sized> PlainText for T {}

impl Message {
    /// Just an option's name.
    pub fn option(name: &'static str) -> Self {
        Setting { name, value: None }.into()
    }

    /// An option with a value.
    pub fn setting(name: &'static str, value: impl Display) -> Self {
        Setting { name, value: Some(value.to_string()) }.into()
    }

    /// What [`say!`](crate::say) expands to.
    pub fn fill<const N: usize>(template: &'static str, arguments: [Self; N]) -> Self {
        itertools::interleave(template.split("{}").map(Self::from), arguments)
            .fold(Self::default(), Self::then)
    }

    /// How [`say!`](crate::say) takes a message: with its options.
    pub fn to_message(&self) -> Self {
        self.clone()
    }

    /// The messages, with a separator between each two.
    pub fn join(messages: impl IntoIterator<Item = Self>, separator: &'static str) -> Self {
        itertools::intersperse(messages, separator.into()).fold(Self::default(), Self::then)
    }

    /// What was found, as plain text, and after a semicolon what the user can do about it.
    pub(crate) fn advising(finding: impl Display, way_out: impl Into<Self>) -> Self {
        Self::from(format!("{finding}; ")).then(way_out)
    }

    /// The text, with each option as `spell` gives it.
    pub fn spelled(&self, spell: fn(&Setting) -> String) -> String {
        self.map(str::to_owned, |setting| spell(&setting).into()).text
    }

    /// The same message about the option `new` in the place of `old`.
    pub fn renaming(&self, old: &str, new: &'static str) -> Self {
        self.map(str::to_owned, |it| if it.name == old { Setting { name: new, ..it } } else { it }.into())
    }

    /// The same message with its control characters spelled out.
    pub fn printable(&self) -> Self {
        self.map(printable, |it| Setting { value: it.value.as_deref().map(printable), ..it }.into())
    }

    fn map(&self, of_text: fn(&str) -> String, of_setting: impl Fn(Setting) -> Self) -> Self {
        let (mut whole, mut start) = (Self::default(), 0);
        for (place, setting) in &self.settings {
            whole = whole.then(of_text(&self.text[start..place.start])).then(of_setting(setting.clone()));
            start = place.end;
        }
        whole.then(of_text(&self.text[start..]))
    }

    /// This message with another behind it.
    pub(crate) fn then(mut self, next: impl Into<Self>) -> Self {
        let (start, Self { text, settings }) = (self.text.len(), next.into());
        self.settings.extend(settings.into_iter().map(|(at, it)| (start + at.start..start + at.end, it)));
        self.text += &text;
        self
    }
}

impl From<&'static str> for Message {
    fn from(mut rest: &'static str) -> Self {
        let word = |text: &'static str| {
            text.split_at(text.find(|c: char| !c.is_ascii_alphanumeric() && c != '-').unwrap_or(text.len()))
        };
        let (mut whole, mut is_in_command) = (Self::default(), false);
        while let Some((before, flag)) = rest.split_once("--") {
            is_in_command ^= before.matches('`').count() % 2 == 1;
            let (name, after_name) = word(flag);
            let (value, after_value) = after_name.strip_prefix('=').map(word).unzip();
            let setting = Setting { name, value: value.map(String::from) };
            let part = if is_in_command { setting.to_message() } else { setting.into() };
            whole = whole.then(before.to_message()).then(part);
            rest = after_value.unwrap_or(after_name);
        }
        whole.then(rest.to_message())
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self { text, settings: Vec::new() }
    }
}

impl From<fmt::Arguments<'_>> for Message {
    fn from(text: fmt::Arguments) -> Self {
        text.to_message()
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        let text = setting.to_string();
        Self { settings: vec![(0..text.len(), setting)], text }
    }
}

impl Deref for Message {
    type Target = str;

    fn deref(&self) -> &str {
        &self.text
    }
}

impl Display for Message {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.text.fmt(out)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bracketed(Setting { name, value }: &Setting) -> String {
        format!("<{name}:{}>", value.as_deref().unwrap_or_default())
    }

    #[test]
    fn only_our_own_words_are_options() {
        let cell = "--drop {} `";
        let message = say!(
            "{} is odd; say --scale=none, {} or `run --force` with --no-header.",
            cell,
            Message::setting("drop", "a b")
        );
        assert_eq!(
            &*message,
            "--drop {} ` is odd; say --scale none, --drop 'a b' or `run --force` with --no-header."
        );
        assert_eq!(
            message.spelled(bracketed),
            "--drop {} ` is odd; say <scale:none>, <drop:a b> or `run --force` with <no-header:>."
        );
    }

    #[test]
    fn options_keep_their_places_when_the_text_around_them_changes() {
        let message = say!("{}: {}, --sheet", "\u{1b} --sheet", Message::setting("sheet", "-\n"));
        let spelled = message.printable().renaming("sheet", "test-sheet").spelled(bracketed);
        assert_eq!(spelled, r"\u{1b} --sheet: <test-sheet:-\n>, <test-sheet:>");
    }
}
