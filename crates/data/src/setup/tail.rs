//! Tells a long tail from slips. A far value is real if its label lies where the other rows' trend puts it.

use super::sample::Span;
use crate::thresholds::TAIL_ERRORS;

/// The far values of an input that a regression's label follows, and their labels. Neither is to be cut.
#[derive(Clone, Copy)]
pub(super) struct Tail {
    pub values: Span,
    pub labels: Span,
}

/// `rows` are each an input's value and the label. Values outside `low` to `high` would be cut to those. Labels
/// outside `usual_labels` may be slips themselves, and have no say in the trend.
pub(super) fn find(rows: &[(f64, f64)], (low, high): Span, usual_labels: Span) -> Option<Tail> {
    let (mut body, far): (Vec<(f64, f64)>, Vec<_>) = rows.iter().partition(|(x, _)| (low..=high).contains(x));
    body.retain(|(_, y)| (usual_labels.0..=usual_labels.1).contains(y));
    let mean = |term: &dyn Fn(f64, f64) -> f64| {
        body.iter().map(|&(x, y)| term(x, y)).sum::<f64>() / body.len() as f64
    };
    let (mean_x, mean_y) = (mean(&|x, _| x), mean(&|_, y| y));
    let slope = mean(&|x, y| (x - mean_x) * (y - mean_y)) / mean(&|x, _| (x - mean_x).powi(2));
    let error = |x: f64, y: f64| (y - mean_y - slope * (x - mean_x)).abs();
    let usual = mean(&|x, y| error(x, y).powi(2)).sqrt();
    let is_followed =
        |&(x, y): &(f64, f64)| error(x.max(low).min(high), y) > (TAIL_ERRORS * usual).max(2.0 * error(x, y));
    far.into_iter()
        .filter(is_followed)
        .map(|(x, y)| Tail { values: (x, x), labels: (y, y) })
        .reduce(Tail::join)
}

impl Tail {
    pub fn join(self, other: Self) -> Self {
        let both = |a: Span, b: Span| (a.0.min(b.0), a.1.max(b.1));
        Self { values: both(self.values, other.values), labels: both(self.labels, other.labels) }
    }
}
