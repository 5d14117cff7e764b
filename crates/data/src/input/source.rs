//! Where the rows come from, and which reader their first bytes call for.

use std::io::Read;

use flate2::read::MultiGzDecoder;
use veridl_core::progress::Progress;

use super::labels::{LABEL, Labelling};
use crate::array::{Archive, Array, is_array, is_npz};
use crate::picture::PictureFiles;
use crate::report::{Error, Message, Notes, Result, say};
use crate::table::{self, Expected, Frame, Table, peek, whole};

/// The longest file of labels that is read a second time, to see whether its first line is one of them.
const MAX_LIST_BYTES: usize = 1 << 27;

/// Rows on their way in. Anything that can be read from is a source.
#[non_exhaustive]
pub enum Source<'a> {
    /// The bytes of one file, which may be packed with gzip: delimited text, a workbook, Parquet, `.npy`, `.npz` or IDX.
    File(Box<dyn Read + 'a>),
    /// The name and bytes of each Parquet file in a folder, in the order of their rows.
    Parts(Vec<(String, Vec<u8>)>),
    /// Columns in memory.
    Frame(Frame),
    /// A folder of pictures.
    Pictures(PictureFiles<'a>),
    /// What [`Source::with_labels`] gives.
    #[non_exhaustive]
    Labelled {
        /// The array.
        rows: Box<Source<'a>>,
        /// Its labels.
        labels: Box<Source<'a>>,
        /// What messages call those.
        name: String,
    },
}

impl<'a, R: Read + 'a> From<R> for Source<'a> {
    fn from(file: R) -> Self {
        Self::File(Box::new(file))
    }
}

pub(crate) enum Data<'a> {
    Table(Table),
    Array(Array),
    Files(PictureFiles<'a>),
}

/// A source that has been read, but for the files of a folder.
pub(crate) struct Input<'a> {
    pub data: Data<'a>,
    /// An array's labels.
    pub labels: Option<Labelling>,
    /// Whether the rows or the labels were a table, to which the options on its spelling applied.
    pub has_table: bool,
}

enum Opened<'a> {
    Data(Data<'a>),
    Archive(Archive),
}

impl<'a> Source<'a> {
    /// An array with its labels: another array, or a table of one column. Messages call them by `name`.
    pub fn with_labels(self, labels: impl Into<Source<'a>>, name: impl Into<String>) -> Self {
        Self::Labelled { rows: Box::new(self), labels: Box::new(labels.into()), name: name.into() }
    }

    /// Has a folder of pictures report how many of its files are read.
    pub fn reporting(mut self, progress: Progress<'a>) -> Self {
        if let Self::Pictures(files) = &mut self {
            files.progress = progress;
        }
        self
    }

    pub(crate) fn read(self, expected: &Expected, notes: &mut Notes) -> Result<Input<'a>> {
        let (rows, given) = match self {
            Self::Labelled { rows, labels, name } => (*rows, Some((*labels, name))),
            rows => (rows, None),
        };
        let (data, own) = match rows.open(expected, notes)? {
            Opened::Data(data) => (data, None),
            Opened::Archive(mut archive) => {
                (Data::Array(archive.rows()?), if given.is_some() { None } else { archive.labels()? })
            }
        };
        let (labels, has_table) = match (&data, given) {
            (Data::Array(array), _) if array.has_text() => {
                return Err(Error::ask("the array holds text", "give numbers, or save the table as CSV"));
            }
            (Data::Array(array), Some((labels, name))) => {
                let about = |message: Message| say!("the labels in {}: {}", name, message);
                let mut remarks = Notes::default();
                let read = labels.labels(array.rows(), expected, &mut remarks);
                remarks.0.into_iter().for_each(|remark| notes.add(about(remark)));
                read.map(|(labels, is_table)| (Some(labels), is_table))
                    .map_err(|error| Error::table(about(error.message())))?
            }
            (Data::Array(array), None) => {
                (own.map(|own| Labelling::of_array(&own, array.rows())).transpose()?, false)
            }
            (_, None) => (None, matches!(data, Data::Table(_))),
            (_, Some(_)) => {
                return Err(Error::table(
                    "--label-file is for an array, since a table has its labels in a column, and a folder in the names \
                     of its subfolders; leave it out",
                ));
            }
        };
        if let Some(option) = expected.flags.option_of_tables().filter(|_| !has_table) {
            let option = Message::option(option);
            return Err(Error::table(say!(
                "{} says how to read a table, and this is none; leave it out",
                option
            )));
        }
        Ok(Input { data, labels, has_table })
    }

    /// The labels of so many rows, and whether they were a table.
    fn labels(self, rows: usize, of_rows: &Expected, notes: &mut Notes) -> Result<(Labelling, bool)> {
        let Expected { flags, categories, is_of_schema, edition, .. } = of_rows;
        let (flags, categories, names) = (flags.clone(), categories.clone(), [LABEL.into()].into());
        let mut expected = Expected {
            flags,
            categories,
            names,
            is_of_schema: *is_of_schema,
            edition: *edition,
            is_answered: false,
            is_list: true,
        };
        let mut source = self;
        // In a sorted list the first label looks like a name that is repeated where files were joined.
        if let (Self::File(file), None) = (&mut source, expected.flags.header) {
            let (head, again) = peek(std::mem::replace(file, Box::new(std::io::empty())), MAX_LIST_BYTES)?;
            (*file, expected.flags.header) = (again, Some(false));
            let mut remarks = Notes::default();
            if let Ok(Opened::Data(Data::Table(table))) =
                Source::from(&head[..]).open(&expected, &mut remarks)
                && head.len() < MAX_LIST_BYTES
                && table.columns.first().is_some_and(|it| it.counts[it.codes[0] as usize] > 1)
            {
                notes.0.extend(remarks.0);
                return Ok((Labelling::of_table(table, rows)?, true));
            }
            expected.flags.header = None;
        }
        Ok(match source.open(&expected, notes)? {
            Opened::Data(Data::Table(table)) => (Labelling::of_table(table, rows)?, true),
            Opened::Data(Data::Array(array)) => (Labelling::of_array(&array, rows)?, false),
            Opened::Archive(mut archive) => (Labelling::of_array(&archive.only_labels()?, rows)?, false),
            Opened::Data(Data::Files(_)) => {
                return Err(Error::ask("these are pictures", "give an array, or a table of one column"));
            }
        })
    }

    fn open(self, expected: &Expected, notes: &mut Notes) -> Result<Opened<'a>> {
        let of_table = |table| Opened::Data(Data::Table(table));
        let (mut head, mut file) = match self {
            Self::File(file) => peek(file, 4096)?,
            Self::Parts(parts) => return table::read_parts(parts, expected, notes).map(of_table),
            Self::Frame(frame) => return table::read_frame(frame, expected, notes).map(of_table),
            Self::Pictures(files) => return Ok(Opened::Data(Data::Files(files))),
            Self::Labelled { .. } => return Err(Error::ask("labels were given twice", "give them once")),
        };
        if head.starts_with(b"\x1f\x8b") {
            (head, file) = peek(MultiGzDecoder::new(file), 4096)?;
        }
        if is_array(&head) {
            Array::read(file).map(|array| Opened::Data(Data::Array(array)))
        } else if is_npz(&head) {
            Archive::open(whole(file)?, expected.is_of_schema, notes).map(Opened::Archive)
        } else {
            table::read_file(&head, file, expected, notes).map(of_table)
        }
    }
}
