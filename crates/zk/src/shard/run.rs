//! The phases of a shard, in order.

use super::claims::{CellsClaim, HiddenClaim};
use super::party::{Party, ShardProver};
use crate::error::Error;
use crate::hiding::channel::{Channel, Closed, Side};
use crate::hiding::hidden::Hidden;
use crate::layout::Shard;
use crate::question::Question;

/// The shard's equations hold and its two sums are right, if both claims hold and `closed.zeros` are zero.
pub struct Answer {
    /// The shard's share of the statement's sum.
    pub sum: Hidden,
    /// The shard's share of the lookups' sum of inverses.
    pub inverses: Hidden,
    pub(crate) hidden: HiddenClaim,
    pub cells: CellsClaim,
    pub closed: Closed,
}

/// Runs the protocol on the shard's own copy of the transcript. The verifier passes no `prover`.
pub fn run<'a>(
    question: &'a Question,
    shard: &'a Shard,
    side: Side<'a>,
    prover: Option<&'a mut dyn ShardProver>,
) -> Result<Answer, Error> {
    let (circuit, mut transcript) = (question.plan.circuit(shard), question.transcript.clone());
    transcript.absorb_count("shard", shard.index);
    let channel = Channel::new(side, transcript, shard.messages.clone());
    let mut party = Party { question, shard, circuit, channel, prover };

    let (inverses, fingerprints) = party.sum_inverses();
    let (fingerprints, definitions) = party.sum_step_limbs(fingerprints);
    let (sum, products) = party.send_sum();
    let row_sum = match circuit.batches {
        None => products.rest,
        Some(batches) => {
            let equations = definitions.unwrap_or_else(|| party.draw_equation_row());
            let products = party.add_step_equations(products, &equations, batches);
            party.sum_step_products(products, batches)
        }
    };
    let factors = party.sum_rows(row_sum, &fingerprints);
    let zero_check = party.merge_factors(factors, &fingerprints)?;
    let terms = party.check_rows(zero_check);
    let (operands, hidden) = party.check_terms(terms);
    let cells = party.sum_columns(operands);
    Ok(Answer { sum, inverses, hidden, cells, closed: party.channel.close()? })
}
