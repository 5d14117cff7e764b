//! Rank 0's side of a round: take up what is saved, and share the rest out.
//!
//! A shard of rows always goes to the same rank, so its rows travel once. A shard of steps is sent each time with
//! its batches and its first weights, since a rank that kept them would hold the table once for each epoch. The ranks
//! move in turns of one shard each, which wastes little as long as their machines are alike.

use std::collections::{HashSet, VecDeque};

use veridl_dnn::Position;
use veridl_verify::statement::Statement;
use veridl_verify::zk::parts::{Circuits, Role};
use veridl_zk_prover::Round;
use zeroize::Zeroizing;

use super::checkpoint::SavedEntries;
use super::messages::{self, Request};
use super::plan_hash::PlanHash;
use crate::certify_error::CertifyError;
use crate::files::arrays::{model_bytes, rows_bytes};
use crate::resources::Transport;
use crate::witness::JobWitness;

/// Has each shard of a round worked on by some rank, and saves its result.
pub(super) struct Coordinator<'a> {
    circuits: &'a Circuits,
    witness: JobWitness<'a>,
    saved: &'a SavedEntries<'a>,
    transport: Option<&'a dyn Transport>,
    /// What each rank has to be told before its first shard, and the ranks that have been.
    introduction: Vec<u8>,
    introduced: HashSet<usize>,
    /// The shards whose rows their rank has.
    delivered: HashSet<usize>,
}

impl<'a> Coordinator<'a> {
    pub(super) fn new(
        circuits: &'a Circuits,
        plan: PlanHash,
        statement: &Statement,
        witness: JobWitness<'a>,
        saved: &'a SavedEntries<'a>,
        transport: Option<&'a dyn Transport>,
    ) -> Self {
        let introduction =
            transport.map(|_| messages::introduction(plan, statement, witness)).unwrap_or_default();
        let (introduced, delivered) = Default::default();
        Self { circuits, witness, saved, transport, introduction, introduced, delivered }
    }

    /// Finishes a round. Shards whose results are saved are not worked on again.
    pub(super) fn run(&mut self, round: &mut Round) -> Result<(), CertifyError> {
        let ranks = self.transport.map_or(1, Transport::ranks).max(1);
        let (mut queues, mut dealt) = (vec![VecDeque::new(); ranks], 0);
        for shard in round.shards() {
            let saved = self.saved.load(&SavedEntries::name(round.task(), shard));
            if saved.is_none_or(|result| round.accept(shard, &result).is_err()) {
                dealt += 1;
                // Rank 0 has the parameters' shards as well, so it is the last to get one of the others. Those of
                // steps are dealt in order, so that the trainer never has to go back.
                let rank = match self.circuits.role_of(&self.circuits.plan.shards[shard]) {
                    Role::Steps => dealt % ranks,
                    Role::Rows | Role::TestRows => (shard + 1) % ranks,
                    Role::Parameters => 0,
                };
                queues[rank].push_back(shard);
            }
        }
        let mut briefing =
            queues[1..].iter().any(|queue| !queue.is_empty()).then(|| round.briefing()).flatten();
        loop {
            let turn =
                queues.iter_mut().enumerate().filter_map(|(rank, queue)| Some((rank, queue.pop_front()?)));
            let turn: Vec<(usize, usize)> = turn.collect();
            if turn.is_empty() {
                return Ok(());
            }
            let briefing = briefing.take().map(|bytes| Request::Briefing(&bytes).to_bytes());
            let briefing = briefing.as_ref().map(|bytes| &bytes[..]);
            let sent =
                Vec::from_iter(turn.iter().map(|&(rank, shard)| self.send(round, rank, shard, briefing)));
            // Every rank that was sent work is heard out, even after a failure, or it would wait for ever.
            let finish = |(&(rank, shard), sent): (_, Result<_, _>)| {
                sent.and_then(|()| self.finish(round, rank, shard))
            };
            let finished: Vec<_> = turn.iter().zip(sent).map(finish).collect();
            finished.into_iter().collect::<Result<(), _>>()?;
        }
    }

    fn send(
        &mut self,
        round: &Round,
        rank: usize,
        shard: usize,
        briefing: Option<&[u8]>,
    ) -> Result<(), CertifyError> {
        let Some(transport) = self.transport.filter(|_| rank > 0) else { return Ok(()) };
        let rows = self.input_message(shard)?;
        let work =
            Request::Work { shard, step: round.task(), randomness: &round.randomness(shard) }.to_bytes();
        let introduction = self.introduced.insert(rank).then_some(&self.introduction[..]);
        let messages = [introduction, briefing, rows.as_ref().map(|rows| &rows[..]), Some(&work[..])];
        let sent = messages.into_iter().flatten().try_for_each(|message| transport.send(rank, message));
        sent.map_err(|error| failed(rank, error))
    }

    /// The message with the rows or steps of a shard, unless its rank has them already.
    fn input_message(&mut self, index: usize) -> Result<Option<Zeroizing<Vec<u8>>>, CertifyError> {
        let (JobWitness { job, trajectory, .. }, shard) = (self.witness, &self.circuits.plan.shards[index]);
        let (rows, role) = (&shard.rows, self.circuits.role_of(shard));
        let table = job.test_rows().filter(|_| role == Role::TestRows).unwrap_or(job.rows());
        let Some(trajectory) = trajectory.filter(|_| role == Role::Steps) else {
            return Ok(self.delivered.insert(index).then(|| {
                let bytes = &rows_bytes(table, rows.clone());
                Request::Rows { shard: index, first: rows.start, count: rows.len(), bytes }.to_bytes()
            }));
        };
        let size = trajectory.schedule.batch_size();
        let (first, end) = (rows.start / size, rows.end / size);
        let Position { model, previous, .. } = trajectory.at(first, |trainer| Ok(trainer.position()))?;
        let read = trajectory.batches(first..end).into_iter().flatten();
        let bytes = &[model_bytes(&model), model_bytes(&previous), rows_bytes(table, read.clone())].concat();
        Ok(Some(Request::Steps { first, count: read.count(), bytes }.to_bytes()))
    }

    fn finish(&self, round: &mut Round, rank: usize, shard: usize) -> Result<(), CertifyError> {
        let result = match self.transport.filter(|_| rank > 0) {
            Some(transport) => {
                let reply = transport.receive(rank).map_err(|error| failed(rank, error))?;
                messages::read_reply(reply).map_err(|cause| failed(rank, cause))?
            }
            None => round.work(shard).map_err(|error| CertifyError::Witness(error.to_string()))?,
        };
        round.accept(shard, &result).map_err(|error| failed(rank, error))?;
        self.saved.save(&SavedEntries::name(round.task(), shard), &result)
    }
}

fn failed(rank: usize, cause: impl ToString) -> CertifyError {
    CertifyError::Rank { rank, cause: cause.to_string() }
}
