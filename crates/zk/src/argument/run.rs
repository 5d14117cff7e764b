//! From commitments and messages to the one claim that is opened.

use std::borrow::Cow;
use std::mem::take;

use ark_bls12_381::{Fr, G1Affine};
use ark_ff::Field;
use ndarray::Array2;
use rayon::prelude::*;
use veridl_core::progress::Stage;
use veridl_core::transcript::Transcript;

use super::checks::Checks;
use super::matrices::{MatrixClaim, MatrixTally};
use super::proof::share;
use super::sums::{Factor, StepSums};
use crate::batch_opening::BatchOpening;
use crate::error::{Error, require_equal};
use crate::hiding::channel::Side;
use crate::hiding::hidden::Hidden;
use crate::layout::{Plan, Shard};
use crate::lookup::table::Fingerprint;
use crate::multilinear::{eq_table, variables};
use crate::opening::{Claim, Coefficients, Term};
use crate::part::Part;
use crate::question::{Column, Question};
use crate::shard::claims::CellsClaim;
use crate::shard::run::{self as shard, Answer};
use crate::stepwise::StepForms;
use crate::vector::VectorSum;

/// What is proved: that each part's circuit holds on all its rows, and that `relate` finds its sums in order.
#[derive(Clone)]
pub struct Statement<'a> {
    /// The parts and their layout.
    pub plan: &'a Plan,
    /// It must have absorbed all that fixes the plan, the public matrices and `relate`.
    pub transcript: Transcript,
    /// The public matrices of all parts.
    pub matrices: &'a [Array2<i64>],
    /// The commitments to the signed blocks, which the data's owner made.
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
    /// One claim for each hidden matrix that it reads. If there is none, `hidden` has been checked to be zero.
    pub matrices: Vec<MatrixClaim>,
}

/// Gives the messages of a part's shards, in order.
pub(crate) type Respond<'a> = dyn FnMut(&Question, &[&Shard]) -> Result<Vec<Fr>, Error> + 'a;

/// The verifier reads the messages from a proof, and the prover computes them as each part is asked.
pub enum Messages<'a> {
    Sent(&'a [Fr]),
    Asked(&'a mut Respond<'a>),
}

type Answers<'a> = Vec<(&'a Shard, Answer)>;

/// The verifier's way through a statement.
pub struct Run<'a> {
    statement: &'a Statement<'a>,
    points: &'a [G1Affine],
    messages: Cow<'a, [Fr]>,
    respond: Option<&'a mut Respond<'a>>,
    /// Counts the shards that are checked.
    stage: Option<&'a Stage<'a>>,
    transcript: Transcript,
    parts_taken: usize,
    checks: Checks,
}

/// Runs the statement on a proof's points and messages, down to the one claim that is opened. Each shard advances `stage`.
pub fn reduce<'a>(
    statement: &'a Statement,
    points: &'a [G1Affine],
    messages: Messages<'a>,
    stage: Option<&'a Stage<'a>>,
) -> Result<Claim, Error> {
    let (plan, transcript) = (statement.plan, absorb_commitments(statement, points)?);
    let (messages, respond) = match messages {
        Messages::Sent(messages) => (messages.into(), None),
        Messages::Asked(respond) => (Vec::new().into(), Some(respond)),
    };
    let (parts_taken, checks) = Default::default();
    let mut run = Run { statement, points, messages, respond, stage, transcript, parts_taken, checks };
    (statement.relate)(&mut run)?;
    require_equal("the number of parts taken", plan.parts.len(), run.parts_taken)?;
    Ok(run.checks.add_up(plan, share(points, plan.pads.clone())?, run.transcript))
}

/// The statement's transcript, once it has absorbed all that is committed before the first challenge.
fn absorb_commitments(statement: &Statement, points: &[G1Affine]) -> Result<Transcript, Error> {
    let (plan, mut transcript) = (statement.plan, statement.transcript.clone());
    require_equal("the number of signed commitments", plan.signed_commitments(), statement.signed.len())?;
    let (cells, multiplicities) = (0..plan.cell_commitments(), plan.cell_commitments()..plan.pads.start);
    for commitments in [
        statement.signed,
        share(points, cells)?,
        share(points, multiplicities)?,
        share(points, plan.pads.clone())?,
        share(points, plan.opening_pads.clone())?,
    ] {
        commitments.iter().for_each(|point| transcript.absorb_element("commitment", point));
    }
    Ok(transcript)
}

impl<'a> Run<'a> {
    /// Fresh challenges. All commitments, and all parts taken so far, are absorbed.
    pub fn challenges(&mut self, label: &'static str, count: usize) -> Vec<Fr> {
        self.transcript.challenges(label, count)
    }

    /// One fresh challenge.
    pub fn challenge(&mut self, label: &'static str) -> Fr {
        self.transcript.challenge(label)
    }

    /// Requires a hidden scalar to be zero.
    pub fn assert_zero(&mut self, zero: Hidden) {
        self.checks.zeros.push(zero);
    }

    /// Fresh coefficients for the `length` values of a [`Vector`](crate::Vector). The statement's transcript must have
    /// absorbed its commitments.
    pub fn combine_vector(&mut self, commitments: &[G1Affine], length: usize) -> Result<VectorSum, Error> {
        VectorSum::draw(&mut self.transcript, self.statement.plan.width, commitments, length)
    }

    /// Requires a vector's sum to be a hidden scalar. A statement may do so once, after its last part.
    pub fn assert_sum(&mut self, sum: VectorSum, value: Hidden) {
        self.checks.cells.push((vec![sum.term], value));
    }

    /// Checks the next part's constraints, and sums the products of these pairs over its rows.
    ///
    /// After a part of steps, the sum is the true one only if those steps read this part's signed cells. So the
    /// caller's check of the sum is also the check of that.
    pub fn next_part(&mut self, products: Vec<[Factor; 2]>) -> Result<Claims, Error> {
        let part = self.upcoming(products.len())?;
        if part.circuit.batches.is_some() {
            return Err(Error::Misfit("a part of steps is taken as one of rows"));
        }
        let pairs = products.into_iter().map(|[left, right]| Ok([left.resolve(part)?, right.resolve(part)?]));
        self.take_part(pairs.collect::<Result<_, Error>>()?, StepForms::default())
    }

    /// Checks the constraints of the next part, which is one of steps, and gives the total of these sums.
    pub fn next_steps(&mut self, sums: StepSums) -> Result<Hidden, Error> {
        let part = self.upcoming(sums.products.len())?;
        Ok(self.take_part(Vec::new(), sums.resolve(part)?)?.sum)
    }

    fn upcoming(&self, products: usize) -> Result<&'a Part, Error> {
        let part = self.of_part(&self.statement.plan.parts)?;
        require_equal("the number of a part's products", part.products, products).and(Ok(part))
    }

    /// The entry for the part at hand, in one of the plan's lists.
    fn of_part<T>(&self, list: &'a [T]) -> Result<&'a T, Error> {
        let missing = Error::TooFew { what: "parts", least: self.parts_taken + 1, found: list.len() };
        list.get(self.parts_taken).ok_or(missing)
    }

    /// Draws a part's challenges, runs its shards, and records what they leave to check.
    fn take_part(&mut self, pairs: Vec<[Column<'static>; 2]>, steps: StepForms) -> Result<Claims, Error> {
        let Statement { plan, matrices, .. } = *self.statement;
        let circuit = &self.of_part(&plan.parts)?.circuit;
        let fingerprint = Fingerprint::draw(&mut self.transcript);
        let equations = circuit.combine_equations(matrices, &mut self.transcript)?;
        let (batch_openings, opened) = (take(&mut self.checks.batch_openings), take(&mut self.checks.opened));
        let transcript = self.transcript.clone();
        let question =
            Question { plan, matrices, transcript, fingerprint, equations, pairs, steps, batch_openings };

        let answers = self.run_shards(&question)?;
        let inverses = answers.iter().map(|(_, answer)| answer.inverses.clone()).sum();
        self.check_lookups(inverses, &fingerprint.inverses(&circuit.tables)?)?;
        let claims = self.merge_answers(answers, MatrixTally::new(circuit, &question.equations.hidden))?;
        self.parts_taken += 1;
        // The shards have added their shares of the batch openings to the sum. The claimed values must cancel those.
        Ok(Claims { sum: claims.sum - opened, ..claims })
    }

    /// Runs each shard of the part, and absorbs their transcripts in order.
    fn run_shards(&mut self, question: &Question) -> Result<Answers<'a>, Error> {
        let (shards, stage) = (self.statement.plan.shards_of(self.parts_taken), self.stage);
        if let Some(respond) = &mut self.respond {
            self.messages.to_mut().extend(respond(question, &shards)?);
        }
        let side = Side::Verifier { messages: &self.messages };
        let answers =
            shards.into_par_iter().map(|shard| Ok((shard, shard::run(question, shard, side, None)?)));
        let answers = answers.inspect(|_| stage.iter().for_each(|stage| stage.advance(1)));
        let mut answers = answers.collect::<Result<Vec<_>, Error>>()?;
        for (_, answer) in &mut answers {
            self.transcript.absorb("shard transcript", &answer.closed.transcript.digest("end of shard"));
        }
        Ok(answers)
    }

    /// Records `inverses = Σ_entries multiplicity · on_entries`, where `on_entries` is `1/(α − fingerprint)`.
    fn check_lookups(&mut self, inverses: Hidden, on_entries: &[Fr]) -> Result<(), Error> {
        let plan = self.statement.plan;
        let multiplicities = share(self.points, self.of_part(&plan.multiplicities)?.clone())?;
        self.checks.lookups.push((Term::listed(multiplicities, on_entries, plan.width), inverses));
        Ok(())
    }

    /// `sum = Σ_shards sum` and `hidden = Σ_shards c·hidden`, with a fresh `c` for each shard.
    fn merge_answers(&mut self, answers: Answers, mut tally: MatrixTally) -> Result<Claims, Error> {
        let (mut sum, mut hidden) = (Hidden::default(), Hidden::default());
        for (shard, answer) in answers {
            let on_shard = self.transcript.challenge("shard weight");
            tally.add(&answer.hidden, on_shard);
            (sum, hidden) = (sum + answer.sum, hidden + answer.hidden.value * on_shard);
            self.checks.zeros.extend(answer.closed.zeros);
            self.check_cells(shard, answer.cells)?;
        }
        let matrices = tally.finish();
        if matrices.is_empty() {
            self.assert_zero(hidden.clone());
        }
        Ok(Claims { sum, hidden, matrices })
    }

    /// Records `Σ_j eq(high, j)·⟨vector_j, eq(low, ·)⟩ = value` for the vectors under a shard's commitments, where the
    /// claim's point is `(low, high)`. The value of the batches that it reads is left to the next part.
    fn check_cells(&mut self, shard: &Shard, claim: CellsClaim) -> Result<(), Error> {
        let (CellsClaim { point, value, of_batches }, plan) = (claim, self.statement.plan);
        let (low, high) = point.split_at(variables(plan.width));
        let signed = share(self.statement.signed, shard.signed.clone())?;
        let commitments = signed.iter().chain(share(self.points, shard.committed.clone())?).copied();
        let commitment = commitments.zip(eq_table(high).into_iter().skip(shard.batch_places)).collect();
        let term = Term { commitment, coefficients: Coefficients::At(low.to_vec()), scale: Fr::ONE };
        self.checks.cells.push((vec![term], value));
        if let Some((batches, of_batches)) = plan.circuit(shard).batches.zip(of_batches) {
            let coefficient = self.transcript.challenge("loan weight");
            let (steps, step_variables) = (batches.steps(&shard.rows), batches.step_variables(shard.height));
            let opening = BatchOpening { batches, steps, step_variables, point, coefficient };
            self.checks.batch_openings.push(opening);
            self.checks.opened = take(&mut self.checks.opened) + of_batches * coefficient;
        }
        Ok(())
    }
}
