//! A job's training of fixed steps, entered at any step.
//!
//! A prover needs each stretch of it twice, and in order. So it keeps where it last stood, and some places besides
//! to start from when ranks or a checkpoint have done the stretches between.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use veridl_dnn::{Course, Error, Follower, Model, Position};
use veridl_verify::progress::Stage;
use veridl_verify::{Needs, Progress};

use crate::files::job::Job;

pub(crate) struct Route<'a> {
    pub(crate) job: &'a Job,
    pub(crate) course: Course,
    /// In order, from the start.
    kept: Vec<Position>,
    last: Mutex<Position>,
}

impl<'a> Route<'a> {
    /// Trains, if the job has fixed steps, and gives the model at the end too.
    pub(crate) fn follow(job: &'a Job, progress: Progress) -> Result<Option<(Self, Model)>, Error> {
        let terms = job.terms();
        let Some((course, sizes)) = terms.course().zip(terms.sizes) else { return Ok(None) };
        let room = (Needs::KEPT_BYTES / (8 * terms.recipe.architecture.parameters())).max(1);
        let stride = course.steps().div_ceil(room).next_multiple_of(sizes.shard_steps);
        let start = Position::start(job.initial_model());
        let (mut follower, mut kept) = (Follower::new(course, start.clone())?, Vec::new());
        let stage = Stage::start(progress, "training again", course.steps());
        for step in 0..course.steps() {
            if step % stride == 0 {
                kept.push(follower.position());
            }
            follower.step(job.rows())?;
            stage.advance(1);
        }
        Ok(Some((Self { job, course, kept, last: Mutex::new(start) }, follower.model().clone())))
    }

    /// Lends `work` a trainer that stands before `step`.
    pub(crate) fn at<T>(
        &self,
        step: usize,
        work: impl FnOnce(&mut Follower) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut last = self.last.lock().unwrap_or_else(PoisonError::into_inner);
        let nearest = self
            .kept
            .iter()
            .chain([&*last])
            .filter(|place| place.step <= step)
            .max_by_key(|place| place.step);
        let nearest = nearest.cloned().unwrap_or_else(|| Position::start(self.job.initial_model()));
        let (behind, mut follower) = (nearest.step..step, Follower::new(self.course, nearest)?);
        for _ in behind {
            follower.step(self.job.rows())?;
        }
        let result = work(&mut follower)?;
        *last = follower.position();
        Ok(result)
    }

    /// The rows of each of these steps.
    pub(crate) fn batches(&self, steps: Range<usize>) -> Vec<Range<usize>> {
        steps.map(|step| self.course.batch(step)).collect()
    }
}
