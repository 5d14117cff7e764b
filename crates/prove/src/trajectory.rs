//! The weights along a job's training of fixed steps, computed again from any step.
//!
//! A prover needs each shard of steps twice, in order. So it keeps the trainer's last position, and some earlier
//! positions to start from when other ranks or a checkpoint have done the shards between.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use veridl_core::progress::Stage;
use veridl_dnn::{Error, Model, Position, Schedule, Trainer};
use veridl_verify::Progress;

use crate::files::job::Job;

/// The most memory in which `certify` keeps places of a proved training to start from.
pub(crate) const KEPT_BYTES: usize = 4 << 20;

pub(crate) struct Trajectory<'a> {
    pub(crate) job: &'a Job,
    pub(crate) schedule: Schedule,
    /// Positions at the starts of evenly spaced shards, in order.
    kept: Vec<Position>,
    last: Mutex<Position>,
}

impl<'a> Trajectory<'a> {
    /// Trains, if the job has fixed steps, and gives the model at the end too.
    pub(crate) fn follow(job: &'a Job, progress: Progress) -> Result<Option<(Self, Model)>, Error> {
        let terms = job.terms();
        let Some((schedule, sizes)) = terms.schedule().zip(terms.sizes) else { return Ok(None) };
        let room = (KEPT_BYTES / (8 * terms.recipe.architecture.parameters())).max(1);
        let stride = schedule.steps().div_ceil(room).next_multiple_of(sizes.shard_steps);
        let start = Position::start(job.initial_model());
        let (mut trainer, mut kept) = (Trainer::new(schedule, start.clone())?, Vec::new());
        let stage = Stage::start(progress, "training again", schedule.steps());
        for step in 0..schedule.steps() {
            if step % stride == 0 {
                kept.push(trainer.position());
            }
            trainer.step(job.rows())?;
            stage.advance(1);
        }
        Ok(Some((Self { job, schedule, kept, last: Mutex::new(start) }, trainer.model().clone())))
    }

    /// Runs `work` on a trainer whose next step is `step`.
    pub(crate) fn at<T>(
        &self,
        step: usize,
        work: impl FnOnce(&mut Trainer) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut last = self.last.lock().unwrap_or_else(PoisonError::into_inner);
        let earlier = self.kept.iter().chain([&*last]).filter(|position| position.step <= step);
        let nearest = earlier.max_by_key(|position| position.step);
        let nearest = nearest.cloned().unwrap_or_else(|| Position::start(self.job.initial_model()));
        let (behind, mut trainer) = (nearest.step..step, Trainer::new(self.schedule, nearest)?);
        for _ in behind {
            trainer.step(self.job.rows())?;
        }
        let result = work(&mut trainer)?;
        *last = trainer.position();
        Ok(result)
    }

    /// The rows of each of these steps.
    pub(crate) fn batches(&self, steps: Range<usize>) -> Vec<Range<usize>> {
        steps.map(|step| self.schedule.batch(step)).collect()
    }
}
