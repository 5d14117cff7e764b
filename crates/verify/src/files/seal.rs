//! The frame of every file: header, content, and the SHA-256 of both.
//!
//! Anyone can recompute the checksum. It is there so that damage is not reported as forgery.

use sha2::{Digest, Sha256};

use super::header::{FileError, Kind};
use super::reader::Reader;
use super::version::Version;

/// The length of the header and the checksum.
pub const FRAME_BYTES: usize = Kind::HEADER_BYTES + 32;

/// The file with this content.
pub fn seal(kind: Kind, version: Version, parts: &[&[u8]]) -> Vec<u8> {
    let length = parts.iter().map(|part| part.len()).sum();
    seal_with(kind, version, length, |file| parts.iter().for_each(|part| file.extend(*part)))
}

/// The file whose content of `length` bytes `append` adds. It is never reallocated, which would leave a copy of a
/// secret behind.
pub fn seal_with(kind: Kind, version: Version, length: usize, append: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut file = Vec::with_capacity(FRAME_BYTES + length);
    file.extend(kind.header(version));
    append(&mut file);
    file.extend(Sha256::digest(&file));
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
