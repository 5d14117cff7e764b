//! The flags that name the files of `predict` and `export`.

use std::path::{Path, PathBuf};

use clap::Args;

use crate::failure::{Failure, Result};
use crate::files::{Folder, Outputs, default, load};
use crate::predictor::PredictorError;

/// The files of both `predict` and `export`.
#[derive(Args)]
pub struct ModelFiles {
    /// The model, from the server
    #[arg(long, value_name = "FILE", default_value = default::MODEL)]
    pub model: PathBuf,
    /// The schema that setup wrote
    #[arg(long, value_name = "FILE", default_value = default::SCHEMA)]
    pub schema: PathBuf,
    /// Exit 1 and write nothing unless the proof is accepted for this model and the schema's job, which is the default
    #[arg(long, conflicts_with = "unverified")]
    pub verified: bool,
    /// Use the model without verifying it; one that is seen to be of another schema is still refused
    #[arg(long)]
    pub unverified: bool,
    /// The proof, from the server [default: proof.bin, beside the model or here]
    #[arg(long, value_name = "FILE")]
    pub proof: Option<PathBuf>,
    /// The job, on whose rows the model is checked [default: job.bin, if it is there]
    #[arg(long, value_name = "FILE")]
    pub job: Option<PathBuf>,
    /// The signed terms [default: signature.bin, or else those in the job]
    #[arg(long, value_name = "FILE", conflicts_with = "unverified")]
    pub signature: Option<PathBuf>,
    /// Your public key [default: owner.pub]
    #[arg(long, value_name = "FILE", conflicts_with = "unverified")]
    pub public_key: Option<PathBuf>,
    /// Replace the output if it exists
    #[arg(long)]
    pub force: bool,
}

impl ModelFiles {
    /// The error for a schema, or for the bytes of a model, that cannot be used.
    pub(super) fn unusable(&self, model_file: &[u8], error: PredictorError) -> Failure {
        match error {
            PredictorError::Model(error) => load::bad_model(&self.model, model_file, &error),
            error => Failure::of(&self.schema, error),
        }
    }

    /// The output, which may replace neither `table` nor any of these files.
    pub(super) fn outputs<'a>(
        &self,
        folder: &'a Folder,
        output: Option<&Path>,
        sources: &[&Path],
    ) -> Result<Outputs<'a>> {
        let proof = self.proof(folder);
        let others = [
            at_hand(folder, &self.job, default::JOB),
            at_hand(folder, &self.signature, default::SIGNATURE),
            at_hand(folder, &self.public_key, default::PUBLIC_KEY),
        ];
        let inputs = [Some(&*self.model), Some(&self.schema), proof.as_deref()].into_iter().chain(others);
        Outputs::new(
            folder,
            output.as_slice(),
            &Vec::from_iter(inputs.flatten().chain(sources.iter().copied())),
            self.force,
        )
    }

    /// The proof that was named, or else the one beside the model, or else the one in this folder.
    pub(super) fn proof(&self, folder: &Folder) -> Option<PathBuf> {
        let usual = [self.model.with_file_name(default::PROOF), default::PROOF.into()];
        self.proof.clone().or_else(|| usual.into_iter().find(|path| folder.has_file(path)))
    }
}

/// The file that was named, or else the one with the default name, if it is there.
pub fn at_hand<'a>(folder: &Folder, named: &'a Option<PathBuf>, default: &'a str) -> Option<&'a Path> {
    named.as_deref().or(Some(Path::new(default)).filter(|path| folder.has_file(path)))
}
