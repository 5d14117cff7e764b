//! Phases 3 to 5 of a shard: its equations and forms over the rows, then over the terms, then over the columns.

use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, Field};

use super::claims::{CellsClaim, HiddenClaim, OperandsClaim, TermsClaim, ZeroCheckClaim};
use super::party::Party;
use crate::multilinear::{dot, eq_table, prefix, variables};
use crate::sumcheck::{Shape, reduce};

impl Party<'_> {
    /// Phase 3: `Σ_i eq(ρ, i) · Σ_u K_u·A_u(i)·B_u(i)`, by a sumcheck over the rows `i`.
    pub fn check_rows(&mut self, claim: ZeroCheckClaim) -> TermsClaim {
        let ZeroCheckClaim { row_point, on_terms, value } = claim;
        let rounds = self.prover.as_mut().map(|prover| prover.check_rows(&row_point, &on_terms.public));
        let reduced = reduce(&mut self.channel, Shape::WithEq { point: &row_point }, value, rounds);
        TermsClaim { row_point: reduced.point, on_terms, value: reduced.value }
    }

    /// Phase 4: `Σ_u K_u·Ã_u·B̃_u`, by a sumcheck over the terms `u`. The prover sends `K`, `A`, `B` and `A·B` at its
    /// last point. What is not public of that `K` must come from the hidden matrices.
    pub fn check_terms(&mut self, claim: TermsClaim) -> (OperandsClaim, HiddenClaim) {
        let TermsClaim { row_point, on_terms, value } = claim;
        let shape = Shape::Plain { variables: variables(self.circuit.terms()), degree: 3 };
        let rounds = self.prover.as_mut().map(|prover| prover.check_terms(&row_point));
        let reduced = reduce(&mut self.channel, shape, value, rounds);
        let [coefficient, left, right, product] = self.channel.send_array(reduced.factors);
        self.channel.assert_products(vec![[left.clone(), right.clone()]], product.clone());
        self.channel.assert_products(vec![[coefficient.clone(), product]], reduced.value);
        let at_terms = eq_table(&reduced.point);
        let value = coefficient - dot(&on_terms.public, &at_terms);
        let hidden = HiddenClaim { term_point: reduced.point, on_keys: on_terms.on_keys, value };
        (OperandsClaim { row_point, at_terms, left, right }, hidden)
    }

    /// Phase 5: `left + ν·right = Σ_c on_columns_c · column_c(row_point) + public`, for a fresh `ν`, by a sumcheck
    /// over the columns `c` of the shard's commitments.
    pub fn sum_columns(&mut self, claim: OperandsClaim) -> CellsClaim {
        let nu = self.channel.challenge("operand weight");
        let (on_columns, public) = self.combine_operands(&claim, nu);
        let Self { question, shard, circuit, ref mut channel, ref mut prover } = *self;
        let cells = (shard.signed_places() + shard.committed.len()) * question.plan.width;
        let shape = Shape::Plain { variables: variables(cells) - variables(shard.height), degree: 2 };
        let rounds = prover.as_mut().map(|prover| prover.sum_columns(&on_columns));
        let reduced = reduce(channel, shape, claim.left + claim.right * nu - public, rounds);
        let [cells] = channel.send_array(reduced.factors);
        channel.assert_zero(cells.clone() * dot(&on_columns, &eq_table(&reduced.point)) - reduced.value);
        let signed = |_| channel.send(prover.as_mut().map(|prover| prover.signed_columns(&reduced.point)));
        let of_batches = circuit.batches.map(signed);
        let value = cells - of_batches.clone().unwrap_or_default();
        CellsClaim { point: [claim.row_point, reduced.point].concat(), value, of_batches }
    }

    /// `Σ_u at_terms_u·(Ã_u + ν·B̃_u)`, as a coefficient on each column of the commitments and a public constant.
    #[expect(clippy::indexing_slicing, reason = "`at_terms` has a value for each term of the circuit")]
    fn combine_operands(&self, claim: &OperandsClaim, nu: Fr) -> (Vec<Fr>, Fr) {
        let Self { question, shard, circuit, .. } = *self;
        let mut on_columns = claim.at_terms[..circuit.product_term(0)].to_vec();
        // A term that is no product has B = 1.
        let ones: Fr = on_columns.iter().sum();
        for (terms, [left, right]) in circuit.products() {
            circuit.form(left, &claim.at_terms[terms.clone()]).add_to(&mut on_columns, Fr::ONE);
            circuit.form(right, &claim.at_terms[terms]).add_to(&mut on_columns, nu);
        }
        let on_public = on_columns.split_off(circuit.live_term());
        let after_signed = circuit.signed_columns..circuit.signed_columns;
        on_columns.splice(after_signed, vec![Fr::ZERO; question.plan.spare_columns(shard)]);

        let rows_before = |row| prefix(&claim.row_point, row);
        let live_step = rows_before(shard.rows.len());
        let gaps: Fr = shard.gaps.iter().map(|gap| rows_before(gap.end) - rows_before(gap.start)).sum();
        let live = live_step - gaps;
        (on_columns, dot(&on_public, &[live, live_step]) + ones * nu)
    }
}
