//! The trainer that follows a [`Schedule`], a step at a time. It is the same on any CPU and thread count.

use std::ops::Range;

use ndarray::{Array1, Array2, ArrayView2, ArrayViewMut2, Axis};
use veridl_core::fixed::round_shift;

use crate::error::{Divergence, Error, Quantity, require};
use crate::forward::Network;
use crate::model::Model;
use crate::product::{Sum, with_sums};
use crate::rows::Rows;
use crate::schedule::Schedule;
use crate::stream::{CHUNK_ROWS, Workspace, gradient_sums};
use crate::update::UpdateRule;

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

/// What rounding took from each change of a step, in `[−2^(shift−1), 2^(shift−1))`: each layer's weights, then
/// its biases as one column.
pub type Remainders = Vec<Array2<i128>>;

/// Takes the steps of a schedule. After an error its weights are partly moved.
pub struct Trainer {
    schedule: Schedule,
    step: usize,
    network: Network,
    previous: Model,
    workspace: Workspace,
}

impl Trainer {
    /// Goes on from `position`.
    pub fn new(schedule: Schedule, Position { step, model, previous }: Position) -> Result<Self, Error> {
        require!(model.architecture == previous.architecture, "the last two models differ in architecture");
        Ok(Self { schedule, step, network: Network::new(&model), previous, workspace: Workspace::default() })
    }

    /// The weights that the next step starts from.
    pub fn model(&self) -> &Model {
        self.network.model()
    }

    /// Where it stands.
    pub fn position(&self) -> Position {
        Position { step: self.step, model: self.model().clone(), previous: self.previous.clone() }
    }

    /// Takes the next step on its batch of the whole table, and gives the batch's loss sum before the step.
    pub fn step(&mut self, rows: &Rows) -> Result<u128, Error> {
        self.step_on(rows, self.schedule.batch(self.step), None)
    }

    /// The same for a caller who holds the step's batch at another place in `rows`.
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
        let loss = self.descend(rows, &batch.collect::<Vec<_>>(), remainders);
        self.step += 1;
        loss.map_err(|cause| Error::StepDiverged { step, steps, cause })
    }

    fn descend(
        &mut self,
        rows: &Rows,
        batch: &[usize],
        remainders: Option<&mut Remainders>,
    ) -> Result<u128, Divergence> {
        let Self { schedule, network, previous, workspace, .. } = self;
        let mut update = Update { step: schedule.step(self.step), momentum: schedule.momentum(), remainders };
        let loss = if batch.len() <= CHUNK_ROWS {
            let loss = workspace.pass(network, rows, batch, true)?;
            for (index, sums) in workspace.gradient.iter().enumerate() {
                let models = [&mut network.model, previous];
                with_sums!(&sums.weight, |weight| update.layer(index, models, weight, &sums.bias))?;
            }
            loss
        } else {
            let (loss, gradient) = gradient_sums(network, rows, batch)?;
            for (index, sums) in gradient.layers.iter().enumerate() {
                update.layer(index, [&mut network.model, previous], &sums.weight, &sums.bias)?;
            }
            loss
        };
        network.reload();
        Ok(loss)
    }
}

struct Update<'a> {
    step: UpdateRule,
    momentum: i128,
    remainders: Option<&'a mut Remainders>,
}

impl Update<'_> {
    fn layer<S: Sum>(
        &mut self,
        index: usize,
        models: [&mut Model; 2],
        weight_sums: &Array2<S>,
        bias_sums: &Array1<i128>,
    ) -> Result<(), Divergence> {
        let [now, before] = models.map(|model| &mut model.layers[index]);
        let diverged = |quantity| move |(unit, value)| Divergence::new(quantity, index, None, unit, value);
        let weights = [now.weight.view_mut(), before.weight.view_mut()];
        self.matrix(weights, weight_sums.view(), self.step.decay).map_err(diverged(Quantity::Weight))?;
        let biases = [&mut now.bias, &mut before.bias].map(|bias| bias.view_mut().insert_axis(Axis(1)));
        self.matrix(biases, bias_sums.view().insert_axis(Axis(1)), 0).map_err(diverged(Quantity::Bias))
    }

    /// Fails with the unit and value of the first result that is out of range.
    fn matrix<S: Sum>(
        &mut self,
        [mut now, mut before]: [ArrayViewMut2<i32>; 2],
        sums: ArrayView2<S>,
        decay: i128,
    ) -> Result<(), (usize, i128)> {
        let (UpdateRule { rate, shift, .. }, momentum) = (self.step, self.momentum);
        let (shape, mut rests) =
            (now.dim(), Vec::with_capacity(self.remainders.as_ref().map_or(0, |_| now.len())));
        for (unit, ((now, before), sums)) in
            now.rows_mut().into_iter().zip(before.rows_mut()).zip(sums.rows()).enumerate()
        {
            for ((now, before), sum) in now.into_iter().zip(before).zip(sums) {
                let old = i128::from(*now);
                let exact = rate * sum.get() + decay * old - momentum * (old - i128::from(*before));
                let change = round_shift(exact, shift);
                if self.remainders.is_some() {
                    rests.push(exact - (change << shift));
                }
                *before = *now;
                match Quantity::Weight.grid().check(old - change) {
                    Some(new) => *now = new,
                    None => return Err((unit, old - change)),
                }
            }
        }
        if let Some(remainders) = &mut self.remainders {
            remainders.extend(Array2::from_shape_vec(shape, rests));
        }
        Ok(())
    }
}
