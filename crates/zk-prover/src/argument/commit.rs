//! Commitments to cells, and the count of their lookups.

use ark_bls12_381::{Fr, G1Affine};
use rayon::prelude::*;
use veridl_zk::Plan;
use veridl_zk::generators::Generators;
use veridl_zk::layout::Shard;

use crate::pedersen::Commit;
use crate::secret::Secret;
use crate::witness::cells::Witness;
use crate::witness::source::{Source, fill};

pub(super) fn signed_blinds(secret: &Secret, shard: &Shard) -> Vec<Fr> {
    secret.scalars("signed cell blinds", shard.index, shard.signed.len())
}

pub(super) fn cell_blinds(secret: &Secret, shard: &Shard) -> Vec<Fr> {
    secret.scalars("cell blinds", shard.index, shard.committed.len())
}

/// The third party's commitments to the signed blocks of every part. The prover needs its `secret` too.
///
/// `progress` gets the shards done and their number.
pub fn commit_signed(
    plan: &Plan,
    source: &dyn Source,
    secret: &Secret,
    progress: &dyn Fn(usize, usize),
) -> Vec<G1Affine> {
    let generators = Generators::new(plan.width);
    let shards: Vec<&Shard> = plan.shards.iter().filter(|shard| !shard.signed.is_empty()).collect();
    let mut commitments = Vec::new();
    for (done, shard) in shards.iter().enumerate() {
        let circuit = plan.circuit(shard);
        let mut cells = vec![0; circuit.signed_columns * shard.height];
        for block in circuit.blocks().take_while(|block| block.start < circuit.signed_columns) {
            fill(
                source,
                shard,
                block,
                &mut cells[block.start * shard.height..][..block.width * shard.height],
            );
        }
        commitments.extend(generators.commit_integers(&cells, &signed_blinds(secret, shard)));
        progress(done + 1, shards.len());
    }
    commitments
}

impl Witness<'_> {
    /// The signed cells, and the prover's.
    pub(super) fn cells(&self) -> [&[i64]; 2] {
        let circuit = self.circuit;
        [0..circuit.signed_columns, circuit.signed_columns..circuit.columns]
            .map(|columns| self.terms(columns))
    }

    /// How often each entry is looked up: first the padding's, then those of each table.
    pub(super) fn multiplicities(&self) -> Vec<i64> {
        let (circuit, height, rows) = (self.circuit, self.shard.height, self.shard.rows.len());
        let tables = circuit.tables.par_iter().enumerate().flat_map_iter(|(index, table)| {
            let mut counts = vec![0; table.entries()];
            for (_, _, row) in circuit.lookups().filter(|(other, ..)| *other == index) {
                for unit in self.evaluate(&row[0]).chunks(height) {
                    unit[..rows]
                        .iter()
                        .filter_map(|key| table.position(*key))
                        .for_each(|entry| counts[entry] += 1);
                }
            }
            counts
        });
        let mut counts = vec![((1 << self.shard.depth) - circuit.lookups_per_row() * rows) as i64];
        counts.par_extend(tables);
        counts
    }
}
