//! The defaults that are measured on the rows.

use std::ops::RangeInclusive;

use veridl_dnn::{Activation, Architecture, Error, Model, Recipe, Rows, loss};

use super::decay::{self, Choice};
use super::max_loss::{MaxLoss, ROOM, WELL_UNDER, max_loss};
use super::pilot::Pilot;
use super::rules;
use super::series::{Series, between};

/// A training has learnt something if its loss is at most this share of the constant's.
pub(super) const LEARNT: f64 = 0.99;
/// The signal is plain if a linear model's loss is at most this share of the constant's.
pub(super) const PLAIN: f64 = 0.75;
/// A bound that asks for nothing is at least this many times the constant's loss, since a model only comes near that.
const ASKS_NOTHING: f64 = 1.05;

/// Moves the recipe's weight decay to the best of `decays`, and sets a max loss that it can meet in `steps` steps.
pub fn measure(
    recipe: &mut Recipe,
    rows: &Rows,
    decays: RangeInclusive<f64>,
    steps: usize,
) -> Result<MaxLoss, Error> {
    let mut found = max_loss(&recipe.architecture, rows)?;
    // A long table has little decay, and a plain signal is then sure to be found.
    let is_plain = rows.count() >= rules::LONG && found.linear <= PLAIN * found.constant;
    if let Some(pilot) = (!is_plain).then(|| Pilot::new(&recipe.architecture, rows, steps)).flatten() {
        let choice = decay::choose(&pilot, recipe.weight_decay, &decays, found.constant);
        recipe.weight_decay = choice.weight_decay;
        found.bound = bound(recipe, rows, found, choice)?;
    }
    recipe.max_loss = found.bound;
    Ok(found)
}

/// The linear model's bound, if it leaves room above what a pilot reached and refuses W0. Or else one that does.
fn bound(recipe: &Recipe, rows: &Rows, found: MaxLoss, choice: Choice) -> Result<f64, Error> {
    let (MaxLoss { linear, constant, bound }, Choice { reached, only_memorises, .. }) = (found, choice);
    if reached.is_infinite() {
        return Ok(bound);
    }
    let asks_nothing = Series::MEDIUM.at_least(ASKS_NOTHING * constant);
    // If the fault is the recipe's and not the table's, a constant must still fail.
    let can_learn = || linear.min(by_default_network(&recipe.architecture, rows)) <= WELL_UNDER * constant;
    if reached > LEARNT * constant {
        return Ok(if can_learn() { Series::FINE.below(WELL_UNDER * constant) } else { asks_nothing });
    }
    // A network gains a little on any noise, by heart.
    if only_memorises && reached > WELL_UNDER * constant && !can_learn() {
        return Ok(asks_nothing);
    }
    // With few inputs, random weights can beat a constant by luck.
    let untrained = loss(&Model::from_seed(&recipe.architecture, recipe.seed)?, rows);
    let untrained = untrained.map(|loss| loss.to_f64()).ok().filter(|&loss| reached <= LEARNT * loss);
    let refused = untrained.map_or(constant, |loss| loss.min(constant));
    let low = |room: f64| reached + room * (refused - reached);
    if (low(ROOM[0])..refused).contains(&bound) {
        return Ok(bound);
    }
    let under = |high: f64| ROOM.into_iter().find_map(|room| between(low(room), high));
    let demanding = between(low(ROOM[0]), refused.min(WELL_UNDER * constant));
    Ok(demanding.or_else(|| under(refused)).or_else(|| under(constant)).unwrap_or(asks_nothing))
}

/// The loss of a pilot that none of the owner's choices holds back.
fn by_default_network(architecture: &Architecture, rows: &Rows) -> f64 {
    let hidden = rules::hidden(rows.count(), architecture.inputs, architecture.outputs);
    let network = Architecture { hidden, activation: Activation::Relu, ..architecture.clone() };
    let decay = rules::weight_decay(&network, rows.count());
    Pilot::new(&network, rows, usize::MAX).map_or(0.0, |pilot| pilot.fitted(decay))
}
