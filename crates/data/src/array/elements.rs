//! An array in memory. Its elements keep their type and their order, so it takes no more room than its file.

use std::io::Read;

use rayon::prelude::*;

use super::header::{Element, Header, damaged, spelled};
use crate::report::{Error, Result};

/// At least one row, of at least one element. Its floats are finite.
pub(crate) struct Array {
    pub shape: Vec<usize>,
    pub element: Element,
    /// The bytes of one element.
    pub size: usize,
    /// How many elements apart the neighbours along each axis are.
    strides: Vec<usize>,
    /// Little-endian.
    bytes: Vec<u8>,
}

impl Array {
    /// Reads a whole `.npy` or IDX file.
    pub fn read(mut file: impl Read) -> Result<Self> {
        let Header { shape, element, size, is_big_endian, is_fortran } = Header::read(&mut file)?;
        let length = shape.iter().map(|&side| side as u64).product::<u64>() * size as u64;
        // It grows with what is there, and not with what is declared. The byte more reaches gzip's checksum.
        let mut bytes = Vec::new();
        file.take(length + 1).read_to_end(&mut bytes)?;
        if bytes.len() as u64 != length {
            let amount = if (bytes.len() as u64) < length { "less" } else { "more" };
            return Err(damaged(format!("it holds {amount} than the {} that it declares", spelled(&shape))));
        }
        if is_big_endian && size > 1 && element != Element::Bytes {
            let word = if element == Element::Unicode { 4 } else { size };
            bytes.chunks_exact_mut(word).for_each(<[u8]>::reverse);
        }
        let array = Self { strides: strides(&shape, is_fortran), shape, element, size, bytes };
        array.check_finite().map(|()| array)
    }

    /// Bytes, with the last index running fastest.
    pub fn of_bytes(shape: Vec<usize>, bytes: Vec<u8>) -> Self {
        Self { strides: strides(&shape, false), shape, element: Element::Unsigned, size: 1, bytes }
    }

    fn check_finite(&self) -> Result<()> {
        if self.element != Element::Float {
            return Ok(());
        }
        let Some(place) = self.bytes.par_chunks_exact(self.size).position_first(|it| !float(it).is_finite())
        else {
            return Ok(());
        };
        let index = self.shape.iter().zip(&self.strides).map(|(side, stride)| place / stride % side);
        let trouble = format!("the array holds {} at {:?}", self.float(place), Vec::from_iter(index));
        Err(Error::ask(trouble, "replace it, as `numpy.nan_to_num` does, or take that row out"))
    }

    pub fn rows(&self) -> usize {
        self.shape[0]
    }

    pub fn has_text(&self) -> bool {
        matches!(self.element, Element::Unicode | Element::Bytes)
    }

    /// The place of a row's first element.
    pub fn start(&self, row: usize) -> usize {
        row * self.strides[0]
    }

    /// The place of each of a row's elements, counted from its first, with the last index running fastest.
    pub fn offsets(&self) -> Vec<usize> {
        let axes = self.shape.iter().zip(&self.strides).skip(1);
        axes.fold(vec![0], |starts, (&side, stride)| {
            starts.iter().flat_map(|start| (0..side).map(move |index| start + index * stride)).collect()
        })
    }

    /// The numbers at some offsets of a row.
    pub fn gather(&self, row: usize, offsets: &[usize], numbers: &mut [f64]) {
        let (start, pairs) = (self.start(row), numbers.iter_mut().zip(offsets));
        match (self.element, self.size) {
            (Element::Unsigned, 1) => pairs.for_each(|(to, at)| *to = self.bytes[start + at].into()),
            (Element::Float, _) => pairs.for_each(|(to, at)| *to = self.float(start + at)),
            (Element::Signed, _) => pairs.for_each(|(to, at)| *to = self.signed(start + at) as f64),
            _ => pairs.for_each(|(to, at)| *to = self.unsigned(start + at) as f64),
        }
    }

    fn at(&self, place: usize) -> &[u8] {
        &self.bytes[place * self.size..][..self.size]
    }

    pub fn unsigned(&self, place: usize) -> u64 {
        self.at(place).iter().rfold(0, |word, &byte| word << 8 | u64::from(byte))
    }

    pub fn signed(&self, place: usize) -> i64 {
        let spare = 64 - 8 * self.size;
        (self.unsigned(place) << spare) as i64 >> spare
    }

    pub fn float(&self, place: usize) -> f64 {
        float(self.at(place))
    }

    pub fn text(&self, place: usize) -> String {
        let letter = |bytes: &[u8; 4]| char::from_u32(u32::from_le_bytes(*bytes)).unwrap_or('\u{fffd}');
        let text = match self.element {
            Element::Unicode => self.at(place).as_chunks().0.iter().map(letter).collect(),
            _ => crate::report::spelled_bytes(self.at(place)),
        };
        text.trim_end_matches('\0').into()
    }
}

fn float(bytes: &[u8]) -> f64 {
    match *bytes {
        [a, b] => half::f16::from_le_bytes([a, b]).into(),
        [a, b, c, d] => f32::from_le_bytes([a, b, c, d]).into(),
        _ => bytes.try_into().map_or(f64::NAN, f64::from_le_bytes),
    }
}

fn strides(shape: &[usize], is_fortran: bool) -> Vec<usize> {
    let faster = |axis| if is_fortran { &shape[..axis] } else { &shape[axis + 1..] };
    (0..shape.len()).map(|axis| faster(axis).iter().product()).collect()
}
