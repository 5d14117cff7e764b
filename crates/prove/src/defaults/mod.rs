//! The terms that a job gets unless its owner sets them. `docs/training.md` gives the reasons and the scores.
//!
//! Each is a rule of the table's and the network's size, or comes from brief fits to the rows. Each gives the same
//! value on every machine, since floats meet only +, −, ×, ÷, square roots and parsing here.

mod decay;
pub mod fixed_steps;
mod magnitudes;
mod max_loss;
mod measured;
pub mod pictures;
mod pilot;
mod rehearsal;
mod rules;
mod series;
mod trial;

pub use max_loss::{MaxLoss, max_loss};
pub use measured::measure;
pub use rehearsal::Start;
pub use rules::{
    LEARNING_RATE, THRESHOLD, batch_size, hidden, learning_rate, max_epochs, threshold, weight_decay,
};
pub use trial::{Open, TrialFault, Untrainable, try_out};
