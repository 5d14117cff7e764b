//! Which spellings of a cell are known.

/// A schema reads cells as its version did. A cell that was missing to the model in training must stay so, even if a
/// later version can read it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Edition {
    First,
    #[default]
    Second,
}
