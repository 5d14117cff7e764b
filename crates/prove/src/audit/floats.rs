//! Whether the float network is the integer one that was proved.

use veridl_dnn::Model;

use crate::files::job::Job;
use crate::float::FloatCheck;

/// Runs a model both ways. A proof says nothing of the float network, so do this before using the weights elsewhere.
pub fn check_floats(job: &Job, model: &Model) -> Result<FloatCheck, veridl_dnn::Error> {
    FloatCheck::on_rows(model, job.initial_model(), job.rows())
}
