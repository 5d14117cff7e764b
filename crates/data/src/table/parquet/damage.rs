//! The refusal of a damaged file, and its way through the crate's own errors.

use parquet::errors::ParquetError;

use crate::error::Error;

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::table(format!(
        "this Parquet file is damaged ({cause:.120}); copy it again, or save the table again as Parquet or CSV"
    ))
}

/// A refusal of ours, for the crate to pass on.
pub(super) fn wrapped(error: Error) -> ParquetError {
    ParquetError::External(Box::new(error))
}

pub(super) fn unwrapped(error: ParquetError) -> Error {
    match error {
        ParquetError::External(cause) => cause.downcast().map_or_else(damaged, |ours| *ours),
        ParquetError::General(cause) | ParquetError::EOF(cause) => damaged(cause),
        other => damaged(other.to_string()),
    }
}
