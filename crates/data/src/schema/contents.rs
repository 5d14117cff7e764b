//! What a schema holds.

use veridl_dnn::Architecture;

use super::column::Field;
use crate::options::Scale;
use crate::values::Conventions;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Contents {
    pub(super) format: String,
    pub(super) version: u64,
    pub(super) job_id: Option<String>,
    pub(super) salt: String,
    pub(super) network: Option<Architecture>,
    pub scale: Scale,
    pub has_header: bool,
    pub conventions: Conventions,
    pub missing: Vec<String>,
    pub not_missing: Vec<String>,
    /// Every column of the table, in order.
    pub columns: Vec<Field>,
}
