//! The server's step after training: prove a model's E1 and E2, and its training if the terms say so.

use veridl_core::progress::Stage;
use veridl_dnn::{Missed, Model};
use veridl_verify::statement::{ModelView, Statement};
use veridl_verify::{
    Losses, ModelCommitment, ModelHash, Progress, TestScore, TrailHash, check_proof, private,
};
use veridl_zk::Vector;

use crate::certify_error::CertifyError;
use crate::files::job::Job;
use crate::resources::{Checkpoint, Resources};
use crate::trajectory::Trajectory;
use crate::witness::JobWitness;
use crate::{dispatch, zk};

/// How to certify.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CertifyOptions {
    /// Prove the true E1, E2 and score even if they miss the terms.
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
    /// The losses that it proves, unless the job has none.
    pub losses: Option<Losses>,
    /// The score that it proves, if the job has test rows.
    pub test: Option<TestScore>,
    /// What it names in the place of a private model's file.
    pub model_commitment: Option<ModelCommitment>,
    /// The term that the model misses, which takes [`CertifyOptions::anyway`].
    pub missed: Option<Missed>,
}

/// Leaves out the proof, which may give the rows away.
impl std::fmt::Debug for Certified {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Certified")
            .field("losses", &self.losses)
            .field("test", &self.test)
            .field("missed", &self.missed)
            .finish_non_exhaustive()
    }
}

/// Proves E1 and E2 for the model in `model_file`, wherever it was trained. The proof names that very file.
///
/// Under [`Claim::Training`](veridl_verify::Claim::Training) it trains again and proves every step, so it takes no other
/// file than the one that [`train`](crate::train) writes. A job that skips its losses gets no E1 and E2.
///
/// The terms are checked first, at the cost of about one epoch, and the proof is verified before it is returned.
pub fn certify(
    job: &Job,
    model_file: &[u8],
    options: &CertifyOptions,
    progress: Progress,
) -> Result<Certified, CertifyError> {
    certify_with(job, model_file, options, Resources::default(), progress)
}

/// [`certify`], with a checkpoint or other ranks.
pub fn certify_with(
    job: &Job,
    model_file: &[u8],
    options: &CertifyOptions,
    resources: Resources,
    progress: Progress,
) -> Result<Certified, CertifyError> {
    let model = Model::from_safetensors(&job.terms().recipe.architecture, model_file)?;
    job.check_rows(progress)?;
    let trajectory = match Trajectory::follow(job, progress)? {
        Some((_, trained)) if trained != model => return Err(CertifyError::OtherWeights),
        followed => followed.map(|(trajectory, _)| trajectory),
    };
    let stage = Stage::start(progress, "checking the terms", 1);
    let evaluation = job.evaluate_if_proved(&model)?;
    let score = job.score_sum(&model).map_err(CertifyError::TestRow)?;
    stage.advance(1);
    let losses = evaluation.as_ref().map(|evaluation| Losses::new(evaluation.e1, evaluation.e2));
    if trajectory.is_some() && model_file != job.model_file(&model, losses) {
        return Err(CertifyError::OtherBytes);
    }
    let test = job.terms().score(score);
    let missed = job.terms().missed(losses, test);
    match (missed.filter(|_| !options.anyway), losses, test) {
        (Some(Missed::ScoreTooLow), _, Some(test)) => return Err(CertifyError::ScoreTooLow(test)),
        (Some(missed), Some(losses), _) => return Err(CertifyError::TermsMissed { missed, losses }),
        _ => {}
    }
    let vector = job.salt(&model).map(|salt| private::vector(&model, &salt));
    let commitments = vector.as_ref().map(Vector::commit);
    let (view, model_hash) = match &commitments {
        Some(commitments) => (ModelView::Commitments(commitments), ModelHash::NONE),
        None => (ModelView::Weights(&model), ModelHash::of(model_file)),
    };
    let (e1, e2) = losses.map_or((0, 0), |losses| (losses.e1.sum(), losses.e2.sum()));
    // A proved training has no trail to bind.
    let trail = options.trail.filter(|_| trajectory.is_none());
    let statement =
        Statement { key: &job.key, signed: &job.signed, model: view, model_hash, trail, e1, e2, score };
    let (trajectory, vector) = (trajectory.as_ref(), vector.as_ref());
    let witness = JobWitness { job, model: &model, evaluation: evaluation.as_ref(), trajectory, vector };
    let proof = dispatch::prove(&statement, witness, resources, progress)?;
    check_proof(&job.key, &job.signed, Some(model_file), &proof, progress).map_err(|rejection| {
        // A wrong shard must not be taken up again, nor its pads used for the challenges that a right one leads to.
        let _ = resources.checkpoint.map(Checkpoint::clear);
        zk::prover::first_broken(witness).map_or(CertifyError::SelfCheck(rejection), CertifyError::Witness)
    })?;
    Ok(Certified { proof, losses, test, model_commitment: statement.head().model_commitment, missed })
}
