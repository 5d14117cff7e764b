//! The model file that `train` writes. Under [`Claim::Training`](crate::Claim) a verifier takes no other bytes.
//!
//! A proof fixes the weights, and a safetensors file has room for much else: metadata, spaces, the order of its
//! tensors. A server could hide the rows there, in a file that is made to be handed on.

use serde::Serialize;
use sha2::{Digest, Sha256};
use veridl_dnn::{Model, Recipe};

use crate::files::{v1, v3};
use crate::term_fields::TermFields;
use crate::verdict::Losses;

/// A recipe in the frozen spelling of format 1.
#[derive(Serialize)]
struct Frozen<'a>(#[serde(with = "v1::Recipe")] &'a Recipe);

impl TermFields {
    /// The file for these weights, which have these losses if the job proves any. Only a private model has a salt.
    pub fn model_file(&self, model: &Model, losses: Option<Losses>, salt: Option<&[u8; 32]>) -> Vec<u8> {
        model.to_safetensors_with_note(&self.mark(model, losses), salt)
    }

    /// The note in that file's metadata, by which an owner or a server knows which job a model is of.
    ///
    /// The model goes to the verifier, so the rows enter its mark only through the losses that the proof reveals.
    ///
    /// A proved training hides a given W0. A plain hash would let the verifier test guesses at it, and the terms' salted
    /// one would make the file depend on the blinding, so there the mark says only whether W0 was given.
    pub fn mark(&self, model: &Model, losses: Option<Losses>) -> String {
        let sums =
            losses.iter().flat_map(|losses| [losses.e1, losses.e2]).map(|loss| loss.sum().to_le_bytes());
        let sums: Vec<_> = sums.collect();
        hex::encode(Sha256::digest([&self.marked_terms()[..], &model.sha256(), sums.as_flattened()].concat()))
    }

    /// Stored models hold a hash of this text, so a test pins its spelling.
    pub(crate) fn marked_terms(&self) -> Vec<u8> {
        let (recipe, Self { rows, initial_weights, .. }) = (Frozen(&self.recipe), self);
        let json = match self.training {
            None => serde_json::to_vec(&(recipe, rows, initial_weights)),
            Some(training) if training.skip_losses => {
                let convolutions = self.recipe.architecture.convolutions.as_ref().map(v3::Convolutions::from);
                serde_json::to_vec(&(
                    recipe,
                    rows,
                    initial_weights.is_some(),
                    training.momentum,
                    convolutions,
                ))
            }
            Some(training) => {
                serde_json::to_vec(&(recipe, rows, initial_weights.is_some(), training.momentum))
            }
        };
        // Plain structs always serialise.
        json.unwrap_or_default()
    }
}
