//! A Parquet file as the columns of text that its CSV would have.
//!
//! The `parquet` crate decodes the footer and the values. It trusts the counts and lengths that it meets, so
//! each is checked here first, and pages are unpacked here, within bounds.

mod arrow;
mod codec;
mod cursor;
mod damage;
mod encodings;
mod footer;
mod form;
mod outline;
mod pages;
mod read;
mod values;

pub(super) use read::{Columns, is_parquet, read};
