//! One pass of minibatch gradient descent without momentum.

use crate::descent::Descent;
use crate::error::Error;
use crate::model::Model;
use crate::random::Stream;
use crate::rows::Rows;
use crate::update::UpdateRule;

/// How to take the steps of an epoch.
#[derive(Clone, Copy, Debug)]
pub struct Epoch {
    /// η.
    pub learning_rate: f64,
    /// λ.
    pub weight_decay: f64,
    /// The most rows in a step.
    pub batch_size: usize,
}

/// The order of the rows in an epoch, which depends on nothing else.
pub fn batch_order(rows: usize, seed: u64, epoch: usize) -> Vec<usize> {
    Stream::new("batches", seed, epoch as u64).permutation(rows)
}

impl Epoch {
    /// The model after one step on each batch of the rows in `order`.
    ///
    /// # Panics
    /// If the rows do not [fit](Rows::check_fit) the model, `order` names a row that they lack, or the batch size is 0.
    pub fn run(self, model: &Model, rows: &Rows, order: &[usize]) -> Result<Model, Error> {
        let (mut descent, format) = (Descent::new(model, model.clone()), model.architecture.format());
        // Batches differ by at most one row: a short last batch would end each epoch on its noisiest step.
        let (count, batches) = (order.len() as u64, order.len().div_ceil(self.batch_size) as u64);
        let edge = |batch: u64| (batch * count / batches) as usize;
        for batch in (0..batches).map(|batch| &order[edge(batch)..edge(batch + 1)]) {
            let rule = UpdateRule::new(format, self.learning_rate, self.weight_decay, batch.len())?;
            descent.step(rule, rows, batch, None)?;
        }
        Ok(descent.current.model().clone())
    }
}
