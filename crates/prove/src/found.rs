//! What `certify` has worked out before it proves.

use veridl_dnn::Evaluation;

use crate::route::Route;

#[derive(Clone, Copy)]
pub(crate) struct Found<'a> {
    pub(crate) evaluation: &'a Evaluation,
    /// The training that led to the model, if that is to be proved.
    pub(crate) route: Option<&'a Route<'a>>,
}

/// For the claim `convergence`.
#[cfg(test)]
impl<'a> From<&'a Evaluation> for Found<'a> {
    fn from(evaluation: &'a Evaluation) -> Self {
        Self { evaluation, route: None }
    }
}
