//! `proof.bin`, apart from the scheme's own body.

use super::header::{FileError, Kind};
use super::reader::Reader;
use super::seal;
use super::version::Version;
use crate::names::{JobId, ModelCommitment, ModelHash, TrailHash};

const NO_COMMITMENT: ModelCommitment = ModelCommitment([0; 32]);

/// What a proof says of itself. None of it is true until [`verify`](crate::verify) says so.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ProofHead {
    /// The format that its header names.
    pub version: Version,
    /// The job that it was made for.
    pub job_id: JobId,
    /// The model file that it was made for, or zeros if that is private.
    pub model_hash: ModelHash,
    /// The private model that it was made for.
    pub model_commitment: Option<ModelCommitment>,
    /// The trail that it binds, if any.
    pub trail: Option<TrailHash>,
    /// The exact sum behind E1, or 0 without losses. With the next, it is the paper's π_E.
    pub e1: u128,
    /// The exact sum behind E2, or 0 without losses.
    pub e2: u128,
    /// The exact sum behind the score, or 0 without test rows.
    pub score: u128,
    /// Whether the rows can be recovered from it, for one who saves it without its terms. Only format 3 says.
    pub reveals_rows: Option<bool>,
}

impl ProofHead {
    /// The most of a file that [`peek`](Self::peek) reads.
    pub const BYTES: usize = Kind::HEADER_BYTES + Self::field_bytes(Version::NEWEST);

    /// The length of a proof with an empty body.
    pub(crate) const fn overhead_bytes(version: Version) -> usize {
        seal::FRAME_BYTES + Self::field_bytes(version) + 32
    }

    const fn field_bytes(version: Version) -> usize {
        match version {
            Version::One => 16 + 2 * 32 + 2 * 16,
            Version::Two => Self::field_bytes(Version::One) + 16 + 32,
            Version::Three => Self::field_bytes(Version::Two) + 1,
        }
    }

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

    /// The head as a file holds it, after the header.
    pub fn to_bytes(self) -> Vec<u8> {
        let Self { version, job_id, model_hash, model_commitment, trail, e1, e2, score, reveals_rows } = self;
        let (trail, commitment) =
            (trail.unwrap_or(TrailHash::NONE), model_commitment.unwrap_or(NO_COMMITMENT));
        let sums = [e1, e2, score].map(u128::to_le_bytes);
        // Each format adds to the end of the one before.
        let mut bytes = [&job_id.0[..], &model_hash.0, &trail.0, sums.as_flattened(), &commitment.0].concat();
        bytes.push((reveals_rows == Some(true)).into());
        bytes.truncate(Self::field_bytes(version));
        bytes
    }

    /// Reads what [`to_bytes`](Self::to_bytes) wrote for this version.
    pub fn read(reader: &mut Reader, version: Version) -> Option<Self> {
        let is_later = version >= Version::Two;
        Some(Self {
            version,
            job_id: JobId(reader.array()?),
            model_hash: ModelHash(reader.array()?),
            trail: Some(TrailHash(reader.array()?)).filter(|&hash| hash != TrailHash::NONE),
            e1: u128::from_le_bytes(reader.array()?),
            e2: u128::from_le_bytes(reader.array()?),
            score: if is_later { u128::from_le_bytes(reader.array()?) } else { 0 },
            model_commitment: Some(if is_later { ModelCommitment(reader.array()?) } else { NO_COMMITMENT })
                .filter(|&commitment| commitment != NO_COMMITMENT),
            reveals_rows: match version {
                Version::One | Version::Two => None,
                Version::Three => Some(reader.array().filter(|&byte| byte <= [1])? == [1]),
            },
        })
    }
}

/// A proof in its parts.
#[derive(Clone, Copy)]
pub struct Proof<'a> {
    /// What the proof says of itself.
    pub head: ProofHead,
    /// A private model's commitments, if any, and then the scheme's own bytes.
    pub body: &'a [u8],
    /// The hash of the whole transcript.
    pub closing: [u8; 32],
}

impl<'a> Proof<'a> {
    /// The bytes of `proof.bin`.
    pub fn to_file(self) -> Vec<u8> {
        self.to_file_after(&[])
    }

    /// The file whose body is `first` followed by this one, which saves copying a long body to join them.
    pub fn to_file_after(self, first: &[u8]) -> Vec<u8> {
        seal::seal(Kind::Proof, self.head.version, &[&self.head.to_bytes(), first, self.body, &self.closing])
    }

    /// Splits a file whose checksum holds.
    pub fn from_file(file: &'a [u8]) -> Result<Self, FileError> {
        let mut reader = seal::open(Kind::Proof, file)?;
        let head = ProofHead::read(&mut reader, Kind::Proof.require(file)?).ok_or(FileError::WRONG_LENGTH)?;
        let (body, &closing) = reader.rest().split_last_chunk().ok_or(FileError::WRONG_LENGTH)?;
        Ok(Self { head, body, closing })
    }
}
