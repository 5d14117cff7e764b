//! The large buffers of a shard's answer. Reusing them spares each later shard its page faults.

use crate::fractions::tiles::SmallTile;

pub(crate) struct Scratch<L> {
    /// The nodes of one sumcheck after another.
    pub packs: Vec<L>,
    pub tiles: Vec<Option<SmallTile>>,
}

impl<L> Default for Scratch<L> {
    fn default() -> Self {
        Self { packs: Vec::new(), tiles: Vec::new() }
    }
}
