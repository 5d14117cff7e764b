//! The protocol for one shard, for both parties.
//!
//! It reduces the shard's lookups, sums and equations to one value of the polynomial of its committed cells:
//!
//! 1. GKR reduces the lookups to a sum over the rows.
//! 2. A sumcheck reduces that and the statement's sums to the values of some forms at one row point.
//! 3. The zero-check at that point takes those forms along with the equations, over the rows,
//! 4. then over the terms, down to two linear forms in the columns.
//! 5. A sumcheck over the columns leaves one value to open.

use std::borrow::Cow;

use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, Field};
use veridl_core::transcript::Transcript;

use crate::circuit::builder::Circuit;
use crate::circuit::forms::{Equations, Form};
use crate::error::Error;
use crate::hiding::channel::{Channel, Closed, Side};
use crate::hiding::hidden::Hidden;
use crate::layout::{Plan, Shard};
use crate::lookup::gkr::{Fractions, sum_of_inverses};
use crate::lookup::table::Fingerprint;
use crate::multilinear::{dot, eq_table, prefix, scaled, variables};
use crate::sumcheck::{Rounds, Shape, reduce};

/// A value on each row.
#[derive(Clone)]
pub enum Column<'a> {
    /// Public, going on with zeros.
    Listed(Cow<'a, [Fr]>),
    Terms(Cow<'a, Form>),
}

/// What every shard of a part is asked.
pub struct Question<'a> {
    pub plan: &'a Plan,
    /// Has absorbed every commitment and drawn the challenges below.
    pub transcript: Transcript,
    pub fingerprint: Fingerprint,
    pub equations: Equations,
    /// The statement's sum is over the products of these pairs, and over the part's rows.
    pub products: Vec<[Column<'static>; 2]>,
}

/// What holds if the shard's cells have the value `cells` at `point`, and `closed.zeros` are zero.
pub struct Answer {
    /// The shard's share of the statement's sum.
    pub sum: Hidden,
    /// Its share of the lookups' sum of inverses.
    pub inverses: Hidden,
    /// The answer holds only if this is `Σ σ · M · input` over the hidden matrices, where the terms of each
    /// input have the values `eq(term_point, ·)`.
    pub hidden: Hidden,
    pub term_point: Vec<Fr>,
    pub point: Vec<Fr>,
    pub cells: Hidden,
    pub closed: Closed,
}

/// The prover's side of each step.
pub trait Steps {
    fn fractions(&mut self, fingerprint: Fingerprint, depth: usize) -> Box<dyn Fractions + '_>;
    /// Adds pairs to the sum over the rows, and gives their total.
    fn add_products(&mut self, pairs: &[[Column; 2]]) -> Fr;
    fn sum_rows(&mut self) -> Box<dyn Rounds + '_>;
    /// `weights` leaves out the hidden matrices.
    fn check_rows(&mut self, point: &[Fr], weights: &[Fr]) -> Box<dyn Rounds + '_>;
    /// Its factors are the weight, the two operands, and their product.
    fn check_terms(&mut self, row_point: &[Fr]) -> Box<dyn Rounds + '_>;
    /// Its first factor is the cells.
    fn sum_columns(&mut self, weights: &[Fr]) -> Box<dyn Rounds + '_>;
}

type Party<'a, 'b> = Option<&'a mut (dyn Steps + 'b)>;

pub fn run(question: &Question, shard: &Shard, side: Side, mut prover: Party) -> Result<Answer, Error> {
    let (plan, circuit) = (question.plan, question.plan.circuit(shard));
    let mut transcript = question.transcript.clone();
    transcript.absorb_count("shard", shard.index);
    let channel = &mut Channel::new(side, transcript, shard.messages.clone());

    let depth = shard.depth;
    let fractions = prover.as_mut().map(|prover| prover.fractions(question.fingerprint, depth));
    let lookups = sum_of_inverses(channel, depth, fractions);

    let mut pairs: Vec<_> =
        question.products.iter().map(|pair| pair.each_ref().map(|column| column.on(shard))).collect();
    let sum = channel.send(prover.as_mut().map(|prover| prover.add_products(&pairs)));
    // A leaf's denominator is α less its fingerprint, and a padding leaf's fingerprint is 0.
    let (row_point, lookup_point) = lookups.point.split_at(variables(shard.height));
    let weight = channel.challenge("lookup weight");
    let fingerprints = circuit.weigh_lookups(question.fingerprint, &eq_table(lookup_point));
    let leaves = [[
        Column::Listed(scaled(&eq_table(row_point), weight).into()),
        Column::Terms(Cow::Owned(fingerprints)),
    ]];
    if let Some(prover) = &mut prover {
        prover.add_products(&leaves);
    }
    pairs.extend(leaves);
    let claim = sum.clone() - (lookups.denominator - question.fingerprint.alpha) * weight;
    let mut weights = question.equations.weights.clone();
    let (row_point, claim) = sum_rows(channel, shard, &pairs, claim, &mut weights, &mut prover);

    let rounds = prover.as_mut().map(|prover| prover.check_rows(&row_point, &weights));
    let rows = reduce(channel, Shape::Weighted { point: &row_point }, claim, rounds);
    let (term_point, [weight, left, right]) =
        check_terms(channel, circuit, &rows.point, rows.value, &mut prover);
    let terms = eq_table(&term_point);
    let hidden = weight - dot(&weights, &terms);

    let mix = channel.challenge("operand weight");
    let (mut weights, constant) = weigh_operands(circuit, &terms, mix, prefix(&rows.point, shard.rows.len()));
    let gap = circuit.signed_columns;
    weights.splice(gap..gap, vec![Fr::ZERO; plan.gap(shard)]);
    let cells = (shard.signed.len() + shard.committed.len()) * plan.width;
    let shape = Shape::Plain { variables: variables(cells) - rows.point.len(), degree: 2 };
    let rounds = prover.as_mut().map(|prover| prover.sum_columns(&weights));
    let columns = reduce(channel, shape, left + right * mix - constant, rounds);
    let [cells] = channel.send_array(columns.factors);
    channel.assert_zero(cells.clone() * dot(&weights, &eq_table(&columns.point)) - columns.value);

    let point = [rows.point, columns.point].concat();
    Ok(Answer { sum, inverses: lookups.sum, hidden, term_point, point, cells, closed: channel.close()? })
}

impl Column<'_> {
    /// The column on the rows of one shard.
    fn on(&self, shard: &Shard) -> Column<'_> {
        match self {
            Self::Listed(values) => {
                let rest = values.get(shard.rows.start..).unwrap_or_default();
                Column::Listed(rest.get(..shard.rows.len()).unwrap_or(rest).into())
            }
            Self::Terms(form) => Column::Terms(Cow::Borrowed(form)),
        }
    }
}

/// Step 2. Adds each form, with a random weight, to `weights`; returns the point and their value there.
fn sum_rows(
    channel: &mut Channel,
    shard: &Shard,
    pairs: &[[Column; 2]],
    claim: Hidden,
    weights: &mut [Fr],
    prover: &mut Party,
) -> (Vec<Fr>, Hidden) {
    let shape = Shape::Plain { variables: variables(shard.height), degree: 2 };
    let reduced = reduce(channel, shape, claim, prover.as_mut().map(|prover| prover.sum_rows()));
    let factors = channel.send_all(2 * pairs.len(), reduced.factors);
    channel.assert_products(factors.as_chunks().0.to_vec(), reduced.value);
    let (at_point, mut claim) = (eq_table(&reduced.point), Hidden::default());
    for (column, factor) in pairs.iter().flatten().zip(factors) {
        match column {
            Column::Listed(values) => channel.assert_zero(factor - dot(values, &at_point)),
            Column::Terms(form) => {
                let weight = channel.challenge("form weight");
                form.add_to(weights, weight);
                claim = claim + factor * weight;
            }
        }
    }
    (reduced.point, claim)
}

/// Step 4, on `Σ_t weight_t · left_t · right_t`, where a term that is no product is itself times 1. Returns
/// the point and the three factors there.
fn check_terms(
    channel: &mut Channel,
    circuit: &Circuit,
    row_point: &[Fr],
    claim: Hidden,
    prover: &mut Party,
) -> (Vec<Fr>, [Hidden; 3]) {
    let shape = Shape::Plain { variables: variables(circuit.terms()), degree: 3 };
    let reduced = reduce(channel, shape, claim, prover.as_mut().map(|prover| prover.check_terms(row_point)));
    let [weight, left, right, product] = channel.send_array(reduced.factors);
    channel.assert_products(vec![[left.clone(), right.clone()]], product.clone());
    channel.assert_products(vec![[weight.clone(), product]], reduced.value);
    (reduced.point, [weight, left, right])
}

/// `Σ_t terms_t · (left_t + mix · right_t)` as weights on the columns and a constant, given the value of `live`.
#[expect(clippy::indexing_slicing, reason = "`terms` has a value for each term of the circuit")]
fn weigh_operands(circuit: &Circuit, terms: &[Fr], mix: Fr, live: Fr) -> (Vec<Fr>, Fr) {
    let mut weights = terms[..=circuit.live_term()].to_vec();
    let ones: Fr = weights.iter().sum();
    for (product, factors) in circuit.products() {
        for (factor, scale) in factors.iter().zip([Fr::ONE, mix]) {
            let mut form = Form::default();
            circuit.spread(factor, &terms[product.clone()], &mut form);
            form.add_to(&mut weights, scale);
        }
    }
    let on_live = weights.pop().unwrap_or_default();
    (weights, on_live * live + ones * mix)
}
