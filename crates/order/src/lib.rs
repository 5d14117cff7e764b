//! From a table to a signed job. The library `veridl` offers it, and the command `setup` runs it.

#![forbid(unsafe_code)]

mod order;

pub use order::{Draft, OwnerError, OwnerOptions, Signed, Survey, is_schema_of, setup, setup_with_test};
