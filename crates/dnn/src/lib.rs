//! Feedforward networks in exact integers, and their trainer, for VeriDL.
//!
//! Values have 16 fractional bits and weights 24 ([`veridl_core::fixed`]). Every result is the same on any
//! CPU and with any number of threads, and a value that leaves its range is a [`Divergence`], never a clamp.
//! `docs/arithmetic.md` states each rule.
//!
//! [`evaluate`] gives the two losses that a proof is about. [`Network`] offers the same computation piece by
//! piece, on a chunk of rows.

#![forbid(unsafe_code)]

mod adaptive;
#[deny(clippy::indexing_slicing)]
mod architecture;
#[deny(clippy::indexing_slicing)]
mod backward;
#[deny(clippy::indexing_slicing)]
mod curve;
pub mod defaults;
mod epoch;
mod error;
mod evaluate;
#[deny(clippy::indexing_slicing)]
mod file;
mod float;
#[deny(clippy::indexing_slicing)]
mod forward;
#[deny(clippy::indexing_slicing)]
mod gradient;
pub mod limits;
#[deny(clippy::indexing_slicing)]
mod loss;
#[deny(clippy::indexing_slicing)]
mod model;
#[deny(clippy::indexing_slicing)]
mod output;
#[deny(clippy::indexing_slicing)]
mod product;
mod random;
#[deny(clippy::indexing_slicing)]
mod recipe;
#[deny(clippy::indexing_slicing)]
mod rounding;
mod rows;
#[deny(clippy::indexing_slicing)]
mod schedule;
mod score;
mod stream;
mod train;
mod trainer;
#[deny(clippy::indexing_slicing)]
mod update;

pub use adaptive::{AdaptiveSchedule, Stop};
pub use architecture::{Activation, Architecture, Loss, Task};
pub use curve::{Curve, EXP_BITS, ln, ln_table};
pub use error::{Divergence, Error, Quantity, Term};
pub use evaluate::{Evaluation, evaluate, loss, predict};
pub use file::ModelFileError;
pub use float::{FloatCheck, float32_suffices};
pub use forward::Network;
pub use gradient::{Gradient, LayerGradient};
pub use loss::ExactLoss;
pub use model::{Layer, Model};
pub use output::Forward;
pub use product::exact_product;
pub use random::shuffled;
pub use recipe::{Missed, Recipe};
pub use rows::{Labels, Rows};
pub use schedule::Schedule;
pub use score::{best_class, score_sum};
pub use train::{Outcome, Record, replay_epoch, resume, train};
pub use trainer::{Position, Remainders, Trainer};
pub use update::UpdateRule;
