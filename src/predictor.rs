//! The model that came back, with its schema: ready to answer, once it is shown to be the one that was ordered.

use veridl_data::{Predictions, ReadOptions, Schema, Source};
use veridl_dnn::{Model, ModelFileError};
use veridl_prove::{FloatCheck, Job};
use veridl_verify::{
    ModelHash, Progress, PublicKey, Rejection, SignedTerms, VerifyError, VerifyOptions, verify,
};

use crate::onnx::Onnx;
use crate::order::is_schema_of;

/// A model and the schema that turns a table into its inputs.
#[derive(Clone, Debug)]
pub struct Predictor {
    schema: Schema,
    model: Model,
    hash: ModelHash,
}

/// Why a model is not to be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PredictorError {
    /// The schema names no network.
    #[error(transparent)]
    Schema(#[from] veridl_data::Error),
    /// The model file does not hold the schema's network.
    #[error("the model cannot be used: {0}")]
    Model(#[from] ModelFileError),
    /// The signed terms hold the hash of another schema.
    #[error("the schema is not the one that the terms were signed with")]
    OtherSchema,
    /// The model or the proof is another kind of file, or of a newer version.
    #[error(transparent)]
    Verify(#[from] VerifyError),
    /// The verifier rejects the model.
    #[error("the model is not verified: {0}")]
    Rejected(Rejection),
    /// The weights behave differently in float32, as a server could craft them to.
    #[error("other software would not run the network that was proved: {0}")]
    Floats(String),
    /// A value leaves its range in the float check.
    #[error("it cannot be run on the job's rows: {0}")]
    Unrunnable(veridl_dnn::Error),
}

impl Predictor {
    /// Fails unless the schema is the signed one, and the verifier accepts the model for the claim that was signed.
    ///
    /// `key` must be the owner's own. The one in a job that a server has sent back may be the server's.
    pub fn new(
        schema: Schema,
        model_file: &[u8],
        key: &PublicKey,
        signed: &SignedTerms,
        proof: &[u8],
        progress: Progress,
    ) -> Result<Self, PredictorError> {
        let terms = signed.terms();
        let has_other_id = schema.job_id().is_some_and(|id| id != terms.job_id.to_string());
        if has_other_id || !is_schema_of(terms, &schema) {
            return Err(PredictorError::OtherSchema);
        }
        let as_signed = VerifyOptions::requiring(terms.claim());
        match verify(key, signed, model_file, proof, &as_signed, progress)?.rejection {
            Some(rejection) => Err(PredictorError::Rejected(rejection)),
            None => Self::unverified(schema, model_file),
        }
    }

    /// Takes any weights of the schema's network. It is for a model that the caller has trained itself.
    pub fn unverified(schema: Schema, model_file: &[u8]) -> Result<Self, PredictorError> {
        let model = Model::from_safetensors(schema.network()?, model_file)?;
        Ok(Self { schema, model, hash: ModelHash::of(model_file) })
    }

    /// The schema.
    pub fn schema(&self) -> &Schema {
        &self.schema
    }

    /// The weights.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Answers each row of a table, whose columns match the schema's by name, or each picture of an array or a folder.
    /// It scores the rows that have a label.
    pub fn predict<'a>(
        &self,
        table: impl Into<Source<'a>>,
        options: &ReadOptions,
    ) -> Result<Predictions, veridl_data::Error> {
        veridl_data::predict(table, options, &self.schema, &self.model)
    }

    /// Fails unless the weights, as float32, are the network that was proved. Call it before [`Self::to_onnx`].
    ///
    /// `job` is the schema's. Without it, only the part of the check that takes no rows is made.
    pub fn check_floats(&self, job: Option<&Job>) -> Result<FloatCheck, PredictorError> {
        let check = match job {
            Some(job) if !is_schema_of(job.terms(), &self.schema) => return Err(PredictorError::OtherSchema),
            Some(job) => veridl_prove::check_floats(job, &self.model),
            None => FloatCheck::without_rows(&self.model, self.schema.label_size()),
        };
        let check = check.map_err(PredictorError::Unrunnable)?;
        check.flaw().map_or(Ok(check), |flaw| Err(PredictorError::Floats(flaw.to_string())))
    }

    /// The network as ONNX, with the scaling and the categories in front of it.
    pub fn to_onnx(&self) -> Result<Onnx, veridl_data::Error> {
        crate::onnx::to_onnx(&self.schema, &self.model, &self.hash.to_string())
    }
}
