//! The verifier's backpropagation: the first four parts of the paper's step 3.
//!
//! Indices are as in [`verifier`](super::verifier).

use ark_bls12_381::Fr;
use ark_ff::Zero;
use ndarray::{Array1, Array2, Axis};
use veridl_core::modp::{combination, encode};
use veridl_core::pairing::opens_to;
use veridl_dnn::{Gradient, Tensors};

use super::bands;
use super::challenges::{Challenges, Coefficients, fold_rows};
use super::equations::{Digests, Pass, Row, rows_of};
use super::error::{Checked, PairingError, require};
use super::proof::Intermediates;

/// The gradient of every layer: the two ends from π_W, checked, and those between computed.
pub(super) fn checked_gradient(
    digests: &Digests,
    pass: &Pass,
    sums: &Intermediates,
    challenges: &Challenges,
) -> Checked<Gradient> {
    let holds = signals_hold(digests, pass, &sums.signals, &challenges.signals);
    require(holds.or(Err(PairingError::ForwardRange))?, PairingError::Signals)?;
    let holds = output_gradient_holds(digests, pass, &sums.output_gradient, &challenges.output_gradient);
    require(holds.or(Err(PairingError::ForwardRange))?, PairingError::OutputGradient)?;

    // `G_kj = Σ_i δ¹_ik · x_ij`: the paper's `Π e(g^x, g^(ηδ¹)) = e(g^Δw, g^−N)`, before η, N and rounding.
    let coefficients = &challenges.first_gradient;
    let (mut gradient, first_signals) =
        backpropagate(pass, &sums.signals, &coefficients.rho).ok_or(PairingError::SignalRange)?;
    let products = digests.over_inputs(&first_signals, &coefficients.sigma);
    require(opens_to(products, coefficients.fold(sums.first_gradient.view())), PairingError::FirstGradient)?;

    if let Some(first) = gradient.layers.first_mut() {
        first.weight.clone_from(&sums.first_gradient);
    }
    if let [_, .., output] = gradient.layers.as_mut_slice() {
        let (weight, bias) = sums.output_gradient.view().split_at(Axis(1), output.weight.ncols());
        *output = Tensors { weight: weight.to_owned(), bias: bias.iter().copied().collect() };
    }
    Ok(gradient)
}

/// `Σ_c coefficient_c · δ^o_c` of a row, if it had this label. The paper sends `g^δ^o`; here it follows from `g^y`.
fn output_signal(coefficients: &[Fr], row: &Row, label: i32) -> Fr {
    let signals = row.forward.signal_if(row.in_chunk, label);
    signals.zip(coefficients).map(|(signal, coefficient)| encode(signal) * coefficient).sum()
}

/// `S_ik = Σ_c δ^o_ic · w_ck`: the paper's `e(g^(wσ′), g^δ^o) = e(g, g)^δ^L`, before rounding and `σ′`.
///
/// With no hidden layer, `S_ic = δ^o_ic`.
fn signals_hold(
    digests: &Digests,
    pass: &Pass,
    signals: &Array2<i64>,
    coefficients: &Coefficients,
) -> Result<bool, veridl_dnn::Error> {
    let Coefficients { rho, sigma } = coefficients;
    let by_output = match pass.network.model().layers() {
        [_, .., output] => fold_rows(sigma, output.weight.t()),
        _ => sigma.clone(),
    };
    let products = digests.over_labels(pass, |row, label| {
        rho.get(row.in_table).map_or(Fr::zero(), |rho| output_signal(&by_output, row, label) * rho)
    })?;
    Ok(opens_to(products, coefficients.fold(signals.view())))
}

/// `G_ck = Σ_i δ^o_ic · a_ik`, where a last `a` of 1 gives the biases. The paper leaves this layer out.
fn output_gradient_holds(
    digests: &Digests,
    pass: &Pass,
    gradient: &Array2<i128>,
    coefficients: &Coefficients,
) -> Result<bool, veridl_dnn::Error> {
    let one = pass.network.model().architecture().format().one();
    let products = digests.over_labels(pass, |row, label| {
        let last = row.forward.activations().next_back();
        let activations = last.into_iter().flat_map(|last| last.index_axis_move(Axis(0), row.in_chunk));
        output_signal(&coefficients.rho, row, label)
            * combination(&coefficients.sigma, activations.chain(&[one]))
    })?;
    Ok(opens_to(products, coefficients.fold(gradient.view())))
}

/// What follows from δ^L alone: the gradients of the middle layers and of the first layer's biases, and
/// `Σ_k rho_k · δ¹_ik` for each row. `None` if an error signal is out of range.
fn backpropagate(pass: &Pass, signals: &Array2<i64>, rho: &[Fr]) -> Option<(Gradient, Vec<Fr>)> {
    let architecture = pass.network.model().architecture();
    let format = architecture.format();
    let start = || (Gradient::zeros(architecture), Vec::new());
    let bands = bands::fold(signals.nrows(), start, |(gradient, folded), rows| {
        let (forward, signals) = (pass.forward(rows.clone()).or(Err(()))?, rows_of(signals.view(), rows));
        let deltas = if architecture.hidden.is_empty() {
            let narrow: Result<Array1<i32>, _> =
                signals.iter().map(|&signal| i32::try_from(signal)).collect();
            vec![narrow.or(Err(()))?.into_shape_with_order(signals.dim()).or(Err(()))?]
        } else {
            pass.network.backward_from(&forward, signals).or(Err(()))?
        };
        let (first, middle) = gradient.layers.split_first_mut().ok_or(())?;
        let (first_deltas, middle_deltas) = deltas.split_first().ok_or(())?;
        for row in first_deltas.rows() {
            first.bias.zip_mut_with(&row, |sum, &delta| *sum += i128::from(delta) * i128::from(format.one()));
            folded.push(combination(rho, row));
        }
        for ((total, deltas), below) in middle.iter_mut().zip(middle_deltas).zip(forward.activations()) {
            *total += &Tensors::gradient(format, deltas.view(), below).or(Err(()))?;
        }
        Ok::<_, ()>(())
    });
    bands.ok()?.into_iter().reduce(|mut total, band| {
        total.0 += &band.0;
        total.1.extend(band.1);
        total
    })
}
