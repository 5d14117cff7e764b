//! The checks of an audit, in order.

use std::io::{Read, Seek};

use veridl_core::random::{self, NoRandomness};
use veridl_dnn::Model;
use veridl_verify::{Losses, Progress, ProofHead, VerifyError, VerifyOptions, verify};

use super::replay::{compare, replay};
use super::report::{Audit, Fault};
use super::sample::{Coverage, Sample};
use crate::files::job::{AlteredRows, Job};
use crate::files::trail::{Trail, TrailError};
use crate::float::FloatCheck;
use crate::trajectory::Trajectory;

/// Why an audit has no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum AuditError {
    /// The model or the proof is another kind of file, or of a newer version.
    #[error(transparent)]
    Verify(#[from] VerifyError),
    /// The job's rows are not the signed ones, so a replay on them would blame an honest server.
    #[error(transparent)]
    Rows(#[from] AlteredRows),
    /// The trail is such a file, or the disk failed.
    #[error("the trail cannot be read: {0}")]
    Trail(TrailError),
    /// The trail to compare with cannot be read, for any reason.
    #[error("the other trail cannot be read: {0}")]
    OtherTrail(TrailError),
    /// The operating system gave no randomness.
    #[error(transparent)]
    Randomness(#[from] NoRandomness),
}

/// Checks that `trail` leads from W0 to the proved model by the job's terms. All but `job` may be hostile.
///
/// `against` is another server's trail for the same job. `Ok` is not a pass: ask [`Audit::is_passed`].
///
/// Under [`Claim::Training`](veridl_verify::Claim::Training) it trains again and compares the weights and the score. Neither trail
/// is read then, and `sample` has no say.
pub fn audit<R: Read + Seek>(
    job: &Job,
    model_file: &[u8],
    proof_file: &[u8],
    (trail, against): (R, Option<R>),
    sample: Sample,
    progress: Progress,
) -> Result<Audit, AuditError> {
    let epochs = job.terms().epochs();
    let other = against.filter(|_| epochs.is_none()).map(|other| Trail::read(job.terms(), other)).transpose();
    let other = other.map_err(AuditError::OtherTrail)?;
    job.check_rows(progress)?;
    let as_signed = VerifyOptions::requiring(job.terms().claim());
    let verdict = verify(&job.key, &job.signed, model_file, proof_file, &as_signed, progress)?;
    let mut audit = Audit { fault: None, coverage: None, comparison: None, verdict };
    let seed = u64::from_le_bytes(*random::secret()?);
    let checked = proved(job, model_file, &audit).and_then(|model| {
        if let Some(epochs) = epochs {
            let coverage = train_again(job, epochs, &model, progress)?;
            let is_scored = job.score(&model).is_ok_and(|score| score == audit.verdict.test);
            return if is_scored { Ok(coverage) } else { Err(Fault::Score) };
        }
        let trail = &mut bound_trail(job, proof_file, trail)?;
        if let Some(other) = &other {
            let (comparison, fault) = compare(job, trail, other)?;
            audit.comparison = Some(comparison);
            fault.map_or(Ok(()), Err)?;
        }
        check_ends(job, trail, &model, audit.verdict.losses)?;
        replay(job, trail, sample, seed, progress)
    });
    match checked {
        Ok(coverage) => audit.coverage = Some(coverage),
        Err(Fault::Unreadable(error)) if !error.is_bad_trail() => return Err(AuditError::Trail(error)),
        Err(fault) => audit.fail(fault),
    }
    Ok(audit)
}

/// Runs a model both ways. A proof says nothing of the float network, so do this before using the weights elsewhere.
pub fn check_floats(job: &Job, model: &Model) -> Result<FloatCheck, veridl_dnn::Error> {
    FloatCheck::on_rows(model, job.initial_model(), job.rows())
}

/// The model, if the proof holds and the float network is the same network.
fn proved(job: &Job, model_file: &[u8], audit: &Audit) -> Result<Model, Fault> {
    if !audit.verdict.is_proved {
        return Err(Fault::Unproved);
    }
    let model =
        Model::from_safetensors(&job.terms().recipe.architecture, model_file).or(Err(Fault::Unproved))?;
    // Only a proof of the losses shows that the last weights keep every row in range.
    let check = check_floats(job, &model).map_err(Fault::OutOfRange)?;
    if check.passed() { Ok(model) } else { Err(Fault::Floats(check)) }
}

/// This leans on no cryptography: it would catch a wrong model even if its proof could be forged.
fn train_again(job: &Job, epochs: usize, proved: &Model, progress: Progress) -> Result<Coverage, Fault> {
    match Trajectory::follow(job, progress) {
        Ok(Some((_, model))) if model == *proved => {
            Ok(Coverage { epochs, replayed: (1..=epochs).collect(), sampled: 0 })
        }
        _ => Err(Fault::OtherWeights),
    }
}

fn bound_trail<R: Read + Seek>(job: &Job, proof_file: &[u8], source: R) -> Result<Trail<R>, Fault> {
    let bound = ProofHead::peek(proof_file).ok().and_then(|head| head.trail).ok_or(Fault::NoTrail)?;
    let trail = Trail::read(job.terms(), source)?;
    match trail.hash() {
        given if given == bound => Ok(trail),
        given => Err(Fault::NotBound { bound, given }),
    }
}

fn check_ends(
    job: &Job,
    trail: &mut Trail<impl Read + Seek>,
    model: &Model,
    losses: Option<Losses>,
) -> Result<(), Fault> {
    if trail.record(0)?.model != *job.initial_model() {
        return Err(Fault::Start);
    }
    let epoch = trail.epochs();
    let last = trail.record(epoch)?;
    if last.model != *model {
        return Err(Fault::OtherModel { epoch });
    }
    if Some(Losses::new(last.e1, last.e2)) != losses {
        return Err(Fault::Losses { epoch });
    }
    Ok(())
}
