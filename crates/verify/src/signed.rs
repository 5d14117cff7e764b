//! The terms with the owner's signatures, and their file `signature.bin`.

use ark_bls12_381::G1Affine;
use veridl_core::encoding::Element;
use veridl_core::keys::PublicKey;
use veridl_core::signature::Signature;

use crate::files::header::{FileError, Kind};
use crate::files::reader::Reader;
use crate::files::seal;
use crate::files::version::Version;
use crate::term_fields::TermFields;
use crate::terms::Terms;

/// Valid terms, their signature, and what binds the rows to them. Reading one does not check who signed it.
#[derive(Clone, Debug, PartialEq)]
pub struct SignedTerms {
    /// The terms.
    pub terms: Terms,
    /// The signature on the terms' synopsis.
    pub terms_signature: Signature,
    /// γ: the signature on the rows' synopses, or on the synopsis of the commitments.
    pub rows_signature: Signature,
    /// In the `zk` scheme, the commitments to the rows, the test rows and a training's given W0.
    pub commitments: Vec<G1Affine>,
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

    /// The bytes of `signature.bin`.
    pub fn to_file(&self) -> Vec<u8> {
        seal::seal(Kind::Signature, self.terms.version, &[&self.content()])
    }

    /// Reads `signature.bin`.
    pub fn from_file(file: &[u8]) -> Result<Self, FileError> {
        let mut reader = seal::open(Kind::Signature, file)?;
        let signed = Self::read(&mut reader, Kind::Signature.require(file)?)?;
        reader.finish().ok_or(FileError::WRONG_LENGTH)?;
        Ok(signed)
    }

    /// The file without its frame, as a job holds it.
    pub fn content(&self) -> Vec<u8> {
        [self.terms.to_bytes(), self.points()].concat()
    }

    /// Both signatures and the commitments, encoded.
    pub(crate) fn points(&self) -> Vec<u8> {
        let signatures = [self.terms_signature, self.rows_signature].map(|signature| signature.to_bytes());
        signatures.into_iter().chain(self.commitments.iter().map(Element::to_bytes)).flatten().collect()
    }

    /// Reads what [`content`](Self::content) wrote into a file of this version.
    pub fn read(reader: &mut Reader, version: Version) -> Result<Self, FileError> {
        let fields =
            TermFields::read(reader, version).ok_or(FileError::Invalid("its terms cannot be read"))?;
        let terms = Terms::new(fields)?;
        // Only a small address space is in question here, and not how much of it the system has memory for.
        if usize::BITS < u64::BITS {
            terms.check_room(isize::MAX as u64)?;
        }
        let mut signature = || {
            let signature = reader.take(1, Signature::BYTES).and_then(Signature::from_bytes);
            signature.ok_or(FileError::Invalid("a signature is missing, or not a point of G1"))
        };
        let (terms_signature, rows_signature) = (signature()?, signature()?);
        let count = terms.circuits().map_or(0, |circuits| circuits.plan.signed_commitments());
        let commitments = (reader.take(count, G1Affine::BYTES).and_then(veridl_kernels::decode_points))
            .ok_or(FileError::Invalid("a commitment is missing, or not a point of G1"))?;
        Ok(Self { terms, terms_signature, rows_signature, commitments })
    }
}
