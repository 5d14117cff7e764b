//! What the prover feeds to the circuit of a training's steps.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use ndarray::{Array2, ArrayView2, ArrayViewMut2, Axis, s};
use rayon::prelude::*;
use veridl_dnn::{Error, Remainders, Rows, Trainer, exact_product};
use veridl_verify::zk::matrices::matrices;
use veridl_verify::zk::network::{INPUTS, LABELS};
use veridl_verify::zk::pieces::Piece;
use veridl_verify::zk::steps::Steps;
use veridl_zk::{Block, Tiles};
use veridl_zk_prover::Source;

use super::owner::SignedCells;
use crate::trajectory::Trajectory;

/// One step as the trainer took it.
#[derive(Clone)]
pub(super) struct TakenStep {
    /// Its batch, among the rows at hand.
    pub(super) batch: Range<usize>,
    /// `w[t]`, in the order of the remainders.
    pub(super) weights: Vec<Array2<i64>>,
    pub(super) remainders: Remainders,
}

/// Takes a step on each of these batches.
pub(super) fn take(
    trainer: &mut Trainer,
    rows: &Rows,
    batches: &[Range<usize>],
) -> Result<Vec<TakenStep>, Error> {
    let step = |batch: &Range<usize>| {
        let (weights, mut remainders) = (matrices(trainer.model()), Vec::new());
        trainer.step_on(rows, batch.clone(), Some(&mut remainders))?;
        Ok(TakenStep { batch: batch.clone(), weights, remainders })
    };
    batches.iter().map(step).collect()
}

/// A limb of a value, in two's complement.
pub(super) fn limb(piece: &Piece, value: i128) -> i64 {
    (value.unbounded_shr(piece.shift) & piece.bits.map_or(-1, |bits| (1 << bits) - 1)) as i64
}

type Replay<'a> = dyn Fn(Range<usize>) -> Vec<TakenStep> + Sync + 'a;

/// The batches, weights and remainders of one shard of steps at a time.
pub(super) struct StepCells<'a> {
    steps: &'a Steps,
    rows: &'a Rows,
    replay: Box<Replay<'a>>,
    /// The steps of the shard at hand, which each of its blocks asks for.
    last: Mutex<(Range<usize>, Arc<Vec<TakenStep>>)>,
}

impl<'a> StepCells<'a> {
    /// `replay` gives the steps that it is asked for.
    pub(super) fn new(
        steps: &'a Steps,
        rows: &'a Rows,
        replay: impl Fn(Range<usize>) -> Vec<TakenStep> + Sync + 'a,
    ) -> Self {
        Self { steps, rows, replay: Box::new(replay), last: Mutex::default() }
    }

    /// The trajectory has been followed to its end, so only a faulty machine fails on it. The proof's own check finds that.
    pub(super) fn along(steps: &'a Steps, trajectory: &'a Trajectory) -> Self {
        let rows = trajectory.job.rows();
        Self::new(steps, rows, move |steps| {
            let (first, batches) = (steps.start, trajectory.batches(steps));
            trajectory.at(first, |trainer| take(trainer, rows, &batches)).unwrap_or_default()
        })
    }

    fn taken(&self, steps: Range<usize>) -> Arc<Vec<TakenStep>> {
        let mut last = self.last.lock().unwrap_or_else(PoisonError::into_inner);
        if last.0 != steps {
            *last = Default::default();
            *last = (steps.clone(), Arc::new((self.replay)(steps)));
        }
        last.1.clone()
    }
}

impl Source for StepCells<'_> {
    fn fill(&self, block: &Block, rows: Range<usize>, mut cells: ArrayViewMut2<i64>) {
        let size = self.steps.schedule.batch_size();
        let mut each_step = |fill: &(dyn Fn(&TakenStep, ArrayViewMut2<i64>) + Sync)| {
            let taken = self.taken(rows.start / size..rows.end / size);
            let steps = cells.axis_chunks_iter_mut(Axis(1), size).into_par_iter();
            steps.zip(&*taken).for_each(|(cells, taken)| fill(taken, cells));
        };
        if [INPUTS, LABELS].contains(&block.name()) {
            let signed = SignedCells { rows: self.rows, first: 0 };
            return each_step(&|taken, cells| signed.fill(block, taken.batch.clone(), cells));
        }
        let is_block = |piece: &&Piece| piece.name == block.name();
        for (index, parameters) in self.steps.parameters.iter().enumerate() {
            if let Some(piece) = parameters.weight.iter().find(is_block) {
                each_step(&|taken, cells| lay(parameters.tiles, piece, &taken.weights[index], cells));
            } else if let Some(piece) = parameters.remainder.iter().find(is_block) {
                each_step(&|taken, cells| lay(parameters.tiles, piece, &taken.remainders[index], cells));
            }
        }
    }

    fn multiply(&self, left: ArrayView2<i64>, right: ArrayView2<i64>) -> Option<Array2<i64>> {
        exact_product(left, right)
    }
}

/// Spreads one limb of a matrix over the rows of its step.
fn lay<T: Copy + Into<i128>>(tiles: Tiles, piece: &Piece, matrix: &Array2<T>, mut cells: ArrayViewMut2<i64>) {
    for (unit, mut cells) in cells.outer_iter_mut().enumerate() {
        for (k, columns, rows) in tiles.runs(unit) {
            let entries = matrix.slice(s![k, columns]);
            cells
                .slice_mut(s![rows])
                .zip_mut_with(&entries, |cell, entry| *cell = limb(piece, (*entry).into()));
        }
    }
}
