//! The server's training, with its trail if the claim has one, and how to recognise a model that it gave.

use std::io::{Read, Seek, Write};
use std::ops::ControlFlow;

use veridl_dnn::{
    AdaptiveSchedule, Error, ExactLoss, Model, Outcome, Position, Record, Schedule, Stop, Trainer,
};
use veridl_verify::{Losses, SILENT, TestScore, TrailHash};

use crate::files::job::{AlteredRows, Job};
use crate::files::trail::{Trail, TrailError};

/// What [`train`] gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trained {
    /// `model.safetensors`.
    pub model_file: Vec<u8>,
    /// How the run ended. The model meets the terms only if [`Outcome::missed`] is `None`.
    pub outcome: Outcome,
    /// The model's score, if the job has test rows and the run came to its end.
    pub test: Option<TestScore>,
    /// The losses of W0, and after each epoch.
    ///
    /// Under [`Claim::Training`](veridl_verify::Claim::Training), both losses of an entry are the epoch's mean batch
    /// loss: the mean over the rows, each as its own step saw it. Entry 0 is W0's loss on the first batch.
    pub history: Vec<Losses>,
    /// The hash of the trail, for [`CertifyOptions::trail`](crate::CertifyOptions::trail). `None` if interrupted,
    /// and under [`Claim::Training`](veridl_verify::Claim::Training), which has no trail.
    pub trail: Option<TrailHash>,
    losses: Option<Losses>,
}

impl Trained {
    /// The model's E1 and E2, unless the job has no losses.
    pub fn losses(&self) -> Option<Losses> {
        self.losses
    }

    /// Whether the run came to its end, and was not interrupted.
    pub fn is_finished(&self) -> bool {
        self.outcome.stop != Stop::Interrupted
    }

    /// What the run that wrote this trail gave, with no training. The trail is believed, not audited.
    pub fn from_trail(job: &Job, trail: &mut Trail<impl Read + Seek>) -> Result<Self, TrainError> {
        let outcome = train_from(job, last_state(job, trail)?, &mut |_| ControlFlow::Break(()))?;
        Ok(Self::new(job, outcome, trail.losses().collect(), Some(trail.hash())))
    }

    fn new(job: &Job, outcome: Outcome, history: Vec<Losses>, trail: Option<TrailHash>) -> Self {
        let Record { model, e1, e2, .. } = &outcome.last;
        let losses = job.terms().has_losses().then(|| Losses::new(*e1, *e2));
        let (model_file, trail) = match outcome.stop {
            Stop::Interrupted => (model.to_safetensors(), None),
            _ => (job.model_file(model, losses), trail),
        };
        Self { model_file, outcome, test: None, history, trail, losses }
    }

    /// Adds the score on the test rows, which no step has looked at.
    fn scored(mut self, job: &Job) -> Result<Self, TrainError> {
        if self.is_finished() {
            match job.score(&self.outcome.last.model) {
                Ok(test) => self.test = test,
                Err(cause) => return Err(TrainError::TestRow { cause, trained: self.into() }),
            }
        }
        self.outcome.missed = job.terms().missed(self.losses(), self.test);
        Ok(self)
    }
}

/// Why there is no model.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TrainError {
    /// A value leaves its range in computing W0's own E1 and E2.
    #[error("training diverged at its first step: {0}")]
    Diverged(#[from] Error),
    /// The trail cannot be written, or holds something else than a part of this job's.
    #[error("the trail cannot be used: {0}")]
    Trail(#[from] TrailError),
    /// A value leaves its range in a step that the terms fix.
    #[error(transparent)]
    Step(Error),
    /// The steps that the terms fix lead to weights whose E1 or E2 is not defined.
    #[error("training diverged after its last step, in computing E1 and E2: {0}")]
    End(Error),
    /// A value leaves its range on a test row, so the score is not defined. The training itself came to its end.
    #[error("the model has no score, since among the test rows {cause}")]
    TestRow {
        /// The value, and its row.
        cause: Error,
        /// The model, without a score.
        trained: Box<Trained>,
    },
    /// The job's rows are not the signed ones.
    #[error(transparent)]
    Rows(#[from] AlteredRows),
}

/// Trains the job's model, and writes each epoch to `trail` as it ends. [`std::io::empty`] keeps no trail.
///
/// If `trail` holds the start of this job's trail, the run goes on from its last whole record. At the end the
/// trail's position is its length. `observe` is shown the record that the run starts from, then each new one.
///
/// Under [`Claim::Training`](veridl_verify::Claim::Training) it takes exactly the signed steps, always from the
/// first, and neither reads nor writes `trail`. The records that `observe` is shown then hold the losses of
/// [`Trained::history`], and only [`Outcome::last`] has E1 and E2, unless the job skips them.
///
/// The model file is the same on any CPU, with any number of threads, whatever the job's id, key, scheme or test
/// rows. A private model's has the same weights, with a salt that is the job's own.
pub fn train(
    job: &Job,
    trail: impl Read + Write + Seek,
    mut observe: impl FnMut(&Record) -> ControlFlow<()>,
) -> Result<Trained, TrainError> {
    job.check_rows(SILENT)?;
    if let Some(schedule) = job.terms().schedule() {
        let (outcome, history) =
            take_fixed_steps(job, schedule, &mut observe).map_err(|error| match error {
                Error::Diverged(_) => TrainError::End(error),
                _ => TrainError::Step(error),
            })?;
        return Trained::new(job, outcome, history, None).scored(job);
    }
    let mut trail = Trail::open(job, trail)?;
    let (last, mut written) = (last_state(job, &mut trail)?, Ok(()));
    let outcome = train_from(job, last, &mut |record| {
        written = trail.push(record);
        if written.is_ok() { observe(record) } else { ControlFlow::Break(()) }
    })?;
    written.map_err(TrailError::from)?;
    if outcome.stop != Stop::Interrupted {
        trail.finish().map_err(TrailError::from)?;
    }
    Ok(Trained::new(job, outcome, trail.losses().collect(), Some(trail.hash())))
}

/// Takes the schedule's steps, and gives the losses that `observe` was shown too. No loss on all rows is
/// computed before the end, or at all if the job has no losses.
///
/// It fails with [`Error::StepDiverged`] in a step, and with [`Error::Diverged`] in the last model's E1 or E2.
fn take_fixed_steps(
    job: &Job,
    schedule: Schedule,
    observe: &mut dyn FnMut(&Record) -> ControlFlow<()>,
) -> Result<(Outcome, Vec<Losses>), Error> {
    let (terms, rows, mut history) = (job.terms(), job.rows(), Vec::new());
    let recipe = &terms.recipe;
    let mut show = |epoch, model: &Model, loss| {
        let record = Record { epoch, model: model.clone(), e1: loss, e2: loss };
        history.push(Losses::new(loss, loss));
        (observe(&record), record)
    };

    let mut trainer = Trainer::new(schedule, Position::start(job.initial_model()))?;
    // W0's loss on all rows could leave a range that no step leaves, so its first batch stands for them.
    let mut sum = trainer.step(rows)?;
    let first = ExactLoss::new(recipe.architecture.loss, schedule.batch(0).len(), sum);
    let (mut flow, mut last) = show(0, job.initial_model(), first);
    let mut taken = 1;
    while flow.is_continue() && last.epoch < recipe.max_epochs {
        while taken < (last.epoch + 1) * schedule.batches() {
            sum += trainer.step(rows)?;
            taken += 1;
        }
        (flow, last) = show(last.epoch + 1, trainer.model(), terms.loss(std::mem::take(&mut sum)));
    }

    let end = job.evaluate_if_proved(&last.model)?.map(|end| (end.e1, end.e2));
    let (e1, e2) = end.unwrap_or((last.e1, last.e2));
    let outcome = Outcome {
        stop: if last.epoch == recipe.max_epochs { Stop::MaxEpochs } else { Stop::Interrupted },
        last: Record { e1, e2, ..last },
        missed: end.and_then(|_| recipe.missed(e1, e2)),
        learning_rate: schedule.learning_rate(taken - 1),
        divergence: None,
    };
    Ok((outcome, history))
}

/// The trainer's state after these losses, of which W0's are the first.
pub(crate) fn schedule_after(
    job: &Job,
    mut losses: impl Iterator<Item = Losses>,
) -> Option<AdaptiveSchedule> {
    let first = losses.next()?;
    let mut schedule = AdaptiveSchedule::new(&job.terms().recipe, job.terms().rows, first.e1, first.e2);
    losses.for_each(|Losses { e1, e2, .. }| schedule.observe(e1, e2));
    Some(schedule)
}

/// The trainer's state and the weights after the trail's last record, if it has any.
fn last_state(
    job: &Job,
    trail: &mut Trail<impl Read + Seek>,
) -> Result<Option<(AdaptiveSchedule, Record)>, TrailError> {
    let schedule = schedule_after(job, trail.losses());
    schedule.map(|schedule| Ok((schedule, trail.record(trail.epochs())?))).transpose()
}

/// Trains on from `last`, or else from W0.
fn train_from(
    job: &Job,
    last: Option<(AdaptiveSchedule, Record)>,
    observe: &mut dyn FnMut(&Record) -> ControlFlow<()>,
) -> Result<Outcome, Error> {
    let (recipe, rows) = (&job.terms().recipe, job.rows());
    match last {
        Some((schedule, record)) => veridl_dnn::resume(recipe, rows, schedule, record, observe),
        None => veridl_dnn::train(recipe, rows, job.initial_model().clone(), observe),
    }
}

/// Whether this is the file that a whole run of [`train`] gave for the job. With losses, it costs about one epoch.
///
/// This tells one's own files apart. It is no proof: anyone who has the job can forge the mark that it looks for.
/// Two proved trainings that differ only in the given first weights share a mark, and only training tells them apart.
pub fn trained_for(job: &Job, model_file: &[u8]) -> bool {
    let marked = Model::file_note(model_file).and_then(|_| {
        let model = Model::from_safetensors(&job.terms().recipe.architecture, model_file).ok()?;
        is_marked_for(job, &model, model_file, losses_on(job, &model).ok()?)
    });
    marked == Some(true)
}

/// A model's E1 and E2 on the job's rows, unless the job has no losses.
pub fn losses_on(job: &Job, model: &Model) -> Result<Option<Losses>, Error> {
    Ok(job.evaluate_if_proved(model)?.map(|evaluation| Losses::new(evaluation.e1, evaluation.e2)))
}

/// Whether the mark in `model`'s file is this job's, given any losses that [`losses_on`] gave; `None` if [`train`] left
/// no mark.
pub fn is_marked_for(job: &Job, model: &Model, model_file: &[u8], losses: Option<Losses>) -> Option<bool> {
    let (terms, note) = (job.terms(), Model::file_note(model_file)?);
    Some(losses.is_some() == terms.has_losses() && note == terms.mark(model, losses))
}
