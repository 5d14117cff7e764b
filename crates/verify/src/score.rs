//! A model's score on the test rows, from the exact sum that a proof shows.

use std::fmt;

use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::term_fields::TermFields;
use crate::test_terms::{Metric, TestTerms, Units};
use crate::words::{count, grouped};

/// The point of the standard normal distribution that leaves 2.5% above it.
const Z_95: f64 = 1.959_963_984_540_054;

/// A score on the signed test rows. It serializes as the field `test` of `verify --json`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TestScore {
    /// The number of test rows.
    pub rows: usize,
    /// What the score measures.
    pub metric: Metric,
    /// The accuracy, or R².
    pub score: f64,
    /// The least score that was applied: the signed one, or the verifier's if that is higher.
    pub min_score: Option<f64>,
    /// For an accuracy, the rows that the model answers rightly.
    pub correct: Option<usize>,
    /// For R², what the label is scored in.
    pub units: Units,
}

impl TermFields {
    /// The score for [`veridl_dnn::score_sum`] on these terms' test rows, if they have any.
    pub fn score(&self, sum: u128) -> Option<TestScore> {
        let TestTerms { rows, min_score, units, spread } = self.test()?;
        let metric = Metric::of(self.recipe.architecture.task);
        let (score, correct) = match metric {
            Metric::Accuracy => (sum as f64 / rows as f64, usize::try_from(sum).ok()),
            Metric::R2 => (1.0 - sum as f64 * rows as f64 / spread as f64, None),
        };
        Some(TestScore { rows, metric, score, min_score, correct, units })
    }
}

impl TestScore {
    /// The least score, if this one is under it.
    ///
    /// The two floats are compared, which every CPU rounds alike. In exact fractions 9 of 10 rows would miss the float
    /// nearest to 0.9.
    pub fn missed(&self) -> Option<f64> {
        self.min_score.filter(|&least| self.score < least || least.is_nan())
    }

    /// A sentence that says how the score misses the least score, if it does.
    pub fn shortfall(&self) -> Option<String> {
        let least = self.missed()?;
        // The fewest decimals that show the miss.
        let shown = (4..17).map(|decimals| format!("{:.decimals$}", self.score));
        let mut shown = shown.filter(|score| score.parse().is_ok_and(|score: f64| score < least));
        let (score, rows) = (shown.next().unwrap_or(self.score.to_string()), count(self.rows, "test row"));
        Some(format!("the {} of {score} on {rows} is under the least score of {least}", self.metric))
    }

    /// Applies a verifier's own least score, if it is higher. One that is not a number is kept, and no score meets it.
    pub(crate) fn asking(self, least: Option<f64>) -> Self {
        let higher =
            least.filter(|&least| self.min_score.is_none_or(|signed| least > signed) || least.is_nan());
        Self { min_score: higher.or(self.min_score), ..self }
    }

    /// For an accuracy, Wilson's 95% interval. It holds if the test rows were drawn independently from the rows that
    /// the model will meet, which no proof shows.
    pub fn interval(&self) -> Option<[f64; 2]> {
        let (correct, rows, z2) = (self.correct? as f64, self.rows as f64, Z_95 * Z_95);
        let reach = Z_95 * (correct * (rows - correct) / rows + z2 / 4.0).sqrt();
        let [low, high] = [-reach, reach].map(|reach| (correct + z2 / 2.0 + reach) / (rows + z2));
        // With all rows right or none, rounding could leave the score itself outside.
        Some([low.max(0.0).min(self.score), high.min(1.0).max(self.score)])
    }
}

/// `accuracy 0.9667 (116 of 120 test rows)`, or `R² 0.8712 (80 test rows)`.
impl fmt::Display for TestScore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let correct = self.correct.map(|correct| format!("{} of ", grouped(correct))).unwrap_or_default();
        write!(f, "{} {:.4} ({correct}{})", self.metric, self.score, count(self.rows, "test row"))
    }
}

impl Serialize for TestScore {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("rows", &self.rows)?;
        map.serialize_entry("metric", &self.metric)?;
        map.serialize_entry("score", &self.score)?;
        map.serialize_entry("min_score", &self.min_score)?;
        map.serialize_entry("correct", &self.correct)?;
        map.serialize_entry("interval", &self.interval())?;
        map.serialize_entry("units", &(self.metric == Metric::R2).then_some(self.units))?;
        map.end()
    }
}
