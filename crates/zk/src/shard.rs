//! The protocol for one shard, for both parties.
//!
//! It reduces the shard's lookups, sums and equations to one value of the polynomial of its committed cells:
//!
//! 1. GKR reduces the lookups to a sum over the rows. In it, [definitions](crate::implied) stand for the implied limbs.
//! 2. A sumcheck reduces that and the statement's sums to the values of some forms at one row point. Among steps,
//!    [another](crate::stepwise) first turns their products into sums of that kind.
//! 3. The zero-check at that point takes those forms along with the equations, over the rows,
//! 4. then over the terms, down to two linear forms in the columns.
//! 5. A sumcheck over the columns leaves one value to open.

use std::borrow::Cow;

use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, Field};

use crate::circuit::builder::Circuit;
use crate::circuit::forms::Form;
use crate::error::Error;
use crate::hiding::channel::{Channel, Closed, Side};
use crate::hiding::hidden::Hidden;
use crate::implied::{self, Limbs};
use crate::layout::Shard;
use crate::linear::{self, Linear};
use crate::lookup::gkr::{Fractions, sum_of_inverses};
use crate::lookup::table::Fingerprint;
use crate::multilinear::{dot, eq, eq_table, evaluate, prefix, variables};
use crate::question::{Column, Question};
use crate::stepwise::{self, Folds, Tested, variables_of};
use crate::sumcheck::{Rounds, Shape, reduce};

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
    /// For the definitions among those, σ is `key_scale · eq(lookup_point, ·)` on the lookups of their limbs.
    pub lookup_point: Vec<Fr>,
    pub key_scale: Fr,
    pub point: Vec<Fr>,
    pub cells: Hidden,
    /// In a shard of steps, what the signed cells add to its polynomial at `point`. `cells` leaves that out.
    pub borrowed: Option<Hidden>,
    pub closed: Closed,
}

/// The prover's side of each step.
pub trait Steps: Folds + Limbs {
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
    /// The signed columns alone at the point of that sum.
    fn signed_columns(&mut self, point: &[Fr]) -> Fr;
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
    let (row_point, lookup_point) = lookups.point.split_at(variables(shard.height));
    let (on_lookups, beta) = (eq_table(lookup_point), question.fingerprint.beta);
    let limbs = circuit.weigh_implied(&on_lookups, beta).into_iter();
    let (of_steps, limbs): (Vec<_>, Vec<_>) =
        limbs.partition(|(limb, _)| circuit.is_of_steps(&limb.definition));
    let (share, tested) = implied::of_steps(channel, (circuit, &of_steps), row_point, prover.as_deref_mut());

    let mut pairs: Vec<_> =
        question.products.iter().map(|pair| pair.each_ref().map(|column| column.on(shard))).collect();
    let Summed { sum, claim, linear } = send_sum(channel, question, shard, (&pairs, tested), &mut prover);
    // A leaf's denominator is α less its fingerprint, and a padding leaf's fingerprint is 0.
    let weight = channel.challenge("lookup weight");
    let claim = claim - (lookups.denominator + share - question.fingerprint.alpha) * weight;
    let on_rows = Column::Eq(weight, row_point);
    let fingerprints = circuit.weigh_lookups(question.fingerprint, &on_lookups);
    // The prover has the other implied limbs at hand. The verifier puts their definitions in once the sum is done.
    if let Some(prover) = &mut prover {
        let whole = Column::Terms(Cow::Owned(circuit.with_implied(&fingerprints, &limbs)));
        prover.add_products(&[[on_rows.clone(), whole]]);
    }
    pairs.push([on_rows, Column::Terms(Cow::Owned(fingerprints))]);
    let mut weights = question.equations.weights.clone();
    let linear = plan.has_linear_sums(shard).then(|| linear.into_iter().chain(question.lent_by(shard)));
    let (row_point, claim, on_leaves) =
        sum_rows(channel, shard, (&pairs, linear), claim, &mut weights, &mut prover);
    let uses = circuit.substitute((&limbs, on_leaves), question.matrices, &mut weights)?;
    if let Some(prover) = &mut prover {
        prover.add_hidden(&uses)?;
    }

    let rounds = prover.as_mut().map(|prover| prover.check_rows(&row_point, &weights));
    let rows = reduce(channel, Shape::Weighted { point: &row_point }, claim, rounds);
    let (term_point, [weight, left, right]) =
        check_terms(channel, circuit, &rows.point, rows.value, &mut prover);
    let terms = eq_table(&term_point);
    let hidden = weight - dot(&weights, &terms);

    let mix = channel.challenge("operand weight");
    let (mut weights, constant) = weigh_operands(circuit, &terms, mix, live_at(shard, &rows.point));
    let gap = circuit.signed_columns;
    weights.splice(gap..gap, vec![Fr::ZERO; plan.gap(shard)]);
    let cells = (shard.signed_places() + shard.committed.len()) * plan.width;
    let shape = Shape::Plain { variables: variables(cells) - rows.point.len(), degree: 2 };
    let rounds = prover.as_mut().map(|prover| prover.sum_columns(&weights));
    let columns = reduce(channel, shape, left + right * mix - constant, rounds);
    let [cells] = channel.send_array(columns.factors);
    channel.assert_zero(cells.clone() * dot(&weights, &eq_table(&columns.point)) - columns.value);
    let borrowed =
        circuit.batches.map(|_| channel.send(prover.map(|prover| prover.signed_columns(&columns.point))));
    let cells = cells - borrowed.clone().unwrap_or_default();

    let (point, closed) = ([rows.point, columns.point].concat(), channel.close()?);
    let (inverses, lookup_point, key_scale) = (lookups.sum, lookup_point.to_vec(), beta * on_leaves);
    Ok(Answer { sum, inverses, hidden, term_point, lookup_point, key_scale, point, cells, borrowed, closed })
}

/// A shard's share of the statement's sum. It is right if the pairs, `linear` and its loans add up to `claim`.
struct Summed {
    sum: Hidden,
    claim: Hidden,
    linear: Vec<Linear>,
}

fn send_sum(
    channel: &mut Channel,
    question: &Question,
    shard: &Shard,
    (pairs, tested): (&[[Column; 2]], Option<Tested>),
    prover: &mut Party,
) -> Summed {
    let circuit = question.plan.circuit(shard);
    let steps = circuit.batches.map(|batches| question.steps.on(batches.steps(&shard.rows), batches.size));
    let (products, mut linear) = steps.unwrap_or_default();
    let folded = prover.as_mut().map(|prover| prover.add_folds(&products));
    let others = prover.as_mut().map(|prover| {
        let lent: Fr = question.lent_by(shard).map(|sum| prover.add_linear(&[sum])).sum();
        prover.add_products(pairs) + prover.add_linear(&linear) + lent
    });
    let sum = channel.send(folded.zip(others).map(|(folded, others)| folded + others));
    let Some(batches) = circuit.batches else { return Summed { claim: sum.clone(), sum, linear } };

    let tested = tested
        .unwrap_or_else(|| Tested::at_random(channel, &question.equations.of_steps, variables(shard.height)));
    let variables = variables_of(circuit, batches.size, shard.height);
    let (change, more) =
        stepwise::run(channel, (circuit, tested), variables, (products, folded), prover.as_deref_mut());
    linear.extend(more);
    Summed { claim: sum.clone() + change, sum, linear }
}

/// The public columns at a point of the rows: `live`, and the one for whole steps.
fn live_at(shard: &Shard, point: &[Fr]) -> [Fr; 2] {
    let whole = prefix(point, shard.rows.len());
    let gaps: Fr = shard.gaps.iter().map(|gap| prefix(point, gap.end) - prefix(point, gap.start)).sum();
    [whole - gaps, whole]
}

/// Step 2. Adds each form, with a random weight, to `weights`. Returns the point, their value there, and the weight
/// of the last form.
fn sum_rows(
    channel: &mut Channel,
    shard: &Shard,
    (pairs, linear): (&[[Column; 2]], Option<impl Iterator<Item = Linear>>),
    claim: Hidden,
    weights: &mut [Fr],
    prover: &mut Party,
) -> (Vec<Fr>, Hidden, Fr) {
    let shape = Shape::Plain { variables: variables(shard.height), degree: 2 };
    let reduced = reduce(channel, shape, claim, prover.as_mut().map(|prover| prover.sum_rows()));
    // The prover's factors go on with a pair for each linear sum. Their weights are public, so one form has them all.
    let rest =
        |all: &Vec<Fr>| all.as_chunks().0.iter().skip(pairs.len()).map(|[weight, form]| weight * form).sum();
    let rest = linear.as_ref().map(|_| channel.send(reduced.factors.as_ref().map(rest))).unwrap_or_default();
    let factors = channel.send_all(2 * pairs.len(), reduced.factors);
    channel.assert_products(factors.as_chunks().0.to_vec(), reduced.value - rest.clone());
    let mut claim = Hidden::default();
    if let Some(linear) = linear {
        let weight = channel.challenge("linear weight");
        linear::add_at(linear, &reduced.point, weight, weights);
        claim = rest * weight;
    }
    let mut last = Fr::ZERO;
    for (column, factor) in pairs.iter().flatten().zip(factors) {
        let public = match column {
            Column::Listed(values) => evaluate(values, &reduced.point),
            Column::Eq(scale, point) => eq(point, &reduced.point) * scale,
            Column::Terms(form) => {
                let weight = channel.challenge("form weight");
                form.add_to(weights, weight);
                (claim, last) = (claim + factor * weight, weight);
                continue;
            }
        };
        channel.assert_zero(factor - public);
    }
    (reduced.point, claim, last)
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

/// `Σ_t terms_t · (left_t + mix · right_t)` as weights on the columns and a constant, given the public columns.
#[expect(clippy::indexing_slicing, reason = "`terms` has a value for each term of the circuit")]
fn weigh_operands(circuit: &Circuit, terms: &[Fr], mix: Fr, live: [Fr; 2]) -> (Vec<Fr>, Fr) {
    let mut weights = terms[..circuit.product_term(0)].to_vec();
    let ones: Fr = weights.iter().sum();
    for (product, factors) in circuit.products() {
        for (factor, scale) in factors.iter().zip([Fr::ONE, mix]) {
            let mut form = Form::default();
            circuit.spread(factor, &terms[product.clone()], &mut form);
            form.add_to(&mut weights, scale);
        }
    }
    let on_live = weights.split_off(circuit.live_term());
    (weights, dot(&on_live, &live) + ones * mix)
}
