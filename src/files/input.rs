//! Reading files.

use std::fs::{self, File};
use std::io::{self, Cursor, Read, Seek};
use std::path::Path;

use veridl_core::foreign::HEAD_BYTES;
use veridl_data::Source as Table;
use veridl_verify::Kind;

use super::folder::{DISK, Folder};
use super::pictures::{Listing, is_picture};
use crate::failure::{Failure, Result};

const PARTS: &str =
    "Name a file, a folder of pictures, or one that holds only the Parquet parts of one table.";

/// An open file, on disk or in memory.
pub trait Source: Read + Seek + Send {}
impl<T: Read + Seek + Send> Source for T {}

/// A file, with its length unless it is a pipe.
type Opened = (Box<dyn Source>, Option<u64>);

/// Opens a file. `source` is the way out if there is no such file.
pub(super) fn open(folder: &Folder, path: &Path, source: &'static str) -> Result<Opened> {
    if !folder.is_on_disk(path) {
        let held = folder.held(path).ok_or_else(|| Failure::of(path, "was not given").way_out(source))?;
        let length = held.as_ref().len() as u64;
        return Ok((Box::new(Cursor::new(held)), Some(length)));
    }
    let file = File::open(path).map_err(|error| unreadable(path, &error, source))?;
    let metadata = file.metadata().map_err(|error| unreadable(path, &error, source))?;
    if metadata.is_dir() {
        return Err(Failure::of(path, "is a folder").way_out("Name a file."));
    }
    Ok((Box::new(file), metadata.is_file().then_some(metadata.len())))
}

/// Whether a path is `-`, which stands for standard input or output.
pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Opens rows: a DataFrame, a folder of parts or of pictures, one picture, another file, or standard input for `-`.
///
/// `follow` may wrap the reader of the last two, to show progress. It is given the length too, unless that is a pipe's.
pub fn table<'a, R: Read + 'a>(
    folder: &Folder,
    path: &Path,
    follow: impl FnOnce(Box<dyn Read>, Option<u64>) -> R,
) -> Result<Table<'a>> {
    if let Some(frame) = folder.held(path).and_then(|held| held.frame) {
        return Ok(Table::Frame(frame));
    }
    if is_dash(path) {
        return Ok(follow(Box::new(io::stdin()), None).into());
    }
    if folder.is_on_disk(path) && path.is_dir() {
        return parts(path).map(Table::Parts).or_else(|refusal| {
            let listing = Listing::of_folder(path)?;
            if listing.has_pictures() { Ok(Table::Pictures(listing.into_files())) } else { Err(refusal) }
        });
    }
    if folder.is_on_disk(path) && path.is_file() && is_picture(path) {
        return Ok(Table::Pictures(Listing::of_file(path).into_files()));
    }
    let (reader, length) = open(folder, path, "Check the name, or give - to read standard input.")?;
    Ok(follow(reader, length).into())
}

/// Those rows with the labels in another file, if one is named.
pub fn labelled<'a>(folder: &Folder, rows: Table<'a>, labels: Option<&Path>) -> Result<Table<'a>> {
    let Some(path) = labels else { return Ok(rows) };
    let name = if is_dash(path) { "standard input".into() } else { veridl_messages::name(path) };
    Ok(rows.with_labels(table(folder, path, |reader, _| reader)?, name))
}

/// The name and bytes of each Parquet file in a folder, in the order of their names.
fn parts(path: &Path) -> Result<Vec<(String, Vec<u8>)>> {
    let list = || fs::read_dir(path)?.map(|entry| Ok(entry?.file_name())).collect::<io::Result<Vec<_>>>();
    let mut names = list().map_err(|error| unreadable(path, &error, "Check the name."))?;
    names.sort();
    let refused = |cause: &str| Failure::of(path, format_args!("is a folder{cause}"));
    let export = "Read it with the program that wrote it, and save the table as one Parquet file.";
    let mut parts = Vec::new();
    for name in names {
        let (part, name) = (path.join(&name), name.to_string_lossy().into_owned());
        if part.is_dir() && name.contains('=') {
            return Err(refused(&format!(" that keeps a column in the names of subfolders, such as {name}"))
                .way_out(export));
        }
        if ["_delta_log", ".hoodie"].contains(&&*name) {
            return Err(refused(&format!(" in which only the log {name} says which parts still count"))
                .way_out(export));
        }
        // Such files are the writer's own marks and checksums.
        if name.starts_with(['_', '.']) {
            continue;
        }
        let limit = |head: &[u8]| if head.starts_with(b"PAR") { u64::MAX } else { 0 };
        let bytes = part.is_file().then(|| read_by_header(&DISK, &part, limit, "Try again.")).transpose()?;
        let Some(bytes) = bytes.filter(|bytes| bytes.starts_with(b"PAR")) else {
            return Err(refused(&format!(", and {name} in it is no Parquet file")).way_out(PARTS));
        };
        parts.push((name, bytes));
    }
    if parts.is_empty() { Err(refused(" without Parquet files").way_out(PARTS)) } else { Ok(parts) }
}

/// Reads a file, but no more than one byte past `limit`: a parser then refuses an endless file as too long.
pub fn read(folder: &Folder, path: &Path, limit: u64, source: &'static str) -> Result<Vec<u8>> {
    read_by_header(folder, path, |_| limit, source)
}

/// As [`read`], but stops early unless the header is VeriDL's: enough is read to name another format.
pub(super) fn read_veridl(folder: &Folder, path: &Path, limit: u64, source: &'static str) -> Result<Vec<u8>> {
    read_by_header(folder, path, |header| Kind::of(header).map_or(HEAD_BYTES as u64, |_| limit), source)
}

pub(super) fn read_by_header(
    folder: &Folder,
    path: &Path,
    limit: impl FnOnce(&[u8]) -> u64,
    source: &'static str,
) -> Result<Vec<u8>> {
    let (mut file, length) = open(folder, path, source)?;
    let mut bytes = Vec::new();
    let fill = || {
        file.by_ref().take(Kind::HEADER_BYTES as u64).read_to_end(&mut bytes)?;
        let rest = limit(&bytes).saturating_add(1).saturating_sub(bytes.len() as u64);
        // Growing would leave copies of a secret behind, and could take twice the memory.
        bytes.try_reserve_exact(usize::try_from(length.unwrap_or(0).min(rest)).unwrap_or(usize::MAX))?;
        file.take(rest).read_to_end(&mut bytes)
    };
    fill().map_err(|error| unreadable(path, &error, source))?;
    Ok(bytes)
}

pub(super) fn unreadable(path: &Path, error: &io::Error, source: &'static str) -> Failure {
    let failure = Failure::of(path, format_args!("cannot be read: {error}"));
    match error.kind() {
        io::ErrorKind::NotFound => Failure::of(path, "no such file").way_out(source),
        io::ErrorKind::PermissionDenied => failure.way_out("Check its owner and mode."),
        _ => failure.way_out("Check that it is the file you meant."),
    }
}
