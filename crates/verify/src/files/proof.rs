//! `proof.bin`, apart from the scheme's own body.

use super::header::{FileError, Kind, Version};
use super::reader::Reader;
use super::seal;
use crate::names::{JobId, ModelHash, TrailHash};

/// What a proof says of itself. None of it is true until [`verify`](crate::verify) says so.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ProofHead {
    /// The format that its header names.
    pub version: Version,
    /// The job that it was made for.
    pub job_id: JobId,
    /// The model file that it was made for.
    pub model_hash: ModelHash,
    /// The trail that it binds, if any.
    pub trail: Option<TrailHash>,
    /// π_E: the exact sums behind E1 and E2.
    #[doc(hidden)]
    pub e1: u128,
    #[doc(hidden)]
    pub e2: u128,
}

impl ProofHead {
    /// How much of a file [`peek`](Self::peek) reads.
    pub const BYTES: usize = Kind::HEADER_BYTES + Self::FIELD_BYTES;

    /// The length of a proof with an empty body.
    pub(crate) const OVERHEAD_BYTES: usize = seal::FRAME_BYTES + Self::FIELD_BYTES + 32;

    const FIELD_BYTES: usize = 16 + 2 * 32 + 2 * 16;

    /// Reads the head from the start of a file, without looking for damage in the rest.
    pub fn peek(file: &[u8]) -> Result<Self, FileError> {
        let version = Kind::Proof.require(file)?;
        file.get(Kind::HEADER_BYTES..)
            .and_then(|rest| Self::read(&mut Reader::new(rest), version))
            .ok_or(FileError::CUT_SHORT)
    }

    /// Reads the head of a whole file, whose checksum must hold.
    pub fn from_file(file: &[u8]) -> Result<Self, FileError> {
        Ok(Proof::from_file(file)?.head)
    }

    #[doc(hidden)]
    pub fn to_bytes(self) -> Vec<u8> {
        let Self { job_id, model_hash, trail, e1, e2, .. } = self;
        let trail = trail.unwrap_or(TrailHash::NONE);
        [&job_id.0[..], &model_hash.0, &trail.0, &e1.to_le_bytes(), &e2.to_le_bytes()].concat()
    }

    #[doc(hidden)]
    pub fn read(reader: &mut Reader, version: Version) -> Option<Self> {
        Some(Self {
            version,
            job_id: JobId(reader.array()?),
            model_hash: ModelHash(reader.array()?),
            trail: Some(TrailHash(reader.array()?)).filter(|&hash| hash != TrailHash::NONE),
            e1: u128::from_le_bytes(reader.array()?),
            e2: u128::from_le_bytes(reader.array()?),
        })
    }
}

/// A proof in its parts.
#[derive(Clone, Copy)]
pub struct Proof<'a> {
    pub head: ProofHead,
    pub body: &'a [u8],
    /// The hash of the whole transcript.
    pub closing: [u8; 32],
}

impl<'a> Proof<'a> {
    #[doc(hidden)]
    pub fn to_file(self) -> Vec<u8> {
        seal::seal(Kind::Proof, self.head.version, &[&self.head.to_bytes(), self.body, &self.closing])
    }

    #[doc(hidden)]
    pub fn from_file(file: &'a [u8]) -> Result<Self, FileError> {
        let mut reader = seal::open(Kind::Proof, file)?;
        let head = ProofHead::read(&mut reader, Kind::Proof.require(file)?).ok_or(FileError::WRONG_LENGTH)?;
        let (body, &closing) = reader.rest().split_last_chunk().ok_or(FileError::WRONG_LENGTH)?;
        Ok(Self { head, body, closing })
    }
}
