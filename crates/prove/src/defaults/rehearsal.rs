//! One run of a job as the server would run it, from its own first weights and in its own order of rows.
//!
//! The work is bounded, so of a large job it is only the beginning.

use veridl_dnn::{
    Error, ExactLoss, Model, Position, Recipe, Record, Rows, Schedule, Trainer, evaluate, loss, train,
};

use std::borrow::Cow;
use std::ops::ControlFlow;

/// The most multiplications of the forward passes in one run: a few seconds. It covers the whole of most tables' trainings.
const WORK: u64 = 1 << 32;
/// Moving the weights costs about as much as reading this many rows.
const ROWS_PER_UPDATE: u64 = 32;
/// A convolution has few multiplications for each sum, so the rounding and pooling of one count, as this many.
const WORK_PER_SUM: u64 = 32;
/// The second step is the first to show what the rate does, so two are taken whatever they cost.
const LEAST_STEPS: usize = 2;
/// A run of fewer steps says nothing about where the job will end.
const TELLING_STEPS: usize = 200;
/// The rows that stand for a long table, in a loss that need not be exact.
const SAMPLE: usize = 8192;
/// The trainer of `convergence` is followed until the terms hold after the first number of steps, and at most for
/// the second. Terms that hold sooner may hold only because the weights have hardly moved.
const TRAINER_STEPS: (usize, usize) = (2000, 8000);

/// What a job starts from.
#[derive(Clone, Copy)]
pub struct Start<'a> {
    /// The rows, in the order in which they will be signed.
    pub rows: &'a Rows,
    /// W0.
    pub initial: &'a Model,
    /// M, if every step is proved. Without it the trainer of `convergence` runs.
    pub momentum: Option<f64>,
    /// Whether the job proves E1 and E2. If not, the recipe's bounds on them mean nothing.
    pub has_losses: bool,
}

/// Where a run ended.
#[derive(Clone, Copy)]
pub(super) struct End {
    /// E1.
    pub(super) loss: f64,
    /// Whether |E1 − E2| is within the threshold, if the job has one.
    pub(super) is_settled: bool,
    /// Whether the job itself ends exactly here.
    pub(super) is_exact: bool,
}

impl End {
    fn new(recipe: &Recipe, e1: ExactLoss, e2: ExactLoss, is_exact: bool) -> Self {
        Self { loss: e1.to_f64(), is_settled: e1.gap(e2).at_most(recipe.threshold), is_exact }
    }
}

impl Start<'_> {
    /// Fails if a value leaves its range. Gives `None` if the run was too short to tell how the job will end.
    ///
    /// Of a job that is too long to run in full, it learns whether the first steps stay in range. With `outlook`, it
    /// also learns where a shorter job with the same terms ends.
    pub(super) fn rehearse(&self, recipe: &Recipe, outlook: bool) -> Result<Option<End>, Error> {
        let batch_size = recipe.batch_size.min(self.rows.count()) as u64;
        let network = recipe.architecture.network();
        let sums: u64 = network.maps().filter(|map| map.is_convolution).map(|map| map.units as u64).sum();
        let row_work = network.multiplications() + WORK_PER_SUM * sums;
        let step_work = row_work * batch_size + network.entries() as u64 * ROWS_PER_UPDATE;
        let affordable = ((WORK / step_work) as usize).max(LEAST_STEPS);
        match self.momentum {
            Some(momentum) => self.fixed_steps(recipe, momentum, affordable, outlook),
            None => self.trainer(recipe, affordable, outlook),
        }
    }

    fn fixed_steps(
        &self,
        recipe: &Recipe,
        momentum: f64,
        affordable: usize,
        outlook: bool,
    ) -> Result<Option<End>, Error> {
        let schedule = Schedule::new(recipe, self.rows.count(), momentum)?;
        if schedule.steps() <= affordable {
            return self.follow_to_end(recipe, schedule, true).map(Some);
        }
        let steps = (affordable / 2).max(LEAST_STEPS);
        follow(self.initial, self.rows, schedule, steps)?;
        if !outlook || steps < TELLING_STEPS {
            return Ok(None);
        }
        // Those steps may all lie in the warm-up. A shorter schedule gets to the same peak, and down again.
        let rows = steps.saturating_mul(recipe.batch_size).min(self.rows.count());
        let shorter = Recipe { max_epochs: (steps / schedule.batches()).max(1), ..recipe.clone() };
        self.follow_to_end(recipe, Schedule::new(&shorter, rows, momentum)?, false).map(Some)
    }

    fn follow_to_end(&self, recipe: &Recipe, schedule: Schedule, is_exact: bool) -> Result<End, Error> {
        let model = follow(self.initial, self.rows, schedule, schedule.steps())?;
        if !self.has_losses {
            // The loss only ranks the rates. It takes no more rows than the steps did, and the job does not need it.
            let rows = self.first_rows(SAMPLE.min(schedule.steps().saturating_mul(recipe.batch_size)));
            let loss = loss(&model, &rows).map_or(f64::INFINITY, |loss| loss.to_f64());
            return Ok(End { loss, is_settled: true, is_exact });
        }
        let rows = self.first_rows(if is_exact { usize::MAX } else { SAMPLE });
        let end = evaluate(&model, &rows, recipe.learning_rate, recipe.weight_decay)?;
        Ok(End::new(recipe, end.e1, end.e2, is_exact))
    }

    /// This trainer undoes an epoch that blows up, so only W0's own E1 and E2 can end it with no model.
    fn trainer(&self, recipe: &Recipe, affordable: usize, outlook: bool) -> Result<Option<End>, Error> {
        // Each epoch's E1 and E2 cost about as much as its steps.
        let steps = (affordable / 2).min(TRAINER_STEPS.1);
        let count = (affordable / 2).saturating_mul(recipe.batch_size);
        if !outlook || steps < TELLING_STEPS {
            let rows = self.first_rows(count.min(SAMPLE));
            return evaluate(self.initial, &rows, recipe.learning_rate, recipe.weight_decay).map(|_| None);
        }
        let rows = self.first_rows(count);
        let batches = rows.count().div_ceil(recipe.batch_size);
        let observe = |record: &Record| {
            let (taken, is_met) = (record.epoch * batches, recipe.missed(record.e1, record.e2).is_none());
            let is_enough = taken >= steps || (is_met && taken >= TRAINER_STEPS.0);
            if is_enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let last = train(recipe, &rows, self.initial.clone(), observe)?.last;
        Ok(Some(End::new(recipe, last.e1, last.e2, false)))
    }

    /// At most `count` rows, which must not be 0.
    fn first_rows(&self, count: usize) -> Cow<'_, Rows> {
        if count >= self.rows.count() {
            return Cow::Borrowed(self.rows);
        }
        Cow::Owned(self.rows.select(&Vec::from_iter(0..count)))
    }
}

/// The weights after the schedule's first `steps` steps.
pub(super) fn follow(initial: &Model, rows: &Rows, schedule: Schedule, steps: usize) -> Result<Model, Error> {
    let mut trainer = Trainer::new(schedule, Position::start(initial))?;
    (0..steps).try_for_each(|_| trainer.step(rows).map(drop))?;
    Ok(trainer.model().clone())
}
