//! Steps of gradient descent on batches of rows, which both trainers take.

use ndarray::{Array2, ArrayView2, ArrayViewMut2};

use crate::error::Divergence;
use crate::integer::network::IntegerNetwork;
use crate::integer::product::{Sum, with_sums};
use crate::integer::stream::{CHUNK_ROWS, Workspace, gradient_sums};
use crate::model::Model;
use crate::network::Parameter;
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
        remainders: Option<&mut Remainders>,
    ) -> Result<u128, Divergence> {
        let Self { current, previous, workspace } = self;
        let mut update = Update { rule, current: current.model(), remainders };
        let tensors = current.network.parameters().zip(previous.matrices_mut());
        // One chunk's sums are used as the kernels leave them, without being widened.
        let loss = if batch.len() <= CHUNK_ROWS {
            let loss = workspace.pass(current, rows, batch, true)?;
            for ((parameter, previous), sums) in tensors.zip(workspace.gradient()) {
                with_sums!(sums, |sums| update.tensor(parameter, sums.view(), previous))?;
            }
            loss
        } else {
            let (loss, gradient) = gradient_sums(current, rows, batch)?;
            for ((parameter, previous), sums) in tensors.zip(gradient.matrices()) {
                update.tensor(parameter, sums, previous)?;
            }
            loss
        };
        current.swap_model(previous);
        Ok(loss)
    }
}

/// What the updates of all tensors in one step share.
struct Update<'a, 'b> {
    rule: UpdateRule,
    current: &'a Model,
    remainders: Option<&'b mut Remainders>,
}

impl Update<'_, '_> {
    /// Overwrites a tensor's `w[t−1]` with its `w[t+1]`.
    fn tensor<S: Sum>(
        &mut self,
        parameter: Parameter,
        gradient: ArrayView2<S>,
        previous: ArrayViewMut2<i32>,
    ) -> Result<(), Divergence> {
        let (equation, current) = (self.rule.equation(parameter), self.current.matrix(parameter));
        if let Some(remainders) = &mut self.remainders {
            remainders.push(equation.remainders(gradient, previous.view(), current));
        }
        equation.apply(parameter, gradient, previous, current)
    }
}
