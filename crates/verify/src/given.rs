//! The model file that a verifier is given, if any, and whether it is the one that was proved.

use veridl_dnn::Model;

use crate::files::proof::ProofHead;
use crate::names::{ModelCommitment, ModelHash};
use crate::scheme::Claim;
use crate::terms::Terms;
use crate::verdict::{Losses, Rejection};

/// The weights in the given file, and the hash or commitment that a proof must name for them.
pub(crate) enum GivenModel {
    Public(Model, ModelHash),
    /// `None` if the verifier has no file, and checks the proof against the commitment alone.
    Private(Option<(Model, ModelCommitment)>),
}

impl GivenModel {
    pub(crate) fn read(terms: &Terms, file: Option<&[u8]>) -> Result<Self, Rejection> {
        let model = |file| Model::from_safetensors(&terms.recipe.architecture, file);
        if !terms.is_private() {
            let file = file.unwrap_or_default();
            return Ok(Self::Public(model(file)?, ModelHash::of(file)));
        }
        let open = |file| {
            let model = model(file)?;
            ModelCommitment::opened_by(&model, file).map(|opened| (model, opened)).ok_or(Rejection::NoSalt)
        };
        Ok(Self::Private(file.map(open).transpose()?))
    }

    pub(crate) fn check_named(&self, head: &ProofHead) -> Result<(), Rejection> {
        match (self, head.model_commitment) {
            (&Self::Public(_, given), _) if given != head.model_hash => {
                Err(Rejection::OtherModel { proved: head.model_hash, given })
            }
            (&Self::Private(Some((_, given))), Some(proved)) if given != proved => {
                Err(Rejection::OtherPrivateModel { proved, given })
            }
            // A private model's proof that names none is refused for its head.
            _ => Ok(()),
        }
    }

    /// A proved training leaves the server no choice of bytes. `losses` are the proved ones, which the file's mark holds.
    pub(crate) fn check_bytes(
        &self,
        terms: &Terms,
        file: &[u8],
        losses: Option<Losses>,
    ) -> Result<(), Rejection> {
        let (model, salt) = match self {
            Self::Public(model, _) => (model, None),
            Self::Private(Some((model, _))) => (model, Model::file_salt(file)),
            Self::Private(None) => return Ok(()),
        };
        if terms.claim() == Claim::Training && file != terms.model_file(model, losses, salt.as_ref()) {
            return Err(Rejection::OtherBytes);
        }
        Ok(())
    }
}
