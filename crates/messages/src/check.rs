//! One run of `verify`, once the owner's two files are read.

use veridl_dnn::Architecture;
use veridl_verify::{Progress, PublicKey, SignedTerms, Terms, VerifyError, VerifyOptions};

use crate::cause::Note;
use crate::finding::Finding;
use crate::input::model_limit;

/// The owner's files and the verifier's demands. They say how much of the server's files is to be read.
pub struct Check {
    key: PublicKey,
    signed: SignedTerms,
    options: VerifyOptions,
    is_trusted: bool,
}

impl Check {
    /// Checks the signature on the terms.
    pub fn new(key: PublicKey, signed: SignedTerms, options: VerifyOptions) -> Self {
        let is_expected = options.expect_job.is_none_or(|job| job == signed.terms().job_id);
        Self { is_trusted: is_expected && signed.is_signed_by(&key), key, signed, options }
    }

    /// The terms, if they may set the size of a proof.
    pub fn terms(&self) -> Option<&Terms> {
        self.is_trusted.then(|| self.signed.terms())
    }

    /// The network, if it may set the size of a model.
    pub fn architecture(&self) -> Option<&Architecture> {
        self.terms().map(|terms| &terms.recipe.architecture)
    }

    /// Whether there is no verdict without a model file.
    pub fn needs_model(&self) -> bool {
        !self.signed.terms().is_private()
    }

    /// Judges the server's files, each read to at most one byte past its limit.
    pub fn judge(
        &self,
        model: Option<&[u8]>,
        proof: &[u8],
        progress: Progress,
    ) -> Result<Finding, VerifyError> {
        let mut options = self.options.clone();
        options.without_model = model.is_none();
        let model = model.unwrap_or_default();
        let verdict = veridl_verify::verify(&self.key, &self.signed, model, proof, &options, progress)?;
        let json = if model.len() as u64 > model_limit(self.architecture()) {
            // The file was not read to its end, so its hash is not known.
            serde_json::to_value(&verdict).map(|mut object| {
                object["model_sha256"].take();
                object.to_string()
            })
        } else {
            serde_json::to_string(&verdict)
        };
        // A verdict has only strings for keys, so it always serialises.
        Ok(Finding { notes: Note::all(&verdict, &options), json: json.unwrap_or_default(), verdict })
    }
}
