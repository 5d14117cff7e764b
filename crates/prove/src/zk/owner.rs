//! The owner's part of the `zk` scheme: blinded commitments to the rows and to a training's given W0, and γ on them.

use std::ops::Range;

use ark_bls12_381::G1Affine;
use ndarray::{ArrayViewMut2, Axis};
use rayon::prelude::*;
use veridl_core::keys::SecretKey;
use veridl_core::signature::Signature;
use veridl_core::transcript::Transcript;
use veridl_dnn::{Labels, Model, Rows};
use veridl_verify::zk::network::{INPUTS, LABELS};
use veridl_verify::zk::parts::plan;
use veridl_verify::zk::update::INITIAL;
use veridl_verify::zk::verifier::synopsis;
use veridl_verify::{Progress, Terms};
use veridl_zk::Block;
use veridl_zk_prover::{Secret, Source};

use crate::files::arrays::parameters;

/// The inputs that are turned from rows into columns at a time: one cache line of each row.
const TILE: usize = 16;

/// Fills the signed blocks.
pub(super) struct SignedCells<'a> {
    pub(super) rows: &'a Rows,
    /// The place of the first of them among the job's rows.
    pub(super) first: usize,
}

impl Source for SignedCells<'_> {
    fn fill(&self, block: &Block, rows: Range<usize>, mut cells: ArrayViewMut2<i64>) {
        let own = |row: usize| row.saturating_sub(self.first).min(self.rows.count());
        let rows = own(rows.start)..own(rows.end);
        match (block.name(), self.rows.labels()) {
            (INPUTS, _) => {
                let inputs = self.rows.inputs().slice_axis_move(Axis(0), rows.into());
                let tiles = cells.axis_chunks_iter_mut(Axis(0), TILE).into_par_iter();
                tiles.zip(inputs.axis_chunks_iter(Axis(1), TILE)).for_each(|(mut cells, inputs)| {
                    for (mut cells, inputs) in cells.rows_mut().into_iter().zip(inputs.columns()) {
                        cells.iter_mut().zip(inputs).for_each(|(cell, input)| *cell = (*input).into());
                    }
                });
            }
            (LABELS, labels) => {
                for (mut cells, label) in cells.columns_mut().into_iter().zip(rows.map(|row| labels.get(row)))
                {
                    let one_hot = matches!(labels, Labels::Classes(_));
                    for (unit, cell) in (0..).zip(&mut cells) {
                        *cell = if one_hot { (unit == label).into() } else { label.into() };
                    }
                }
            }
            _ => {}
        }
    }
}

/// Fills the signed block of W0.
pub(super) struct InitialCells<'a>(pub(super) &'a Model);

impl Source for InitialCells<'_> {
    fn fill(&self, block: &Block, rows: Range<usize>, mut cells: ArrayViewMut2<i64>) {
        if block.name() == INITIAL {
            cells
                .iter_mut()
                .zip(parameters(self.0).skip(rows.start))
                .for_each(|(cell, value)| *cell = value.into());
        }
    }
}

/// All that the owner commits to.
struct OwnerCells<'a>(SignedCells<'a>, InitialCells<'a>);

impl Source for OwnerCells<'_> {
    fn fill(&self, block: &Block, rows: Range<usize>, mut cells: ArrayViewMut2<i64>) {
        self.0.fill(block, rows.clone(), cells.view_mut());
        self.1.fill(block, rows, cells);
    }
}

/// The source of the blinding in the owner's commitments.
pub(super) fn secret(terms: &Terms, blinding: &[u8; 32]) -> Secret {
    let mut job = Transcript::new("VeriDL rows");
    job.absorb("job", terms.job_id.as_ref());
    Secret::new(blinding, &job)
}

pub(crate) fn sign_rows(
    terms: &Terms,
    (rows, initial): (&Rows, &Model),
    blinding: &[u8; 32],
    key: &SecretKey,
    progress: Progress,
) -> (Signature, Vec<G1Affine>) {
    let progress = &|done, total| progress("signing the rows", done, total);
    let commitments = veridl_zk_prover::commit_signed(
        &plan(terms),
        &OwnerCells(SignedCells { rows, first: 0 }, InitialCells(initial)),
        &secret(terms, blinding),
        progress,
    );
    (Signature::sign(key, [synopsis(terms, &commitments)]), commitments)
}
