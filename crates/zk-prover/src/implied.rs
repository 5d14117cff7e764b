//! What a shard's witness makes of the weights on its implied limbs, and of those on its hidden matrices.

use ark_bls12_381::Fr;
use ark_ff::Field;
use veridl_kernels::Lanes;
use veridl_zk::Error;
use veridl_zk::circuit::forms::{Form, HiddenUse};
use veridl_zk::implied::Weighted;
use veridl_zk::multilinear::eq_table;

use crate::small::weigh_columns;
use crate::witness::cells::Witness;

/// For each limb, the weights of its units and their values at a point of the rows.
pub(crate) fn unit_tables<L: Lanes>(
    witness: &Witness,
    limbs: &[Weighted],
    row_point: &[Fr],
) -> Vec<[Vec<Fr>; 2]> {
    let rows = eq_table(row_point);
    let units = |limb| weigh_columns::<L>(&rows, witness.terms(witness.circuit.implied_values(limb)));
    limbs.iter().map(|(limb, weights)| [weights.clone(), units(limb)]).collect()
}

/// Adds each `σ · M · input` to the weights of the terms.
pub(crate) fn spread_hidden(witness: &Witness, uses: &[HiddenUse], weights: &mut [Fr]) -> Result<(), Error> {
    let mut form = Form::default();
    for (matrix, units, input) in uses {
        witness.circuit.spread_through(
            witness.source.hidden_matrix(*matrix).as_deref(),
            input,
            units,
            &mut form,
        )?;
    }
    form.add_to(weights, Fr::ONE);
    Ok(())
}
