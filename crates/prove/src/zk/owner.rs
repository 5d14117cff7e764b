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
use veridl_verify::zk::parts::{Circuits, Role};
use veridl_verify::zk::update::INITIAL;
use veridl_verify::zk::verifier::synopsis;
use veridl_verify::{Progress, Terms};
use veridl_zk::{Block, Plan};
use veridl_zk_prover::{Secret, Source};

use crate::files::job::Job;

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
                .zip(self.0.parameters().skip(rows.start))
                .for_each(|(cell, value)| *cell = value.into());
        }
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
    (rows, test, initial): (&Rows, Option<&Rows>, &Model),
    blinding: &[u8; 32],
    key: &SecretKey,
    progress: Progress,
) -> (Signature, Vec<G1Affine>) {
    let progress = &|done, total| progress("signing the rows", done, total);
    let commitments = with_sources(terms, (rows, test, initial), |plan, sources| {
        veridl_zk_prover::commit_signed(plan, sources, &secret(terms, blinding), progress)
    });
    (Signature::sign(key, [synopsis(terms, &commitments)]), commitments)
}

pub(crate) fn rows_are_signed(job: &Job, progress: Progress) -> bool {
    let Job { signed, key, blinding, initial_model, rows, test_rows, .. } = job;
    let (terms, progress) = (job.terms(), &|done, total| progress("checking the rows", done, total));
    signed.rows_signature.verify(key, [synopsis(terms, &signed.commitments)])
        && with_sources(terms, (rows, test_rows.as_ref(), initial_model), |plan, sources| {
            veridl_zk_prover::opens_signed(
                plan,
                sources,
                &secret(terms, blinding),
                &signed.commitments,
                progress,
            )
        })
}

/// Lends `work` the plan, and the source of each part's signed cells.
fn with_sources<T: Default>(
    terms: &Terms,
    (rows, test, initial): (&Rows, Option<&Rows>, &Model),
    work: impl FnOnce(&Plan, &[&dyn Source]) -> T,
) -> T {
    let (rows, initial) = (SignedCells { rows, first: 0 }, InitialCells(initial));
    let test = test.map(|rows| SignedCells { rows, first: 0 });
    let source = |role| -> &dyn Source {
        match (role, &test) {
            (Role::TestRows, Some(test)) => test,
            (Role::Parameters, _) => &initial,
            _ => &rows,
        }
    };
    // Valid terms have circuits.
    let circuits = Circuits::new(terms);
    circuits
        .map(|claim| work(&claim.plan, &Vec::from_iter(claim.roles().into_iter().map(source))))
        .unwrap_or_default()
}
