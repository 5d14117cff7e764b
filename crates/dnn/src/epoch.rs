//! One pass of minibatch gradient descent.

use crate::error::{Divergence, Error};
use crate::forward::Network;
use crate::model::Model;
use crate::product::with_sums;
use crate::random::Stream;
use crate::rows::Rows;
use crate::stream::{CHUNK_ROWS, Workspace, gradient_sums};
use crate::update::UpdateRule;

/// How to take the steps of an epoch.
#[derive(Clone, Copy)]
pub(crate) struct Descent {
    pub(crate) learning_rate: f64,
    pub(crate) weight_decay: f64,
    pub(crate) batch_size: usize,
}

/// The order of the rows in an epoch, which depends on nothing else.
pub(crate) fn batch_order(rows: usize, seed: u64, epoch: usize) -> Vec<usize> {
    Stream::new("batches", seed, epoch as u64).permutation(rows)
}

impl Descent {
    /// The model after one step on each batch of the rows in `order`.
    pub(crate) fn run(self, model: &Model, rows: &Rows, order: &[usize]) -> Result<Model, Error> {
        let mut network = Network::new(model);
        let mut workspace = Workspace::default();
        // Batches differ by at most one row: a short last batch would end each epoch on its noisiest step.
        let (count, batches) = (order.len() as u64, order.len().div_ceil(self.batch_size) as u64);
        let edge = |batch: u64| (batch * count / batches) as usize;
        for batch in (0..batches).map(|batch| &order[edge(batch)..edge(batch + 1)]) {
            let step = UpdateRule::new(self.learning_rate, self.weight_decay, batch.len())?;
            descend(&mut network, &mut workspace, rows, batch, step)?;
        }
        Ok(network.model)
    }
}

fn descend(
    network: &mut Network,
    workspace: &mut Workspace,
    rows: &Rows,
    batch: &[usize],
    step: UpdateRule,
) -> Result<(), Divergence> {
    if batch.len() <= CHUNK_ROWS {
        workspace.pass(network, rows, batch, true)?;
        for (index, (layer, sums)) in network.model.layers.iter_mut().zip(&workspace.gradient).enumerate() {
            with_sums!(&sums.weight, |weight| step.apply(index, layer, weight.view(), sums.bias.view()))?;
        }
    } else {
        let (_, gradient) = gradient_sums(network, rows, batch)?;
        network.model.descend(&gradient, step)?;
    }
    network.reload();
    Ok(())
}
