//! Small `zk` jobs.

use veridl_dnn::{Activation, Loss, Task};
use veridl_verify::Scheme;

use crate::options::SetupOptions;
use crate::tests::fixture::{Case, loose, rows};

/// Each task with each of its losses.
pub(super) const OBJECTIVES: [(Task, Loss); 3] =
    [(Task::Classify, Loss::Mse), (Task::Classify, Loss::CrossEntropy), (Task::Regress, Loss::Mse)];

pub(super) fn options(activation: Activation, loss: Loss, hidden: &[usize]) -> SetupOptions {
    SetupOptions { activation: Some(activation), loss: Some(loss), ..loose(Scheme::Zk, hidden) }
}

/// Five rows of three inputs.
pub(super) fn case(activation: Activation, (task, loss): (Task, Loss), hidden: &[usize]) -> Case {
    Case::new(rows(task, 5, 3), &options(activation, loss, hidden))
}
