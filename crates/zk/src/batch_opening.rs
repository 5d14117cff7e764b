//! What a shard of steps claims of the signed cells, which it reads without committing to them again.
//!
//! Step `t` reads batch `t mod count`. So the claim is a linear sum of the signed cells, in which a batch has the
//! coefficients of all the steps that read it. The shards that hold those cells add it to their own sums.

use std::ops::Range;

use ark_bls12_381::Fr;

use crate::circuit::batches::Batches;
use crate::circuit::forms::Form;
use crate::layout::Shard;
use crate::multilinear::{eq_at, eq_start, variables};
use crate::stepwise::LinearSum;

/// `coefficient` times the value at `point` of the polynomial of the batches that a shard of steps reads.
#[derive(Clone)]
pub struct BatchOpening {
    pub(crate) batches: Batches,
    pub(crate) steps: Range<usize>,
    /// The number of variables that index the shard's steps.
    pub(crate) step_variables: usize,
    /// Its coordinates are those of the row within a step, then of the step, then of the column.
    pub(crate) point: Vec<Fr>,
    pub(crate) coefficient: Fr,
}

impl BatchOpening {
    /// The share of a shard that holds `columns` signed columns: a sum for each run of its batches that is read.
    pub(crate) fn on(&self, holder: &Shard, columns: usize) -> impl Iterator<Item = LinearSum> {
        let (count, held) = (self.batches.count(), self.batches.steps(&holder.rows));
        let first = if self.steps.len() >= count { 0 } else { self.steps.start % count };
        let end = first + self.steps.len().min(count);
        // The steps may run past the last batch, and start again at the first.
        let runs = [first..end.min(count), 0..end.saturating_sub(count)];
        let runs = runs.map(|run| run.start.max(held.start)..run.end.min(held.end));
        runs.into_iter().filter(|run| !run.is_empty()).map(move |run| self.on_run(holder, run, columns))
    }

    fn on_run(&self, holder: &Shard, run: Range<usize>, columns: usize) -> LinearSum {
        let (count, size) = (self.batches.count(), self.batches.size);
        let (row_point, rest) = self.point.split_at(variables(size));
        let (step_point, column_point) = rest.split_at(self.step_variables);
        // A shard that is lower than a batch holds one piece of it, which the high variables choose.
        let (row_point, piece_point) = row_point.split_at(row_point.len().min(variables(holder.height)));
        let on_piece = self.coefficient * eq_at(piece_point, holder.rows.start % size / holder.height);
        let on_batch = |batch: usize| {
            let first_reader = (batch + count - self.steps.start % count) % count;
            let readers = (first_reader..self.steps.len()).step_by(count);
            on_piece * readers.map(|step| eq_at(step_point, step)).sum::<Fr>()
        };
        let first_step = run.start - holder.rows.start / size;
        let form = Form((0..).zip(eq_start(column_point, columns)).collect());
        LinearSum { first_step, on_steps: run.map(on_batch).collect(), row_point: row_point.to_vec(), form }
    }
}
