//! From commitments and messages to the one claim that is opened.

use std::borrow::Cow;
use std::ops::Range;

use ark_bls12_381::{Fr, G1Affine};
use ark_ff::{AdditiveGroup, Field};
use ndarray::Array2;
use rayon::prelude::*;
use veridl_core::progress::Stage;
use veridl_core::transcript::Transcript;

use super::matrices::{MatrixClaim, Tally};
use super::proof::share;
use super::sums::{Factor, StepSums};
use crate::circuit::batches::Batches;
use crate::circuit::forms::Form;
use crate::error::Error;
use crate::hiding::channel::Side;
use crate::hiding::hidden::Hidden;
use crate::layout::{Plan, Shard};
use crate::loan::Loan;
use crate::lookup::table::Fingerprint;
use crate::multilinear::{eq_table, powers, variables};
use crate::opening::{Claim, Term, Weights};
use crate::part::Part;
use crate::question::{Column, Question};
use crate::shard::{self, Answer};
use crate::stepwise::Sums;
use crate::vector::VectorSum;

/// What is proved: that each part's circuit holds on all its rows, and that `relate` finds its sums in order.
#[derive(Clone)]
pub struct Statement<'a> {
    /// The parts and their layout.
    pub plan: &'a Plan,
    /// Must have absorbed all that fixes the plan, the public matrices and `relate`.
    pub transcript: Transcript,
    /// The public matrices of all parts.
    pub matrices: &'a [Array2<i64>],
    /// The commitments to the signed blocks, which the third party made.
    pub signed: &'a [G1Affine],
    /// Takes each part in turn with [`Run::next_part`] or [`Run::next_steps`], and ties their claims together.
    pub relate: &'a (dyn Fn(&mut Run) -> Result<(), Error> + Sync),
}

/// What a part has shown.
#[must_use]
pub struct Claims {
    /// The sum that was asked for.
    pub sum: Hidden,
    /// The part's constraints hold only if this is the sum of the claims in `matrices`. The caller
    /// must show that, for matrices that were fixed before the first challenge.
    pub hidden: Hidden,
    /// One for each use of a hidden matrix. If there is none, `hidden` has been checked to be zero.
    pub matrices: Vec<MatrixClaim>,
}

/// Gives the messages of a part's shards, in order.
pub(crate) type Respond<'a> = dyn FnMut(&Question, &[&Shard]) -> Result<Vec<Fr>, Error> + 'a;

pub enum Messages<'a> {
    Sent(&'a [Fr]),
    Asked(&'a mut Respond<'a>),
}

/// The verifier's way through a statement.
pub struct Run<'a> {
    statement: &'a Statement<'a>,
    points: &'a [G1Affine],
    messages: Cow<'a, [Fr]>,
    respond: Option<&'a mut Respond<'a>>,
    /// Counts the shards that are checked.
    stage: Option<&'a Stage<'a>>,
    transcript: Transcript,
    /// Each of these must be zero.
    zeros: Vec<Hidden>,
    /// Each of these is the check `Σ terms = hidden`: one for each shard and for a vector, then one for each part.
    cell_checks: Vec<(Vec<Term>, Hidden)>,
    lookup_checks: Vec<(Vec<Term>, Hidden)>,
    /// What the last part, if it was of steps, claims of the next one's signed cells, and the sum of those claims.
    loans: (Vec<Loan>, Hidden),
}

impl<'a> Run<'a> {
    /// Fresh challenges. All commitments, and all parts taken so far, are absorbed.
    pub fn challenges(&mut self, label: &'static str, count: usize) -> Vec<Fr> {
        self.transcript.challenges(label, count)
    }

    /// One of those.
    pub fn challenge(&mut self, label: &'static str) -> Fr {
        self.transcript.challenge(label)
    }

    /// Requires a hidden scalar to be zero.
    pub fn assert_zero(&mut self, zero: Hidden) {
        self.zeros.push(zero);
    }

    /// Fresh weights for the `length` values of a [`Vector`](crate::Vector). The statement's transcript must have
    /// absorbed its commitments.
    pub fn weigh_vector(&mut self, commitments: &[G1Affine], length: usize) -> Result<VectorSum, Error> {
        VectorSum::draw(&mut self.transcript, self.statement.plan.width, commitments, length)
    }

    /// Requires a vector's sum to be a hidden scalar. A statement may do so once, after its last part.
    pub fn assert_sum(&mut self, sum: VectorSum, value: Hidden) {
        self.cell_checks.push((vec![sum.term], value));
    }

    /// Checks the next part's constraints, and sums the products of these pairs over its rows.
    ///
    /// After a part of steps, the sum is the true one only if those steps read this part's signed cells. So the
    /// caller's check of the sum is also the check of that.
    pub fn next_part(&mut self, products: Vec<[Factor; 2]>) -> Result<Claims, Error> {
        let part = self.upcoming(products.len(), false)?;
        let products =
            products.into_iter().map(|[left, right]| Ok([left.resolve(part)?, right.resolve(part)?]));
        self.take(part, products.collect::<Result<_, Error>>()?, Sums::default())
    }

    /// The same for a part of steps. It gives the sum.
    pub fn next_steps(&mut self, sums: StepSums) -> Result<Hidden, Error> {
        let part = self.upcoming(sums.products.len(), true)?;
        Ok(self.take(part, Vec::new(), sums.resolve(part)?)?.sum)
    }

    fn upcoming(&self, products: usize, of_steps: bool) -> Result<&'a Part, Error> {
        let part = self.statement.plan.parts.get(self.lookup_checks.len());
        let part =
            part.filter(|part| (part.products, part.circuit.batches.is_some()) == (products, of_steps));
        part.ok_or(Error::Misfit("the sums of a part"))
    }

    fn take(
        &mut self,
        part: &Part,
        products: Vec<[Column<'static>; 2]>,
        steps: Sums,
    ) -> Result<Claims, Error> {
        let (plan, index, circuit) = (self.statement.plan, self.lookup_checks.len(), &part.circuit);
        let multiplicities = plan.multiplicities.get(index).ok_or(Error::Misfit("the sums of a part"))?;
        let fingerprint = Fingerprint::draw(&mut self.transcript);
        let matrices = self.statement.matrices;
        let equations = circuit.weigh_equations(matrices, &mut self.transcript)?;
        let ((loans, lent), transcript) = (std::mem::take(&mut self.loans), self.transcript.clone());
        let question =
            Question { plan, matrices, transcript, fingerprint, equations, products, steps, loans };

        let shards = plan.shards_of(index);
        if let Some(respond) = &mut self.respond {
            self.messages.to_mut().extend(respond(&question, &shards)?);
        }
        let side = Side::Verifier { messages: &self.messages };
        let answers = shards.par_iter().map(|shard| shard::run(&question, shard, side, None));
        let stage = self.stage;
        let answers = answers.inspect(|_| stage.iter().for_each(|stage| stage.advance(1)));
        let mut answers = answers.collect::<Result<Vec<Answer>, Error>>()?;
        for answer in &mut answers {
            self.transcript.absorb("shard transcript", &answer.closed.transcript.digest("end of shard"));
        }

        let mut tally = Tally::new(circuit, &question.equations.hidden);
        let mut claims = Claims { sum: lent * -Fr::ONE, hidden: Hidden::default(), matrices: Vec::new() };
        let mut inverses = Hidden::default();
        for (shard, answer) in shards.into_iter().zip(answers) {
            let weight = self.transcript.challenge("shard weight");
            tally.add(&answer, weight);
            claims.sum = claims.sum + answer.sum;
            if let Some((batches, value)) = circuit.batches.zip(answer.borrowed) {
                self.borrow(shard, batches, (&answer.point, value));
            }
            claims.hidden = claims.hidden + answer.hidden * weight;
            inverses = inverses + answer.inverses;
            self.zeros.extend(answer.closed.zeros);
            self.cell_checks.push((vec![self.cells_at(shard, &answer.point)?], answer.cells));
        }
        claims.matrices = tally.finish();
        let table_side = self.listed(multiplicities.clone(), &fingerprint.inverses(&circuit.tables)?)?;
        self.lookup_checks.push((table_side, inverses));
        if claims.matrices.is_empty() {
            self.assert_zero(claims.hidden.clone());
        }
        Ok(claims)
    }

    /// Leaves it to the next part to show that a shard's signed cells have this value at this point.
    fn borrow(&mut self, shard: &Shard, batches: Batches, (point, value): (&[Fr], Hidden)) {
        let weight = self.transcript.challenge("loan weight");
        let (steps, step_variables) = (batches.steps(&shard.rows), variables(shard.height / batches.size));
        let (loans, lent) = &mut self.loans;
        loans.push(Loan { batches, steps, step_variables, point: point.to_vec(), weight });
        *lent = std::mem::take(lent) + value * weight;
    }

    /// The polynomial of a shard's cells at a point, whose high variables choose among the commitments.
    fn cells_at(&self, shard: &Shard, point: &[Fr]) -> Result<Term, Error> {
        let (low, high) = point.split_at(variables(self.statement.plan.width));
        let commitments = share(self.statement.signed, shard.signed.clone())?
            .iter()
            .chain(share(self.points, shard.committed.clone())?);
        let commitment = commitments.copied().zip(eq_table(high).into_iter().skip(shard.borrowed)).collect();
        Ok(Term { commitment, weights: Weights::At(low.to_vec()), scale: Fr::ONE })
    }

    /// `⟨vector, weights⟩` for a vector that is cut over these points of the proof.
    fn listed(&self, points: Range<usize>, weights: &[Fr]) -> Result<Vec<Term>, Error> {
        let pieces = share(self.points, points)?.iter().zip(weights.chunks(self.statement.plan.width));
        let term = |(point, weights): (&G1Affine, &[Fr])| Term {
            commitment: vec![(*point, Fr::ONE)],
            weights: Weights::Listed(weights.to_vec()),
            scale: Fr::ONE,
        };
        Ok(pieces.map(term).collect())
    }

    /// Adds all checks up, with the powers of one challenge as weights. The pads are the last vector.
    fn finish(mut self) -> Result<Claim, Error> {
        let mut weights = powers(self.transcript.challenge("check weight"));
        let (mut terms, mut sum) = (Vec::new(), Hidden::default());
        let opened = self.cell_checks.drain(..).chain(self.lookup_checks.drain(..));
        let opened = opened.map(|(terms, value)| (terms, value * -Fr::ONE));
        let checks = opened.chain(self.zeros.drain(..).map(|zero| (Vec::new(), zero)));
        for ((own, hidden), weight) in checks.zip(&mut weights) {
            terms.extend(own.into_iter().map(|term| Term { scale: term.scale * weight, ..term }));
            sum = sum + hidden * weight;
        }
        let mut on_pads = vec![Fr::ZERO; self.statement.plan.messages];
        Form(sum.pads).add_to(&mut on_pads, Fr::ONE);
        terms.extend(self.listed(self.statement.plan.pads.clone(), &on_pads)?);
        Ok(Claim { terms, total: -sum.constant, transcript: self.transcript })
    }
}

/// Absorbs the commitments, which are the first of the proof's `points`, and runs the statement.
pub fn reduce<'a>(
    statement: &'a Statement,
    points: &'a [G1Affine],
    messages: Messages<'a>,
) -> Result<Claim, Error> {
    reduce_counting(statement, points, messages, None)
}

/// As [`reduce`], and advances `stage` by one for each shard.
pub(super) fn reduce_counting<'a>(
    statement: &'a Statement,
    points: &'a [G1Affine],
    messages: Messages<'a>,
    stage: Option<&'a Stage<'a>>,
) -> Result<Claim, Error> {
    let plan = statement.plan;
    if statement.signed.len() != plan.signed_commitments() {
        return Err(Error::Misfit("the number of signed commitments"));
    }
    let cells = plan.multiplicities.first().map_or(0, |first| first.start);
    let mut transcript = statement.transcript.clone();
    for commitments in [
        statement.signed,
        share(points, 0..cells)?,
        // The multiplicities.
        share(points, cells..plan.pads.start)?,
        share(points, plan.pads.clone())?,
        share(points, plan.opening_pads.clone())?,
    ] {
        commitments.iter().for_each(|point| transcript.absorb_element("commitment", point));
    }
    let (messages, respond) = match messages {
        Messages::Sent(messages) => (messages.into(), None),
        Messages::Asked(respond) => (Vec::new().into(), Some(respond)),
    };
    let (zeros, cell_checks, lookup_checks, loans) = Default::default();
    let mut run = Run {
        statement,
        points,
        messages,
        respond,
        stage,
        transcript,
        zeros,
        cell_checks,
        lookup_checks,
        loans,
    };
    (statement.relate)(&mut run)?;
    if run.lookup_checks.len() != plan.parts.len() {
        return Err(Error::Misfit("a part is left out"));
    }
    run.finish()
}
