//! What a proof is about, and the transcript that every scheme starts from.

use sha2::{Digest, Sha256};
use veridl_core::keys::PublicKey;
use veridl_core::transcript::Transcript;
use veridl_dnn::Model;

use crate::files::proof::ProofHead;
use crate::names::{ModelHash, TrailHash};
use crate::signed::SignedTerms;
use crate::terms::Terms;

/// On the rows that `key` signed, `model` has the loss sum `e1`, and `e2` after one step. Under terms of a
/// training, their steps also lead to `model`.
#[derive(Clone, Copy)]
pub struct Statement<'a> {
    pub key: &'a PublicKey,
    pub signed: &'a SignedTerms,
    pub model: &'a Model,
    /// The hash of the file that `model` was read from.
    pub model_hash: ModelHash,
    /// Bound to the proof, and not vouched for by it: only an audit looks at a trail.
    pub trail: Option<TrailHash>,
    pub e1: u128,
    pub e2: u128,
}

impl<'a> Statement<'a> {
    /// What a proof with this head claims.
    pub fn new(key: &'a PublicKey, signed: &'a SignedTerms, model: &'a Model, head: ProofHead) -> Self {
        let ProofHead { model_hash, trail, e1, e2, .. } = head;
        Self { key, signed, model, model_hash, trail, e1, e2 }
    }

    pub fn head(&self) -> ProofHead {
        let Self { model_hash, trail, e1, e2, .. } = *self;
        ProofHead { version: self.terms().version(), job_id: self.terms().job_id, model_hash, trail, e1, e2 }
    }

    pub fn terms(&self) -> &Terms {
        self.signed.terms()
    }

    /// A transcript that has absorbed the whole statement.
    pub fn transcript(&self) -> Transcript {
        let mut transcript = Transcript::new("VeriDL proof");
        transcript.absorb("absorb version", &(self.terms().version() as u16).to_le_bytes());
        transcript.absorb("absorb key", &self.key.to_bytes());
        transcript.absorb("absorb terms", &self.terms().to_bytes());
        transcript.absorb("absorb signature", &Sha256::digest(self.signed.points()));
        transcript.absorb("absorb model", &self.model_hash.0);
        transcript.absorb("absorb trail", &self.trail.unwrap_or(TrailHash::NONE).0);
        transcript.absorb("absorb E1", &self.e1.to_le_bytes());
        transcript.absorb("absorb E2", &self.e2.to_le_bytes());
        transcript
    }
}

/// The hash that ends a proof.
pub fn close(mut transcript: Transcript) -> [u8; 32] {
    transcript.digest("close")
}
