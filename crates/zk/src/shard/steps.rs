//! The phases that only a shard of steps has. They turn every [product within a step](crate::stepwise) into linear sums.

use std::sync::Arc;

use ark_bls12_381::Fr;

use super::claims::{FingerprintClaim, ProductsClaim, RowSumClaim, StepEquationsClaim};
use super::party::Party;
use crate::circuit::batches::Batches;
use crate::circuit::forms::StepEquations;
use crate::hiding::hidden::Hidden;
use crate::multilinear::{dot, eq_table, prefix, scaled, variables};
use crate::stepwise::{Fold, LinearSum, Product};
use crate::sumcheck::{Shape, reduce};

impl<'a> Party<'a> {
    /// Takes the implied limbs with a step's matrices, if there are any, out of the fingerprints.
    ///
    /// The prover sends their `share = Σ_limbs Σ_k u(k)·limb(k)`. A sumcheck over the units `k` leaves
    /// `Σ_limbs ũ(κ)·Σ_k eq(κ, k)·definition(k)`, whose coefficients have the form that tiles need.
    pub fn sum_step_limbs(
        &mut self,
        mut claim: FingerprintClaim<'a>,
    ) -> (FingerprintClaim<'a>, Option<StepEquationsClaim>) {
        let Self { circuit, ref mut channel, ref mut prover, .. } = *self;
        let Some(variables) = circuit.unit_variables() else { return (claim, None) };
        let limbs = claim.limbs.extract_if(.., |sum| circuit.is_of_steps(&sum.limb.definition));
        let (limbs, row_point) = (Vec::from_iter(limbs), claim.row_point.clone());
        let (share, rounds) = prover.as_mut().map(|prover| prover.sum_units(&limbs, &row_point)).unzip();
        let share = channel.send(share);
        let reduced = reduce(channel, Shape::Plain { variables, degree: 2 }, share.clone(), rounds);
        let mut equations = StepEquations { unit_point: reduced.point, ..StepEquations::default() };
        for sum in limbs {
            let at_units = sum.limb.definition.on_units(&equations.unit_point);
            equations.add(circuit, &sum.limb.definition, dot(&sum.on_units, &at_units));
        }
        claim.value = claim.value - share;
        (claim, Some(StepEquationsClaim { equations, row_point, value: reduced.value }))
    }

    /// The equations with a step's matrices hold on every row if `Σ_i eq(ρ, i)·equations(i) = 0` for a fresh `ρ`.
    pub fn draw_equation_row(&mut self) -> StepEquationsClaim {
        let (equations, rows) = (self.question.equations.of_steps.clone(), variables(self.shard.height));
        let row_point = (0..rows).map(|_| self.channel.challenge("equation row")).collect();
        StepEquationsClaim { equations, row_point, value: Hidden::default() }
    }

    /// `claim + c·equations`, for a fresh `c`. Each `matrix·input` in the equations is one more product, and all else
    /// in them is one linear sum.
    pub fn add_step_equations<'c>(
        &mut self,
        ProductsClaim { mut products, total, mut rest }: ProductsClaim<'c>,
        StepEquationsClaim { equations, row_point, value }: &'c StepEquationsClaim,
        batches: Batches,
    ) -> ProductsClaim<'c>
    where
        'a: 'c,
    {
        let on_equations = self.channel.challenge("equation weight");
        let (row_point, step_point) = row_point.split_at(variables(batches.size));
        let on_steps: Arc<[Fr]> = scaled(&eq_table(step_point), on_equations).into();
        let added = self.circuit.step_products().zip(&equations.scales);
        let added = Vec::from_iter(added.map(|((affine, matrix, product), scale)| {
            let (position_point, point) = affine.split_units(&equations.unit_point);
            let folds =
                [Fold::Matrix { matrix, product, point }, Fold::Input { product, row_point, position_point }];
            Product { on_steps: scaled(&on_steps, *scale), length: product.inner().length(), folds }
        }));
        let form = equations.rest.clone();
        let linear = [LinearSum { first_step: 0, on_steps, row_point: row_point.to_vec(), form }];
        let total = self.prover.as_mut().zip(total).map(|(prover, total)| {
            prover.add_linear(&linear);
            total + prover.add_folds(&added)
        });
        products.extend(added);
        rest.linear.extend(linear);
        rest.value = rest.value + value.clone() * on_equations;
        ProductsClaim { products, total, rest }
    }

    /// `total = Σ_products Σ_t on_steps_t · Σ_x left(t, x)·right(t, x)`, by a sumcheck over the step `t` and the inner
    /// index `x`. Each fold at its last point is a linear sum, and joins the rest under a fresh coefficient.
    pub fn sum_step_products(&mut self, claim: ProductsClaim, batches: Batches) -> RowSumClaim {
        let Self { shard, circuit, ref mut channel, ref mut prover, .. } = *self;
        let total = channel.send(claim.total);
        let step_variables = batches.step_variables(shard.height);
        let shape = Shape::Plain { variables: step_variables + circuit.inner_variables(batches), degree: 3 };
        let reduced = reduce(channel, shape, total.clone(), prover.as_mut().map(|prover| prover.sum_folds()));
        let folds =
            |all: Vec<Fr>| all.as_chunks().0.iter().flat_map(|&[_, left, right]| [left, right]).collect();
        let factors = channel.send_all(2 * claim.products.len(), reduced.factors.map(folds));

        let (step_point, inner_point) = reduced.point.split_at(step_variables);
        let (at_steps, mut value) = (Arc::<[Fr]>::from(eq_table(step_point)), claim.rest.value - total);
        let (mut pairs, mut linear) = (Vec::new(), Vec::new());
        for (product, [left, right]) in claim.products.iter().zip(factors.as_chunks().0) {
            let on_product = dot(&product.on_steps, &at_steps) * prefix(inner_point, product.length);
            pairs.push([left.clone() * on_product, right.clone()]);
            for (fold, factor) in product.folds.iter().zip([left, right]) {
                let on_fold = channel.challenge("fold weight");
                let (row_point, form) = fold.at(circuit, batches, inner_point, on_fold);
                linear.push(LinearSum { first_step: 0, on_steps: at_steps.clone(), row_point, form });
                value = value + factor.clone() * on_fold;
            }
        }
        channel.assert_products(pairs, reduced.value);
        if let Some(prover) = prover {
            prover.add_linear(&linear);
        }
        RowSumClaim { linear: claim.rest.linear.into_iter().chain(linear).collect(), value }
    }
}
