//! `signature.bin`: what the verifier gets from the owner.

use ark_bls12_381::G1Affine;
use veridl_core::encoding::Element;
use veridl_core::signature::Signature;

use crate::dispatch;
use crate::files::header::{FileError, Kind, Version};
use crate::files::reader::Reader;
use crate::files::seal;
use crate::signed::SignedTerms;
use crate::terms::Terms;

impl SignedTerms {
    /// The file.
    pub fn to_file(&self) -> Vec<u8> {
        seal::seal(Kind::Signature, self.terms.version(), &[&self.content()])
    }

    /// Reads the file.
    pub fn from_file(file: &[u8]) -> Result<Self, FileError> {
        let mut reader = seal::open(Kind::Signature, file)?;
        let signed = Self::read(&mut reader, Kind::Signature.require(file)?)?;
        reader.finish().ok_or(FileError::WRONG_LENGTH)?;
        Ok(signed)
    }

    /// The file without its frame, as a job holds it.
    #[doc(hidden)]
    pub fn content(&self) -> Vec<u8> {
        [self.terms.to_bytes(), self.points()].concat()
    }

    #[doc(hidden)]
    pub fn read(reader: &mut Reader, version: Version) -> Result<Self, FileError> {
        let terms = Terms::read(reader, version).ok_or(FileError::Invalid("its terms cannot be read"))?;
        terms.validate()?;
        // Only a small address space is in question here, and not how much of it the system has memory for.
        if usize::BITS < u64::BITS {
            terms.check_room(isize::MAX as u64)?;
        }
        let mut signature = || {
            let signature = reader.take(1, Signature::BYTES).and_then(Signature::from_bytes);
            signature.ok_or(FileError::Invalid("a signature is missing, or not a point of G1"))
        };
        let (terms_signature, rows_signature) = (signature()?, signature()?);
        let commitments = reader
            .take(dispatch::commitment_count(&terms), G1Affine::BYTES)
            .and_then(veridl_kernels::decode_points);
        let commitments =
            commitments.ok_or(FileError::Invalid("a commitment is missing, or not a point of G1"))?;
        Ok(Self { terms, terms_signature, rows_signature, commitments })
    }
}
