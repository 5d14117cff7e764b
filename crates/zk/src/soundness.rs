//! The chance that a false statement is accepted, counted from the plan.
//!
//! A false statement survives a challenge only if that is a root of a nonzero polynomial. So the chance is at most
//! the sum of those polynomials' degrees, over the group's order. That holds for each transcript that a prover tries,
//! if the commitments bind and the hash is a random oracle.

use ark_bls12_381::Fr;
use ark_ff::PrimeField;

use crate::circuit::builder::Circuit;
use crate::layout::{Plan, Shard};
use crate::multilinear::variables;

impl Plan {
    /// The chance is below `2^-bits`. `own` is what the statement adds: the degree of its own challenges, and one
    /// for each of its calls to [`Run::assert_zero`](crate::Run::assert_zero).
    pub fn soundness_bits(&self, own: u64) -> u32 {
        let parts = self.parts.iter().enumerate().map(|(index, part)| {
            let shards = self.shards_of(index);
            lookup_degree(&part.circuit, &shards) + steps_degree(&part.circuit, &shards) + PART_DEGREE
        });
        let degree = parts.sum::<u128>() + self.shards_degree() + self.opening_degree() + u128::from(own);
        (Fr::MODULUS_BIT_SIZE - 1).saturating_sub(degree.next_power_of_two().ilog2())
    }

    /// A shard's challenges have no more degree than it has messages, but for the point at which its equations are
    /// tested. It also records fewer checks than it has messages, and each takes a power of the checks' coefficient.
    fn shards_degree(&self) -> u128 {
        self.shards.iter().map(|shard| (2 * shard.messages.len() + variables(shard.height)) as u128).sum()
    }

    /// Two for each round of the sumcheck and of the dot-product argument, and one each for ξ and e.
    fn opening_degree(&self) -> u128 {
        4 * variables(self.width) as u128 + 2
    }
}

/// The degree in α and β. Clearing the denominators multiplies one for each leaf and each entry, and a denominator has a
/// power of β for its key and for each output.
fn lookup_degree(circuit: &Circuit, shards: &[&Shard]) -> u128 {
    let leaves: u128 = shards.iter().map(|shard| 1 << shard.depth).sum();
    let powers = circuit.lookups().map(|lookup| lookup.row.len()).max().unwrap_or(0);
    (leaves + circuit.table_entries() as u128) * powers as u128
}

/// The degree that steps add: the unit point of the equations with matrices, the coefficients of the batch openings, and
/// in each shard the row at which those equations are tested. Definitions need neither point, so this is a bound.
fn steps_degree(circuit: &Circuit, shards: &[&Shard]) -> u128 {
    let rows: usize = shards.iter().map(|shard| variables(shard.height)).sum();
    circuit.batches.map_or(0, |_| circuit.side_variables() + 1 + rows) as u128
}

/// One each for the coefficients of a part's equations and of its shards, and for its checks on the multiplicities and on
/// the terms' coefficients.
const PART_DEGREE: u128 = 4;

#[cfg(test)]
mod tests {
    use crate::circuit::builder::Circuit;
    use crate::layout::Plan;
    use crate::lookup::table::Table;
    use crate::part::Part;

    fn plan(rows: usize, table: Table) -> Plan {
        let mut circuit = Circuit::default();
        circuit.given("bit", 1, table);
        Plan::new(vec![Part { circuit, rows, shard_rows: 1 << 20, products: 0 }]).unwrap()
    }

    #[test]
    fn the_count_for_one_small_shard() {
        // 8 leaves and 3 entries, 4 for the part, 75 messages twice and 3 variables, and 34 for the opening: 202.
        let plan = plan(8, Table::unsigned(1));
        assert_eq!((plan.messages, plan.width), (75, 256));
        assert_eq!([0, 54, 55].map(|own| plan.soundness_bits(own)), [246, 246, 245]);
    }

    #[test]
    fn twice_the_lookups_or_twice_the_columns_cost_a_bit() {
        let range = || Table::unsigned(1);
        assert_eq!(plan(1 << 30, range()).soundness_bits(0), 223);
        assert_eq!(plan(1 << 31, range()).soundness_bits(0), 222);
        assert_eq!(plan(1 << 30, range().with_output(|key| key)).soundness_bits(0), 222);
    }
}
