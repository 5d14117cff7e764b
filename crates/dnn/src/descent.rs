//! Steps of gradient descent on batches of rows, which both trainers take.

use ndarray::Array2;

use crate::error::Divergence;
use crate::integer::network::IntegerNetwork;
use crate::integer::product::with_sums;
use crate::integer::stream::{Workspace, gradient_sums};
use crate::model::Model;
use crate::rows::Rows;
use crate::update::UpdateRule;

/// The remainder `r` of each entry's [`UpdateEquation`](crate::UpdateEquation) in one step, for each parameter of
/// the network.
pub type Remainders = Vec<Array2<i128>>;

/// The last two models of a training, and the buffers that its steps reuse. After an error it is of no use.
pub(crate) struct Descent {
    pub(crate) current: IntegerNetwork,
    pub(crate) previous: Model,
    workspace: Workspace,
}

impl Descent {
    /// The two models must have one architecture.
    pub(crate) fn new(current: &Model, previous: Model) -> Self {
        Self { current: IntegerNetwork::new(current), previous, workspace: Workspace::default() }
    }

    /// Takes one step on the rows of `batch`, and gives their loss sum before it.
    pub(crate) fn step(
        &mut self,
        rule: UpdateRule,
        rows: &Rows,
        batch: &[usize],
        mut remainders: Option<&mut Remainders>,
    ) -> Result<u128, Divergence> {
        let Self { current, previous, workspace } = self;
        // One chunk's sums are used as the kernels leave them, without being widened.
        let of_chunks;
        let (loss, gradient) = if batch.len() <= current.network.chunk_rows() {
            (workspace.pass(current, rows, batch, true)?, workspace.gradient())
        } else {
            let (loss, gradient) = gradient_sums(current, rows, batch)?;
            of_chunks = gradient.into_sums();
            (loss, of_chunks.as_slice())
        };
        // Each `w[t+1]` takes the place of its `w[t−1]`, and then the two models change places.
        for ((parameter, sums), previous) in
            current.network.parameters().zip(gradient).zip(previous.matrices_mut())
        {
            let (equation, current) = (rule.equation(parameter), current.model().matrix(parameter));
            if let Some(remainders) = &mut remainders {
                remainders.push(with_sums!(sums, |sums| equation.remainders(
                    sums.view(),
                    previous.view(),
                    current
                )));
            }
            with_sums!(sums, |sums| equation.apply(parameter, sums.view(), previous, current))?;
        }
        current.swap_model(previous);
        Ok(loss)
    }
}
