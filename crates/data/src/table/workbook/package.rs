//! The parts of a zipped workbook.

use std::borrow::Cow;
use std::io::{BufRead, BufReader, Cursor, Write};

use quick_xml::events::{BytesStart, Event};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::sheet::damaged;
use crate::report::Result;

pub(super) type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// A part that shows the format, and the name and content of one that small writers leave out and calamine insists on.
const REQUIRED: [[&str; 3]; 2] =
    [["xl/workbook.xml", "_rels/.rels", USUAL_LINKS], ["content.xml", "META-INF/manifest.xml", ""]];
const USUAL_LINKS: &str = r#"<Relationships>
    <Relationship Type="/relationships/officeDocument" Target="xl/workbook.xml"/></Relationships>"#;

/// A copy of the file with that part, if it lacks it.
pub(super) fn completed(file: &[u8]) -> Option<Vec<u8>> {
    let archive = open(file)?;
    let [_, path, content] =
        REQUIRED.iter().find(|[sign, path, _]| has(&archive, sign) && !has(&archive, path))?;
    let mut writer = ZipWriter::new_append(Cursor::new(file.to_vec())).ok()?;
    writer.start_file(path, SimpleFileOptions::DEFAULT).ok()?;
    writer.write_all(content.as_bytes()).ok()?;
    Some(writer.finish().ok()?.into_inner())
}

pub(super) fn open(file: &[u8]) -> Option<Archive<'_>> {
    Archive::new(Cursor::new(file)).ok()
}

pub(super) fn has(archive: &Archive, path: &str) -> bool {
    find(archive, path).is_some()
}

/// Writers differ in the case of a part's name, and in its slashes.
fn find(archive: &Archive, path: &str) -> Option<usize> {
    let is_same = |name: &[u8]| String::from_utf8_lossy(name).replace('\\', "/").eq_ignore_ascii_case(path);
    archive.index_for_name(path).or_else(|| archive.file_names_raw().position(is_same))
}

pub(super) fn part(archive: &mut Archive, path: &str) -> Result<impl BufRead> {
    let index =
        find(archive, path.trim_start_matches('/')).ok_or_else(|| damaged(format!("{path} is missing")))?;
    Ok(BufReader::new(archive.by_index(index).map_err(damaged)?))
}

/// Gives each element of an XML part to `visit`, with the length of the text since the one before.
pub(super) fn walk(part: impl BufRead, mut visit: impl FnMut(&BytesStart, usize)) -> Result<()> {
    let (mut reader, mut buffer, mut text) = (quick_xml::Reader::from_reader(part), Vec::new(), 0);
    reader.config_mut().check_end_names = false;
    loop {
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Eof => return Ok(()),
            Event::Start(element) | Event::Empty(element) => visit(&element, std::mem::take(&mut text)),
            Event::End(_) => {}
            other => text += other.len(),
        }
        buffer.clear();
    }
}

/// The attribute of a name, under any prefix.
pub(super) fn attribute<'a>(element: &'a BytesStart, name: &str) -> Option<Cow<'a, str>> {
    let mut all = element.attributes();
    let found =
        all.with_checks(false).map_while(|one| one.ok()).find(|one| one.key.local_name().as_ref() == name);
    found?.normalized_value(quick_xml::XmlVersion::Implicit1_0).ok()
}
