//! Phases 1 and 2 of a shard: its lookups and its sums, down to the values of some forms at one point of the rows.

use std::borrow::Cow;

use ark_bls12_381::Fr;
use ark_ff::AdditiveGroup;

use super::claims::*;
use super::party::Party;
use crate::error::Error;
use crate::hiding::hidden::Hidden;
use crate::lookup::gkr::sum_of_inverses;
use crate::multilinear::{eq, eq_table, evaluate, scaled, variables};
use crate::question::Column;
use crate::stepwise::add_at;
use crate::sumcheck::{Shape, reduce};

impl<'a> Party<'a> {
    /// Phase 1: `inverses = Σ_l Σ_i 1/(α − fingerprint_l(i))`, by GKR. A padding leaf's fingerprint is 0.
    pub fn sum_inverses(&mut self) -> (Hidden, FingerprintClaim<'a>) {
        let (fingerprint, depth) = (self.question.fingerprint, self.shard.depth);
        let fractions = self.prover.as_mut().map(|prover| prover.fractions(fingerprint, depth));
        let leaves = sum_of_inverses(&mut self.channel, depth, fractions);
        let mut row_point = leaves.point;
        let lookup_point = row_point.split_off(variables(self.shard.height));
        let on_lookups = eq_table(&lookup_point);
        let limbs = self.circuit.limb_sums(&on_lookups, fingerprint.beta);
        let value = Hidden::from(fingerprint.alpha) - leaves.denominator;
        (leaves.sum, FingerprintClaim { row_point, lookup_point, on_lookups, limbs, value })
    }

    /// The prover sends `sum = Σ products within steps + Σ_i Σ left(i)·right(i) + Σ linear sums + Σ batch openings`.
    pub fn send_sum(&mut self) -> (Hidden, ProductsClaim<'a>) {
        let Self { question, shard, .. } = *self;
        let of_steps = self.circuit.batches.map(|batches| question.steps.on(shard, batches));
        let (products, linear) = of_steps.unwrap_or_default();
        let total = self.prover.as_mut().map(|prover| prover.add_folds(&products));
        let sum = self.prover.as_mut().zip(total).map(|(prover, total)| {
            let opened: Fr = question.openings_on(shard).map(|sum| prover.add_linear(&[sum])).sum();
            total + prover.add_products(&question.pairs_on(shard)) + prover.add_linear(&linear) + opened
        });
        let sum = self.channel.send(sum);
        (sum.clone(), ProductsClaim { products, total, rest: RowSumClaim { linear, value: sum } })
    }

    /// Phase 2: `sums + c·fingerprints`, for a fresh `c`, by one sumcheck of `Σ_i Σ left(i)·right(i)`. The
    /// fingerprints are its last pair, with `c·eq(row_point, i)` on the left.
    pub fn sum_rows(&mut self, sums: RowSumClaim, fingerprints: &FingerprintClaim) -> FactorsClaim<'a> {
        let Self { question, shard, circuit, ref mut channel, ref mut prover } = *self;
        let on_fingerprints = channel.challenge("lookup weight");
        let on_rows = Column::Eq(on_fingerprints, fingerprints.row_point.clone());
        let form = circuit.combine_fingerprints(question.fingerprint, &fingerprints.on_lookups);
        // The prover sums the implied limbs' values. `merge_factors` puts their definitions in their place.
        if let Some(prover) = prover {
            let with_limbs = Column::Terms(Cow::Owned(circuit.with_limbs(&form, &fingerprints.limbs)));
            prover.add_products(&[[on_rows.clone(), with_limbs]]);
        }
        let mut pairs = question.pairs_on(shard);
        pairs.push([on_rows, Column::Terms(Cow::Owned(form))]);

        let shape = Shape::Plain { variables: variables(shard.height), degree: 2 };
        let claim = sums.value + fingerprints.value.clone() * on_fingerprints;
        let reduced = reduce(channel, shape, claim, prover.as_mut().map(|prover| prover.sum_rows()));
        // The linear sums have public coefficients, so one message holds them all.
        let of_linear = reduced.factors.as_ref().map(|factors| {
            factors.as_chunks().0.iter().skip(pairs.len()).map(|[on_row, form]| on_row * form).sum()
        });
        let of_linear = question.plan.has_linear_sums(shard).then(|| channel.send(of_linear));
        let factors = channel.send_all(2 * pairs.len(), reduced.factors);
        let of_pairs = reduced.value - of_linear.clone().unwrap_or_default();
        channel.assert_products(factors.as_chunks().0.to_vec(), of_pairs);
        let factors = pairs.into_iter().flatten().zip(factors).collect();
        FactorsClaim { row_point: reduced.point, factors, linear: sums.linear, of_linear }
    }

    /// The end of phase 2: `K = equations + Σ c_j·form_j` and `value = 0 + Σ c_j·factor_j`, with a fresh `c_j` for each
    /// factor that is a form and one for all linear sums. The verifier computes each public factor itself.
    pub fn merge_factors(
        &mut self,
        claim: FactorsClaim,
        fingerprints: &FingerprintClaim,
    ) -> Result<ZeroCheckClaim, Error> {
        let Self { question, shard, circuit, ref mut channel, ref mut prover } = *self;
        let (row_point, mut public) = (claim.row_point, question.equations.on_terms.clone());
        let mut value = Hidden::default();
        if let Some(of_linear) = claim.of_linear {
            let on_linear = channel.challenge("linear weight");
            let sums = claim.linear.into_iter().chain(question.openings_on(shard));
            add_at(sums, &row_point, on_linear, &mut public);
            value = of_linear * on_linear;
        }
        let mut on_form = Fr::ZERO;
        for (column, factor) in claim.factors {
            let expected = match column {
                Column::Listed(values) => evaluate(&values, &row_point),
                Column::Eq(scale, point) => eq(&point, &row_point) * scale,
                Column::Terms(form) => {
                    on_form = channel.challenge("form weight");
                    form.add_to(&mut public, on_form);
                    value = value + factor * on_form;
                    continue;
                }
            };
            channel.assert_zero(factor - expected);
        }
        prover.as_mut().map_or(Ok(()), |prover| prover.add_hidden(&question.equations.hidden))?;
        // The last form was the fingerprints', so the definitions of its implied limbs take its coefficient.
        for sum in &fingerprints.limbs {
            let (definition, on_units) = (&sum.limb.definition, scaled(&sum.on_units, on_form));
            let hidden = circuit.add_affine(definition, &on_units, question.matrices, &mut public)?;
            prover.as_mut().map_or(Ok(()), |prover| prover.add_hidden(&hidden))?;
        }
        let scale = question.fingerprint.beta * on_form;
        let on_keys = KeyCoefficients { point: fingerprints.lookup_point.clone(), scale };
        Ok(ZeroCheckClaim { row_point, on_terms: TermCoefficients { public, on_keys }, value })
    }
}
