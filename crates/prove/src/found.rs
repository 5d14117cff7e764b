//! What `certify` has worked out before it proves.

use veridl_dnn::{Evaluation, Model};
use veridl_zk::Vector;

use crate::route::Route;

#[derive(Clone, Copy)]
pub(crate) struct Found<'a> {
    pub(crate) model: &'a Model,
    pub(crate) evaluation: &'a Evaluation,
    /// The training that led to the model, if that is to be proved.
    pub(crate) route: Option<&'a Route<'a>>,
    /// What a private model's commitments hide.
    pub(crate) vector: Option<&'a Vector>,
}

impl<'a> Found<'a> {
    /// With no training to prove, and a public model.
    pub(crate) fn of(model: &'a Model, evaluation: &'a Evaluation) -> Self {
        Self { model, evaluation, route: None, vector: None }
    }
}
