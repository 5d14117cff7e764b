//! The defaults that are measured on the rows, and the recipe that gathers them all.

use std::ops::RangeInclusive;

use super::decay::{self, Choice};
use super::max_loss::{MaxLoss, max_loss};
use super::pilot::Pilot;
use super::rules::{self, LEARNING_RATE};
use crate::architecture::{Activation, Architecture};
use crate::error::Error;
use crate::evaluate::loss;
use crate::model::Model;
use crate::recipe::Recipe;
use crate::rows::{Labels, Rows};

/// A pilot has learnt something if its loss is at most this share of the constant's.
const LEARNT: f64 = 0.99;

/// Every default at once, for a network on these rows.
pub fn recipe(architecture: Architecture, rows: &Rows, seed: u64) -> Result<Recipe, Error> {
    let batch_size = rules::batch_size(rows.count());
    let mut recipe = Recipe {
        learning_rate: LEARNING_RATE,
        weight_decay: rules::weight_decay(&architecture, rows.count()),
        threshold: 0.0,
        max_loss: 0.0,
        batch_size,
        max_epochs: rules::max_epochs(rows.count(), batch_size),
        seed,
        architecture,
    };
    measure(&mut recipe, rows, 0.0..=f64::INFINITY, usize::MAX)?;
    Ok(Recipe { threshold: rules::threshold(&recipe, rows.count()), ..recipe })
}

/// Moves the recipe's weight decay to the best of `decays`, and sets a max loss that it can meet in `steps` steps.
#[doc(hidden)]
pub fn measure(
    recipe: &mut Recipe,
    rows: &Rows,
    decays: RangeInclusive<f64>,
    steps: usize,
) -> Result<MaxLoss, Error> {
    let mut found = max_loss(&recipe.architecture, rows)?;
    // A long table has little decay, and a plain signal is then sure to be found.
    let is_plain = rows.count() >= rules::LONG && found.linear <= 0.75 * found.constant;
    if let Some(pilot) = (!is_plain).then(|| Pilot::new(&recipe.architecture, rows, steps)).flatten() {
        let share = if pilot.can_rank() { share_of_decay(rows.labels()) } else { 1.0 };
        let first = (share * recipe.weight_decay).max(*decays.start());
        let Choice { weight_decay, reached } = decay::choose(&pilot, first, &decays, found.constant);
        recipe.weight_decay = weight_decay;
        found.bound = bound(recipe, rows, found, reached)?;
    }
    recipe.max_loss = found.bound;
    Ok(found)
}

/// The share of the rule's decay to search from: less than all if under a tenth of the rows lie outside one class.
///
/// Only those rows pull against the decay, and a pilot meets them too seldom to show that less of it would be better.
fn share_of_decay(labels: &Labels) -> f64 {
    let Labels::Classes(classes) = labels else { return 1.0 };
    let mut sorted = classes.clone();
    sorted.sort_unstable();
    let commonest = sorted.chunk_by(u32::eq).map(<[u32]>::len).max().unwrap_or(0);
    (10.0 * (sorted.len() - commonest) as f64 / sorted.len() as f64).clamp(1.0 / 16.0, 1.0)
}

/// The linear model's bound, if it leaves room above what a pilot `reached` and refuses W0. Or else one that does.
fn bound(recipe: &Recipe, rows: &Rows, found: MaxLoss, reached: f64) -> Result<f64, Error> {
    let MaxLoss { linear, constant, bound } = found;
    if reached.is_infinite() {
        return Ok(bound);
    }
    if reached > LEARNT * constant {
        // If the fault is the recipe's and not the table's, a constant must still fail.
        let can_learn = linear.min(by_default_network(&recipe.architecture, rows)) <= 0.95 * constant;
        let (low, high) = if can_learn { (0.93, 0.97) } else { (1.05, 1.15) };
        return Ok(roundest(low * constant, high * constant));
    }
    // With few inputs, random weights can beat a constant by luck.
    let untrained = loss(&Model::from_seed(&recipe.architecture, recipe.seed)?, rows);
    let untrained = untrained.map(|loss| loss.to_f64()).ok().filter(|&loss| reached <= LEARNT * loss);
    let refused = untrained.map_or(constant, |loss| loss.min(constant));
    let way = |share: f64| reached + share * (refused - reached);
    Ok(if (way(1.0 / 3.0)..refused).contains(&bound) {
        bound
    } else {
        roundest(way(1.0 / 3.0), way(2.0 / 3.0))
    })
}

/// The loss of a pilot that none of the owner's choices holds back.
fn by_default_network(architecture: &Architecture, rows: &Rows) -> f64 {
    let hidden = rules::hidden(rows.count(), architecture.inputs, architecture.outputs);
    let network = Architecture { hidden, activation: Activation::Relu, ..architecture.clone() };
    let decay = rules::weight_decay(&network, rows.count());
    Pilot::new(&network, rows, usize::MAX).map_or(0.0, |pilot| pilot.fitted(decay))
}

/// A number between the two with the fewest digits, so that it says little about the rows.
fn roundest(low: f64, high: f64) -> f64 {
    let middle = (low + high) / 2.0;
    let mut rounded = (0..16).filter_map(|digits| format!("{middle:.digits$e}").parse().ok());
    rounded.find(|value| (low..=high).contains(value)).unwrap_or(middle)
}
