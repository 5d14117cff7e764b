//! What jobs, models and trails are known by.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use veridl_core::random::{self, NoRandomness};

/// 128 random bits that name a job, shown in hexadecimal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct JobId(#[doc(hidden)] pub [u8; 16]);

impl JobId {
    /// Draws an id from the operating system's randomness.
    pub fn generate() -> Result<Self, NoRandomness> {
        Ok(Self(*random::secret()?))
    }
}

impl AsRef<[u8]> for JobId {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl fmt::Display for JobId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&hex::encode(self.0))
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
pub struct ParseError(pub(crate) String);

/// The one of `all` that has this name.
pub(crate) fn by_name<T: Copy>(
    name: &str,
    (plural, all): (&str, &[T]),
    name_of: fn(T) -> &'static str,
) -> Result<T, ParseError> {
    all.iter().copied().find(|&one| name_of(one) == name).ok_or_else(|| {
        let names: Vec<_> = all.iter().copied().map(name_of).collect();
        ParseError(format!("the {plural} are {}", names.join(", ")))
    })
}

/// The SHA-256 of a model file, shown as `sha256sum` shows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ModelHash(#[doc(hidden)] pub [u8; 32]);

impl ModelHash {
    /// What stands in its place where no model file is named.
    #[doc(hidden)]
    pub const NONE: Self = Self([0; 32]);

    /// Hashes a model file.
    pub fn of(file: &[u8]) -> Self {
        Self(Sha256::digest(file).into())
    }
}

impl fmt::Display for ModelHash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&hex::encode(self.0))
    }
}

/// The salted commitment to a private model's weights. It says nothing about them, and only their file opens it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ModelCommitment(#[doc(hidden)] pub [u8; 32]);

impl fmt::Display for ModelCommitment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&hex::encode(self.0))
    }
}

/// The salted hash of a whole trail, which a proof binds. It says nothing about the weights or losses in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TrailHash(#[doc(hidden)] pub [u8; 32]);

impl TrailHash {
    /// How a proof spells that it binds no trail.
    #[doc(hidden)]
    pub const NONE: Self = Self([0; 32]);
}

impl fmt::Display for TrailHash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&hex::encode(self.0))
    }
}
