//! The last word on the defaults: the job is rehearsed, and they are moved until it works. Or else it is refused.

use veridl_dnn::{Divergence, Error, Recipe, evaluate};

use super::magnitudes::Magnitudes;
use super::max_loss::{MaxLoss, constant_loss};
use super::measured::{LEARNT, PLAIN};
use super::rehearsal::{End, Start};
use super::series::{Series, between};

/// The most rates that are tried. The last is under a thousandth of the first.
const TRIES: usize = 10;
/// Lower rates that may gain nothing before the search ends. Units that die at one rate often die at half of it too.
const PATIENCE: usize = 3;
/// A lower rate has gained if its loss is under this share of the best so far.
const GAIN: f64 = 0.95;
/// A model with this many times a constant's loss has not merely found nothing to learn.
const FAR_WORSE: f64 = 2.0;
/// A rate whose step rounds to nothing.
const STANDSTILL: f64 = f64::MIN_POSITIVE;

/// The terms that the owner left to their defaults. A trial changes no others.
#[derive(Debug)]
pub struct Open<'a> {
    /// Whether the rate may be lowered.
    pub learning_rate: bool,
    /// Whether the decay may be lowered.
    pub weight_decay: bool,
    /// Whether the threshold is the default, which the job must then meet.
    pub threshold: bool,
    /// Where the max loss came from, if it is the default. Its bound follows the recipe's.
    pub max_loss: Option<&'a mut MaxLoss>,
}

/// Why a job would end with no model that meets its terms.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("{fault}{}", if *is_unscaled { ". The rows hold large numbers that are not scaled" } else { "" })]
#[non_exhaustive]
pub struct Untrainable {
    /// What the trial met.
    pub fault: TrialFault,
    /// Whether an input, or a regression's label, is larger than scaling would have left it.
    pub is_unscaled: bool,
}

/// What a trial met.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TrialFault {
    /// A value is out of range before any step, so no rate can help.
    #[error("with the first weights, before any step, {0}")]
    OutOfRange(Divergence),
    /// A value leaves its range under the owner's rate, or under the lowest default.
    #[error("a trial of the training diverged at a learning rate of {learning_rate}: {cause}")]
    Diverged {
        /// That rate.
        learning_rate: f64,
        /// The value.
        cause: Divergence,
    },
    /// The model is about as bad as a constant answer or worse, and the fault seems not to be the label's.
    #[error("a trial of the training did not clearly beat a constant answer")]
    NotLearnt,
    /// One more step changes the loss by more than the default threshold.
    #[error("in a trial of the training, the loss did not settle")]
    NotSettled,
}

/// Rehearses the job, and moves the `open` terms of a valid recipe until it works.
///
/// The outer error is for arguments that do not fit each other. A job may still miss a max loss or a threshold that
/// the owner set.
pub fn try_out(recipe: &mut Recipe, start: Start, open: Open) -> Result<Result<(), Untrainable>, Error> {
    recipe.validate(start.rows.count())?;
    start.rows.check_fit(&recipe.architecture)?;
    let is_unscaled = Magnitudes::seen_by(&recipe.architecture, start.rows).is_unscaled;
    let trial = Trial { start, constant: constant_loss(&recipe.architecture, start.rows), is_unscaled };
    let outcome = trial.search(recipe, &open)?.and_then(|end| match end {
        // A shorter job's end counts only where the rules cannot be trusted.
        Some(end) if end.is_exact || is_unscaled => trial.judge(recipe, end, open),
        _ => Ok(()),
    });
    Ok(outcome.map_err(|fault| Untrainable { fault, is_unscaled }))
}

struct Trial<'a> {
    start: Start<'a>,
    /// The loss of the best constant answer.
    constant: f64,
    is_unscaled: bool,
}

impl Trial<'_> {
    /// Leaves the best of the rates in `recipe`, and gives the end of its rehearsal.
    fn search(&self, recipe: &mut Recipe, open: &Open) -> Result<Result<Option<End>, TrialFault>, Error> {
        // On scaled rows, the trainer of `convergence` lowers its own step well enough. There the owner's rate is
        // refused only for the job's own steps, since a shorter schedule warms up more steeply.
        let needs_outlook = self.is_unscaled || (open.learning_rate && self.start.momentum.is_some());
        let (mut tried, mut best, mut idle) = (recipe.clone(), None::<End>, 0);
        for tries_left in (0..if open.learning_rate { TRIES } else { 1 }).rev() {
            match self.start.rehearse(&tried, needs_outlook) {
                Ok(None) => {
                    *recipe = tried;
                    return Ok(Ok(None));
                }
                Ok(Some(end)) if best.is_none_or(|best| is_better(end, best)) => {
                    (*recipe, best, idle) = (tried.clone(), Some(end), 0);
                }
                Ok(Some(_)) => idle += 1,
                Err(_) if best.is_some() => idle += 1,
                Err(Error::Diverged(cause) | Error::StepDiverged { cause, .. }) => {
                    if let Some(cause) = self.out_of_range(&tried, cause) {
                        return Ok(Err(TrialFault::OutOfRange(without_row(cause))));
                    }
                    if tries_left == 0 {
                        let (learning_rate, cause) = (tried.learning_rate, without_row(cause));
                        return Ok(Err(TrialFault::Diverged { learning_rate, cause }));
                    }
                }
                Err(invalid) => return Err(invalid),
            }
            if best.is_some_and(|best| self.is_enough(recipe, best, idle)) {
                break;
            }
            tried.learning_rate = halved(tried.learning_rate);
            // Too much decay leaves a constant too. It stays if the terms ask for no more than that.
            let is_stuck = best.is_some_and(|best| !self.has_learnt(best)) && recipe.max_loss < self.constant;
            if is_stuck && open.weight_decay {
                tried.weight_decay = halved(tried.weight_decay);
            }
        }
        Ok(Ok(best))
    }

    /// Whether to try no lower rate, after `idle` of them have gained nothing on `best`.
    fn is_enough(&self, recipe: &Recipe, best: End, idle: usize) -> bool {
        if !(self.has_learnt(best) && best.is_settled) {
            return idle >= PATIENCE;
        }
        // On unscaled rows, the highest rate that works may still have silenced most of the units.
        let is_low_enough = !self.start.has_losses || best.loss <= recipe.max_loss;
        idle > 0 || (is_low_enough && !self.is_unscaled)
    }

    fn has_learnt(&self, end: End) -> bool {
        end.loss <= LEARNT * self.constant
    }

    /// The value that W0 itself puts out of range, on the row that a rehearsal diverged on.
    fn out_of_range(&self, recipe: &Recipe, met: Divergence) -> Option<Divergence> {
        let row = self.start.rows.select(&[met.row?]);
        match evaluate(self.start.initial, &row, STANDSTILL, recipe.weight_decay) {
            Err(Error::Diverged(cause)) => Some(cause),
            _ => None,
        }
    }

    /// Holds the default threshold and max loss against the job's end, and moves a max loss that it misses.
    fn judge(&self, recipe: &mut Recipe, end: End, open: Open) -> Result<(), TrialFault> {
        if open.threshold && !end.is_settled {
            return Err(TrialFault::NotSettled);
        }
        let (Some(found), constant) = (open.max_loss, self.constant) else { return Ok(()) };
        // On unscaled rows, pilots that learnt nothing are no sign that there is nothing to learn.
        if end.loss < found.bound && (found.bound < constant || !self.is_unscaled) {
            return Ok(());
        }
        let may_be_noise =
            !self.is_unscaled && found.linear > PLAIN * constant && end.loss < FAR_WORSE * constant;
        let low = end.loss / LEARNT;
        found.bound = match between(low, constant) {
            Some(bound) => bound,
            None if may_be_noise => Series::MEDIUM.at_least(low.max(constant)),
            None => return Err(TrialFault::NotLearnt),
        };
        recipe.max_loss = found.bound;
        Ok(())
    }
}

fn is_better(end: End, best: End) -> bool {
    if end.is_settled == best.is_settled { end.loss < GAIN * best.loss } else { end.is_settled }
}

fn halved(term: f64) -> f64 {
    Series::COARSE.moved(term, -Series::DOUBLING)
}

/// The rows are shuffled by now, so a row's number would point the owner to the wrong line.
fn without_row(cause: Divergence) -> Divergence {
    Divergence { row: None, ..cause }
}
