//! The implied limbs' share of a shard's lookups.
//!
//! GKR leaves a coefficient on each unit of such a limb. No commitment holds the limb, so its definition takes that
//! coefficient.

use ark_bls12_381::Fr;
use ark_ff::AdditiveGroup;

use crate::circuit::builder::{Circuit, Implied, Lookup};
use crate::circuit::forms::Form;
use crate::multilinear::add_scaled;

/// `Σ_k on_units_k · limb_k`, over the units of an implied limb.
pub struct LimbSum<'a> {
    pub limb: &'a Implied,
    pub on_units: Vec<Fr>,
}

impl Circuit {
    /// Each implied limb's sum, if the key of lookup `l` has the coefficient `scale · on_lookups_l`.
    pub(crate) fn limb_sums(&self, mut on_lookups: &[Fr], scale: Fr) -> Vec<LimbSum<'_>> {
        let zero = |limb| LimbSum { limb, on_units: vec![Fr::ZERO; limb.definition.width] };
        let mut sums: Vec<_> = self.implied.iter().map(zero).collect();
        for Lookup { width, row, .. } in self.lookups() {
            let (own, rest) = on_lookups.split_at(width);
            if let Some(sum) = self.looked_up_limb(row).and_then(|(index, _)| sums.get_mut(index)) {
                add_scaled(&mut sum.on_units, own, scale);
            }
            on_lookups = rest;
        }
        sums
    }

    /// `form + Σ limbs`, as a form in the values of a witness, which holds the limbs after the terms.
    pub(crate) fn with_limbs(&self, Form(form): &Form, limbs: &[LimbSum]) -> Form {
        let units = limbs.iter().flat_map(|sum| self.implied_values(sum.limb).zip(sum.on_units.clone()));
        Form(form.iter().copied().chain(units).collect())
    }

    /// The number of variables that index the units of the implied limbs with a step's matrices, if there are any.
    pub(crate) fn unit_variables(&self) -> Option<usize> {
        self.implied_of_steps().map(|limb| limb.definition.unit_variables()).max()
    }
}
