//! What is particular to `zk`. The tests in `crate::tests` run on it too.

mod aids;
mod attacks;
mod builds;
mod cheat;
mod completeness;
mod costs;
mod hiding;
mod limits;
mod mocks;

use veridl_dnn::{Activation, Loss, Task};

use crate::tests::fixture::{Case, loose, rows};
use crate::{Scheme, SetupOptions};

/// Each task with each of its losses.
const OBJECTIVES: [(Task, Loss); 3] =
    [(Task::Classify, Loss::Mse), (Task::Classify, Loss::CrossEntropy), (Task::Regress, Loss::Mse)];

fn options(activation: Activation, loss: Loss, hidden: &[usize]) -> SetupOptions {
    SetupOptions { activation: Some(activation), loss: Some(loss), ..loose(Scheme::Zk, hidden) }
}

/// Five rows of three inputs.
fn case(activation: Activation, (task, loss): (Task, Loss), hidden: &[usize]) -> Case {
    Case::new(rows(task, 5, 3), &options(activation, loss, hidden))
}
