//! `signature.bin`: what the verifier gets from the owner.

use ark_bls12_381::G1Affine;
use veridl_core::encoding::Element;
use veridl_core::keys::PublicKey;
use veridl_core::signature::Signature;

use super::reader::Reader;
use super::{FileError, Kind, codec, seal};
use crate::scheme;
use crate::terms::Terms;

/// Valid terms, their signature, and what binds the rows to them. Reading one does not check who signed it.
#[derive(Clone, Debug, PartialEq)]
pub struct SignedTerms {
    pub(crate) terms: Terms,
    pub(crate) terms_signature: Signature,
    /// γ: on the rows' synopses, or on the synopsis of the commitments.
    pub(crate) rows_signature: Signature,
    pub(crate) commitments: Vec<G1Affine>,
}

impl SignedTerms {
    /// The terms.
    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    /// Whether the holder of `key` signed these terms.
    pub fn is_signed_by(&self, key: &PublicKey) -> bool {
        self.terms.key_id == key.id() && self.terms_signature.verify(key, [self.terms.synopsis()])
    }

    /// The file.
    pub fn to_file(&self) -> Vec<u8> {
        seal::seal(Kind::Signature, &[&self.content()])
    }

    /// Reads the file.
    pub fn from_file(file: &[u8]) -> Result<Self, FileError> {
        let mut reader = seal::open(Kind::Signature, file)?;
        let signed = Self::read(&mut reader)?;
        reader.finish().ok_or(FileError::WRONG_LENGTH)?;
        Ok(signed)
    }

    /// The file without its frame, as a job holds it.
    pub(crate) fn content(&self) -> Vec<u8> {
        [codec::encode(&self.terms), self.points()].concat()
    }

    /// Both signatures and the commitments, encoded.
    pub(crate) fn points(&self) -> Vec<u8> {
        let signatures = [self.terms_signature, self.rows_signature].map(|signature| signature.to_bytes());
        signatures.into_iter().chain(self.commitments.iter().map(Element::to_bytes)).flatten().collect()
    }

    pub(crate) fn read(reader: &mut Reader) -> Result<Self, FileError> {
        let terms: Terms = reader.value().ok_or(FileError::Invalid("its terms cannot be read"))?;
        terms.validate()?;
        let mut signature = || {
            let signature = reader.take(1, Signature::BYTES).and_then(Signature::from_bytes);
            signature.ok_or(FileError::Invalid("a signature is missing, or not a point of G1"))
        };
        let (terms_signature, rows_signature) = (signature()?, signature()?);
        let commitments =
            reader.take(scheme::commitment_count(&terms), G1Affine::BYTES).and_then(veridl_zk::decode_points);
        let commitments =
            commitments.ok_or(FileError::Invalid("a commitment is missing, or not a point of G1"))?;
        Ok(Self { terms, terms_signature, rows_signature, commitments })
    }
}
