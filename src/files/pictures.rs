//! Listing a folder of pictures.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use veridl_data::report::spelled_bytes;
use veridl_data::{PictureFiles, has_picture_extension};

use crate::failure::{Failure, Result};

/// What file managers and archivers leave behind, besides hidden files.
const LITTER: [&str; 5] = ["thumbs.db", "desktop.ini", "__macosx", "@eadir", "icon\r"];

/// All that is in a folder, however deep. Links are followed.
#[derive(Default)]
pub(super) struct Listing {
    /// Each file's path within the folder, as text.
    names: Vec<String>,
    /// Where to open it, unless it is a pipe or a device, which might never end.
    paths: Vec<Option<PathBuf>>,
    subfolders: Vec<String>,
}

fn text(name: &OsStr) -> String {
    spelled_bytes(name.as_encoded_bytes())
}

/// Whether a file is named as a picture is.
pub(super) fn is_picture(path: &Path) -> bool {
    path.file_name().is_some_and(|name| has_picture_extension(&text(name)))
}

impl Listing {
    /// A folder of this one file.
    pub fn of_file(path: &Path) -> Self {
        let name = text(path.file_name().unwrap_or_default());
        Self { names: vec![name], paths: vec![Some(path.into())], subfolders: Vec::new() }
    }

    pub fn of_folder(root: &Path) -> Result<Self> {
        let (mut listing, mut seen, mut waiting) =
            (Self::default(), HashSet::new(), vec![(root.to_owned(), String::new())]);
        while let Some((folder, prefix)) = waiting.pop() {
            if !seen.insert(folder.canonicalize().map_err(|error| unlisted(&folder, &error))?) {
                return Err(Failure::of(&folder, "a link leads to this folder a second time")
                    .way_out("Remove the link."));
            }
            let entries = fs::read_dir(&folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
            let mut entries = entries.map_err(|error| unlisted(&folder, &error))?;
            entries.sort_by_cached_key(fs::DirEntry::file_name);
            for (name, path) in entries.iter().map(|entry| (text(&entry.file_name()), entry.path())) {
                if name.starts_with('.') || LITTER.contains(&&*name.to_lowercase()) {
                    continue;
                }
                let kind = path.metadata().map_err(|error| unlisted(&path, &error))?;
                if kind.is_dir() {
                    waiting.push((path, format!("{prefix}{name}/")));
                    listing.subfolders.extend(prefix.is_empty().then_some(name));
                } else {
                    listing.names.push(format!("{prefix}{name}"));
                    listing.paths.push(kind.is_file().then_some(path));
                }
            }
        }
        Ok(listing)
    }

    /// Whether it seems meant for pictures, and not for the parts of a table.
    pub fn has_pictures(&self) -> bool {
        let has_parts = self.names.iter().any(|name| name.ends_with(".parquet"));
        let has_classes = self.subfolders.iter().any(|name| !name.contains('=') && !name.starts_with('_'));
        self.names.iter().any(|name| has_picture_extension(name)) || (has_classes && !has_parts)
    }

    pub fn into_files<'a>(self) -> PictureFiles<'a> {
        let Self { names, paths, subfolders } = self;
        PictureFiles::new(names, subfolders, move |index| {
            Ok(match &paths[index] {
                Some(path) => Box::new(File::open(path)?) as Box<dyn Read>,
                None => Box::new(io::empty()),
            })
        })
    }
}

fn unlisted(path: &Path, error: &io::Error) -> Failure {
    Failure::of(path, format_args!("cannot be read: {error}"))
        .way_out("Check its owner and mode, or that a link leads somewhere, or take it out of the folder.")
}
