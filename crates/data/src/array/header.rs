//! What the start of a `.npy` or an IDX file declares. Nothing is allocated on its word.

use std::io::{ErrorKind, Read};

use itertools::Itertools;
use veridl_dnn::limits::{MAX_CELLS, MAX_ROWS};

use crate::report::{Error, Result, quoted};

const NPY: &[u8] = b"\x93NUMPY";
/// NumPy itself refuses a longer header.
const MAX_HEADER_BYTES: u64 = 10_000;
/// The longest string in an array of labels.
const MAX_TEXT_BYTES: usize = 1 << 12;

/// The type of an array's elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Element {
    Bool,
    Signed,
    Unsigned,
    Float,
    /// UTF-32, with zeros behind it.
    Unicode,
    /// Bytes, with zeros behind them.
    Bytes,
}

pub(crate) struct Header {
    pub shape: Vec<usize>,
    pub element: Element,
    /// The bytes of one element.
    pub size: usize,
    pub is_big_endian: bool,
    /// Whether the first index runs fastest.
    pub is_fortran: bool,
}

/// Whether a file starts as `.npy` or IDX does.
pub(crate) fn is_array(head: &[u8]) -> bool {
    head.starts_with(NPY) || matches!(head, [0, 0, 0x08 | 0x09 | 0x0b..=0x0e, 1..=8, ..])
}

/// `60000 × 28 × 28`.
pub(crate) fn spelled(shape: &[usize]) -> String {
    shape.iter().join(" × ")
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::ask(format!("the array is damaged ({cause})"), "copy or save it again")
}

fn bytes<const N: usize>(file: &mut impl Read) -> Result<[u8; N]> {
    let mut bytes = [0; N];
    file.read_exact(&mut bytes).map_err(|error| match error.kind() {
        ErrorKind::UnexpectedEof => damaged("it ends in its header"),
        _ => error.into(),
    })?;
    Ok(bytes)
}

impl Header {
    /// Leaves the file at its first element.
    pub fn read(file: &mut impl Read) -> Result<Self> {
        let header = match bytes(file)? {
            [0, 0, kind, axes] => Self::of_idx(file, kind, axes)?,
            start => Self::of_npy(file, start)?,
        };
        let cells = header.shape.iter().fold(1u64, |all, &side| all.saturating_mul(side as u64));
        let shape = spelled(&header.shape);
        if cells == 0 || header.shape.is_empty() {
            return Err(Error::ask("the array has no rows, or nothing in them", "check how it was made"));
        } else if header.shape[0] > MAX_ROWS || cells > MAX_CELLS {
            let limits = format!("the limit of {MAX_ROWS} rows or {MAX_CELLS} numbers");
            return Err(Error::ask(format!("an array of {shape} is past {limits}"), "use fewer"));
        }
        Ok(header)
    }

    fn of_idx(file: &mut impl Read, kind: u8, axes: u8) -> Result<Self> {
        let (element, size) = match kind {
            0x08 => (Element::Unsigned, 1),
            0x09 => (Element::Signed, 1),
            0x0b => (Element::Signed, 2),
            0x0c => (Element::Signed, 4),
            0x0d => (Element::Float, 4),
            0x0e => (Element::Float, 8),
            _ => return Err(damaged("its type is none of IDX")),
        };
        let shape = (0..axes).map(|_| bytes(file).map(|side| u32::from_be_bytes(side) as usize));
        Ok(Self { shape: shape.try_collect()?, element, size, is_big_endian: true, is_fortran: false })
    }

    fn of_npy(file: &mut impl Read, start: [u8; 4]) -> Result<Self> {
        let mut head = [start, bytes(file)?].concat();
        let length =
            if head[NPY.len()] == 1 { bytes::<2>(file)?.to_vec() } else { bytes::<4>(file)?.to_vec() };
        head.extend(&length);
        let length = length.iter().rfold(0, |length, &byte| length << 8 | u64::from(byte));
        // The parser would allocate any length, and recurse into any depth of brackets.
        if length > MAX_HEADER_BYTES {
            return Err(damaged("its header is too long"));
        }
        let start = head.len();
        file.take(length).read_to_end(&mut head)?;
        if head[start..].iter().filter(|byte| b"([{".contains(byte)).count() > 2 {
            return Err(unreadable("records or dates"));
        }
        let header = ndarray_npy::npy::header::Header::from_reader(&mut &head[..])
            .map_err(|_| damaged("its header is not one that NumPy writes"))?;
        let code = header.type_descriptor.as_string().ok_or_else(|| unreadable("records"))?;
        let (element, size) = element(code)?;
        let (is_big_endian, is_fortran) = (code.starts_with('>'), header.layout.is_fortran());
        Ok(Self { shape: header.shape, element, size, is_big_endian, is_fortran })
    }
}

/// The type and the bytes of a code such as `<f4`.
fn element(code: &str) -> Result<(Element, usize)> {
    let (letter, size) =
        code.trim_start_matches(['<', '>', '|', '=']).split_at_checked(1).unwrap_or_default();
    Ok(match (letter, size.parse().unwrap_or(0)) {
        ("b", 1) => (Element::Bool, 1),
        ("i", size @ (1 | 2 | 4 | 8)) => (Element::Signed, size),
        ("u", size @ (1 | 2 | 4 | 8)) => (Element::Unsigned, size),
        ("f", size @ (2 | 4 | 8)) => (Element::Float, size),
        ("S", size @ 1..=MAX_TEXT_BYTES) => (Element::Bytes, size),
        ("U", letters @ 1..) if letters <= MAX_TEXT_BYTES / 4 => (Element::Unicode, 4 * letters),
        ("O", _) => {
            let way_out = "save numbers of one shape, as `numpy.stack` gives, or labels with `astype(str)`";
            return Err(Error::ask("the array holds Python objects, which only a pickle can load", way_out));
        }
        _ => return Err(unreadable(&format!("the type {}", quoted(code)))),
    })
}

fn unreadable(what: &str) -> Error {
    Error::ask(format!("the array holds {what}"), "save plain numbers, as `astype(\"float32\")` gives")
}
