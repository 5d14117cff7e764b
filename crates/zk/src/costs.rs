//! What proving a plan takes. No verdict depends on it.

use crate::layout::{Plan, Shard};

impl Plan {
    /// A prover with a checkpoint holds the vectors of this many shards, and reads the others back for the opening.
    pub const HELD_SHARDS: usize = 4;

    /// The cells that the prover commits to, padding included. Proving time is proportional to it.
    pub fn cells(&self) -> usize {
        self.shards.iter().map(|shard| shard.height * self.circuit(shard).cells_per_row()).sum()
    }

    /// The lookups of all rows, padding included. They are most of the prover's work on a cell.
    pub fn lookups(&self) -> usize {
        let rows = |part| self.shards_of(part).iter().map(|shard| shard.height).sum::<usize>();
        self.parts.iter().enumerate().map(|(index, part)| rows(index) * part.circuit.lookups_per_row()).sum()
    }

    /// Roughly the most memory that the work on one shard takes, in bytes.
    pub fn shard_memory(&self) -> u64 {
        let bytes = |shard: &Shard| {
            let circuit = self.circuit(shard);
            let (lookups, products) = (circuit.lookups_per_row(), circuit.terms() - circuit.product_term(0));
            // The witness in integers, and two scalars of 40 bytes for each leaf of the larger sumcheck.
            let per_row =
                8 * (circuit.values_per_row() + lookups + 2 * products) + 80 * lookups.max(products);
            shard.height as u64 * per_row as u64
        };
        // A part's first shard is its largest.
        self.shards.iter().filter(|shard| shard.rows.start == 0).map(bytes).max().unwrap_or(0)
    }

    /// Roughly the memory that the prover keeps from shard to shard: a vector of each, and every message.
    pub fn kept_memory(&self) -> u64 {
        40 * self.shards.len() as u64 * self.width as u64 + 400 * self.messages as u64
    }
}
