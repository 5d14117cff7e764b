//! The implied limbs' share of a shard's lookups, for both parties.
//!
//! GKR leaves a weight on each unit of such a limb. No commitment holds the limb, so its definition takes that weight.
//! With a step's matrices, a sumcheck over the units first makes the weights `eq` of a point, which tiles need.

use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, Field};
use ndarray::Array2;

use crate::circuit::builder::{Circuit, Implied};
use crate::circuit::forms::{Form, HiddenUse, StepEquations};
use crate::error::Error;
use crate::hiding::channel::Channel;
use crate::hiding::hidden::Hidden;
use crate::multilinear::{add_scaled, dot, eq_table, scaled, variables};
use crate::stepwise::Tested;
use crate::sumcheck::{Rounds, Shape, reduce};

/// An implied limb, and a weight for each of its units.
pub type Weighted<'a> = (&'a Implied, Vec<Fr>);

/// The prover's side.
pub trait Limbs {
    /// `Σ weight · unit` over these limbs at a point of the rows, and the rounds of that sum over the units.
    fn sum_units(&mut self, limbs: &[Weighted], row_point: &[Fr]) -> (Fr, Box<dyn Rounds + '_>);
    /// Adds what these products with hidden matrices put on the terms to the weights of the zero-check.
    fn add_hidden(&mut self, uses: &[HiddenUse]) -> Result<(), Error>;
}

impl Circuit {
    /// Each implied limb's weights, where the key of lookup `l` has the weight `scale · lookups_l`.
    pub(crate) fn weigh_implied(&self, mut lookups: &[Fr], scale: Fr) -> Vec<Weighted<'_>> {
        let mut limbs: Vec<_> =
            self.implied.iter().map(|limb| (limb, vec![Fr::ZERO; limb.definition.width])).collect();
        for (_, width, row) in self.lookups() {
            let (own, rest) = lookups.split_at(width);
            if let Some((_, weights)) = self.looked_up_limb(row).and_then(|(index, _)| limbs.get_mut(index)) {
                add_scaled(weights, own, scale);
            }
            lookups = rest;
        }
        limbs
    }

    /// `form` and these limbs, on the values of a witness.
    pub(crate) fn with_implied(&self, Form(form): &Form, limbs: &[Weighted]) -> Form {
        let units =
            limbs.iter().flat_map(|(limb, weights)| self.implied_values(limb).zip(weights.iter().copied()));
        Form(form.iter().copied().chain(units).collect())
    }

    /// Adds `scale` times the definitions of these limbs to the terms' `weights`. Gives what that leaves out.
    pub(crate) fn substitute(
        &self,
        (limbs, scale): (&[Weighted], Fr),
        public: &[Array2<i64>],
        weights: &mut [Fr],
    ) -> Result<Vec<HiddenUse>, Error> {
        let (mut form, mut hidden) = (Form::default(), Vec::new());
        for (limb, units) in limbs {
            self.spread_affine(&limb.definition, &scaled(units, scale), public, (&mut form, &mut hidden))?;
        }
        form.add_to(weights, Fr::ONE);
        Ok(hidden)
    }

    /// The variables that index the units of the implied limbs with a step's matrices, if there are such limbs.
    pub(crate) fn unit_variables(&self) -> Option<usize> {
        self.implied_of_steps().map(|limb| variables(limb.definition.width)).max()
    }
}

/// The share, and the rounds of the sum over the units.
pub(crate) fn messages(circuit: &Circuit) -> usize {
    circuit.unit_variables().map_or(0, |variables| 1 + 2 * variables)
}

/// Takes the limbs with a step's matrices at GKR's row point. Gives their share of the leaves' fingerprints, which is
/// right if their definitions pass the test.
pub(crate) fn of_steps<P: Limbs + ?Sized>(
    channel: &mut Channel,
    (circuit, limbs): (&Circuit, &[Weighted]),
    row_point: &[Fr],
    prover: Option<&mut P>,
) -> (Hidden, Option<Tested>) {
    let Some(variables) = circuit.unit_variables() else { return (Hidden::default(), None) };
    let (share, rounds) = prover.map(|prover| prover.sum_units(limbs, row_point)).unzip();
    let share = channel.send(share);
    let reduced = reduce(channel, Shape::Plain { variables, degree: 2 }, share.clone(), rounds);
    let at_point = eq_table(&reduced.point);
    let mut equations = StepEquations { point: reduced.point, ..StepEquations::default() };
    for (limb, weights) in limbs {
        equations.add(circuit, &limb.definition, dot(weights, &at_point));
    }
    (share, Some(Tested { equations, row: row_point.to_vec(), value: reduced.value }))
}
