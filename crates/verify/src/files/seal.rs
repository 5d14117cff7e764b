//! The frame of every file: header, content, and the SHA-256 of both.
//!
//! Anyone can recompute the checksum. It is there so that damage is not reported as forgery.

use std::io::{self, Write};

use sha2::{Digest, Sha256};

use super::header::{FileError, Kind, Version};
use super::reader::Reader;

/// The length of the header and the checksum.
pub const FRAME_BYTES: usize = Kind::HEADER_BYTES + 32;

/// Writes a file whose content comes in parts.
pub struct Writer<W> {
    out: W,
    hash: Sha256,
}

impl<W: Write> Writer<W> {
    /// Writes the header.
    pub fn start(kind: Kind, version: Version, out: W) -> io::Result<Self> {
        let mut writer = Self { out, hash: Sha256::new() };
        writer.write(&kind.header(version))?;
        Ok(writer)
    }

    /// Writes the next part of the content.
    pub fn write(&mut self, part: &[u8]) -> io::Result<()> {
        self.hash.update(part);
        self.out.write_all(part)
    }

    /// Writes the checksum.
    pub fn finish(mut self) -> io::Result<()> {
        self.out.write_all(&self.hash.finalize())?;
        self.out.flush()
    }
}

/// The file with this content. It is never reallocated, which would leave a copy of a secret behind.
pub fn seal(kind: Kind, version: Version, parts: &[&[u8]]) -> Vec<u8> {
    let mut file = Vec::with_capacity(FRAME_BYTES + parts.iter().map(|part| part.len()).sum::<usize>());
    // Writing to a `Vec` cannot fail.
    let _ = Writer::start(kind, version, &mut file).and_then(|mut writer| {
        parts.iter().try_for_each(|part| writer.write(part))?;
        writer.finish()
    });
    file
}

/// The content of a file, if its kind and checksum are right.
pub fn open(kind: Kind, file: &[u8]) -> Result<Reader<'_>, FileError> {
    kind.require(file)?;
    let (sealed, checksum) = file.split_last_chunk::<32>().ok_or(FileError::CUT_SHORT)?;
    if Sha256::digest(sealed) != (*checksum).into() {
        return Err(FileError::Damaged("its checksum is wrong, so it was cut short or changed"));
    }
    sealed.get(Kind::HEADER_BYTES..).map(Reader::new).ok_or(FileError::CUT_SHORT)
}
