//! What the server knows when it starts to prove.

use veridl_dnn::{Evaluation, Model};
use veridl_zk::Vector;

use crate::files::job::Job;
use crate::trajectory::Trajectory;

/// The secret side of a statement, from which every cell of a proof follows.
#[derive(Clone, Copy)]
pub(crate) struct JobWitness<'a> {
    pub(crate) job: &'a Job,
    pub(crate) model: &'a Model,
    /// The model's gradient, and the weights W′ after one step, if the job has losses.
    pub(crate) evaluation: Option<&'a Evaluation>,
    /// The training that led to the model, if that is to be proved.
    pub(crate) trajectory: Option<&'a Trajectory<'a>>,
    /// The parameters and blinds under a private model's commitments.
    pub(crate) vector: Option<&'a Vector>,
}

impl<'a> JobWitness<'a> {
    /// What stands in the places of W′ among the hidden matrices. Without losses no circuit reads those, and W fills them.
    pub(crate) fn stepped(&self) -> &'a Model {
        self.evaluation.map_or(self.model, |evaluation| &evaluation.stepped)
    }
}
