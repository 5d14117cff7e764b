//! Feedforward networks in exact integers, and their trainers, for VeriDL.
//!
//! A [`Network`] is the one description of the layers, and an [`UpdateRule`] that of a step. Every result is the same
//! on any CPU and with any number of threads, and a value that leaves its range is a [`Divergence`], never a clamp.
//! `docs/arithmetic.md` states each rule.
//!
//! [`evaluate`] gives the two losses that a proof is about. [`IntegerNetwork`] offers the same computation piece by
//! piece, on a chunk of rows.

#![forbid(unsafe_code)]
// A module is let off only if nothing that a server sends reaches it.
#![deny(clippy::indexing_slicing)]

#[allow(clippy::indexing_slicing)]
mod adaptive;
mod architecture;
mod curve;
mod descent;
#[allow(clippy::indexing_slicing)]
mod epoch;
mod error;
mod evaluate;
mod file;
mod integer;
pub mod limits;
mod loss;
mod model;
mod network;
mod random;
mod recipe;
#[allow(clippy::indexing_slicing)]
mod rows;
mod schedule;
mod score;
mod tensors;
mod train;
mod trainer;
mod update;

pub use adaptive::{AdaptiveSchedule, Stop};
pub use architecture::Architecture;
pub use curve::{CURVE_BITS, Curve, EXP_BITS, ln, ln_table};
pub use descent::Remainders;
pub use epoch::{Epoch, batch_order};
pub use error::{Divergence, Error, Quantity, Term};
pub use evaluate::{Evaluation, evaluate, loss, predict};
pub use file::ModelFileError;
pub use integer::gradient::Gradient;
pub use integer::network::IntegerNetwork;
pub use integer::output::Forward;
pub use integer::product::exact_product;
pub use integer::stream::CHUNK_ROWS;
pub use loss::ExactLoss;
pub use model::Model;
pub use network::{
    Activated, Activating, Activation, Backend, Backward, Convolution, Convolutions, Form, Head, Layers,
    Linear, Loss, Network, Parameter, ParameterKind, Pass, Shape, Task, sides,
};
pub use random::shuffled;
pub use recipe::{Missed, Recipe};
pub use rows::{Labels, Rows};
pub use schedule::{Schedule, nearest_power_of_two};
pub use score::{best_class, score_sum};
pub use tensors::Tensors;
pub use train::{Outcome, Record, replay_epoch, resume, train};
pub use trainer::{Position, Trainer};
pub use update::{UpdateEquation, UpdateRule};
