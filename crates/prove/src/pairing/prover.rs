//! The paper's certify: π_T from the rows, and π_W from two passes over them.

use ndarray::{Array2, ArrayView2, Axis, Slice, concatenate};
use veridl_core::progress::Stage;
use veridl_core::transcript::Transcript;
use veridl_dnn::{Error, Evaluation, IntegerNetwork, Model, Rows};
use veridl_verify::Progress;
use veridl_verify::pairing::bands;
use veridl_verify::pairing::challenges::absorb_body;
use veridl_verify::pairing::layout::Layout;
use veridl_verify::pairing::proof::Intermediates;

use super::owner;
use crate::witness::JobWitness;

pub(crate) fn prove(
    layout: &Layout,
    witness: JobWitness,
    transcript: &mut Transcript,
    progress: Progress,
) -> Result<Vec<u8>, Error> {
    let JobWitness { job, model, evaluation, .. } = witness;
    let evaluation =
        evaluation.ok_or_else(|| veridl_dnn::Error::Invalid("a pairing proof needs losses".into()))?;
    let stage = Stage::start(progress, "proving", 3);
    let samples = owner::digest_rows(job.terms(), job.rows());
    stage.advance(1);
    let sums = intermediates(job.rows(), model, evaluation)?;
    stage.advance(1);
    let body = layout.write(&samples, &sums);
    absorb_body(transcript, &body);
    stage.advance(1);
    Ok(body)
}

/// The sums that a verifier cannot compute without the rows, π_W.
pub(super) fn intermediates(
    rows: &Rows,
    model: &Model,
    evaluation: &Evaluation,
) -> Result<Intermediates, Error> {
    let (network, stepped) = (IntegerNetwork::new(model), IntegerNetwork::new(&evaluation.stepped));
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
