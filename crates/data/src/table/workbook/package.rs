//! How the parts of an `.xlsx` file name each other. calamine keeps a sheet's path to itself.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::{Cursor, Write};

use quick_xml::events::Event;
use zip::write::{SimpleFileOptions, ZipWriter};

use super::sheet::damaged;
use super::xml::{self, Archive, attribute};
use crate::error::Result;

const ROOT: &str = "_rels/.rels";
const USUAL_WORKBOOK: &str = "xl/workbook.xml";
const WORKBOOK_TYPE: &str = "/relationships/officeDocument";

/// Small writers leave out the part that says where the workbook is, and calamine insists on it.
pub(super) fn with_root<'a>(file: &'a [u8], archive: &Archive) -> Option<Cow<'a, [u8]>> {
    if xml::find(archive, ROOT).is_some() {
        return Some(file.into());
    }
    let path =
        [USUAL_WORKBOOK, "xl/workbook.bin"].into_iter().find(|path| xml::find(archive, path).is_some())?;
    let mut writer = ZipWriter::new_append(Cursor::new(file.to_vec())).ok()?;
    writer.start_file(ROOT, SimpleFileOptions::DEFAULT).ok()?;
    let link = format!(r#"<Relationship Id="book" Type="{WORKBOOK_TYPE}" Target="{path}"/>"#);
    write!(writer, "<Relationships>{link}</Relationships>").ok()?;
    Some(writer.finish().ok()?.into_inner().into())
}

/// The path of each sheet's part, by the sheet's name.
pub(super) fn sheet_paths(archive: &mut Archive) -> Result<HashMap<String, String>> {
    let book = links(archive, "", ROOT, WORKBOOK_TYPE)?.into_values().min();
    let book = book.ok_or_else(|| damaged("it names no workbook"))?;
    let (folder, name) = book.split_at(book.rfind('/').map_or(0, |slash| slash + 1));
    let mut parts = links(archive, folder, &format!("{folder}_rels/{name}.rels"), "/worksheet")?;
    let mut paths = HashMap::new();
    xml::walk(archive, &book, &mut |event| {
        if let Event::Start(element) = event
            && element.local_name().as_ref() == "sheet"
            && let Some(path) = attribute(&element, "id").and_then(|id| parts.remove(&*id))
        {
            paths.entry(attribute(&element, "name").unwrap_or_default().into()).or_insert(path);
        }
        Ok(())
    })?;
    Ok(paths)
}

/// The paths, by id, of the links of one kind.
fn links(archive: &mut Archive, folder: &str, path: &str, kind: &str) -> Result<HashMap<String, String>> {
    let mut links = HashMap::new();
    xml::walk(archive, path, &mut |event| {
        if let Event::Start(element) = event
            && attribute(&element, "Type").is_some_and(|each| each.ends_with(kind))
            && let Some(target) = attribute(&element, "Target")
        {
            let path = target.strip_prefix('/').map_or_else(|| format!("{folder}{target}"), String::from);
            links.insert(attribute(&element, "Id").unwrap_or_default().into(), path);
        }
        Ok(())
    })?;
    Ok(links)
}
