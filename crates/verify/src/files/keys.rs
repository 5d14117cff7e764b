//! `owner.key` and `owner.pub`.

use veridl_core::keys::{PublicKey, SecretKey};
use zeroize::Zeroizing;

use super::header::{FileError, Kind};
use super::seal;
use super::version::Version;

/// A key as a file.
pub trait KeyFile: Sized {
    /// The file's bytes, wiped when dropped.
    fn to_file(&self) -> Zeroizing<Vec<u8>>;

    /// Reads the file.
    fn from_file(file: &[u8]) -> Result<Self, FileError>;
}

impl KeyFile for SecretKey {
    fn to_file(&self) -> Zeroizing<Vec<u8>> {
        seal::seal(Kind::SecretKey, Version::One, &[&self.to_bytes()]).into()
    }

    fn from_file(file: &[u8]) -> Result<Self, FileError> {
        Self::from_bytes(content(Kind::SecretKey, file, 32)?)
            .ok_or(FileError::Invalid("the key is zero, or not below the group's order"))
    }
}

impl KeyFile for PublicKey {
    fn to_file(&self) -> Zeroizing<Vec<u8>> {
        seal::seal(Kind::PublicKey, Version::One, &[&self.to_bytes()]).into()
    }

    fn from_file(file: &[u8]) -> Result<Self, FileError> {
        Self::from_bytes(content(Kind::PublicKey, file, Self::BYTES)?).ok_or(BAD_PUBLIC_KEY)
    }
}

/// Why the bytes of a public key are refused, in its own file or in a job.
pub const BAD_PUBLIC_KEY: FileError =
    FileError::Invalid("the public key is the identity, or not a point of G2");

fn content(kind: Kind, file: &[u8], length: usize) -> Result<&[u8], FileError> {
    let mut reader = seal::open(kind, file)?;
    let content = reader.take(1, length);
    reader.finish().and(content).ok_or(FileError::WRONG_LENGTH)
}
