//! The largest jobs for which the arithmetic is defined.
//!
//! They keep every intermediate inside an `i128`. The largest are in a step's equation, where a gradient sum of
//! [so many bits](veridl_core::fixed::NumberFormat::gradient_sum_bits) meets a rate of at most `2^32`, and a weight a factor
//! of at most `2^85`. [`UpdateRule::fits`](crate::UpdateRule::fits) works that bound out for a format.

/// Rows in a table, and a batch's rows times the positions of any one layer: the terms of a gradient sum.
pub const MAX_ROWS: usize = 1 << 24;
/// Cells in a table, and the rows times the inputs and outputs of a job.
pub const MAX_CELLS: u64 = 1 << 32;
/// Classes of a classifier.
pub const MAX_CLASSES: usize = 1 << 10;
/// Inputs, and units in one layer. In a convolution, also the weights in one filter, and those on one channel.
pub const MAX_WIDTH: usize = 1 << 20;
/// Dense hidden layers.
pub const MAX_HIDDEN_LAYERS: usize = 256;
/// Convolutions.
pub const MAX_CONVOLUTIONS: usize = 32;
/// Sums in one pooling window.
pub const MAX_POOL: usize = 64;
/// Numbers that one convolution reads of a picture: the weights in a filter times the positions. A thread holds them all.
pub const MAX_READS: usize = 1 << 24;
/// Multiplications in one row's forward pass.
pub const MAX_MULTIPLICATIONS: u64 = 1 << 28;
/// Weights and biases together.
pub const MAX_PARAMETERS: usize = 1 << 26;
/// The learning rate η.
pub const MAX_LEARNING_RATE: f64 = 1024.0;
/// The weight decay λ.
pub const MAX_WEIGHT_DECAY: f64 = 1024.0;
/// The product ηλ: past 1, decay alone would flip the sign of every weight.
pub const MAX_DECAY_PER_STEP: f64 = 1.0;
/// Epochs in one run of the trainer.
pub const MAX_EPOCHS: usize = 1 << 24;
/// Steps in a training whose every step is proved.
pub const MAX_STEPS: usize = 1 << 22;
/// Steps times the batch size in such a training, so that 32 bits can count its rows.
pub const MAX_ROWS_READ: u64 = 1 << 31;
