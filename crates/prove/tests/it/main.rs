//! Tests of the default terms and of the float checks, on synthetic tables.

#![allow(clippy::unwrap_used, clippy::panic)]

mod defaults;
mod floats;
mod pictures;
mod steadiness;
#[path = "../../../dnn/tests/it/support.rs"]
#[allow(dead_code, reason = "the tests of `veridl-dnn` use the rest")]
mod support;
