//! What a proof has shown, for a reader who knows no cryptography. No verdict depends on it.

use std::fmt;

use crate::scheme::Claim;
use crate::score::TestScore;
use crate::test_terms::Metric;
use crate::verdict::{Losses, Verdict};
use crate::words::{
    NO_QUALITY, count, epochs_and_steps, network, number, proves_no_quality, threshold_matters,
};

/// The facts that a proof has shown, and its limits. It displays as `verify` prints it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Certificate {
    /// Each fact's heading, and its lines. The wording may change.
    pub facts: Vec<(&'static str, Vec<String>)>,
    /// What the proof does not show, in one sentence.
    pub not_shown: &'static str,
}

impl Verdict {
    /// What the proof shows, if it holds. The model may still miss the terms: ask [`is_accepted`](Self::is_accepted).
    pub fn certificate(&self) -> Option<Certificate> {
        let terms = self.is_proved.then_some(&self.terms)?;
        let key = format!("key {}; compare it with the id that the owner gave you", self.key_id);
        let job = format!("{}, for the claim {}, with scheme {}", terms.job_id, terms.claim(), terms.scheme);
        let mut facts = vec![("Signed by", vec![key]), ("Job", vec![job])];
        facts.extend([("Training", self.training()), ("Model", self.model())]);
        facts.extend(self.test.map(|test| ("Score", self.score(test))));
        facts
            .extend(self.losses.zip(self.max_loss).map(|(losses, bound)| ("Loss", self.loss(losses, bound))));
        facts.extend(proves_no_quality(terms).then(|| ("Quality", vec![NO_QUALITY.into()])));
        if terms.scheme.reveals_rows() {
            facts.push(("Proof", vec!["holds the rows: whoever has it can recover every cell".into()]));
        }
        let not_shown = match (terms.claim(), self.test) {
            (_, Some(_)) => {
                "The proof does not show that the rows are true, or that the owner did not choose the test rows with \
                 the result in view or copy them from the training rows."
            }
            (Claim::Training, None) => {
                "The proof does not show that the rows are true, or how the model does on other rows."
            }
            (Claim::Convergence, None) => {
                "The proof does not show that the rows are true, how the model does on other rows, or how it was trained: \
                 the server may have stopped early, or planted a backdoor."
            }
        };
        Some(Certificate { facts, not_shown })
    }

    fn training(&self) -> Vec<String> {
        let rows = count(self.terms.rows, "signed row");
        let Some(length) = epochs_and_steps(&self.terms) else {
            return vec![format!("not proved, only its result on {rows}")];
        };
        let start = if self.terms.initial_weights.is_some() { "the owner's" } else { "the seed's" };
        let mut lines = vec![format!("{length} on {rows}, from {start} first weights; every step is proved")];
        if self.terms.initial_weights.is_some() && self.test.is_some() {
            lines.push(
                "what those first weights were learnt from is not shown, and may be the test rows".into(),
            );
        }
        lines
    }

    fn model(&self) -> Vec<String> {
        let (network, hash) = (network(&self.terms.recipe.architecture), self.model_hash.to_string());
        let Some(commitment) = self.model_commitment else {
            return vec![format!("a {network}, in the file with SHA-256"), hash];
        };
        let heading = format!("a {network}, whose weights are private. Their commitment is");
        let mut lines = vec![heading, commitment.to_string()];
        lines.extend(match self.has_model {
            true => vec!["The given file holds those weights. Its SHA-256 is".into(), hash],
            false => {
                vec!["No model file was checked. Whoever gets one can check it against this proof.".into()]
            }
        });
        lines
    }

    fn score(&self, test: TestScore) -> Vec<String> {
        let mut lines = vec![format!("{test}, signed apart from the training rows")];
        // Rounded outwards, so that the interval is never narrower than it is.
        let outwards = |[low, high]: [f64; 2]| [(low * 1e4).floor() / 1e4, (high * 1e4).ceil() / 1e4];
        lines.extend(test.interval().map(outwards).map(|[low, high]| {
            format!("95% interval {low:.4} to {high:.4}, if the test rows are a random sample")
        }));
        if test.metric == Metric::R2 {
            lines.push("the errors are proved; the labels' variance, which R² compares them with, is the owner's word".into());
        }
        let logarithmic = test.units.logarithmic.then_some("on a logarithmic scale (asinh)");
        let clipped = test.units.clipped.then_some("with extreme values cut back");
        let changes: Vec<_> = logarithmic.into_iter().chain(clipped).collect();
        if !changes.is_empty() {
            lines.push(format!("in the units in which the label is learnt: {}", changes.join(", and ")));
        }
        let whose =
            if test.min_score == self.terms.test().and_then(|test| test.min_score) { "the" } else { "your" };
        lines.extend(test.min_score.map(|least| format!("{whose} least score is {least}")));
        lines
    }

    fn loss(&self, losses: Losses, max_loss: f64) -> Vec<String> {
        let recipe = &self.terms.recipe;
        let whose = if max_loss < recipe.max_loss { "your" } else { "the" };
        let [e1, max_loss, gap, threshold] =
            [losses.e1.to_f64(), max_loss, losses.gap().to_f64(), recipe.threshold].map(number);
        let loss = recipe.architecture.loss;
        let mut lines = vec![format!("{e1} ({loss}) on the training rows; {whose} max loss is {max_loss}")];
        if threshold_matters(&self.terms) {
            lines.push(format!(
                "one more step on all of them changes it by {gap}; the threshold is {threshold}"
            ));
        }
        lines
    }
}

impl fmt::Display for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.facts.iter().map(|(heading, _)| heading.len()).max().unwrap_or(0);
        for (heading, lines) in &self.facts {
            for (line, heading) in lines.iter().zip([*heading].into_iter().chain(std::iter::repeat(""))) {
                writeln!(f, "  {heading:width$}  {line}")?;
            }
        }
        f.write_str(self.not_shown)
    }
}
