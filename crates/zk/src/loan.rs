//! What a shard of steps claims of the signed cells, which it reads without committing to them again.
//!
//! Step `t` reads batch `t mod count`. So the claim is one on the signed cells where they are committed, with the
//! weights of all the steps that read a batch added up, and the shards that hold those cells settle it.

use std::ops::Range;

use ark_bls12_381::Fr;
use ark_ff::AdditiveGroup;

use crate::circuit::batches::Batches;
use crate::circuit::forms::Form;
use crate::layout::Shard;
use crate::linear::Linear;
use crate::multilinear::{eq_at, eq_start, scaled, variables};

/// `weight` times the polynomial of a shard's signed cells at `point`.
#[derive(Clone)]
pub struct Loan {
    pub(crate) batches: Batches,
    pub(crate) steps: Range<usize>,
    /// The variables that index the shard's steps.
    pub(crate) step_variables: usize,
    /// The row within a step, then the step, then the column.
    pub(crate) point: Vec<Fr>,
    pub(crate) weight: Fr,
}

impl Loan {
    /// The share of a shard that holds `columns` signed columns, unless no step reads any of its rows.
    pub(crate) fn on(&self, lender: &Shard, columns: usize) -> Option<Linear> {
        let (count, held) = (self.batches.count(), self.batches.steps(&lender.rows));
        // The steps from the first up to the one that reads this batch.
        let wait = |batch: usize| (batch + count - self.steps.start % count) % count;
        if wait(held.start) >= self.steps.len() && !held.contains(&(self.steps.start % count)) {
            return None;
        }
        let (rows, rest) = self.point.split_at(variables(self.batches.size));
        let (steps, column) = rest.split_at(self.step_variables);
        // A shard that is lower than a batch holds one piece of it, which the high variables choose.
        let (rows, piece) = rows.split_at(rows.len().min(variables(lender.height)));
        let weight = self.weight * eq_at(piece, lender.rows.start % self.batches.size / lender.height);
        let steps = scaled(&eq_start(steps, self.steps.len()), weight);
        let read =
            |batch| steps.iter().skip(wait(batch)).step_by(count).fold(Fr::ZERO, |sum, step| sum + step);
        let form = Form((0..).zip(eq_start(column, columns)).collect());
        Some(Linear { steps: held.map(read).collect(), rows: rows.to_vec(), form })
    }
}
