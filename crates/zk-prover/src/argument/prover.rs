//! The prover. Each shard's witness is computed twice, to commit and then to answer, so that none is kept.

use ark_bls12_381::{Fr, G1Affine};
use veridl_zk::argument::proof::Proof;
use veridl_zk::argument::run::{Messages, reduce};
use veridl_zk::generators::Generators;
use veridl_zk::layout::Shard;
use veridl_zk::opening::Claim;
use veridl_zk::question::Question;
use veridl_zk::{Error, Plan, Statement};
use zeroize::Zeroizing;

use super::knowledge::{Knowledge, Progress};
use super::round::{Crew, Results, Round, Shelf, vector_in};
use super::worker::{Worker, Wrap};
use crate::measure::lap;
use crate::opening::Pads;
use crate::pedersen::Commit;
use crate::vectors::{Opened, Vectors};

/// Proves the statement. A false one gives a proof that does not verify: see [`broken`](crate::broken) for why.
///
/// The proof depends on the statement and the knowledge alone, not on how `crew` shares the work out.
pub fn prove(
    statement: &Statement,
    knowledge: Knowledge,
    crew: &mut Crew,
    progress: Progress,
) -> Result<Vec<u8>, Error> {
    prove_with(statement, knowledge, (crew, None), progress)
}

/// The same. With a shelf it holds the vectors of only [`Plan::HELD_SHARDS`] shards, and is abandoned if the shelf
/// loses another's.
pub fn prove_with(
    statement: &Statement,
    knowledge: Knowledge,
    (crew, shelf): (&mut Crew, Option<Shelf>),
    progress: Progress,
) -> Result<Vec<u8>, Error> {
    let mut prover = Prover::new(statement, knowledge, progress)?;
    if shelf.is_some() {
        (prover.shelf, prover.results.held) = (shelf, Plan::HELD_SHARDS);
    }
    prover.commit_by(crew)?;
    let claim = prover.answer_by(crew, &|_, steps| steps)?;
    Ok(prover.open(&claim)?.to_bytes())
}

pub(super) struct Prover<'a> {
    statement: &'a Statement<'a>,
    knowledge: Knowledge<'a>,
    progress: Progress<'a>,
    worker: Worker<'a>,
    results: Results,
    shelf: Option<Shelf<'a>>,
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
        if knowledge.sources.len() != plan.parts.len() {
            return Err(Error::Misfit("the number of sources"));
        }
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
            shelf: None,
            proof: Proof { points: Vec::new(), scalars: Vec::new() },
            opened: Vec::new(),
        })
    }

    /// Commits to everything, before any challenge.
    pub fn commit_by(&mut self, crew: &mut Crew) -> Result<(), Error> {
        let Self { statement, knowledge, progress, ref pads, ref mut worker, ref mut results, .. } = *self;
        let (plan, secret) = (statement.plan, knowledge.secret);
        crew(&mut Round {
            plan,
            shards: 0..plan.shards.len(),
            asked: None,
            knowledge,
            pads,
            progress,
            worker,
            results,
        })?;
        self.proof.points = std::mem::take(&mut self.results.points);
        for (part, counts) in self.results.multiplicities.iter().enumerate() {
            let blinds = secret.scalars("multiplicity blinds", part, plan.multiplicities[part].len());
            self.proof.points.extend(self.generators.commit_integers(counts, &blinds));
            let scalars = |counts: &[i64]| counts.iter().map(|count| Fr::from(*count)).collect();
            let pieces = counts.chunks(plan.width).map(scalars).zip(blinds);
            self.opened.extend(pieces.map(|(values, blind)| Opened { values, blind }));
        }
        for (pads, blind) in
            self.pads.chunks(plan.width).zip(secret.scalars("pad blinds", 0, plan.pads.len()))
        {
            self.proof.points.push(self.generators.commit_scalars(pads, blind));
            self.opened.push(Opened { values: pads.to_vec(), blind });
        }
        self.proof.points.extend(self.opening_pads.commit(&self.generators));
        Ok(())
    }

    /// Answers every shard's challenges, and returns what is left to open.
    pub fn answer_by(&mut self, crew: &mut Crew, wrap: Wrap) -> Result<Claim, Error> {
        let Self {
            statement, knowledge, progress, ref pads, ref proof, ref mut worker, ref mut results, ..
        } = *self;
        let mut respond = |question: &Question, shards: &[&Shard]| {
            let Some((first, last)) = shards.first().zip(shards.last()) else { return Ok(Vec::new()) };
            let (plan, shards) = (statement.plan, first.index..last.index + 1);
            let asked = Some((question, &proof.points[..], wrap));
            crew(&mut Round { plan, shards, asked, knowledge, pads, progress, worker, results })?;
            Ok(results.messages[first.messages.start..last.messages.end].to_vec())
        };
        let claim = reduce(statement, &proof.points, Messages::Asked(&mut respond))?;
        self.proof.scalars = std::mem::take(&mut self.results.messages);
        let term = claim.terms.get(statement.plan.shards.len());
        let vector = knowledge.vector.zip(term).map(|(vector, term)| Opened::of_pieces(vector, term));
        self.opened.splice(..0, self.results.opened.drain(..).chain(vector));
        Ok(claim)
    }

    pub fn open(mut self, claim: &Claim) -> Result<Proof, Error> {
        lap("the opening");
        drop(self.worker);
        let fetch = |shard| vector_in(self.statement.plan, shard, &self.shelf?(shard)?);
        let vectors = Vectors::new(&self.opened, &fetch);
        let (points, scalars): (Vec<G1Affine>, _) =
            crate::opening::prove(claim, &self.generators, &vectors, &self.opening_pads)?;
        self.proof.points.extend(points);
        self.proof.scalars.extend(scalars);
        Ok(self.proof)
    }
}
