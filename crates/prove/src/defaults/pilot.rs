//! Brief trainings on the owner's rows, in the trainer's own integers, with seeds that are not the job's.

use rayon::prelude::*;
use veridl_dnn::{Architecture, Loss, Model, Recipe, Rows, Schedule, loss, shuffled};

use super::max_loss::constant_loss;
use super::rehearsal::follow;
use super::{fixed_steps, rules};

/// A pilot takes a step for every two rows, within these limits.
const STEPS: (usize, usize) = (600, 2400);
/// The parts that the rows are cut into, of which one is held out at a time.
const FOLDS: usize = 4;
/// The most steps times parameters of one pilot.
const PILOT_WORK: usize = 1 << 27;
/// The same for all the folds of one weight decay.
const FOLDS_WORK: usize = 1 << 25;

/// A network, and how long to train it.
pub(super) struct Pilot<'a> {
    pub(super) architecture: Architecture,
    pub(super) rows: &'a Rows,
    /// The rows that it can read in that time, shuffled.
    sample: Vec<usize>,
    steps: usize,
    batch_size: usize,
    learning_rate: f64,
}

impl<'a> Pilot<'a> {
    /// A pilot for a job of at most `steps` steps, unless it would cost too much.
    pub(super) fn new(architecture: &Architecture, rows: &'a Rows, steps: usize) -> Option<Self> {
        // A wider layer fits at least as well, and wants about the same decay.
        let widest = architecture.outputs.max(64).next_power_of_two();
        let hidden = architecture.hidden.iter().map(|&units| units.min(widest)).collect();
        let architecture = Architecture { hidden, ..architecture.clone() };
        let steps = (rows.count() / 2).clamp(STEPS.0, STEPS.1).min(steps).max(1);
        (steps.saturating_mul(architecture.parameters()) <= PILOT_WORK).then(|| {
            let batch_size = fixed_steps::batch_size(rows.count()).min(32);
            let mut sample = shuffled(rows.count(), 0);
            sample.truncate(steps * batch_size);
            let learning_rate = fixed_steps::learning_rate(&architecture, rows, batch_size);
            Self { architecture, rows, sample, steps, batch_size, learning_rate }
        })
    }

    /// The loss on all rows after training with this decay. It is infinite if a value left its range.
    pub(super) fn fitted(&self, weight_decay: f64) -> f64 {
        let model = self.train(&self.sample, weight_decay, 0);
        model.and_then(|model| loss(&model, self.rows).ok()).map_or(f64::INFINITY, |loss| loss.to_f64())
    }

    /// Whether [`held_out`](Self::held_out) is cheap enough to repeat, and sees enough rows to rank decays by.
    pub(super) fn can_rank(&self) -> bool {
        let (count, folds) = (self.rows.count(), self.folds());
        (2 * FOLDS..rules::LONG).contains(&count) && (folds == FOLDS || folds * count / FOLDS >= 100)
    }

    /// The `mse` on rows that training with this decay did not see, as a share of the best constant answer's.
    ///
    /// It is `mse` whatever the job's loss, since a few confident mistakes would decide a cross-entropy.
    pub(super) fn held_out(&self, weight_decay: f64) -> f64 {
        let by_mse = Architecture { loss: Loss::Mse, ..self.architecture.clone() };
        let fold = |fold: usize| {
            let part = |held: bool| -> Vec<usize> {
                let places = self.sample.iter().enumerate();
                places.filter(|(place, _)| (place % FOLDS == fold) == held).map(|(_, &row)| row).collect()
            };
            let held = Some(part(true)).filter(|held| !held.is_empty())?;
            let model = self.train(&part(false), weight_decay, fold as u64)?;
            let model = Model::new(&by_mse, model.layers().to_vec()).ok()?;
            loss(&model, &self.rows.select(&held)).ok().map(|loss| loss.to_f64())
        };
        let losses: Vec<_> = (0..self.folds().max(1)).into_par_iter().map(fold).collect();
        let constant = losses.len() as f64 * constant_loss(&by_mse, self.rows);
        // Summed in order, so that the threads have no say in the rounding.
        losses.into_iter().sum::<Option<f64>>().map_or(f64::INFINITY, |sum| sum / constant)
    }

    /// How many of the folds are run.
    fn folds(&self) -> usize {
        let affordable = FOLDS_WORK / (self.steps * self.architecture.parameters());
        affordable.min(STEPS.1 / self.steps).min(FOLDS)
    }

    fn train(&self, chosen: &[usize], weight_decay: f64, seed: u64) -> Option<Model> {
        let rows = (!chosen.is_empty()).then(|| self.rows.select(chosen))?;
        let recipe = Recipe {
            architecture: self.architecture.clone(),
            learning_rate: self.learning_rate,
            weight_decay,
            threshold: 0.0,
            max_loss: 0.0,
            batch_size: self.batch_size,
            max_epochs: self.steps.div_ceil(rows.count().div_ceil(self.batch_size)),
            seed,
        };
        let schedule = Schedule::new(&recipe, rows.count(), fixed_steps::MOMENTUM).ok()?;
        let initial = Model::from_seed(&self.architecture, seed).ok()?;
        follow(&initial, &rows, schedule, schedule.steps()).ok()
    }
}
