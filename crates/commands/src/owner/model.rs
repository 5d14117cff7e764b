//! The model that `predict` and `export` use, and the flags that name its files.

use std::path::{Path, PathBuf};

use clap::Args;
use veridl_cli::files::{Folder, Outputs, default};
use veridl_cli::{Failure, Result, load};
use veridl_data::Schema;
use veridl_dnn::Model;
use veridl_verify::ModelHash;

/// The files of both `predict` and `export`.
#[derive(Args)]
pub struct ModelFiles {
    /// The model, from the server
    #[arg(long, value_name = "FILE", default_value = default::MODEL)]
    pub model: PathBuf,
    /// The schema that setup wrote
    #[arg(long, value_name = "FILE", default_value = default::SCHEMA)]
    pub schema: PathBuf,
    /// Exit 1 and write nothing unless the proof is accepted for this model and the schema's job
    #[arg(long)]
    pub verified: bool,
    /// The proof, which should name this model [default: proof.bin, if it is there]
    #[arg(long, value_name = "FILE")]
    pub proof: Option<PathBuf>,
    /// The job, on whose rows the model is checked [default: job.bin, if it is there]
    #[arg(long, value_name = "FILE")]
    pub job: Option<PathBuf>,
    /// The signed terms, for --verified [default: signature.bin, or else those in the job]
    #[arg(long, value_name = "FILE", requires = "verified")]
    pub signature: Option<PathBuf>,
    /// Your public key, for --verified [default: owner.pub]
    #[arg(long, value_name = "FILE", requires = "verified")]
    pub public_key: Option<PathBuf>,
    /// Replace the output if it exists
    #[arg(long)]
    pub force: bool,
}

/// A model that fits its schema. Its file is read once, so what is checked is what is run.
pub struct InUse {
    pub schema: Schema,
    pub model: Model,
    pub file: Vec<u8>,
    pub hash: ModelHash,
}

impl ModelFiles {
    pub fn load(&self, folder: &Folder) -> Result<InUse> {
        // A proof can make the job needless, but a wrong name is still an error.
        if let Some(missing) = self.job.as_ref().filter(|job| folder.is_on_disk(job) && !job.exists()) {
            load::job(folder, missing)?;
        }
        let schema = load::schema(folder, &self.schema)?;
        let network = schema.network().map_err(|error| Failure::of(&self.schema, error))?;
        let file = load::model_file(folder, &self.model, Some(network))?;
        let model = load::model(&self.model, &file, network)?;
        Ok(InUse { schema, model, hash: ModelHash::of(&file), file })
    }

    /// The output, which may replace neither `table` nor any of these files.
    pub fn outputs<'a>(
        &self,
        folder: &'a Folder,
        output: Option<&Path>,
        table: Option<&Path>,
    ) -> Result<Outputs<'a>> {
        let proof = self.proof(folder);
        let others = [
            at_hand(folder, &self.job, default::JOB),
            at_hand(folder, &self.signature, default::SIGNATURE),
            at_hand(folder, &self.public_key, default::PUBLIC_KEY),
        ];
        let inputs =
            [table, Some(&self.model), Some(&self.schema), proof.as_deref()].into_iter().chain(others);
        Outputs::new(folder, output.as_slice(), &Vec::from_iter(inputs.flatten()), self.force)
    }

    /// The proof that was named, or else the one beside the model, or else the one in this folder.
    pub fn proof(&self, folder: &Folder) -> Option<PathBuf> {
        let usual = [self.model.with_file_name(default::PROOF), default::PROOF.into()];
        self.proof.clone().or_else(|| usual.into_iter().find(|path| folder.has_file(path)))
    }
}

/// The file that was named, or else the one with the default name, if it is there.
pub fn at_hand<'a>(folder: &Folder, named: &'a Option<PathBuf>, default: &'a str) -> Option<&'a Path> {
    named.as_deref().or(Some(Path::new(default)).filter(|path| folder.has_file(path)))
}
