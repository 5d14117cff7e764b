//! The paper's certify: π_T from the rows, and π_W from two passes over them.

use ndarray::{Array2, ArrayView2, Axis, Slice, concatenate};
use veridl_core::transcript::Transcript;
use veridl_dnn::{Error, Evaluation, Model, Network, Rows};

use super::challenges::absorb_body;
use super::proof::{Intermediates, Layout};
use super::{bands, owner};
use crate::files::Job;
use crate::needs::ProverNeeds;
use crate::progress::{Progress, Stage};
use crate::terms::Terms;

/// The prover's check of its own proof costs most: a hash to the curve for each row, and each distinct digest.
pub(crate) fn prover_needs(terms: &Terms) -> ProverNeeds {
    let architecture = &terms.recipe.architecture;
    let cells = terms.rows as u64 * (architecture.inputs + architecture.outputs) as u64;
    let digests = (terms.distinct.cells + 10 * terms.distinct.labels) as u64;
    ProverNeeds {
        bytes: 4 * cells + 400 * digests + 5 * terms.proof_bytes() / 2,
        seconds: 300e-6 * terms.rows as f64 + 250e-6 * digests as f64 + 0.15e-6 * cells as f64,
    }
}

pub(crate) fn prove(
    job: &Job,
    model: &Model,
    evaluation: &Evaluation,
    transcript: &mut Transcript,
    progress: Progress,
) -> Result<Vec<u8>, Error> {
    let stage = Stage::start(progress, "proving", 3);
    let samples = owner::digest_rows(job.terms(), job.rows());
    stage.advance(1);
    let sums = intermediates(job.rows(), model, evaluation)?;
    stage.advance(1);
    let body = Layout::of(job.terms()).write(&samples, &sums);
    absorb_body(transcript, &body);
    stage.advance(1);
    Ok(body)
}

/// π_W.
pub(super) fn intermediates(
    rows: &Rows,
    model: &Model,
    evaluation: &Evaluation,
) -> Result<Intermediates, Error> {
    let (network, stepped) = (Network::new(model), Network::new(&evaluation.stepped));
    let inputs = rows.inputs();
    let chunks = bands::fold(rows.count(), Vec::new, |chunks, range| {
        let inputs = inputs.slice_axis(Axis(0), Slice::from(range.clone()));
        let first_sums = network.first_sums(inputs)?;
        let forward = network.forward_from(first_sums.view())?;
        let output_signals = forward.output_signals(|row| rows.labels().get(range.start + row));
        let signals = if model.architecture().hidden.is_empty() {
            output_signals.mapv(i64::from)
        } else {
            network.last_hidden_sums(output_signals.view())?
        };
        chunks.push((first_sums, signals, stepped.first_sums(inputs)?));
        Ok::<_, Error>(())
    })?;
    let chunks = || chunks.iter().flatten();

    let layers = evaluation.gradient.layers.as_slice();
    let output_gradient = match layers {
        [_, .., output] => join(Axis(1), [output.weight.view(), output.bias.view().insert_axis(Axis(1))])?,
        _ => Array2::default((0, 0)),
    };
    Ok(Intermediates {
        first_sums: join(Axis(0), chunks().map(|chunk| chunk.0.view()))?,
        signals: join(Axis(0), chunks().map(|chunk| chunk.1.view()))?,
        output_gradient,
        first_gradient: layers.first().map(|first| first.weight.clone()).unwrap_or_default(),
        stepped_sums: join(Axis(0), chunks().map(|chunk| chunk.2.view()))?,
    })
}

fn join<'a, T: Clone + 'a>(
    axis: Axis,
    parts: impl IntoIterator<Item = ArrayView2<'a, T>>,
) -> Result<Array2<T>, Error> {
    concatenate(axis, &parts.into_iter().collect::<Vec<_>>())
        .map_err(|error| Error::Invalid(error.to_string()))
}
