//! The work on one shard, which takes no secret and no row but that shard's. So it can be done anywhere.

use std::any::Any;

use ark_bls12_381::{Fr, G1Affine};
use veridl_kernels::{Lanes, WithLanes, dispatch, keep_freed_blocks};
use veridl_zk::argument::run::{Messages, reduce};
use veridl_zk::generators::Generators;
use veridl_zk::hiding::channel::Side;
use veridl_zk::layout::Shard;
use veridl_zk::multilinear::{dot, eq_table, variables};
use veridl_zk::question::Question;
use veridl_zk::shard::party::ShardProver;
use veridl_zk::shard::run::run;
use veridl_zk::{Error, Plan, Statement};
use zeroize::Zeroizing;

use super::wire::{put, take};
use crate::measure::lap;
use crate::scratch::Scratch;
use crate::shard::HonestProver;
use crate::small::combine;
use crate::witness::cells::Witness;
use crate::witness::source::Source;

/// The two things to do for each shard. Every shard is committed before any is answered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShardTask {
    /// Gives the shard's commitments, then how often it looks up each entry of the tables.
    Commit,
    /// Gives the shard's messages, then the vector and the blind that its last claim is about.
    Answer,
}

/// Lets a test cheat. It takes a shard's index and its honest prover, and gives the prover to use.
pub(super) type Wrap<'a> = &'a dyn for<'s> Fn(usize, Box<dyn ShardProver + 's>) -> Box<dyn ShardProver + 's>;

/// Does shards one at a time, on all threads, and keeps its buffers between them.
pub struct Worker<'a> {
    statement: &'a Statement<'a>,
    generators: Generators,
    /// What a part is asked, with its index, once [`Self::brief`] has been called.
    question: Option<(usize, Question<'a>)>,
    /// It has a place for every pad of the proof, and holds those of the shard at hand.
    pads: Zeroizing<Vec<Fr>>,
    cells: Vec<i64>,
    /// A [`Scratch`] of the lanes that the CPU has.
    arena: Box<dyn Any>,
}

impl<'a> Worker<'a> {
    /// A worker for this statement.
    pub fn new(statement: &'a Statement) -> Self {
        keep_freed_blocks();
        let (generators, pads) = (Generators::new(statement.plan.width), Zeroizing::default());
        Self { statement, generators, question: None, pads, cells: Vec::new(), arena: Box::new(()) }
    }

    /// Derives a part's challenges from a [`Round::briefing`](crate::Round::briefing).
    pub fn brief(&mut self, mut briefing: &[u8]) -> Result<(), Error> {
        let Statement { plan, matrices, .. } = *self.statement;
        let points: Vec<G1Affine> = take(&mut briefing, plan.opening_pads.end)?;
        let mut asked = None;
        let mut overhear = |question: &Question, shards: &[&Shard]| {
            if !briefing.is_empty() {
                return take(&mut briefing, shards.iter().map(|shard| shard.messages.len()).sum());
            }
            let question = Question { plan, matrices, ..question.clone() };
            asked = shards.first().map(|shard| (shard.part, question));
            Err(Error::Abandoned)
        };
        let ended = reduce(self.statement, &points, Messages::Asked(&mut overhear), None).err();
        self.question = Some(asked.ok_or(ended.unwrap_or(Error::Abandoned))?);
        Ok(())
    }

    /// Does a shard, given its [`Round::randomness`](crate::Round::randomness).
    pub fn run(
        &mut self,
        task: ShardTask,
        shard: usize,
        mut secrets: &[u8],
        source: &dyn Source,
    ) -> Result<Vec<u8>, Error> {
        let shards = &self.statement.plan.shards;
        let missing = Error::TooFew { what: "shards", least: shard.saturating_add(1), found: shards.len() };
        let shard = shards.get(shard).ok_or(missing)?;
        let count = shard.signed.len() + shard.committed.len() + shard.messages.len();
        let randomness = Zeroizing::new(take(&mut secrets, count)?);
        if task == ShardTask::Commit {
            return self.work(shard, &randomness, source, None);
        }
        let briefed = self.question.take().filter(|(part, _)| *part == shard.part);
        let (part, question) = briefed.ok_or(Error::Misfit("a worker has not been briefed for this part"))?;
        let answer = self.work(shard, &randomness, source, Some((&question, &|_, honest| honest)));
        self.question = Some((part, question));
        answer
    }

    /// Answers what is `asked`, or commits if nothing is. `randomness` has the blinds of the shard's signed commitments,
    /// then those of the prover's, and then the pads.
    pub(super) fn work(
        &mut self,
        shard: &Shard,
        randomness: &[Fr],
        source: &dyn Source,
        asked: Option<(&Question, Wrap)>,
    ) -> Result<Vec<u8>, Error> {
        lap("the witness, computed twice");
        let Statement { plan, matrices, .. } = self.statement;
        let buffer = std::mem::take(&mut self.cells);
        let witness = Witness::new(plan.circuit(shard), shard, source, matrices, buffer)?;
        let (blinds, pads) = randomness.split_at(shard.signed.len() + shard.committed.len());
        let result = if let Some((question, wrap)) = asked {
            self.pads.resize(plan.messages, Fr::default());
            self.pads[shard.messages.clone()].copy_from_slice(pads);
            let (pads, arena) = (&self.pads, &mut self.arena);
            dispatch(Answering { question, witness: &witness, blinds, pads, arena, wrap })
        } else {
            lap("commitments");
            let commit =
                || self.generators.commit_integers(witness.own_cells(), &blinds[shard.signed.len()..]);
            let (points, counts) = rayon::join(commit, || witness.multiplicities());
            Ok([put(&points), put(&counts)].concat())
        };
        self.cells = witness.values;
        result
    }
}

/// One shard, to be answered with the best lanes that the CPU has.
struct Answering<'a> {
    question: &'a Question<'a>,
    witness: &'a Witness<'a>,
    blinds: &'a [Fr],
    pads: &'a [Fr],
    arena: &'a mut Box<dyn Any>,
    wrap: Wrap<'a>,
}

impl WithLanes for Answering<'_> {
    type Output = Result<Vec<u8>, Error>;

    fn call<L: Lanes>(self) -> Self::Output {
        let Self { question, witness, blinds, pads, arena, wrap } = self;
        let mut lanes: Box<Scratch<L>> =
            std::mem::replace(arena, Box::new(())).downcast().unwrap_or_default();
        let mut prover =
            wrap(witness.shard.index, Box::new(HonestProver::new(question.plan, witness, &mut lanes)));
        let answer = run(question, witness.shard, Side::Prover { pads }, Some(&mut *prover))?;
        drop(prover);
        *arena = lanes;
        lap("the opening");
        let (vector, blind) = open_cells::<L>(question.plan, witness, blinds, &answer.cells.point);
        Ok([put(&answer.closed.messages), put(&vector), put(&[blind])].concat())
    }
}

/// The combination of a shard's committed vectors, and of their blinds, that the high variables of `point` choose.
fn open_cells<L: Lanes>(plan: &Plan, witness: &Witness, blinds: &[Fr], point: &[Fr]) -> (Vec<Fr>, Fr) {
    let (skipped, signed) = (witness.shard.batch_places, witness.terms(0..witness.circuit.signed_columns));
    let on_vectors = eq_table(&point[variables(plan.width)..]).split_off(skipped);
    let vectors = signed.chunks(plan.width).chain(witness.own_cells().chunks(plan.width));
    let terms: Vec<_> = on_vectors.iter().copied().zip(vectors.skip(skipped)).collect();
    (combine::<L>(&terms, plan.width), dot(&on_vectors, blinds))
}
