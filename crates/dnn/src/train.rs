//! The trainer of the claim `convergence`: epochs until the loss stops improving and the terms hold.

use std::ops::ControlFlow;

use crate::adaptive::{AdaptiveSchedule, Stop};
use crate::epoch::{Epoch, batch_order};
use crate::error::{Divergence, Error, require};
use crate::evaluate::evaluate;
use crate::loss::ExactLoss;
use crate::model::Model;
use crate::recipe::{Missed, Recipe};
use crate::rows::Rows;

/// The model after an epoch, with its losses over all rows. Record 0 holds W0.
///
/// An epoch that blows up is undone: its record repeats the weights and losses of the one before.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    /// The number of epochs behind it, t.
    pub epoch: usize,
    /// W_t.
    pub model: Model,
    /// The loss of W_t.
    pub e1: ExactLoss,
    /// The loss of W_t after one step of size η on all rows.
    pub e2: ExactLoss,
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    /// The last record, which holds the trained model.
    pub last: Record,
    /// Why it stopped.
    pub stop: Stop,
    /// The first term that the model misses. `None` is success, whatever stopped the run.
    pub missed: Option<Missed>,
    /// The trainer's step at the end.
    pub learning_rate: f64,
    /// The last value that left its range, if an epoch was undone for that. A sign that η is too large.
    pub divergence: Option<Divergence>,
}

/// Trains from `initial`, showing each record to `observe`, W0's first. The same on any CPU and thread count.
///
/// It fails only on invalid arguments, or if a value leaves its range in computing W0's own E1 and E2.
pub fn train(
    recipe: &Recipe,
    rows: &Rows,
    initial: Model,
    mut observe: impl FnMut(&Record) -> ControlFlow<()>,
) -> Result<Outcome, Error> {
    let first = AdaptiveTrainer::new(recipe, rows, &initial)?.record(0, initial)?;
    resume(recipe, rows, AdaptiveSchedule::new(recipe, rows.count(), first.e1, first.e2), first, &mut observe)
}

/// Goes on with a run of [`train`] from its record `last`, which is the first that `observe` is shown.
///
/// `schedule` has observed the losses up to `last`.
pub fn resume(
    recipe: &Recipe,
    rows: &Rows,
    mut schedule: AdaptiveSchedule,
    mut last: Record,
    observe: &mut dyn FnMut(&Record) -> ControlFlow<()>,
) -> Result<Outcome, Error> {
    let trainer = AdaptiveTrainer::at(recipe, rows, &schedule, &last)?;
    let (mut divergence, mut ahead) = (None, None);
    let stop = loop {
        let interrupted = observe(&last).is_break().then_some(Stop::Interrupted);
        if let Some(stop) = schedule.stop().or(interrupted) {
            break stop;
        }
        let (epoch, rate) = (last.epoch + 1, schedule.learning_rate());
        let model = ahead.take().unwrap_or_else(|| trainer.descend(&last.model, epoch, rate));
        // Steps follow each other on one thread, so the next epoch is run while the others check this one.
        let next = model.as_ref().ok().filter(|_| schedule.is_steady() && rayon::current_num_threads() > 1);
        let (next, checked) = rayon::join(
            || next.map(|model| trainer.descend(model, epoch + 1, rate)),
            || trainer.record(epoch, model.clone()?),
        );
        if let Err(Error::Diverged(cause)) = checked {
            divergence = Some(cause);
        }
        last = keep_or_undo(checked, &last, &schedule)?;
        schedule.observe(last.e1, last.e2);
        ahead = next.filter(|_| schedule.learning_rate() == rate);
    };
    let missed = recipe.missed(last.e1, last.e2);
    Ok(Outcome { last, stop, missed, learning_rate: schedule.learning_rate(), divergence })
}

/// The record that follows `previous` in a run of [`train`]. `schedule` has observed the losses up to `previous`.
pub fn replay_epoch(
    recipe: &Recipe,
    rows: &Rows,
    schedule: &AdaptiveSchedule,
    previous: &Record,
) -> Result<Record, Error> {
    let trainer = AdaptiveTrainer::at(recipe, rows, schedule, previous)?;
    let epoch = previous.epoch + 1;
    let model = trainer.descend(&previous.model, epoch, schedule.learning_rate());
    keep_or_undo(model.and_then(|model| trainer.record(epoch, model)), previous, schedule)
}

fn keep_or_undo(
    attempt: Result<Record, Error>,
    previous: &Record,
    schedule: &AdaptiveSchedule,
) -> Result<Record, Error> {
    match attempt {
        Ok(record) if !schedule.is_blown_up(record.e1) => Ok(record),
        Ok(_) | Err(Error::Diverged(_)) => Ok(Record { epoch: previous.epoch + 1, ..previous.clone() }),
        Err(invalid) => Err(invalid),
    }
}

/// A recipe and rows that fit each other.
struct AdaptiveTrainer<'a> {
    recipe: &'a Recipe,
    rows: &'a Rows,
}

impl<'a> AdaptiveTrainer<'a> {
    fn new(recipe: &'a Recipe, rows: &'a Rows, model: &Model) -> Result<Self, Error> {
        recipe.validate(rows.count())?;
        rows.check_fit(&recipe.architecture)?;
        require!(
            model.architecture == recipe.architecture,
            "the model has another architecture than the terms"
        );
        Ok(Self { recipe, rows })
    }

    fn at(
        recipe: &'a Recipe,
        rows: &'a Rows,
        schedule: &AdaptiveSchedule,
        record: &Record,
    ) -> Result<Self, Error> {
        let (observed, epoch) = (schedule.epoch(), record.epoch);
        require!(observed == epoch, "the schedule is at epoch {observed}, the record at {epoch}");
        Self::new(recipe, rows, &record.model)
    }

    fn descend(&self, model: &Model, epoch: usize, learning_rate: f64) -> Result<Model, Error> {
        let Recipe { weight_decay, batch_size, seed, .. } = *self.recipe;
        let order = batch_order(self.rows.count(), seed, epoch);
        Epoch { learning_rate, weight_decay, batch_size }.run(model, self.rows, &order)
    }

    fn record(&self, epoch: usize, model: Model) -> Result<Record, Error> {
        let losses = evaluate(&model, self.rows, self.recipe.learning_rate, self.recipe.weight_decay)?;
        Ok(Record { epoch, model, e1: losses.e1, e2: losses.e2 })
    }
}
