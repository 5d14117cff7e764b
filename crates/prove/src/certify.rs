//! The server's step after training: prove a model's E1 and E2.

use veridl_core::random::NoRandomness;
use veridl_dnn::{Evaluation, Missed, Model, ModelFileError};

use crate::aids::{Aids, Checkpoint};
use crate::files::{Job, ModelHash, Proof, TrailHash};
use crate::progress::{Progress, Stage};
use crate::scheme;
use crate::statement::{Statement, close};
use crate::verdict::{Losses, Rejection};
use crate::verify::check_proof;

/// How to certify.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CertifyOptions {
    /// Prove the true E1 and E2 even if they miss the terms.
    pub anyway: bool,
    /// The trail to bind. Without one that ends in this model, the model fails every audit.
    pub trail: Option<TrailHash>,
}

/// A proof that has been checked as a verifier will check it.
#[derive(Clone)]
#[non_exhaustive]
pub struct Certified {
    /// `proof.bin`.
    pub proof: Vec<u8>,
    /// What it proves.
    pub losses: Losses,
    /// The term that the model misses, which takes [`CertifyOptions::anyway`].
    pub missed: Option<Missed>,
}

/// Leaves out the proof, which may give the rows away.
impl std::fmt::Debug for Certified {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Certified")
            .field("losses", &self.losses)
            .field("missed", &self.missed)
            .finish_non_exhaustive()
    }
}

/// Why there is no proof.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CertifyError {
    /// The model file does not hold the job's network on the grid.
    #[error("the model cannot be used: {0}")]
    Model(#[from] ModelFileError),
    /// A value leaves its range, so E1 or E2 is not defined.
    #[error("the model cannot be proved: {0}")]
    Arithmetic(#[from] veridl_dnn::Error),
    /// The model misses a term.
    #[error("the model misses the terms: E1 is {:.6} and |E1 − E2| is {:.3e}", losses.e1.to_f64(), losses.gap().to_f64())]
    TermsMissed {
        /// The first term missed.
        missed: Missed,
        /// The model's losses.
        losses: Losses,
    },
    /// The proof was made, and a verifier would reject it.
    #[error("the proof does not verify, so the job's rows were altered or this machine is faulty: {0}")]
    SelfCheck(Rejection),
    /// The prover's own values break a constraint, which no model within the number range should.
    #[error("the proof cannot be made, through a fault in VeriDL or in this machine: {0}")]
    Witness(String),
    /// The checkpoint cannot be written.
    #[error("the checkpoint cannot be written: {0}")]
    Checkpoint(std::io::ErrorKind),
    /// Another rank failed, or cannot be reached.
    #[error("rank {rank} failed: {cause}")]
    Rank {
        /// The rank.
        rank: usize,
        /// What it said, or why it cannot be reached.
        cause: String,
    },
    /// The operating system gave no randomness.
    #[error(transparent)]
    Randomness(#[from] NoRandomness),
}

/// Proves E1 and E2 for the model in `model_file`, wherever it was trained. The proof names that very file.
///
/// The terms are checked first, at the cost of about one epoch, and the proof is verified before it is returned.
pub fn certify(
    job: &Job,
    model_file: &[u8],
    options: &CertifyOptions,
    progress: Progress,
) -> Result<Certified, CertifyError> {
    certify_with(job, model_file, options, Aids::default(), progress)
}

/// [`certify`], with a checkpoint or other ranks.
pub fn certify_with(
    job: &Job,
    model_file: &[u8],
    options: &CertifyOptions,
    aids: Aids,
    progress: Progress,
) -> Result<Certified, CertifyError> {
    let recipe = &job.terms().recipe;
    let model = Model::from_safetensors(&recipe.architecture, model_file)?;
    let stage = Stage::start(progress, "checking the terms", 1);
    let evaluation = veridl_dnn::evaluate(&model, job.rows(), recipe.learning_rate, recipe.weight_decay)?;
    stage.advance(1);
    let losses = Losses { e1: evaluation.e1, e2: evaluation.e2 };
    let missed = recipe.missed(losses.e1, losses.e2);
    if let Some(missed) = missed.filter(|_| !options.anyway) {
        return Err(CertifyError::TermsMissed { missed, losses });
    }
    let model_hash = ModelHash::of(model_file);
    let (e1, e2, trail) = (losses.e1.sum(), losses.e2.sum(), options.trail);
    let statement =
        Statement { key: &job.key, signed: &job.signed, model: &model, model_hash, trail, e1, e2 };
    let proof = prove(job, &statement, &evaluation, (aids, progress))?;
    check_proof(&job.key, &job.signed, &model, model_hash, &proof, progress).map_err(|rejection| {
        // A wrong shard must not be taken up again, nor its pads used for the challenges that a right one leads to.
        let _ = aids.checkpoint.map(Checkpoint::clear);
        scheme::diagnose(job, &model, &evaluation)
            .map_or(CertifyError::SelfCheck(rejection), CertifyError::Witness)
    })?;
    Ok(Certified { proof, losses, missed })
}

/// The proof file for a statement, unchecked.
pub(crate) fn prove(
    job: &Job,
    statement: &Statement,
    evaluation: &Evaluation,
    help: (Aids, Progress),
) -> Result<Vec<u8>, CertifyError> {
    let mut transcript = statement.transcript();
    let body = scheme::prove(job, statement, evaluation, &mut transcript, help)?;
    Ok(Proof { head: statement.head(), body: &body, closing: close(transcript) }.to_file())
}
