//! The XML parts of a zipped workbook.

use std::borrow::Cow;
use std::io::{BufReader, Cursor};

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::sheet::damaged;
use crate::error::Result;

pub(super) type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// Writers differ in the case of a part's name, and in its slashes.
pub(super) fn find(archive: &Archive, path: &str) -> Option<usize> {
    let is_same = |name: &[u8]| String::from_utf8_lossy(name).replace('\\', "/").eq_ignore_ascii_case(path);
    archive.index_for_name(path).or_else(|| archive.file_names_raw().position(is_same))
}

/// Gives each event of a part to `visit`. An empty element is a start and an end.
pub(super) fn walk(
    archive: &mut Archive,
    path: &str,
    visit: &mut dyn FnMut(Event) -> Result<()>,
) -> Result<()> {
    let index = find(archive, path).ok_or_else(|| damaged(format!("{path} is missing")))?;
    let mut reader = Reader::from_reader(BufReader::new(archive.by_index(index).map_err(damaged)?));
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().check_end_names = false;
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Eof => return Ok(()),
            event => visit(event)?,
        }
    }
}

/// A `name` without a prefix matches under any.
pub(super) fn attribute<'a>(element: &'a BytesStart, name: &str) -> Option<Cow<'a, str>> {
    let mut attributes = element.attributes();
    let mut readable = attributes.with_checks(false).map_while(|attribute| attribute.ok());
    let found = readable.find(|each| each.key.as_ref() == name || each.key.local_name().as_ref() == name)?;
    if found.value.contains('&') {
        Some(unescape(&found.value).ok()?.into_owned().into())
    } else {
        Some(found.value)
    }
}

pub(super) fn parsed<T: std::str::FromStr>(element: &BytesStart, name: &str) -> Option<T> {
    attribute(element, name)?.trim().parse().ok()
}

pub(super) fn has(element: &BytesStart, name: &str, values: &[&str]) -> bool {
    attribute(element, name).is_some_and(|value| values.contains(&&*value))
}
