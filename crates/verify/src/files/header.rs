//! The header of every file: a magic, the file's kind and a format version.

use strum::{Display, IntoStaticStr, VariantArray};
use veridl_core::foreign::{COPIED_AS_TEXT, HEAD_BYTES, binary_format_of};

use super::reader::Reader;
use super::version::{FORMAT_VERSION, Version};
use crate::limits::TermsError;

/// The first byte is not text and the last is a line feed, so a transfer in text mode breaks the magic.
const MAGIC: [u8; 8] = *b"\x89VERIDL\n";

/// What a file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    /// `owner.key`.
    #[strum(to_string = "secret key")]
    SecretKey,
    /// `owner.pub`.
    #[strum(to_string = "public key")]
    PublicKey,
    /// `job.bin`.
    Job,
    /// `signature.bin`.
    Signature,
    /// `proof.bin`.
    Proof,
    /// `trail.bin`, or `trail.bin.partial`.
    Trail,
    /// A file of a prover's checkpoint folder.
    Checkpoint,
}

impl Kind {
    /// The length of a header.
    pub const HEADER_BYTES: usize = MAGIC.len() + 4 + 2;

    /// The kind that a file's header names.
    pub fn of(file: &[u8]) -> Result<Self, FileError> {
        Ok(Self::and_version_of(file)?.0)
    }

    /// The kind and the version that a file's header names.
    pub fn and_version_of(file: &[u8]) -> Result<(Self, Version), FileError> {
        let mut reader = Reader::new(file);
        if reader.array() != Some(MAGIC) {
            let format =
                was_copied_as_text(file).then_some(COPIED_AS_TEXT).or_else(|| binary_format_of(file));
            return Err(format.map_or(FileError::Foreign, FileError::OtherFormat));
        }
        let (tag, version) = reader.array().zip(reader.array()).ok_or(FileError::CUT_SHORT)?;
        match (Self::VARIANTS.iter().copied().find(|kind| kind.tag() == tag), u16::from_le_bytes(version)) {
            (Some(kind), 1) => Ok((kind, Version::One)),
            (Some(kind @ (Self::Job | Self::Signature | Self::Proof)), 2) => Ok((kind, Version::Two)),
            (Some(kind @ (Self::Job | Self::Signature | Self::Proof)), 3) => Ok((kind, Version::Three)),
            (Some(_), version) if version > FORMAT_VERSION => Err(FileError::NewerVersion { version }),
            _ => Err(FileError::Damaged("its header names no known kind and version")),
        }
    }

    /// The kind whose header this nearly is. It is a guess at what a damaged file was, and no check relies on it.
    pub fn resembled_by(file: &[u8]) -> Option<Self> {
        let mut reader = Reader::new(file);
        let (magic, tag, [_, high]): ([u8; 8], [u8; 4], _) =
            (reader.array()?, reader.array()?, reader.array()?);
        let changed = |a: &[u8], b: &[u8]| a.iter().zip(b).filter(|(a, b)| a != b).count();
        // Any two tags differ in three bytes or more. Text has no zero where a version's high byte stands.
        Self::VARIANTS.iter().copied().find(|kind| match changed(&tag, &kind.tag()) {
            0 => changed(&magic, &MAGIC) <= 2 || high == 0,
            1 => changed(&magic, &MAGIC) <= 2,
            _ => false,
        })
    }

    /// The kind in words, such as `public key`.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// The header of a file of this kind.
    pub fn header(self, version: Version) -> Vec<u8> {
        [&MAGIC[..], &self.tag(), &(version as u16).to_le_bytes()].concat()
    }

    /// Checks that the file is of this kind, and gives its version.
    pub fn require(self, file: &[u8]) -> Result<Version, FileError> {
        match Self::and_version_of(file)? {
            (found, version) if found == self => Ok(version),
            (found, _) => Err(FileError::WrongKind { expected: self.name(), found }),
        }
    }

    /// No one flipped bit turns a tag into another.
    fn tag(self) -> [u8; 4] {
        match self {
            Self::SecretKey => *b"SECR",
            Self::PublicKey => *b"PUBL",
            Self::Job => *b"JOB_",
            Self::Signature => *b"SIGN",
            Self::Proof => *b"PROF",
            Self::Trail => *b"TRAI",
            Self::Checkpoint => *b"CHEK",
        }
    }
}

/// Whether the magic's letters are there, with its line feed made CRLF or its first byte made a longer character.
fn was_copied_as_text(file: &[u8]) -> bool {
    // In UTF-16 a zero stands beside each letter.
    let head: Vec<u8> = file.iter().take(HEAD_BYTES).copied().filter(|&byte| byte != 0).collect();
    let start = head.iter().take_while(|byte| !byte.is_ascii()).count();
    match head.get(start..).and_then(|rest| rest.strip_prefix(b"VERIDL")) {
        Some([b'\r', ..]) => true,
        Some([b'\n', ..]) => start > 1,
        _ => false,
    }
}

/// Why a file cannot be read. The message gives the cause, and is meant to follow the file's name.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum FileError {
    /// It does not start with the magic.
    #[error("it is not a VeriDL file")]
    Foreign,
    /// It is of another well-known format, or was copied as text.
    #[error("it is {0}")]
    OtherFormat(&'static str),
    /// Its header is intact and names another kind.
    #[error("it is a {found}, not a {expected}")]
    WrongKind {
        /// What was asked for, in words.
        expected: &'static str,
        /// What the header names.
        found: Kind,
    },
    /// Its header is intact and names a later format.
    #[error("it is in format version {version}, and this VeriDL reads up to version {FORMAT_VERSION}")]
    NewerVersion {
        /// What the header names.
        version: u16,
    },
    /// It was cut short or changed by accident.
    #[error("it is damaged: {0}")]
    Damaged(&'static str),
    /// Its checksum holds, so it was written this way, but not by VeriDL.
    #[error("it is not valid: {0}")]
    Invalid(&'static str),
    /// It holds terms that `setup` would have refused.
    #[error("its terms are not valid: {0}")]
    Terms(#[from] TermsError),
    /// It holds valid terms, whose proofs a 32-bit program such as a web page has no room to check. A 64-bit program
    /// never gives this.
    #[error("its job is too large for this machine: checking a proof could take {} MB of memory", bytes / 1_000_000)]
    TooLarge {
        /// A generous estimate of that memory.
        bytes: u64,
    },
}

impl FileError {
    /// The file ends before its header, head or checksum does.
    pub const CUT_SHORT: Self = Self::Damaged("it is cut short");
    /// The checksum holds, and the content is too short or too long.
    pub const WRONG_LENGTH: Self = Self::Invalid("its length is not the one that its content calls for");

    /// The mix-up, if what was given as a model has the intact header of one of these files.
    pub fn instead_of_model(file: &[u8]) -> Option<Self> {
        match Kind::of(file) {
            Ok(found) => Some(Self::WrongKind { expected: "model", found }),
            Err(error) => Some(error).filter(Self::is_mix_up),
        }
    }

    /// Whether the header is intact and of another kind or a newer version: a mix-up, not a bad file.
    pub fn is_mix_up(&self) -> bool {
        matches!(self, Self::WrongKind { .. } | Self::NewerVersion { .. })
    }
}
