//! How many epochs to draw, and what a clean draw has shown.

/// The epochs to replay beyond those that every audit replays.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Sample {
    /// Every epoch. One faked epoch is enough for a backdoor, so nothing less rules one out.
    #[default]
    All,
    /// This many, at random.
    Count(usize),
    /// Enough to catch a server that faked the share `faked` of the epochs, with the probability `confidence`.
    /// Unless both lie strictly between 0 and 1, that is every epoch.
    #[allow(missing_docs)]
    Enough { confidence: f64, faked: f64 },
}

impl Sample {
    /// The probability of a catch, if only the share is given.
    pub const CONFIDENCE: f64 = 0.95;
    /// The share of faked epochs to catch, if only the probability is given.
    pub const FAKED: f64 = 0.1;

    /// The least k with `1 − (1 − faked)^k ≥ confidence`.
    pub(super) fn size(self) -> usize {
        let inside = |share: f64| share > 0.0 && share < 1.0;
        match self {
            Self::Count(count) => count,
            Self::Enough { confidence, faked } if inside(confidence) && inside(faked) => {
                ((-confidence).ln_1p() / (-faked).ln_1p()).ceil() as usize
            }
            _ => usize::MAX,
        }
    }
}

/// What an audit replayed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    /// The epochs of the training, T.
    pub epochs: usize,
    /// The epochs that were replayed, in order.
    pub replayed: Vec<usize>,
    /// How many of those were drawn at random, k. The others are replayed in every audit.
    pub sampled: usize,
}

impl Coverage {
    /// Whether every epoch was replayed, which leaves nothing to chance.
    pub fn is_complete(&self) -> bool {
        self.replayed.len() == self.epochs
    }

    /// The least probability that such an audit catches a server that faked this share of its trail's epochs.
    pub fn catches(&self, faked: f64) -> f64 {
        // Drawing without replacement, and only among the epochs left to chance, can only raise it.
        if self.is_complete() { 1.0 } else { 1.0 - (1.0 - faked).powf(self.sampled as f64) }
    }

    /// The probability that it catches one faked epoch, placed where the server likes.
    pub fn catches_one(&self) -> f64 {
        let left_to_chance = self.sampled + self.epochs - self.replayed.len();
        if self.is_complete() { 1.0 } else { self.sampled as f64 / left_to_chance as f64 }
    }
}
