//! Whether the float network is the integer one that was proved.

use veridl_dnn::Model;

use crate::files::Job;

/// A model's loss on the job's rows, in the integers that are proved and in the floats that other software runs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FloatCheck {
    /// E1.
    pub integers: f64,
    /// The loss of the same weights in float64.
    pub floats: f64,
}

impl FloatCheck {
    /// Whether the float loss is E1, within 1e-3 plus 1%.
    pub fn passed(self) -> bool {
        (self.floats - self.integers).abs() <= 1e-3 + 0.01 * self.integers
    }
}

/// Runs a model both ways. A proof says nothing of the float network, so do this before using the weights elsewhere.
pub fn check_floats(job: &Job, model: &Model) -> Result<FloatCheck, veridl_dnn::Error> {
    let integers = veridl_dnn::loss(model, job.rows())?.to_f64();
    Ok(FloatCheck { integers, floats: veridl_dnn::float_loss(model, job.rows())? })
}
