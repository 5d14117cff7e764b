//! From commitments and messages to the one claim that is opened.

use std::borrow::Cow;
use std::ops::Range;

use ark_bls12_381::{Fr, G1Affine};
use ark_ff::{AdditiveGroup, Field};
use ndarray::Array2;
use rayon::prelude::*;
use veridl_core::transcript::Transcript;

use super::proof::share;
use crate::circuit::expr::Expr;
use crate::circuit::forms::Form;
use crate::error::Error;
use crate::hiding::channel::Side;
use crate::hiding::hidden::Hidden;
use crate::layout::{Part, Plan, Shard};
use crate::lookup::table::Fingerprint;
use crate::multilinear::{add_scaled, eq_table, powers, variables};
use crate::opening::{Claim, Term, Weights};
use crate::shard::{self, Answer, Column, Question};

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
    /// Takes each part in turn with [`Run::next_part`], and ties their claims together.
    pub relate: &'a (dyn Fn(&mut Run) -> Result<(), Error> + Sync),
}

/// A value on each row of a part.
pub enum Factor {
    /// Public values, one for each row.
    Listed(Vec<Fr>),
    /// `Σ weight · unit` over the units of some expressions, with one weight for each unit.
    Weighted(Vec<(Expr, Vec<Fr>)>),
}

/// What a part has shown.
#[must_use]
pub struct Claims {
    /// The sum that was asked for.
    pub sum: Hidden,
    /// The part's constraints hold only if this is the sum of `left · M · right` over `matrices`. The caller
    /// must show that, for matrices that were fixed before the first challenge.
    pub hidden: Hidden,
    /// One for each use of a hidden matrix. If there is none, `hidden` has been checked to be zero.
    pub matrices: Vec<MatrixClaim>,
}

/// `left · M · right`, for the hidden matrix `M` of this index.
#[allow(missing_docs)]
pub struct MatrixClaim {
    pub index: usize,
    pub left: Vec<Fr>,
    pub right: Vec<Fr>,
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
    transcript: Transcript,
    /// Each of these must be zero.
    zeros: Vec<Hidden>,
    /// Each of these is the check `Σ terms = hidden`: one for each shard, then one for each part.
    cell_checks: Vec<(Vec<Term>, Hidden)>,
    lookup_checks: Vec<(Vec<Term>, Hidden)>,
}

impl Run<'_> {
    /// Fresh challenges. All commitments, and all parts taken so far, are absorbed.
    pub fn challenges(&mut self, label: &'static str, count: usize) -> Vec<Fr> {
        self.transcript.challenges(label, count)
    }

    /// Requires a hidden scalar to be zero.
    pub fn assert_zero(&mut self, zero: Hidden) {
        self.zeros.push(zero);
    }

    /// Checks the next part's constraints, and sums the products of these pairs over its rows.
    pub fn next_part(&mut self, products: Vec<[Factor; 2]>) -> Result<Claims, Error> {
        let (plan, index) = (self.statement.plan, self.lookup_checks.len());
        let part = plan.parts.get(index).filter(|part| part.products == products.len());
        let (part, multiplicities) =
            part.zip(plan.multiplicities.get(index)).ok_or(Error::Misfit("the sums of a part"))?;
        let circuit = &part.circuit;
        let fingerprint = Fingerprint::draw(&mut self.transcript);
        let equations = circuit.weigh_equations(self.statement.matrices, &mut self.transcript)?;
        let products =
            products.into_iter().map(|[left, right]| Ok([left.resolve(part)?, right.resolve(part)?]));
        let products = products.collect::<Result<_, Error>>()?;
        let question =
            Question { plan, transcript: self.transcript.clone(), fingerprint, equations, products };

        let shards = plan.shards_of(index);
        if let Some(respond) = &mut self.respond {
            self.messages.to_mut().extend(respond(&question, &shards)?);
        }
        let side = Side::Verifier { messages: &self.messages };
        let answers = shards.par_iter().map(|shard| shard::run(&question, shard, side, None));
        let mut answers = answers.collect::<Result<Vec<Answer>, Error>>()?;
        for answer in &mut answers {
            self.transcript.absorb("shard transcript", &answer.closed.transcript.digest("end of shard"));
        }

        let hidden = &question.equations.hidden;
        let matrices = hidden.iter().map(|(index, left, input)| MatrixClaim {
            index: *index,
            left: left.clone(),
            right: vec![Fr::ZERO; input.width()],
        });
        let mut claims =
            Claims { sum: Hidden::default(), hidden: Hidden::default(), matrices: matrices.collect() };
        let mut inverses = Hidden::default();
        for (shard, answer) in shards.into_iter().zip(answers) {
            let weight = self.transcript.challenge("shard weight");
            claims.sum = claims.sum + answer.sum;
            claims.hidden = claims.hidden + answer.hidden * weight;
            let terms = eq_table(&answer.term_point);
            for (matrix, (_, _, input)) in claims.matrices.iter_mut().zip(hidden) {
                add_scaled(&mut matrix.right, &circuit.gather(input, input.width(), &terms), weight);
            }
            inverses = inverses + answer.inverses;
            self.zeros.extend(answer.closed.zeros);
            self.cell_checks.push((vec![self.cells_at(shard, &answer.point)?], answer.cells));
        }
        let table_side = self.listed(multiplicities.clone(), &fingerprint.inverses(&circuit.tables)?)?;
        self.lookup_checks.push((table_side, inverses));
        if claims.matrices.is_empty() {
            self.assert_zero(claims.hidden.clone());
        }
        Ok(claims)
    }

    /// The polynomial of a shard's cells at a point, whose high variables choose among the commitments.
    fn cells_at(&self, shard: &Shard, point: &[Fr]) -> Result<Term, Error> {
        let (low, high) = point.split_at(variables(self.statement.plan.width));
        let commitments = share(self.statement.signed, shard.signed.clone())?
            .iter()
            .chain(share(self.points, shard.committed.clone())?);
        let commitment = commitments.copied().zip(eq_table(high)).collect();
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

impl Factor {
    fn resolve(self, Part { circuit, rows, .. }: &Part) -> Result<Column<'static>, Error> {
        match self {
            Self::Listed(values) if values.len() == *rows => Ok(Column::Listed(values.into())),
            Self::Listed(_) => Err(Error::Misfit("the length of a public factor")),
            Self::Weighted(exprs) => {
                let mut form = Form::default();
                for (expr, weights) in &exprs {
                    circuit.validate_summand(expr, weights.len())?;
                    circuit.spread(expr, weights, &mut form);
                }
                Ok(Column::Terms(Cow::Owned(form)))
            }
        }
    }
}

/// Absorbs the commitments, which are the first of the proof's `points`, and runs the statement.
pub fn reduce<'a>(
    statement: &'a Statement,
    points: &'a [G1Affine],
    messages: Messages<'a>,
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
    let (zeros, cell_checks, lookup_checks) = Default::default();
    let mut run = Run { statement, points, messages, respond, transcript, zeros, cell_checks, lookup_checks };
    (statement.relate)(&mut run)?;
    if run.lookup_checks.len() != plan.parts.len() {
        return Err(Error::Misfit("a part is left out"));
    }
    run.finish()
}
