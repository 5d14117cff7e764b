//! The figures of the float check, and their limits.

use ndarray::Array2;
use veridl_dnn::{CHUNK_ROWS, Error, Labels, Model, Rows};

use super::estimate::estimate;
use super::network::{FloatNetwork, TOLERANCE};
use super::pass::Seen;

/// The bound is the worst case, and lies far above the errors that occur.
const BOUND_LIMIT: f64 = 0.1;
/// The estimate takes every unit for open, and so overrates the saturated networks that a high learning rate leaves.
const ESTIMATE_LIMIT: f64 = 0.25;
/// Depth, width and large inputs cost precision whoever trains, so a limit is raised to a multiple of W0's figure.
/// Training may grow a figure by this for each layer…
const GROWTH: f64 = 4.0;
/// …but the estimate by no more than this in all, since in a deep network the bound says nothing.
const MOST_ESTIMATE_GROWTH: f64 = 1024.0;

/// How far the float32 network that other software runs can be from the integer one that is proved.
///
/// An error is that of a probability, or of a regression's value as a share of the labels' root mean square, or of
/// 1 if that is more.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FloatCheck {
    /// E1.
    pub integers: f64,
    /// The loss in floats, with the weights rounded to float32.
    pub floats: f64,
    /// The largest error of that network on a row of the job.
    pub difference: f64,
    /// The most that float32 sums, in any order, can add to the error on a row of the job.
    pub bound: f64,
    /// The error to be feared on other rows, from the sizes of the weights and activations. It is no bound.
    pub estimate: f64,
    /// The layer, from 0, whose rounding is most likely to blame.
    pub layer: usize,
    bound_limit: f64,
    estimate_limit: f64,
}

impl FloatCheck {
    /// Checks a model on the rows that it was trained on from the weights `start`.
    pub fn on_rows(model: &Model, start: &Model, rows: &Rows) -> Result<Self, Error> {
        let integers = veridl_dnn::loss(model, rows)?.to_f64();
        rows.check_fit(start.architecture())?;
        let label_size = match rows.labels() {
            Labels::Classes(_) => 1.0,
            Labels::Values(values) => {
                let squares = values.iter().map(|&value| Rows::GRID.decode(value).powi(2));
                (squares.sum::<f64>() / rows.count() as f64).sqrt()
            }
        };
        let figures = |model, exact: Option<&Array2<i32>>, count: usize| {
            let network = FloatNetwork::new(model, label_size);
            let seen = Seen::of(&network, exact, rows, count);
            Self { integers, floats: seen.loss_sum / count as f64, ..Self::of(&network, &seen) }
        };
        let check = figures(model, Some(&veridl_dnn::predict(model, rows.inputs())?), rows.count());
        if check.passed() {
            return Ok(check);
        }
        // W0's bound on a few rows is no more than on all, and often raises the limit enough to spare a second pass.
        let few = Self { estimate: 0.0, ..figures(start, None, rows.count().min(CHUNK_ROWS)) };
        let check = check.beside(few, model);
        Ok(if check.passed() { check } else { check.beside(figures(start, None, rows.count()), model) })
    }

    /// The estimate alone, for inputs of an ordinary size. All that takes rows is zero.
    pub fn without_rows(model: &Model, label_size: f64) -> Result<Self, Error> {
        let figures = |model| {
            let network = FloatNetwork::new(model, label_size);
            Self::of(&network, &Seen::nothing(&network))
        };
        Ok(figures(model).beside(figures(&Model::from_seed(model.architecture(), 0)?), model))
    }

    fn of(network: &FloatNetwork, seen: &Seen) -> Self {
        let (estimate, layer) = estimate(network, seen);
        Self {
            integers: 0.0,
            floats: 0.0,
            difference: seen.difference,
            bound: seen.bound,
            estimate,
            layer,
            bound_limit: BOUND_LIMIT,
            estimate_limit: ESTIMATE_LIMIT,
        }
    }

    /// With the limits that the first weights' own figures call for.
    fn beside(self, start: Self, model: &Model) -> Self {
        let growth = GROWTH.powi(model.layers().len() as i32);
        Self {
            bound_limit: BOUND_LIMIT.max(start.bound * growth),
            estimate_limit: ESTIMATE_LIMIT.max(start.estimate * growth.min(MOST_ESTIMATE_GROWTH)),
            ..self
        }
    }

    /// Whether every figure is within its limit.
    pub fn passed(self) -> bool {
        self.flaw().is_none()
    }

    /// Why the check failed, in words that name the layer; `None` if it passed.
    pub fn flaw(self) -> Option<String> {
        let figures = [
            (self.difference, TOLERANCE, "changes its answer on a row of the job by"),
            (self.bound, self.bound_limit, "could, by the order of its sums, change an answer by"),
            (self.estimate, self.estimate_limit, "could change its answer on a new row by"),
            ((self.floats - self.integers).abs(), 1e-3 + 0.01 * self.integers, "changes its loss by"),
        ];
        let (figure, limit, what) =
            figures.into_iter().find(|&(figure, limit, _)| figure.is_nan() || figure > limit)?;
        Some(format!(
            "running it in floats {what} {figure:.1e}, where {limit:.1e} is allowed. Its weights point to rounding \
             in layer {} (layers.{})",
            self.layer + 1,
            self.layer,
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: FloatCheck = FloatCheck {
        integers: 0.0,
        floats: 0.0,
        difference: 0.0,
        bound: 0.0,
        estimate: 0.0,
        layer: 0,
        bound_limit: BOUND_LIMIT,
        estimate_limit: ESTIMATE_LIMIT,
    };

    #[test]
    fn each_figure_has_its_documented_limit() {
        type Set = fn(f64) -> FloatCheck;
        let figures: [(Set, f64); 5] = [
            (|difference| FloatCheck { difference, ..CLEAN }, 0.01),
            (|bound| FloatCheck { bound, ..CLEAN }, 0.1),
            (|estimate| FloatCheck { estimate, ..CLEAN }, 0.25),
            (|floats| FloatCheck { floats, ..CLEAN }, 0.001),
            (|less| FloatCheck { integers: 2.0, floats: 2.0 - less, ..CLEAN }, 0.021),
        ];
        for (with, limit) in figures {
            assert!(with(0.99 * limit).passed() && !with(1.01 * limit).passed() && !with(f64::NAN).passed());
        }
    }
}
