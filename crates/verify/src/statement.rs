//! What a proof is about, and the transcript that every scheme starts from.

use ark_bls12_381::G1Affine;
use sha2::{Digest, Sha256};
use veridl_core::keys::PublicKey;
use veridl_core::transcript::Transcript;
use veridl_dnn::Model;

use crate::files::proof::ProofHead;
use crate::files::version::Version;
use crate::names::{ModelCommitment, ModelHash, TrailHash};
use crate::private;
use crate::signed::SignedTerms;
use crate::terms::Terms;

/// The model as a verifier sees it.
#[derive(Clone, Copy)]
pub enum ModelView<'a> {
    /// The weights of a public model.
    Weights(&'a Model),
    /// The commitments to the weights of a private model.
    Commitments(&'a [G1Affine]),
}

impl ModelView<'_> {
    /// What a proof's body holds of the model, ahead of the scheme's own bytes.
    pub fn to_bytes(self) -> Vec<u8> {
        match self {
            Self::Weights(_) => Vec::new(),
            Self::Commitments(commitments) => private::to_bytes(commitments),
        }
    }
}

/// On the rows that `key` signed, `model` has the loss sum `e1`, and `e2` after one step. Under terms of a
/// training, their steps also lead to `model`, which has the sum `score` on their test rows. If they skip the
/// losses, `e1` and `e2` are 0 and say nothing.
#[derive(Clone, Copy)]
pub struct Statement<'a> {
    /// The owner's public key.
    pub key: &'a PublicKey,
    /// The terms, and what binds the rows to them.
    pub signed: &'a SignedTerms,
    /// The model that the losses and the score are of.
    pub model: ModelView<'a>,
    /// The hash of the file that the weights were read from, or zeros if they are private.
    pub model_hash: ModelHash,
    /// The trail that the proof binds. The proof does not vouch for it: only an audit looks at a trail.
    pub trail: Option<TrailHash>,
    /// The exact sum behind E1.
    pub e1: u128,
    /// The exact sum behind E2.
    pub e2: u128,
    /// The exact sum behind the score, or 0 without test rows.
    pub score: u128,
}

impl<'a> Statement<'a> {
    /// What a proof with this head claims.
    pub fn new(key: &'a PublicKey, signed: &'a SignedTerms, model: ModelView<'a>, head: ProofHead) -> Self {
        let ProofHead { model_hash, trail, e1, e2, score, .. } = head;
        Self { key, signed, model, model_hash, trail, e1, e2, score }
    }

    /// The head of a proof of this statement.
    pub fn head(&self) -> ProofHead {
        let (Self { model_hash, trail, e1, e2, score, .. }, terms) = (*self, self.terms());
        let model_commitment = match self.model {
            ModelView::Weights(_) => None,
            ModelView::Commitments(points) => Some(ModelCommitment::of(&terms.recipe.architecture, points)),
        };
        let (version, job_id) = (terms.version, terms.job_id);
        let reveals_rows = (version >= Version::Three).then_some(terms.scheme.reveals_rows());
        ProofHead { version, job_id, model_hash, model_commitment, trail, e1, e2, score, reveals_rows }
    }

    /// The signed terms.
    pub fn terms(&self) -> &Terms {
        self.signed.terms()
    }

    /// A transcript that has absorbed the whole statement.
    pub fn transcript(&self) -> Transcript {
        let mut transcript = Transcript::new("VeriDL proof");
        transcript.absorb("absorb version", &(self.terms().version as u16).to_le_bytes());
        transcript.absorb("absorb key", &self.key.to_bytes());
        transcript.absorb("absorb terms", &self.terms().to_bytes());
        transcript.absorb("absorb signature", &Sha256::digest(self.signed.points()));
        transcript.absorb("absorb model", &self.model_hash.0);
        transcript.absorb("absorb trail", &self.trail.unwrap_or(TrailHash::NONE).0);
        transcript.absorb("absorb E1", &self.e1.to_le_bytes());
        transcript.absorb("absorb E2", &self.e2.to_le_bytes());
        if self.terms().version >= Version::Two {
            transcript.absorb("absorb score", &self.score.to_le_bytes());
            transcript.absorb("absorb model commitments", &Sha256::digest(self.model.to_bytes()));
        }
        transcript
    }
}

/// The hash that ends a proof.
pub fn close(mut transcript: Transcript) -> [u8; 32] {
    transcript.digest("close")
}
