//! An `.npz` file, and which of its arrays are the rows and which their labels.

use std::io::Cursor;

use itertools::Itertools;
use zip::ZipArchive;

use super::elements::Array;
use super::header::{Header, damaged};
use crate::report::{Error, Notes, Result, listed, quoted, say};

/// The words in a name that say which part of a data set an array is.
const PARTS: [&str; 3] = ["train", "test", "val"];
const LABELS: [&str; 6] = ["y", "ys", "label", "labels", "target", "targets"];
const ROWS: [&str; 9] = ["x", "xs", "image", "images", "imgs", "pictures", "data", "features", "inputs"];
/// What `numpy.savez` calls its second argument.
const SECOND: &str = "arr_1";

/// Whether a file starts as a zip archive whose first file is a `.npy`.
pub(crate) fn is_npz(head: &[u8]) -> bool {
    let name = || head.get(30..)?.get(..u16::from_le_bytes([head[26], head[27]]).into());
    head.starts_with(b"PK\x03\x04") && name().is_some_and(|name| name.ends_with(b".npy"))
}

#[derive(Clone)]
struct Entry {
    index: usize,
    name: String,
}

impl Entry {
    fn has(&self, words: &[&str]) -> bool {
        let name = self.name.to_lowercase();
        // The parts are taken out, so that `Xtrain` reads as `X_train` does.
        let name = PARTS.iter().fold(name, |name, part| name.replace(part, " "));
        name.split(|letter: char| !letter.is_alphabetic()).any(|word| words.contains(&word))
    }

    fn part(&self) -> Option<&'static str> {
        PARTS.into_iter().find(|part| self.name.to_lowercase().contains(part))
    }
}

pub(crate) struct Archive {
    zip: ZipArchive<Cursor<Vec<u8>>>,
    /// The arrays to choose from.
    entries: Vec<Entry>,
}

impl Archive {
    /// Of a file with several parts, this keeps the test rows if it `is_for_scoring`, and else the training rows.
    pub fn open(file: Vec<u8>, is_for_scoring: bool, notes: &mut Notes) -> Result<Self> {
        let zip = ZipArchive::new(Cursor::new(file)).map_err(damaged)?;
        let entry = |(index, name): (usize, &[u8])| {
            Some(Entry { index, name: String::from_utf8_lossy(name.strip_suffix(b".npy")?).into() })
        };
        let entries = zip.file_names_raw().enumerate().filter_map(entry).collect();
        let mut archive = Self { zip, entries };
        if archive.entries.iter().filter_map(Entry::part).unique().count() > 1 {
            let (all, part) = (archive.names(), if is_for_scoring { "test" } else { "train" });
            archive.entries.retain(|entry| entry.part() == Some(part));
            if archive.entries.is_empty() {
                let trouble = format!("of the arrays {all}, none has \"{part}\" in its name");
                return Err(Error::ask(trouble, "save the ones that you mean in a file of their own"));
            }
            let hint = if is_for_scoring {
                say!("")
            } else {
                say!("; give the file as --test too, for its test rows")
            };
            notes.add(say!("of the arrays {}, took only {}{}", all, archive.names(), hint));
        }
        Ok(archive)
    }

    fn names(&self) -> String {
        listed(self.entries.iter().map(|entry| quoted(&entry.name)))
    }

    fn read(&mut self, entry: &Entry) -> Result<Array> {
        let array = self.zip.by_index(entry.index).map_err(damaged).and_then(Array::read);
        array.map_err(|error| Error::table(say!("{}: {}", quoted(&entry.name), error.message())))
    }

    fn doubt(&self, what: &str) -> Error {
        let trouble = format!("of the arrays {}, it is not clear which holds the {what}", self.names());
        Error::ask(trouble, "save them as `numpy.savez(file, x=rows, y=labels)` does")
    }

    fn labelled(&self) -> Vec<Entry> {
        self.entries.iter().filter(|entry| entry.has(&LABELS) || entry.name == SECOND).cloned().collect()
    }

    /// The array with a name such as `x` or `images`, or else the only one that can be rows.
    pub fn rows(&mut self) -> Result<Array> {
        let labels = self.labelled();
        let mut others = self.entries.clone();
        others.retain(|entry| labels.iter().all(|labels| labels.index != entry.index));
        if others.len() > 1 {
            let mut has_rows = |entry: &Entry| {
                let header = self.zip.by_index(entry.index).map(|mut file| Header::read(&mut file));
                matches!(header, Ok(Ok(header)) if header.shape.len() > 1)
            };
            others.retain(|entry| has_rows(entry) || ROWS.contains(&&*entry.name.to_lowercase()));
        }
        if others.len() > 1 {
            others.retain(|entry| entry.has(&ROWS));
        }
        let [entry] = &others[..] else { return Err(self.doubt("rows")) };
        self.read(entry)
    }

    /// The array with a name such as `y` or `labels`, if there is one.
    pub fn labels(&mut self) -> Result<Option<Array>> {
        let mut found = self.labelled();
        found.retain(|entry| !entry.has(&["name", "names"]));
        match &found[..] {
            [] => Ok(None),
            // With more unnamed arrays, the second may as well be the test rows.
            [entry] if entry.name != SECOND || self.entries.len() == 2 => self.read(entry).map(Some),
            _ => Err(self.doubt("labels")),
        }
    }

    /// The array of a file that was given for its labels.
    pub fn only_labels(&mut self) -> Result<Array> {
        match &self.entries.clone()[..] {
            [only] => self.read(only),
            _ => self.labels()?.ok_or_else(|| self.doubt("labels")),
        }
    }
}
