//! What a shard of steps claims of the signed cells, which it reads without committing to them again.
//!
//! Step `t` reads batch `t mod count`. So the claim is one on the signed cells where they are committed, with the
//! weights of all the steps that read a batch added up, and the shards that hold those cells settle it.

use std::ops::Range;

use ark_bls12_381::Fr;

use crate::circuit::batches::Batches;
use crate::circuit::forms::Form;
use crate::layout::Shard;
use crate::linear::Linear;
use crate::multilinear::{eq_at, eq_start, variables};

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
    /// The share of a shard that holds `columns` signed columns: a sum for each run of its batches that is read.
    pub(crate) fn on<'a>(&'a self, lender: &'a Shard, columns: usize) -> impl Iterator<Item = Linear> + 'a {
        let (count, held) = (self.batches.count(), self.batches.steps(&lender.rows));
        let first = if self.steps.len() >= count { 0 } else { self.steps.start % count };
        let end = first + self.steps.len().min(count);
        // The steps may run over the end of the rows, and start again.
        let runs = [first..end.min(count), 0..end.saturating_sub(count)];
        let runs = runs.map(|run| run.start.max(held.start)..run.end.min(held.end));
        runs.into_iter().filter(|run| !run.is_empty()).map(move |run| self.on_run(lender, run, columns))
    }

    fn on_run(&self, lender: &Shard, batches: Range<usize>, columns: usize) -> Linear {
        let (count, size) = (self.batches.count(), self.batches.size);
        let (rows, rest) = self.point.split_at(variables(size));
        let (steps, column) = rest.split_at(self.step_variables);
        // A shard that is lower than a batch holds one piece of it, which the high variables choose.
        let (rows, piece) = rows.split_at(rows.len().min(variables(lender.height)));
        let weight = self.weight * eq_at(piece, lender.rows.start % size / lender.height);
        let read = |batch: usize| {
            let readers =
                ((batch + count - self.steps.start % count) % count..self.steps.len()).step_by(count);
            weight * readers.map(|step| eq_at(steps, step)).sum::<Fr>()
        };
        let (first, form) =
            (batches.start - lender.rows.start / size, Form((0..).zip(eq_start(column, columns)).collect()));
        Linear { first, steps: batches.map(read).collect(), rows: rows.to_vec(), form }
    }
}
