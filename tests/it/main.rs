//! The three binaries, used as their users use them.
#![cfg(unix)]
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic, reason = "a test fails by panicking")]

mod audits;
mod bad_input;
mod cheats;
mod desk;
mod formats;
mod hostile;
mod kernels;
mod kills;
mod layers;
mod main_job;
mod mistakes;
mod model_in_use;
#[path = "../../crates/data/tests/it/models.rs"]
mod models;
mod onnx;
mod onnx_pictures;
mod pictures;
mod plain_commands;
mod private_model;
mod proved_score;
mod proved_training;
mod pytorch;
mod ranks;
mod real_tables;
mod reference;
mod reruns;
mod snapshots;
mod streams;
#[allow(dead_code, reason = "it serves the tests of the table reader too")]
#[path = "../../crates/data/tests/it/support.rs"]
mod support;
#[path = "../../examples/synthetic/table.rs"]
mod synthetic;
mod training_terms;
mod two_faces;
mod verdicts;
