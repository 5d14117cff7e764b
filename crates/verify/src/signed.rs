//! The terms with the owner's signatures.

use ark_bls12_381::G1Affine;
use veridl_core::encoding::Element;
use veridl_core::keys::PublicKey;
use veridl_core::signature::Signature;

use crate::terms::Terms;

/// Valid terms, their signature, and what binds the rows to them. Reading one does not check who signed it.
// The fields are open for setup, which validates the terms, and for the cheating parties of the tests.
#[derive(Clone, Debug, PartialEq)]
pub struct SignedTerms {
    #[doc(hidden)]
    pub terms: Terms,
    #[doc(hidden)]
    pub terms_signature: Signature,
    /// γ: on the rows' synopses, or on the synopsis of the commitments.
    #[doc(hidden)]
    pub rows_signature: Signature,
    #[doc(hidden)]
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

    /// Both signatures and the commitments, encoded.
    pub(crate) fn points(&self) -> Vec<u8> {
        let signatures = [self.terms_signature, self.rows_signature].map(|signature| signature.to_bytes());
        signatures.into_iter().chain(self.commitments.iter().map(Element::to_bytes)).flatten().collect()
    }
}
