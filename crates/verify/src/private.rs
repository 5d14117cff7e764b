//! A private model: blinded commitments to its weights, which a proof starts with and the model's file opens.

use ark_bls12_381::G1Affine;
use sha2::{Digest, Sha256};
use veridl_core::encoding::Element;
use veridl_core::transcript::Transcript;
use veridl_dnn::{Architecture, Model};
use veridl_zk::{PIECE, Vector};

use crate::files::header::FileError;
use crate::files::proof::ProofHead;
use crate::files::reader::Reader;
use crate::files::terms::encode;
use crate::files::v3;
use crate::names::{ModelCommitment, ModelHash};
use crate::term_fields::TermFields;

/// A model's parameters as a vector to commit to, under the blinds that its salt gives.
pub fn vector(model: &Model, salt: &[u8; 32]) -> Vector {
    let mut secret = Transcript::new("VeriDL model blinds");
    secret.absorb("salt", salt);
    Vector::new(model.parameters().map(i64::from).collect(), &mut secret)
}

impl ProofHead {
    /// Whether the proof says that it is about this file, which `model` was read from. That catches a mix-up only.
    pub fn names(&self, model: &Model, file: &[u8]) -> bool {
        match self.model_commitment {
            Some(named) => ModelCommitment::opened_by(model, file) == Some(named),
            None => self.model_hash == ModelHash::of(file),
        }
    }
}

impl ModelCommitment {
    /// The commitment that a file opens, or `None` if it has no salt. `model` must have been read from that file.
    pub fn opened_by(model: &Model, file: &[u8]) -> Option<Self> {
        Some(Self::of(model.architecture(), &vector(model, &Model::file_salt(file)?).commit()))
    }

    /// Hashes the commitments. The layers are hashed too, or the same numbers in another shape would open them.
    pub(crate) fn of(architecture: &Architecture, commitments: &[G1Affine]) -> Self {
        let mut hash = match &architecture.convolutions {
            None => Sha256::new_with_prefix(b"VeriDL model commitment\0"),
            Some(convolutions) => Sha256::new_with_prefix(b"VeriDL convolutional model commitment\0")
                .chain_update(encode(&v3::Convolutions::from(convolutions))),
        };
        let widths = architecture.widths();
        [widths.len()].iter().chain(&widths).for_each(|&count| hash.update((count as u64).to_le_bytes()));
        Self(hash.chain_update(to_bytes(commitments)).finalize().into())
    }
}

pub(crate) fn to_bytes(commitments: &[G1Affine]) -> Vec<u8> {
    commitments.iter().flat_map(Element::to_bytes).collect()
}

/// The bytes of a proof's body that the commitments take: none unless the model is private.
pub(crate) fn bytes(terms: &TermFields) -> usize {
    usize::from(terms.is_private()) * terms.recipe.architecture.parameters().div_ceil(PIECE) * G1Affine::BYTES
}

/// Reads the commitments that these terms call for, from the start of a proof's body.
pub fn read(reader: &mut Reader, terms: &TermFields) -> Result<Vec<G1Affine>, FileError> {
    let commitments = reader.take(1, bytes(terms)).and_then(veridl_kernels::decode_points);
    commitments.ok_or(FileError::Invalid("a commitment to the model is missing, or not a point of G1"))
}
