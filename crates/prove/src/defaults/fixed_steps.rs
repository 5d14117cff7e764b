//! The defaults of a training whose every step is proved, where they differ from the others.

use veridl_dnn::{Architecture, Form, Loss, Rows, Task, nearest_power_of_two};

use super::magnitudes::{Magnitudes, unit_of_loss};
use super::rules::LEARNING_RATE;
use super::series::Series;

/// M.
pub const MOMENTUM: f64 = 0.875;
/// θ for classes or a scaled label. It asks nothing: a server without a choice cannot be blamed for the gap.
pub const THRESHOLD: f64 = veridl_verify::Training::LOOSE_THRESHOLD;
/// The least epochs.
pub(super) const EPOCHS: usize = 5;
/// The steps for classes, whose scores gain little from more.
const CLASS_STEPS: usize = 2000;
/// The least steps of a regression, whose error goes on falling for longer, and the most that a long table gets.
/// Past those, the proof's cost grows much faster than the score.
const REGRESSION_STEPS: (usize, usize) = (4000, 12_000);
/// The epochs that a regression gets between those limits. More rows can teach a finer curve, which takes more steps.
const REGRESSION_EPOCHS: usize = 100;
/// The most that the peak times the rows' stiffness may be. On tables of sparse categories, and of min-max scaled
/// numbers near their top, units began to die at three times this.
const STIFF_STEP: f64 = 0.5;

/// θ for these rows: [`THRESHOLD`], times a power of ten if a regression's label was not scaled.
pub fn threshold(rows: &Rows) -> f64 {
    THRESHOLD * unit_of_loss(rows.labels())
}

/// Rows per step.
pub fn batch_size(rows: usize) -> usize {
    nearest_power_of_two(rows / 10).clamp(16, 64)
}

/// Enough for the steps that the task needs, and at least five.
pub fn epochs(task: Task, rows: usize, batch_size: usize) -> usize {
    let batches = rows.div_ceil(batch_size.max(1)).max(1);
    let steps = match task {
        Task::Classify => CLASS_STEPS,
        Task::Regress => {
            batches.saturating_mul(REGRESSION_EPOCHS).clamp(REGRESSION_STEPS.0, REGRESSION_STEPS.1)
        }
    };
    steps.div_ceil(batches).max(EPOCHS)
}

/// The peak of the rate: 0.1, or less for a network and rows whose steps could overshoot.
///
/// No step can be taken back, so this allows for inputs that are all nearly one column. The loss then curves about
/// as many times more sharply as there are inputs, and a small batch adds its noise to that.
pub fn learning_rate(architecture: &Architecture, rows: &Rows, batch_size: usize) -> f64 {
    let (Architecture { activation, task, loss, .. }, network) = (architecture, architecture.network());
    let (batch, last) = (batch_size as f64, (network.depth() > 1).then_some(network.output.inputs as f64));
    let Magnitudes { inputs, stiffness, .. } = Magnitudes::seen_by(architecture, rows);
    let has_convolution = architecture.convolutions.is_some();
    let gentle = (batch.min(64.0) / 16.0 / inputs).sqrt();
    let share = match (task, loss, last) {
        // A regression's error has no bound. Without hidden units nothing gives way under it.
        (Task::Regress, _, None) => 1.0 / inputs,
        (Task::Regress, _, Some(units)) => match activation.form() {
            // ReLUs give way by falling silent.
            Form::Rectifier if !has_convolution => gentle,
            // Bounded units leave mostly the output layer to overshoot. So do a filter's, which cannot fall silent one
            // by one.
            Form::Rectifier | Form::Tabulated { .. } => (16.0 / units).min(gentle),
        },
        (Task::Classify, Loss::CrossEntropy, _) => (batch / 4.0 / inputs).sqrt(),
        // The error signal of `mse` is smaller, and fades as the softmax saturates.
        (Task::Classify, Loss::Mse, _) if has_convolution => (4.0 * batch / inputs).sqrt(),
        (Task::Classify, Loss::Mse, _) => 1.0,
    };
    Series::COARSE.nearest((LEARNING_RATE * share.min(1.0)).min(STIFF_STEP / stiffness))
}
