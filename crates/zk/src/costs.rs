//! What proving a plan takes. No verdict depends on it.

use crate::circuit::builder::{Circuit, Lookup};
use crate::layout::{Plan, Shard};

impl Plan {
    /// A prover with a checkpoint holds the vectors of this many shards, and reads the others back for the opening.
    pub const HELD_SHARDS: usize = 4;

    /// The cells that the prover commits to, padding included.
    pub fn cells(&self) -> u64 {
        self.over_rows(|shard| self.circuit(shard).cells_per_row())
    }

    /// The lookups of all rows, padding included. Proving time is about proportional to it.
    pub fn lookups(&self) -> u64 {
        self.over_rows(|shard| self.circuit(shard).lookups_per_row())
    }

    /// The lookups that the prover cannot take as small integers: in low shards, or with several outputs.
    pub fn large_lookups(&self) -> u64 {
        self.over_rows(|shard| {
            let large = |lookup: &Lookup| shard.height < 128 || lookup.row.len() > 2;
            self.circuit(shard).lookups().filter(large).map(|lookup| lookup.width).sum()
        })
    }

    fn over_rows(&self, per_row: impl Fn(&Shard) -> usize) -> u64 {
        self.shards.iter().map(|shard| shard.height as u64 * per_row(shard) as u64).sum()
    }

    /// Roughly the memory that the work on the shards takes, in bytes. Each buffer grows to its largest use.
    pub fn shard_memory(&self) -> u64 {
        let most = |per_row: fn(&Circuit) -> usize| {
            // A part's first shard is its largest.
            let first = self.shards.iter().filter(|shard| shard.rows.start == 0);
            first.map(|shard| shard.height as u64 * per_row(self.circuit(shard)) as u64).max().unwrap_or(0)
        };
        // The witness and its temporaries take 8.5 bytes for each value. The sumchecks take half a scalar and a share of
        // a tile for each leaf, or six scalars for each row if that is more.
        most(|circuit| 17 * circuit.values_per_row() / 2)
            + most(|circuit| (29 * circuit.lookups_per_row()).max(300))
    }

    /// Roughly the memory that the prover keeps throughout: the generators, a few vectors, and every message.
    pub fn kept_memory(&self) -> u64 {
        670 * self.width as u64 + 400 * self.messages as u64
    }
}
