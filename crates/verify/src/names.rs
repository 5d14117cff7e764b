//! What jobs, models and trails are known by.

use std::fmt;
use std::str::FromStr;

use sha2::{Digest, Sha256};
use veridl_core::random::{self, NoRandomness};

/// 128 random bits that name a job, shown in hexadecimal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct JobId(pub [u8; 16]);

impl JobId {
    /// Draws an id from the operating system's randomness.
    pub fn generate() -> Result<Self, NoRandomness> {
        Ok(Self(*random::secret()?))
    }
}

impl FromStr for JobId {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let id = hex::FromHex::from_hex(text.trim());
        id.map(Self)
            .map_err(|_| ParseError("a job id is the 32 hexadecimal digits that setup printed".into()))
    }
}

/// Text that names no job, scheme or claim. The message says what would.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ParseError(String);

impl ParseError {
    /// The error that lists every name there is, such as "the claims are convergence, training".
    pub(crate) fn listing(plural: &str, all: &[impl ToString]) -> Self {
        let names: Vec<_> = all.iter().map(ToString::to_string).collect();
        Self(format!("the {plural} are {}", names.join(", ")))
    }
}

/// The SHA-256 of a model file, shown as `sha256sum` shows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ModelHash(pub [u8; 32]);

impl ModelHash {
    /// How a proof spells that it names no model file.
    pub const NONE: Self = Self([0; 32]);

    /// Hashes a model file.
    pub fn of(file: &[u8]) -> Self {
        Self(Sha256::digest(file).into())
    }
}

/// The salted commitment to a private model's weights. It says nothing about them, and only their file opens it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ModelCommitment(pub [u8; 32]);

/// The salted hash of a whole trail, which a proof binds. It says nothing about the weights or losses in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TrailHash(pub [u8; 32]);

impl TrailHash {
    /// How a proof spells that it binds no trail.
    pub const NONE: Self = Self([0; 32]);
}

macro_rules! display_in_hex {
    ($($name:ty),+) => {$(
        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&hex::encode(self.0))
            }
        }
    )+};
}
display_in_hex!(JobId, ModelHash, ModelCommitment, TrailHash);
