//! The owner's part of the `zk` scheme: blinded commitments to the rows, the test rows and a training's given W0, and γ on them.

use std::ops::Range;

use ark_bls12_381::G1Affine;
use ndarray::{ArrayViewMut2, Axis};
use rayon::prelude::*;
use veridl_core::keys::SecretKey;
use veridl_core::signature::Signature;
use veridl_core::transcript::Transcript;
use veridl_dnn::{Labels, Model, Rows};
use veridl_verify::zk::network::{INPUTS, LABELS};
use veridl_verify::zk::parts::{ByRole, Circuits, Role};
use veridl_verify::zk::update::INITIAL;
use veridl_verify::zk::verifier::synopsis;
use veridl_verify::{Progress, Terms};
use veridl_zk::Block;
use veridl_zk_prover::{Secret, Source};

use crate::files::job::{Job, OwnerData};

/// The inputs that are turned from rows into columns at a time: one cache line of each row.
const TILE: usize = 16;

/// Fills the signed blocks.
pub(super) struct SignedCells<'a> {
    pub(super) rows: &'a Rows,
    /// The index of the first of `rows` among the job's rows, since a rank holds only those of its own shards.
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
                .zip(self.0.parameters().skip(rows.start))
                .for_each(|(cell, value)| *cell = value.into());
        }
    }
}

/// The source of the blinding in the owner's commitments.
pub(super) fn secret(terms: &Terms, blinding: &[u8; 32]) -> Secret {
    let mut job = Transcript::new("VeriDL rows");
    job.absorb("job", &terms.job_id.0);
    Secret::new(blinding, &job)
}

/// Commits to the owner's data, and signs the commitments with γ.
pub(crate) fn sign_rows(
    terms: &Terms,
    circuits: &Circuits,
    data: &OwnerData,
    key: &SecretKey,
    progress: Progress,
) -> (Signature, Vec<G1Affine>) {
    let progress = &|done, total| progress("signing the rows", done, total);
    let commitments = with_sources(circuits, data, |sources| {
        veridl_zk_prover::commit_signed(&circuits.plan, sources, &secret(terms, &data.blinding), progress)
    });
    (Signature::sign(key, [synopsis(terms, &commitments)]), commitments)
}

/// Whether γ holds for the commitments, and the job's data opens them.
pub(crate) fn rows_are_signed(job: &Job, circuits: &Circuits, progress: Progress) -> bool {
    let (commitments, secret) = (&job.signed.commitments, &secret(job.terms(), &job.data.blinding));
    let progress = &|done, total| progress("checking the rows", done, total);
    job.signed.rows_signature.verify(&job.key, [synopsis(job.terms(), commitments)])
        && with_sources(circuits, &job.data, |sources| {
            veridl_zk_prover::opens_signed(&circuits.plan, sources, secret, commitments, progress)
        })
}

/// Runs `work` on the source of each part's signed cells.
fn with_sources<T>(circuits: &Circuits, data: &OwnerData, work: impl FnOnce(&[&dyn Source]) -> T) -> T {
    let cells = |rows| SignedCells { rows, first: 0 };
    let (rows, test_rows) = (cells(&data.rows), data.test_rows.as_ref().map(cells));
    let initial = InitialCells(&data.initial_model);
    let sources = ByRole::<&dyn Source> {
        steps: circuits.steps.as_ref().map(|_| &rows as _),
        rows: &rows,
        test_rows: test_rows.as_ref().map(|rows| rows as _),
        parameters: circuits.part(Role::Parameters).map(|_| &initial as _),
    };
    work(&sources.into_vec())
}
