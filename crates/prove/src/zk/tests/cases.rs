//! Small `zk` jobs.

use veridl_dnn::{Activation, Loss, Task};
use veridl_verify::{SILENT, Scheme, Sizes, TermFields, Terms, Version};

use crate::dispatch::sign;
use crate::options::SetupOptions;
use crate::tests::fixture::{Case, changed, loose, rows};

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

impl Case {
    /// The job as an owner would sign it with other sizes.
    pub(super) fn resized(self, change: impl FnOnce(&mut Sizes)) -> Self {
        self.resigned(|terms| change(terms.sizes.as_mut().unwrap()))
    }

    /// A job of the claim `convergence` as the first release would sign it.
    pub(super) fn in_format_1(&self) -> Self {
        self.clone().resigned(|terms| (terms.version, terms.sizes) = (Version::One, None))
    }

    /// A job with losses as it was signed before format 3.
    pub(super) fn in_format_2(&self) -> Self {
        self.clone().resigned(|terms| terms.version = Version::Two)
    }

    /// The job with every limb committed: in format 1, if that can hold its claim.
    pub(super) fn committed(&self) -> Self {
        match self.job.terms().training {
            None => self.in_format_1(),
            Some(_) => self
                .clone()
                .resized(|sizes| (sizes.implied_limbs, sizes.committed_test_limbs) = (false, false)),
        }
    }

    /// That job, and this one with its implied limbs.
    pub(super) fn both_ways(&self) -> [Self; 2] {
        assert!(self.job.terms().sizes.unwrap().implied_limbs);
        [self.committed(), self.clone()]
    }

    pub(super) fn resigned(mut self, change: impl FnOnce(&mut TermFields)) -> Self {
        let terms = Terms::new(changed(self.job.terms(), change)).unwrap();
        self.job.signed = sign(terms, &self.job.data, &self.key, SILENT);
        self
    }
}
