//! One task for many shards, whose results may come from anywhere and in any order.

use std::ops::Range;

use ark_bls12_381::{Fr, G1Affine};
use ark_serialize::CanonicalSerialize;
use veridl_zk::error::require_equal;
use veridl_zk::layout::Shard;
use veridl_zk::question::Question;
use veridl_zk::{Error, Plan};
use zeroize::Zeroizing;

use super::commit::{cell_blinds, signed_blinds};
use super::knowledge::{Knowledge, Progress};
use super::wire::{put, take};
use super::worker::{ShardTask, Worker, Wrap};
use crate::vectors::Opened;

/// Decides where the shards are done. It hands [`Round::accept`] a result for every shard of a round, or gives
/// [`Error::Abandoned`].
pub type Executor<'a> = dyn FnMut(&mut Round) -> Result<(), Error> + 'a;

/// Gives back the result of a shard's [`ShardTask::Answer`] that the executor has handed in, unless it is lost.
pub type LoadAnswer<'a> = &'a dyn Fn(usize) -> Option<Zeroizing<Vec<u8>>>;

/// The vector in the result of a shard's [`ShardTask::Answer`].
pub(super) fn vector_in(plan: &Plan, shard: usize, result: &[u8]) -> Option<Vec<Fr>> {
    let bytes = &mut &result[..];
    take::<Fr>(bytes, plan.shards.get(shard)?.messages.len()).and_then(|_| take(bytes, plan.width)).ok()
}

/// The executor that does every shard here.
pub fn alone(round: &mut Round) -> Result<(), Error> {
    round.shards().try_for_each(|shard| round.work(shard).and_then(|result| round.accept(shard, &result)))
}

/// The length of all that [`Round::accept`] takes in, over both tasks.
pub fn results_bytes(plan: &Plan) -> u64 {
    let (point, scalar) = (G1Affine::default().uncompressed_size(), Fr::default().uncompressed_size());
    let bytes = |shard: &Shard| {
        let counts = size_of::<i64>() * plan.circuit(shard).table_entries();
        (point * shard.committed.len() + counts + scalar * (shard.messages.len() + plan.width + 1)) as u64
    };
    plan.shards.iter().map(bytes).sum()
}

/// What the rounds have given, each in its place in the plan.
pub(super) struct Results {
    pub points: Vec<G1Affine>,
    /// The multiplicities of each part's table entries.
    pub multiplicities: Vec<Vec<i64>>,
    pub messages: Vec<Fr>,
    /// What each shard's last claim is about. Only the first `held` keep their values.
    pub opened: Vec<Opened>,
    pub held: usize,
    done_cells: usize,
}

impl Results {
    pub fn new(plan: &Plan) -> Self {
        Self {
            points: vec![G1Affine::default(); plan.cell_commitments()],
            multiplicities: plan.parts.iter().map(|part| vec![0; part.circuit.table_entries()]).collect(),
            messages: vec![Fr::default(); plan.messages],
            opened: vec![Opened { values: Vec::new(), blind: Fr::default() }; plan.shards.len()],
            held: usize::MAX,
            done_cells: 0,
        }
    }
}

/// The shards that have to be done before the prover can go on.
pub struct Round<'a, 'w> {
    pub(super) plan: &'a Plan,
    pub(super) shards: Range<usize>,
    /// For [`ShardTask::Answer`]: the question, the commitments that it was drawn from, and a test's cheat.
    pub(super) asked: Option<(&'a Question<'a>, &'a [G1Affine], Wrap<'a>)>,
    pub(super) knowledge: Knowledge<'a>,
    pub(super) pads: &'a [Fr],
    pub(super) progress: Progress<'a>,
    pub(super) worker: &'a mut Worker<'w>,
    pub(super) results: &'a mut Results,
}

impl Round<'_, '_> {
    /// What is to be done.
    pub fn task(&self) -> ShardTask {
        if self.asked.is_some() { ShardTask::Answer } else { ShardTask::Commit }
    }

    /// The shards' indices.
    pub fn shards(&self) -> Range<usize> {
        self.shards.clone()
    }

    /// What another worker must be told before it can answer: the commitments, and the earlier parts' messages.
    pub fn briefing(&self) -> Option<Vec<u8>> {
        let earlier = &self.results.messages[..self.plan.shards.get(self.shards.start)?.messages.start];
        self.asked.map(|(_, commitments, _)| [put(commitments), put(earlier)].concat())
    }

    /// The blinds and pads of one shard, for the worker that does it. They are as secret as its rows.
    pub fn randomness(&self, shard: usize) -> Zeroizing<Vec<u8>> {
        put(&self.own_randomness(shard)).into()
    }

    fn own_randomness(&self, shard: usize) -> Zeroizing<Vec<Fr>> {
        let (shard, Knowledge { signed_secret, secret, .. }) = (&self.plan.shards[shard], self.knowledge);
        let blinds = [signed_blinds(signed_secret, shard), cell_blinds(secret, shard)].map(Zeroizing::new);
        [&blinds[0], &blinds[1], &self.pads[shard.messages.clone()]].concat().into()
    }

    /// Does a shard here.
    pub fn work(&mut self, shard: usize) -> Result<Vec<u8>, Error> {
        let (randomness, shard) = (&self.own_randomness(shard), &self.plan.shards[shard]);
        let asked = self.asked.map(|(question, _, wrap)| (question, wrap));
        self.worker.work(shard, randomness, self.knowledge.sources[shard.part], asked)
    }

    /// Takes in a shard's result, once. One of the wrong length is refused, and changes nothing.
    pub fn accept(&mut self, shard: usize, mut result: &[u8]) -> Result<(), Error> {
        let (plan, shard, bytes) = (self.plan, &self.plan.shards[shard], &mut result);
        let spent = |bytes: &[u8]| require_equal("the number of bytes after a shard's work", 0, bytes.len());
        if self.asked.is_some() {
            let (messages, values) = (take(bytes, shard.messages.len())?, take(bytes, plan.width)?);
            let blind = take(bytes, 1)?[0];
            spent(bytes)?;
            self.results.messages[shard.messages.clone()].copy_from_slice(&messages);
            let values = if shard.index < self.results.held { values } else { Vec::new() };
            self.results.opened[shard.index] = Opened { values, blind };
        } else {
            let totals = &mut self.results.multiplicities[shard.part];
            let (points, counts) = (take(bytes, shard.committed.len())?, take::<i64>(bytes, totals.len())?);
            spent(bytes)?;
            self.results.points[shard.committed.clone()].copy_from_slice(&points);
            totals.iter_mut().zip(counts).for_each(|(total, count)| *total = total.wrapping_add(count));
        }
        self.results.done_cells += shard.height * plan.circuit(shard).cells_per_row();
        (self.progress)(self.results.done_cells, 2 * plan.cells() as usize);
        Ok(())
    }
}
