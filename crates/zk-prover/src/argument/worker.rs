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
use veridl_zk::shard::{self, Steps};
use veridl_zk::{Error, Plan, Statement};
use zeroize::Zeroizing;

use super::wire::{put, take};
use crate::measure::lap;
use crate::scratch::Scratch;
use crate::shard::Prover;
use crate::small::combine;
use crate::witness::cells::Witness;
use crate::witness::source::Source;

/// The two things to do for each shard. Every shard is committed before any is answered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Gives the shard's commitments, then how often it looks up each entry of the tables.
    Commit,
    /// Gives the shard's messages, then the vector and the blind that its last claim is about.
    Answer,
}

/// A shard's share of the prover's randomness.
pub(super) struct Randomness(pub Zeroizing<Vec<Fr>>);

impl Randomness {
    /// The blinds of the signed commitments and of the prover's come first, then the pads.
    fn blinds_and_pads(&self, shard: &Shard) -> (&[Fr], &[Fr]) {
        self.0.split_at(shard.signed.len() + shard.committed.len())
    }
}

/// Where a test's prover cheats: each shard's steps pass through it.
pub(super) type Wrap<'a> = &'a dyn for<'s> Fn(usize, Box<dyn Steps + 's>) -> Box<dyn Steps + 's>;

/// Does shards one at a time, on all threads, and keeps its buffers between them.
pub struct Worker<'a> {
    statement: &'a Statement<'a>,
    generators: Generators,
    /// What a part is asked, with its index, once [`Self::brief`] has been called.
    question: Option<(usize, Question<'a>)>,
    /// Has a place for every pad of the proof, and holds those of the shard at hand.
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
            let Question { transcript, fingerprint, equations, products, steps, loans, .. } =
                question.clone();
            let question =
                Question { plan, matrices, transcript, fingerprint, equations, products, steps, loans };
            asked = shards.first().map(|shard| (shard.part, question));
            Err(Error::Abandoned)
        };
        let ended = reduce(self.statement, &points, Messages::Asked(&mut overhear)).err();
        self.question = Some(asked.ok_or(ended.unwrap_or(Error::Abandoned))?);
        Ok(())
    }

    /// Does a shard, given its [`Round::randomness`](crate::Round::randomness).
    pub fn run(
        &mut self,
        step: Step,
        shard: usize,
        mut secrets: &[u8],
        source: &dyn Source,
    ) -> Result<Vec<u8>, Error> {
        let shard = self.statement.plan.shards.get(shard).ok_or(Error::Misfit("the index of a shard"))?;
        let count = shard.signed.len() + shard.committed.len() + shard.messages.len();
        let randomness = &Randomness(take(&mut secrets, count)?.into());
        if step == Step::Commit {
            return self.commit(shard, randomness, source);
        }
        let briefed = self.question.take().filter(|(part, _)| *part == shard.part);
        let (part, question) = briefed.ok_or(Error::Misfit("an answer before its question"))?;
        let answer = self.answer(&question, shard, randomness, source, &|_, steps| steps);
        self.question = Some((part, question));
        answer
    }

    fn witness<'w>(&mut self, shard: &'w Shard, source: &'w dyn Source) -> Result<Witness<'w>, Error>
    where
        'a: 'w,
    {
        lap("the witness, computed twice");
        let Statement { plan, matrices, .. } = self.statement;
        Witness::new(plan.circuit(shard), shard, source, matrices, std::mem::take(&mut self.cells))
    }

    pub(super) fn commit(
        &mut self,
        shard: &Shard,
        randomness: &Randomness,
        source: &dyn Source,
    ) -> Result<Vec<u8>, Error> {
        let (witness, generators) = (self.witness(shard, source)?, &self.generators);
        lap("commitments");
        let blinds = &randomness.blinds_and_pads(shard).0[shard.signed.len()..];
        let (points, counts) = rayon::join(
            || generators.commit_integers(witness.cells()[1], blinds),
            || witness.multiplicities(),
        );
        self.cells = witness.values;
        Ok([put(&points), put(&counts)].concat())
    }

    pub(super) fn answer(
        &mut self,
        question: &Question,
        shard: &Shard,
        randomness: &Randomness,
        source: &dyn Source,
        wrap: Wrap,
    ) -> Result<Vec<u8>, Error> {
        let witness = self.witness(shard, source)?;
        let (blinds, pads) = randomness.blinds_and_pads(shard);
        self.pads.resize(question.plan.messages, Fr::default());
        self.pads[shard.messages.clone()].copy_from_slice(pads);
        let arena = &mut self.arena;
        let answer =
            dispatch(Answering { question, witness: &witness, blinds, pads: &self.pads, arena, wrap });
        self.cells = witness.values;
        answer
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
        let mut steps = wrap(witness.shard.index, Box::new(Prover::new(question, witness, &mut lanes)?));
        let answer = shard::run(question, witness.shard, Side::Prover { pads }, Some(&mut *steps))?;
        drop(steps);
        *arena = lanes;
        lap("the opening");
        let (vector, blind) = open_cells::<L>(question.plan, witness, blinds, &answer.point);
        Ok([put(&answer.closed.messages), put(&vector), put(&[blind])].concat())
    }
}

/// The combination of a shard's committed vectors, and of their blinds, that the high variables of `point` choose.
fn open_cells<L: Lanes>(plan: &Plan, witness: &Witness, blinds: &[Fr], point: &[Fr]) -> (Vec<Fr>, Fr) {
    let borrowed = witness.shard.borrowed;
    let weights = eq_table(&point[variables(plan.width)..]).split_off(borrowed);
    let vectors = witness.cells().into_iter().flat_map(|cells| cells.chunks(plan.width)).skip(borrowed);
    let vector = combine::<L>(&weights.iter().copied().zip(vectors).collect::<Vec<_>>(), plan.width);
    (vector, dot(&weights, blinds))
}
