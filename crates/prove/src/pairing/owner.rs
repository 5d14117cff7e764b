//! The paper's setup: from rows to their digests, and the signature γ on them.

use ark_bls12_381::{Fr, G1Affine, G2Affine};
use ark_ec::AffineRepr;
use ndarray::Array2;
use veridl_core::encoding::Element;
use veridl_core::keys::SecretKey;
use veridl_core::pairing;
use veridl_core::progress::Stage;
use veridl_core::signature::Signature;
use veridl_dnn::{Labels, Rows};
use veridl_verify::pairing::samples::{Samples, intern};
use veridl_verify::{Distinct, Progress, TermFields, Terms};

use crate::files::job::Job;

/// Counts the distinct values in the rows.
pub(crate) fn distinct(terms: &TermFields, rows: &Rows) -> Distinct {
    Distinct { cells: intern_cells(terms, rows).0.len(), labels: distinct_labels(rows).len() }
}

/// `γ = Π d(x, y)^s`.
pub(crate) fn sign_rows(terms: &Terms, rows: &Rows, key: &SecretKey, progress: Progress) -> Signature {
    let stage = Stage::start(progress, "signing the rows", rows.count());
    Signature::sign(key, digest_rows(terms, rows).synopses(terms.synopsis(), &stage))
}

pub(crate) fn rows_are_signed(job: &Job, progress: Progress) -> bool {
    let (terms, stage) = (job.terms(), Stage::start(progress, "checking the rows", job.rows().count()));
    job.signed
        .rows_signature
        .verify(&job.key, digest_rows(terms, job.rows()).synopses(terms.synopsis(), &stage))
}

/// The digest of every cell, π_T.
pub(super) fn digest_rows(terms: &Terms, rows: &Rows) -> Samples {
    let (values, indices) = intern_cells(terms, rows);
    let shape = (rows.count(), indices.len() / rows.count());
    Samples {
        table: encoded_digests::<G1Affine, _>(&values),
        cells: Array2::from_shape_vec(shape, indices).unwrap_or_default(),
        label_twins: encoded_digests::<G2Affine, _>(&distinct_labels(rows)),
    }
}

/// A row's cells are its inputs, then its regression label or a 0 or 1 for each class.
fn intern_cells(terms: &TermFields, rows: &Rows) -> (Vec<i32>, Vec<u32>) {
    let (inputs, outputs) = (rows.inputs(), terms.recipe.architecture.outputs as i32);
    intern(inputs.rows().into_iter().enumerate().flat_map(|(row, inputs)| {
        let label = rows.labels().get(row);
        let cell = move |class| match rows.labels() {
            Labels::Classes(_) => i32::from(class == label),
            Labels::Values(_) => label,
        };
        inputs.into_iter().copied().chain((0..outputs).map(cell))
    }))
}

fn distinct_labels(rows: &Rows) -> Vec<i32> {
    match rows.labels() {
        Labels::Values(values) => intern(values.iter().copied()).0,
        Labels::Classes(_) => Vec::new(),
    }
}

fn encoded_digests<A: AffineRepr<ScalarField = Fr> + Element, const N: usize>(
    values: &[i32],
) -> Vec<[u8; N]> {
    const { assert!(N == A::BYTES) };
    pairing::digests::<A>(values).iter().filter_map(|point| point.to_bytes().try_into().ok()).collect()
}
