//! A shard's cells under challenges: the tables that its small sumchecks start from.

use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, Field};
use rayon::prelude::*;
use veridl_kernels::Lanes;
use veridl_zk::implied::LimbSum;
use veridl_zk::multilinear::{eq_table, outer};
use veridl_zk::stepwise::LinearSum;

use crate::small::{combine, dot_columns};
use crate::witness::cells::Witness;

/// `Σ coefficient · term` on each row.
pub(crate) fn on_rows<L: Lanes>(witness: &Witness, form: impl Iterator<Item = (usize, Fr)>) -> Vec<Fr> {
    let terms = form.filter(|(_, coefficient)| *coefficient != Fr::ZERO);
    let terms: Vec<_> = terms.map(|(term, coefficient)| (coefficient, witness.term(term))).collect();
    combine::<L>(&terms, witness.shard.height)
}

/// For each limb, the coefficients of its units and their values at a point of the rows. Each channel is padded to a power
/// of two.
pub(crate) fn unit_tables<L: Lanes>(witness: &Witness, limbs: &[LimbSum], point: &[Fr]) -> Vec<[Vec<Fr>; 2]> {
    let at_rows = eq_table(point);
    let tables = |sum: &LimbSum| {
        let units = dot_columns::<L>(&at_rows, witness.terms(witness.circuit.implied_values(sum.limb)));
        let side = sum.limb.definition.side();
        let padding = vec![Fr::ZERO; side.next_power_of_two() - side];
        let padded = |table: &Vec<Fr>| {
            table.chunks(side).flat_map(|own| own.iter().chain(&padding)).copied().collect()
        };
        [&sum.on_units, &units].map(padded)
    };
    limbs.iter().map(tables).collect()
}

/// The coefficient and the value of each row. Sums with the same coefficients share one pair, and read each term once.
pub(crate) fn linear_tables<L: Lanes>(witness: &Witness, sums: &[LinearSum]) -> Vec<[Vec<Fr>; 2]> {
    let mut merged: Vec<(&LinearSum, Vec<Fr>)> = Vec::new();
    for sum in sums {
        let key = (sum.first_step, &sum.row_point, &sum.on_steps);
        let known = merged.iter().position(|(own, _)| (own.first_step, &own.row_point, &own.on_steps) == key);
        let place = known.unwrap_or_else(|| {
            merged.push((sum, vec![Fr::ZERO; witness.circuit.terms()]));
            merged.len() - 1
        });
        sum.form.add_to(&mut merged[place].1, Fr::ONE);
    }
    let tables = |(sum, on_terms): (&LinearSum, Vec<Fr>)| {
        let in_step = eq_table(&sum.row_point);
        let before = std::iter::repeat_n(Fr::ZERO, sum.first_step * in_step.len());
        let coefficients = before.chain(outer(&sum.on_steps, &in_step)).collect();
        [coefficients, on_rows::<L>(witness, on_terms.into_iter().enumerate())]
    };
    merged.into_par_iter().map(tables).collect()
}
