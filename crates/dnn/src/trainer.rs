//! The trainer that follows a [`Schedule`], a step at a time. It is the same on any CPU and thread count.

use std::ops::Range;

use crate::descent::{Descent, Remainders};
use crate::error::{Error, require};
use crate::model::Model;
use crate::rows::Rows;
use crate::schedule::Schedule;

/// All that a training carries from one step to the next.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Position {
    /// The steps behind it, t.
    pub step: usize,
    /// `w[t]`.
    pub model: Model,
    /// `w[t−1]`.
    pub previous: Model,
}

impl Position {
    /// Before the first step, at rest.
    pub fn start(initial: &Model) -> Self {
        Self { step: 0, model: initial.clone(), previous: initial.clone() }
    }
}

/// Takes the steps of a schedule. After an error it is of no use.
pub struct Trainer {
    schedule: Schedule,
    step: usize,
    descent: Descent,
}

impl Trainer {
    /// Goes on from `position`.
    pub fn new(schedule: Schedule, Position { step, model, previous }: Position) -> Result<Self, Error> {
        require!(model.architecture == previous.architecture, "the last two models differ in architecture");
        Ok(Self { schedule, step, descent: Descent::new(&model, previous) })
    }

    /// The weights that the next step starts from.
    pub fn model(&self) -> &Model {
        self.descent.current.model()
    }

    /// Where it stands.
    pub fn position(&self) -> Position {
        Position { step: self.step, model: self.model().clone(), previous: self.descent.previous.clone() }
    }

    /// Takes the next step on its batch of the whole table, and gives the batch's loss sum before the step.
    pub fn step(&mut self, rows: &Rows) -> Result<u128, Error> {
        self.step_on(rows, self.schedule.batch(self.step), None)
    }

    /// Takes the next step on the rows at `batch`, for a caller who holds only part of the table or wants the remainders.
    pub fn step_on(
        &mut self,
        rows: &Rows,
        batch: Range<usize>,
        remainders: Option<&mut Remainders>,
    ) -> Result<u128, Error> {
        rows.check_shape(self.model().architecture())?;
        require!(batch.end <= rows.count(), "a batch ends past the last of {} rows", rows.count());
        let outputs = self.model().architecture.outputs;
        require!(rows.labels().are_below(batch.clone(), outputs), "a class is past the network's {outputs}");
        let (step, steps) = (self.step, self.schedule.steps());
        let loss = self.descent.step(self.schedule.step(step), rows, &batch.collect::<Vec<_>>(), remainders);
        self.step += 1;
        loss.map_err(|cause| Error::StepDiverged { step, steps, cause })
    }
}
