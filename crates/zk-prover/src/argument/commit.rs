//! Commitments to cells, and the count of their lookups.

use std::hash::{BuildHasher, RandomState};

use ark_bls12_381::{Fr, G1Affine};
use rayon::prelude::*;
use veridl_kernels::msm;
use veridl_zk::Plan;
use veridl_zk::generators::Generators;
use veridl_zk::layout::Shard;

use crate::secret::Secret;
use crate::witness::cells::Witness;
use crate::witness::source::{Source, fill};

pub(super) fn signed_blinds(secret: &Secret, shard: &Shard) -> Vec<Fr> {
    secret.scalars("signed cell blinds", shard.index, shard.signed.len())
}

pub(super) fn cell_blinds(secret: &Secret, shard: &Shard) -> Vec<Fr> {
    secret.scalars("cell blinds", shard.index, shard.committed.len())
}

/// The owner's commitments to the signed blocks of every part. The prover needs its `secret` too.
///
/// There must be a source for each part. `progress` gets the shards done and their number.
pub fn commit_signed(
    plan: &Plan,
    sources: &[&dyn Source],
    secret: &Secret,
    progress: &dyn Fn(usize, usize),
) -> Vec<G1Affine> {
    let generators = Generators::new(plan.width);
    let mut commitments = Vec::new();
    for_signed_cells(plan, sources, progress, |shard, cells| {
        commitments.extend(generators.commit_integers(cells, &signed_blinds(secret, shard)));
    });
    commitments
}

/// Whether [`commit_signed`] would give these commitments, for cells of at most 32 bits, in a fraction of its time.
///
/// With a random 64-bit ρᵢ for each commitment, it checks `Σ ρᵢ·Cᵢ = Commit(Σ ρᵢ·cellsᵢ, Σ ρᵢ·blindᵢ)`. So it misses a
/// change with a chance of 2^-64. That only costs the prover its work: no verifier relies on this.
pub fn opens_signed(
    plan: &Plan,
    sources: &[&dyn Source],
    secret: &Secret,
    commitments: &[G1Affine],
    progress: &dyn Fn(usize, usize),
) -> bool {
    let (random, mut coefficients) = (RandomState::new(), Vec::new());
    // A sum has at most 2^29 terms below 2^95.
    let (mut sums, mut blind) = (vec![0i128; plan.width], Fr::from(0));
    for_signed_cells(plan, sources, progress, |shard, cells| {
        for (cells, own_blind) in cells.chunks(plan.width).zip(signed_blinds(secret, shard)) {
            let coefficient = i128::from(random.hash_one(coefficients.len()));
            sums.iter_mut().zip(cells).for_each(|(sum, &cell)| *sum += coefficient * i128::from(cell));
            blind += Fr::from(coefficient) * own_blind;
            coefficients.push(Fr::from(coefficient));
        }
    });
    let (generators, sums) = (Generators::new(plan.width), Vec::from_iter(sums.into_iter().map(Fr::from)));
    commitments.len() == coefficients.len()
        && msm(commitments, &coefficients) == msm(generators.vector(), &sums) + generators.blinding() * blind
}

/// Shows `visit` each shard that has signed blocks, with their cells.
fn for_signed_cells(
    plan: &Plan,
    sources: &[&dyn Source],
    progress: &dyn Fn(usize, usize),
    mut visit: impl FnMut(&Shard, &[i64]),
) {
    let shards: Vec<&Shard> = plan.shards.iter().filter(|shard| !shard.signed.is_empty()).collect();
    for (done, shard) in shards.iter().enumerate() {
        let circuit = plan.circuit(shard);
        let mut cells = vec![0; circuit.signed_columns * shard.height];
        for block in circuit.blocks().take_while(|block| block.start < circuit.signed_columns) {
            let own = &mut cells[block.start * shard.height..][..block.width * shard.height];
            fill(sources[shard.part], shard, block, own);
        }
        visit(shard, &cells);
        progress(done + 1, shards.len());
    }
}

impl Witness<'_> {
    /// The cells that the prover commits to.
    pub(super) fn own_cells(&self) -> &[i64] {
        self.terms(self.circuit.signed_columns..self.circuit.columns)
    }

    /// How often each entry is looked up: first the padding's, then those of each table.
    pub(super) fn multiplicities(&self) -> Vec<i64> {
        let (circuit, height) = (self.circuit, self.shard.height);
        let tables = circuit.tables.par_iter().enumerate().flat_map_iter(|(index, table)| {
            let (mut counts, live) = (vec![0; table.entries()], self.evaluate(&circuit.live_for(index)));
            for lookup in circuit.lookups().filter(|lookup| lookup.table == index) {
                for unit in self.evaluate(&lookup.row[0]).chunks(height) {
                    for (key, live) in unit.iter().zip(live.iter()) {
                        table.position(*key).into_iter().for_each(|entry| counts[entry] += live);
                    }
                }
            }
            counts
        });
        let rows = |table| self.evaluate(&circuit.live_for(table)).iter().sum::<i64>();
        let counted: i64 = circuit.lookups().map(|lookup| lookup.width as i64 * rows(lookup.table)).sum();
        let mut counts = vec![(1 << self.shard.depth) - counted];
        counts.par_extend(tables);
        counts
    }
}
