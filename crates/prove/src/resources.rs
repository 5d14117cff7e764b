//! What a prover can use besides its threads: a place for finished work, and other processes to share the work with.

use std::io;

/// Named byte strings that outlive a killed prover. They are as secret as the rows.
///
/// What is loaded is checked, so a store need not write atomically. The prover reads its own entries back at the end,
/// where without a store it keeps up to a megabyte of each shard in memory.
pub trait Checkpoint {
    /// What was saved under this name, if anything.
    fn load(&self, name: &str) -> Option<Vec<u8>>;
    /// Saves or replaces an entry. Names are lower-case letters, digits and dashes.
    fn save(&self, name: &str, bytes: &[u8]) -> io::Result<()>;
    /// Removes every entry.
    fn clear(&self) -> io::Result<()>;
}

/// Whole messages, in order, between rank 0 and the ranks that [`assist`](crate::assist) it.
///
/// Either call may block until the other side makes the matching one. All are made from the prover's own thread.
pub trait Transport {
    /// The number of ranks, rank 0 included.
    fn ranks(&self) -> usize;
    /// Sends a message. The prover sends no empty one: that is how its caller dismisses a rank.
    fn send(&self, rank: usize, message: &[u8]) -> io::Result<()>;
    /// The next message from a rank.
    fn receive(&self, rank: usize) -> io::Result<Vec<u8>>;
}

/// A checkpoint and other ranks. Only the `zk` scheme uses them, and they change nothing that a verifier sees.
#[derive(Clone, Copy, Default)]
pub struct Resources<'a> {
    /// Where finished shards are kept. Clear it once the proof is safely stored.
    pub checkpoint: Option<&'a dyn Checkpoint>,
    /// The way to other ranks.
    pub transport: Option<&'a dyn Transport>,
}
