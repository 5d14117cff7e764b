//! The prover. It holds one shard's witness at a time, and computes each twice: to commit, then to answer.

use ark_bls12_381::{Fr, G1Affine};
use ndarray::Array2;

use super::commit::{cell_blinds, signed_blinds};
use super::proof::Proof;
use super::run::{Messages, Statement, reduce};
use crate::circuit::{Broken, Source, Witness};
use crate::hiding::Side;
use crate::lanes::{Lanes, WithLanes, dispatch};
use crate::layout::{Plan, Shard};
use crate::multilinear::{dot, eq_table, variables};
use crate::opening::{self, Claim, Opened, Pads};
use crate::pedersen::Generators;
use crate::shard::{self, Question, Steps};
use crate::small::combine;
use crate::{Error, Secret};

/// Gets the work done and the work in all, in cells.
pub type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// What the prover knows beyond the statement.
#[derive(Clone, Copy)]
pub struct Knowledge<'a> {
    /// One for each part.
    pub sources: &'a [&'a dyn Source],
    /// The secret that [`crate::commit_signed`] was given.
    pub signed_secret: &'a Secret,
    /// The prover's own, for this statement and this witness alone.
    pub secret: &'a Secret,
}

/// Proves the statement. A false one gives a proof that does not verify: see [`Plan::broken`] for why.
pub fn prove(statement: &Statement, knowledge: Knowledge, progress: Progress) -> Result<Vec<u8>, Error> {
    let mut prover = Prover::new(statement, knowledge, progress)?;
    prover.commit()?;
    let claim = prover.answer()?;
    Ok(prover.open(&claim)?.to_bytes())
}

impl Plan {
    /// The debug checker: every constraint that the sources' witness breaks, shard by shard in circuit order.
    pub fn broken(&self, sources: &[&dyn Source], matrices: &[Array2<i64>]) -> Result<Vec<Broken>, Error> {
        let mut broken = Vec::new();
        for (part, source) in sources.iter().enumerate() {
            self.inspect(part, *source, matrices, |witness| witness.broken().map(|own| broken.extend(own)))?;
        }
        Ok(broken)
    }

    /// Computes the witness of each shard of a part in turn, and proves nothing.
    pub fn inspect(
        &self,
        part: usize,
        source: &dyn Source,
        matrices: &[Array2<i64>],
        mut visit: impl FnMut(&Witness) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut buffer = Vec::new();
        for shard in self.shards_of(part) {
            let witness = Witness::new(self.circuit(shard), shard, source, matrices, buffer)?;
            visit(&witness)?;
            buffer = witness.values;
        }
        Ok(())
    }
}

type Wrap<'a> = &'a dyn for<'s> Fn(usize, Box<dyn Steps + 's>) -> Box<dyn Steps + 's>;

pub(super) struct Prover<'a> {
    statement: &'a Statement<'a>,
    knowledge: Knowledge<'a>,
    progress: Progress<'a>,
    pub generators: Generators,
    pads: Vec<Fr>,
    opening_pads: Pads,
    pub proof: Proof,
    /// What each term of the final claim hides, once `answer` has put the shards' in front.
    pub opened: Vec<Opened>,
}

impl<'a> Prover<'a> {
    pub fn new(
        statement: &'a Statement,
        knowledge: Knowledge<'a>,
        progress: Progress<'a>,
    ) -> Result<Self, Error> {
        if knowledge.sources.len() != statement.plan.parts.len() {
            return Err(Error::Misfit("the number of sources"));
        }
        let generators = Generators::new(statement.plan.width);
        let pads = knowledge.secret.scalars("pads", 0, statement.plan.messages);
        let opening_pads = Pads::new(knowledge.secret, &generators);
        let proof = Proof { points: Vec::new(), scalars: Vec::new() };
        Ok(Self { statement, knowledge, progress, generators, pads, opening_pads, proof, opened: Vec::new() })
    }

    /// Commits to everything, before any challenge.
    pub fn commit(&mut self) -> Result<(), Error> {
        let (plan, secret) = (self.statement.plan, self.knowledge.secret);
        let (mut multiplicities, mut done) = (Vec::new(), 0);
        for (part, source) in self.knowledge.sources.iter().enumerate() {
            let mut counts = vec![0; plan.parts[part].circuit.table_entries()];
            plan.inspect(part, *source, self.statement.matrices, |witness| {
                let [_, cells] = witness.cells();
                let (points, own) = rayon::join(
                    || self.generators.commit_integers(cells, &cell_blinds(secret, witness.shard)),
                    || witness.multiplicities(),
                );
                self.proof.points.extend(points);
                counts.iter_mut().zip(own).for_each(|(count, own)| *count += own);
                done += cells.len();
                (self.progress)(done, 2 * plan.cells());
                Ok(())
            })?;
            multiplicities.push(counts);
        }
        for (part, counts) in multiplicities.iter().enumerate() {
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
    pub fn answer(&mut self) -> Result<Claim, Error> {
        self.answer_through(&|_, steps| steps)
    }

    /// The same, with each shard's steps passed through `wrap`, which is where a test's prover cheats.
    pub fn answer_through(&mut self, wrap: Wrap) -> Result<Claim, Error> {
        let (mut messages, mut opened) = (Vec::new(), Vec::new());
        let mut respond = |question: &Question, shards: &[&Shard]| {
            let start = messages.len();
            for (own, vector) in dispatch(Answering { prover: self, question, shards, wrap })? {
                messages.extend(own);
                opened.push(vector);
            }
            Ok(messages[start..].to_vec())
        };
        let claim = reduce(self.statement, &self.proof.points, Messages::Asked(&mut respond))?;
        self.proof.scalars = messages;
        self.opened.splice(..0, opened);
        Ok(claim)
    }

    pub fn open(mut self, claim: &Claim) -> Result<Proof, Error> {
        let (points, scalars): (Vec<G1Affine>, _) =
            opening::prove(claim, &self.generators, &self.opened, &self.opening_pads, self.knowledge.secret)?;
        self.proof.points.extend(points);
        self.proof.scalars.extend(scalars);
        Ok(self.proof)
    }

    /// The combination of a shard's committed vectors that the high variables of `point` choose.
    fn open_cells<L: Lanes>(&self, witness: &Witness, point: &[Fr]) -> Opened {
        let (width, shard) = (self.statement.plan.width, witness.shard);
        let weights = eq_table(&point[variables(width)..]);
        let vectors = witness.cells().into_iter().flat_map(|cells| cells.chunks(width));
        let values = combine::<L>(&weights.iter().copied().zip(vectors).collect::<Vec<_>>(), width);
        let blinds =
            [signed_blinds(self.knowledge.signed_secret, shard), cell_blinds(self.knowledge.secret, shard)];
        Opened { values, blind: dot(&weights, &blinds.concat()) }
    }
}

/// The shards of one part, to be answered with the best lanes that the CPU has.
struct Answering<'a> {
    prover: &'a Prover<'a>,
    question: &'a Question<'a>,
    shards: &'a [&'a Shard],
    wrap: Wrap<'a>,
}

impl WithLanes for Answering<'_> {
    type Output = Result<Vec<(Vec<Fr>, Opened)>, Error>;

    fn call<L: Lanes>(self) -> Self::Output {
        let Self { prover, question, shards, wrap } = self;
        let (plan, mut arena, mut answers) = (question.plan, Vec::<L>::new(), Vec::new());
        let Some(first) = shards.first() else { return Ok(answers) };
        let cells = |shard: &Shard| shard.height * plan.circuit(shard).cells_per_row();
        let mut done = plan.cells() + plan.shards[..first.index].iter().map(cells).sum::<usize>();
        plan.inspect(
            first.part,
            prover.knowledge.sources[first.part],
            prover.statement.matrices,
            |witness| {
                let mut steps =
                    wrap(witness.shard.index, Box::new(shard::Prover::new(question, witness, &mut arena)?));
                let answer = shard::run(
                    question,
                    witness.shard,
                    Side::Prover { pads: &prover.pads },
                    Some(&mut *steps),
                )?;
                answers.push((answer.closed.messages, prover.open_cells::<L>(witness, &answer.point)));
                done += cells(witness.shard);
                (prover.progress)(done, 2 * plan.cells());
                Ok(())
            },
        )?;
        Ok(answers)
    }
}
