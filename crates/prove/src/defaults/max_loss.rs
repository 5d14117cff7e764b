//! The default max loss, from what a constant answer and a linear model achieve.

use ndarray::{Array1, Array2};
use veridl_dnn::{Architecture, Epoch, Error, Labels, Loss, Model, Rows, Tensors, batch_order, loss};

use super::series::{Series, between};

/// The linear model is fitted in this many rounds, each of which is kept only if it lowers the loss.
const ROUNDS: usize = 4;
/// Steps in a round.
const ROUND_STEPS: usize = 100;
/// Rounds that may be thrown away in search of a step size, each dividing it by 4.
const RETRIES: usize = 16;
/// A loss is well under the constant's at this share of it.
pub(super) const WELL_UNDER: f64 = 0.95;
/// The room between a pilot's loss and the bound, as a share of the way to a loss that must fail. The second is for
/// when the first leaves no fixed value in between.
pub(super) const ROOM: [f64; 2] = [1.0 / 3.0, 1.0 / 10.0];

/// The default max loss and the two losses that it comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MaxLoss {
    /// The loss of a briefly fitted linear model; at most `constant`.
    pub linear: f64,
    /// The loss of the best constant answer.
    pub constant: f64,
    /// A quarter of the way from `linear` to `constant`, rounded up to one of a few fixed values, but under
    /// 0.95 × `constant`. A training of the network may move it. It is above `constant` only if too little was found
    /// to learn for one of those values to lie between.
    pub bound: f64,
}

impl MaxLoss {
    /// Whether a brief training of the network moved the bound from where the two losses put it.
    pub fn is_moved(&self) -> bool {
        self.bound != bound(self.linear, self.constant)
    }
}

/// The max loss that a linear model gives these rows. It depends on the task and the loss, but not on the hidden layers.
pub fn max_loss(architecture: &Architecture, rows: &Rows) -> Result<MaxLoss, Error> {
    let architecture = Architecture { hidden: Vec::new(), ..architecture.clone() };
    architecture.validate()?;
    rows.check_fit(&architecture)?;
    let (constant, bias) = best_constant(&architecture, rows.labels());
    if constant <= 0.0 {
        return Err(Error::Invalid("every row has the same label, so there is nothing to learn".into()));
    }
    let weight = Array2::zeros((architecture.outputs, architecture.inputs));
    let bias = bias.into_iter().map(|bias| Model::GRID.encode(bias.clamp(-127.0, 127.0)).unwrap_or(0));
    let start = Model::new(&architecture, vec![Tensors { weight, bias: Array1::from_iter(bias) }])?;
    let linear = fit(start, rows)?.min(constant);
    Ok(MaxLoss { linear, constant, bound: bound(linear, constant) })
}

fn bound(linear: f64, constant: f64) -> f64 {
    let target = linear + (constant - linear) / 4.0;
    between(target, WELL_UNDER * constant).unwrap_or_else(|| Series::FINE.below(WELL_UNDER * constant))
}

/// The loss of the best constant answer, on rows that fit the architecture.
pub(super) fn constant_loss(architecture: &Architecture, rows: &Rows) -> f64 {
    best_constant(architecture, rows.labels()).0
}

/// The loss of the best constant answer, and the biases that give it.
fn best_constant(architecture: &Architecture, labels: &Labels) -> (f64, Vec<f64>) {
    let count = labels.len() as f64;
    match labels {
        Labels::Values(values) => {
            let sum: i128 = values.iter().map(|&value| i128::from(value)).sum();
            let scale = count * f64::from(Rows::GRID.one());
            (labels.spread() as f64 / (2.0 * scale * scale), vec![sum as f64 / scale])
        }
        Labels::Classes(classes) => {
            let mut counts = vec![0u32; architecture.outputs];
            classes.iter().for_each(|&class| counts[class as usize] += 1);
            let shares = counts.iter().map(|&rows| f64::from(rows) / count);
            let log = |share: f64| ln(share.max(0.5 / count));
            let term = |share: f64| match architecture.loss {
                Loss::Mse => share * (1.0 - share) / 2.0,
                Loss::CrossEntropy => -share * log(share),
            };
            (shares.clone().map(term).sum(), shares.map(log).collect())
        }
    }
}

/// ln x for x in (0, 1], as 2 atanh((x − 1) / (x + 1)) once x is doubled to above ½.
pub(super) fn ln(x: f64) -> f64 {
    if x <= 0.5 {
        return ln(2.0 * x) - std::f64::consts::LN_2;
    }
    let t = (x - 1.0) / (x + 1.0);
    2.0 * t * (0..18).rev().fold(0.0, |sum, k| sum * t * t + 1.0 / f64::from(2 * k + 1))
}

/// The loss over all rows after a few hundred steps from `model`.
fn fit(mut model: Model, rows: &Rows) -> Result<f64, Error> {
    let count = rows.count();
    let batch_size = count.min(100);
    let mut descent = Epoch { learning_rate: 0.25, weight_decay: 0.0, batch_size };
    let mut best = loss(&model, rows)?;
    let (mut kept, mut retries) = (0, 0);
    while kept < ROUNDS && retries < RETRIES {
        let order: Vec<usize> =
            batch_order(count, 0, kept).into_iter().cycle().take(ROUND_STEPS * batch_size).collect();
        match descent.run(&model, rows, &order).and_then(|next| Ok((loss(&next, rows)?, next))) {
            Ok((loss, next)) if loss.sum() < best.sum() => (best, model, kept) = (loss, next, kept + 1),
            Ok(_) | Err(Error::Diverged(_)) => {
                (descent.learning_rate, retries) = (descent.learning_rate / 4.0, retries + 1)
            }
            Err(invalid) => return Err(invalid),
        }
    }
    Ok(best.to_f64())
}
