//! The prover. Each shard's witness is computed twice, to commit and then to answer, so that none is kept.

use ark_bls12_381::Fr;
use veridl_zk::argument::proof::Proof;
use veridl_zk::argument::run::{Messages, reduce};
use veridl_zk::error::require_equal;
use veridl_zk::generators::Generators;
use veridl_zk::layout::Shard;
use veridl_zk::opening::Claim;
use veridl_zk::question::Question;
use veridl_zk::{Error, Plan, Statement};
use zeroize::Zeroizing;

use super::knowledge::{Knowledge, Progress};
use super::round::{Executor, LoadAnswer, Results, Round, vector_in};
use super::worker::{Worker, Wrap};
use crate::measure::lap;
use crate::opening::Pads;
use crate::pedersen::commit_scalars;
use crate::vectors::{Opened, Vectors};

/// Proves the statement. A false one gives a proof that does not verify: see [`broken`](crate::broken) for why.
///
/// The proof depends on the statement and the knowledge alone, not on how `executor` shares the work out.
/// With `load_answer` it holds the vectors of only [`Plan::HELD_SHARDS`] shards, and is abandoned if another shard's
/// cannot be loaded.
pub fn prove(
    statement: &Statement,
    knowledge: Knowledge,
    executor: &mut Executor,
    load_answer: Option<LoadAnswer>,
    progress: Progress,
) -> Result<Vec<u8>, Error> {
    let mut prover = Prover::new(statement, knowledge, progress)?;
    if load_answer.is_some() {
        (prover.load_answer, prover.results.held) = (load_answer, Plan::HELD_SHARDS);
    }
    prover.commit_by(executor)?;
    let claim = prover.answer_by(executor, &|_, honest| honest)?;
    Ok(prover.open(&claim)?.to_bytes())
}

pub(super) struct Prover<'a> {
    statement: &'a Statement<'a>,
    knowledge: Knowledge<'a>,
    progress: Progress<'a>,
    worker: Worker<'a>,
    results: Results,
    load_answer: Option<LoadAnswer<'a>>,
    pub generators: Generators,
    pub pads: Zeroizing<Vec<Fr>>,
    pub opening_pads: Pads,
    pub proof: Proof,
    /// What each term of the final claim hides, once `answer_by` has put the shards' and the vector's in front.
    pub opened: Vec<Opened>,
}

impl<'a> Prover<'a> {
    pub fn new(
        statement: &'a Statement,
        knowledge: Knowledge<'a>,
        progress: Progress<'a>,
    ) -> Result<Self, Error> {
        let plan = statement.plan;
        require_equal("the number of sources", plan.parts.len(), knowledge.sources.len())?;
        let generators = Generators::new(plan.width);
        Ok(Self {
            statement,
            knowledge,
            progress,
            worker: Worker::new(statement),
            results: Results::new(plan),
            pads: knowledge.secret.scalars("pads", 0, plan.messages).into(),
            opening_pads: Pads::new(knowledge.secret, &generators),
            generators,
            load_answer: None,
            proof: Proof { points: Vec::new(), scalars: Vec::new() },
            opened: Vec::new(),
        })
    }

    /// Commits to everything, before any challenge.
    pub fn commit_by(&mut self, executor: &mut Executor) -> Result<(), Error> {
        let Self { statement, knowledge, progress, ref pads, ref mut worker, ref mut results, .. } = *self;
        let (plan, secret, shards) = (statement.plan, knowledge.secret, 0..statement.plan.shards.len());
        executor(&mut Round { plan, shards, asked: None, knowledge, pads, progress, worker, results })?;
        self.proof.points = std::mem::take(&mut self.results.points);
        for (part, counts) in self.results.multiplicities.iter().enumerate() {
            let blinds = secret.scalars("multiplicity blinds", part, plan.multiplicities[part].len());
            self.proof.points.extend(self.generators.commit_integers(counts, &blinds));
            let scalars = |counts: &[i64]| counts.iter().map(|count| Fr::from(*count)).collect();
            let pieces = counts.chunks(plan.width).map(scalars).zip(blinds);
            self.opened.extend(pieces.map(|(values, blind)| Opened { values, blind }));
        }
        let blinds = secret.scalars("pad blinds", 0, plan.pads.len());
        for (pads, blind) in self.pads.chunks(plan.width).zip(blinds) {
            self.proof.points.push(commit_scalars(&self.generators, pads, blind));
            self.opened.push(Opened { values: pads.to_vec(), blind });
        }
        self.proof.points.extend(self.opening_pads.commit(&self.generators));
        Ok(())
    }

    /// Answers every shard's challenges, and returns what is left to open.
    pub fn answer_by(&mut self, executor: &mut Executor, wrap: Wrap) -> Result<Claim, Error> {
        let Self { statement, knowledge, progress, ref pads, ref mut worker, ref mut results, .. } = *self;
        let commitments = self.proof.points.as_slice();
        let mut respond = |question: &Question, shards: &[&Shard]| {
            let Some((first, last)) = shards.first().zip(shards.last()) else { return Ok(Vec::new()) };
            let (plan, shards) = (statement.plan, first.index..last.index + 1);
            let asked = Some((question, commitments, wrap));
            executor(&mut Round { plan, shards, asked, knowledge, pads, progress, worker, results })?;
            Ok(results.messages[first.messages.start..last.messages.end].to_vec())
        };
        let claim = reduce(statement, commitments, Messages::Asked(&mut respond), None)?;
        self.proof.scalars = std::mem::take(&mut self.results.messages);
        // The claim has a term for each shard, and then the committed vector's.
        let term = claim.terms.get(statement.plan.shards.len());
        let vector = knowledge.vector.zip(term).map(|(vector, term)| Opened::of_pieces(vector, term));
        self.opened.splice(..0, self.results.opened.drain(..).chain(vector));
        Ok(claim)
    }

    /// Opens the claim, which completes the proof.
    pub fn open(mut self, claim: &Claim) -> Result<Proof, Error> {
        lap("the opening");
        drop(self.worker);
        let fetch = |shard| vector_in(self.statement.plan, shard, &self.load_answer?(shard)?);
        let vectors = Vectors::new(&self.opened, &fetch);
        let (points, scalars) = crate::opening::prove(claim, &self.generators, &vectors, &self.opening_pads)?;
        self.proof.points.extend(points);
        self.proof.scalars.extend(scalars);
        Ok(self.proof)
    }
}
