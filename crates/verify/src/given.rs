//! The model file that a verifier is given, if any, and whether a proof names it.

use veridl_dnn::Model;

use crate::files::proof::ProofHead;
use crate::names::{ModelCommitment, ModelHash};
use crate::terms::Terms;
use crate::verdict::Rejection;

/// What a proof must name, and the weights if the verifier is to compute with them.
pub(crate) enum Given {
    Public(Model, ModelHash),
    /// What the file opens, if there is one.
    Private(Option<ModelCommitment>),
}

impl Given {
    pub(crate) fn read(terms: &Terms, file: Option<&[u8]>) -> Result<Self, Rejection> {
        let model = |file| Model::from_safetensors(&terms.recipe.architecture, file);
        if !terms.is_private() {
            let file = file.unwrap_or_default();
            return Ok(Self::Public(model(file)?, ModelHash::of(file)));
        }
        let open = |file| ModelCommitment::opened_by(&model(file)?, file).ok_or(Rejection::NoSalt);
        Ok(Self::Private(file.map(open).transpose()?))
    }

    pub(crate) fn check_named(&self, head: &ProofHead) -> Result<(), Rejection> {
        match (self, head.model_commitment) {
            (&Self::Public(_, given), _) if given != head.model_hash => {
                Err(Rejection::OtherModel { proved: head.model_hash, given })
            }
            (&Self::Private(Some(given)), Some(proved)) if given != proved => {
                Err(Rejection::OtherPrivateModel { proved, given })
            }
            // A private model's proof that names none is refused for its head.
            _ => Ok(()),
        }
    }
}
