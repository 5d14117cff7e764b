//! A prover that changes any part of its proof, and carries the change through all that is computed from it.

use ndarray::{Array2, ArrayView2, Axis, concatenate};
use veridl_core::transcript::Transcript;
use veridl_dnn::{Gradient, IntegerNetwork, Model, Rows, Tensors};
use veridl_verify::files::proof::Proof;
use veridl_verify::pairing::challenges::{Challenges, absorb_body};
use veridl_verify::pairing::layout::Layout;
use veridl_verify::pairing::proof::Intermediates;
use veridl_verify::pairing::samples::Samples;
use veridl_verify::statement::close;
use veridl_verify::{PairingError, Rejection, Scheme, SchemeError};

use crate::pairing::owner::digest_rows;
use crate::tests::fixture::Case;

pub(super) const SCHEMES: [Scheme; 2] = [Scheme::Pairing, Scheme::PairingBasic];

/// A part of π_W or π_E, just computed.
pub(super) enum Part<'a> {
    FirstSums(&'a mut Array2<i64>),
    E1(&'a mut u128),
    Signals(&'a mut Array2<i64>),
    OutputGradient(&'a mut Array2<i128>),
    FirstGradient(&'a mut Array2<i128>),
    SteppedSums(&'a mut Array2<i64>),
    E2(&'a mut u128),
}

/// All that a proof claims.
#[derive(Clone)]
pub(super) struct Claims {
    pub(super) samples: Samples,
    pub(super) sums: Intermediates,
    pub(super) e1: u128,
    pub(super) e2: u128,
}

impl Claims {
    pub(super) fn honest(case: &Case) -> Self {
        Self::edited(case, |_| ())
    }

    /// Shows each part to `edit` in turn. If a value leaves its range, the parts after it stay zero.
    pub(super) fn edited(case: &Case, edit: impl Fn(Part)) -> Self {
        let layout = Layout::of(case.job.terms());
        let sums = Intermediates {
            first_sums: Array2::zeros(layout.first_sums.shape),
            signals: Array2::zeros(layout.signals.shape),
            output_gradient: Array2::zeros(layout.output_gradient.shape),
            first_gradient: Array2::zeros(layout.first_gradient.shape),
            stepped_sums: Array2::zeros(layout.first_sums.shape),
        };
        let mut claims = Self { samples: digest_rows(case.job.terms(), case.job.rows()), sums, e1: 0, e2: 0 };
        claims.fill(case, edit);
        claims
    }

    fn fill(&mut self, case: &Case, edit: impl Fn(Part)) -> Option<()> {
        let (rows, sums, network) = (case.job.rows(), &mut self.sums, IntegerNetwork::new(&case.model));
        let label = |row| rows.labels().get(row);
        sums.first_sums = first_sums(&case.model, rows.inputs());
        edit(Part::FirstSums(&mut sums.first_sums));
        let forward = network.forward_from(sums.first_sums.view()).ok()?;
        self.e1 = forward.loss_sum(label);
        edit(Part::E1(&mut self.e1));

        let output_signals = forward.output_signals(label);
        sums.signals = output_signals.mapv(i64::from);
        if let (Some(last), [.., output]) = (forward.activations().last(), case.model.layers()) {
            sums.signals = sums.signals.dot(&output.weight.mapv(i64::from));
            let below = concatenate![Axis(1), last, Array2::from_elem((rows.count(), 1), Rows::GRID.one())];
            sums.output_gradient = output_signals.t().mapv(i128::from).dot(&below.mapv(i128::from));
            edit(Part::OutputGradient(&mut sums.output_gradient));
        }
        edit(Part::Signals(&mut sums.signals));
        let deltas = hidden_signals(&network, sums)?;
        sums.first_gradient = deltas[0].t().mapv(i128::from).dot(&rows.inputs().mapv(i128::from));
        edit(Part::FirstGradient(&mut sums.first_gradient));

        let stepped = stepped_model(case, sums)?;
        sums.stepped_sums = first_sums(&stepped, rows.inputs());
        edit(Part::SteppedSums(&mut sums.stepped_sums));
        self.e2 = IntegerNetwork::new(&stepped).forward_from(sums.stepped_sums.view()).ok()?.loss_sum(label);
        edit(Part::E2(&mut self.e2));
        Some(())
    }

    pub(super) fn body(&self, case: &Case) -> Vec<u8> {
        Layout::of(case.job.terms()).write(&self.samples, &self.sums)
    }

    /// The challenges that a verifier would draw for these claims.
    pub(super) fn challenges(&self, case: &Case) -> Challenges {
        Challenges::draw(self.transcript(case, &self.body(case)), &Layout::of(case.job.terms()))
    }

    /// A proof file with this body, whose hashes all hold.
    pub(super) fn file_with(&self, case: &Case, body: &[u8]) -> Vec<u8> {
        let head = case.statement(self.e1, self.e2).head();
        Proof { head, body, closing: close(self.transcript(case, body)) }.to_file()
    }

    pub(super) fn file(&self, case: &Case) -> Vec<u8> {
        self.file_with(case, &self.body(case))
    }

    fn transcript(&self, case: &Case, body: &[u8]) -> Transcript {
        let mut transcript = case.statement(self.e1, self.e2).transcript();
        absorb_body(&mut transcript, body);
        transcript
    }
}

/// The shipped verifier's answer, where the proof is accepted or fails a check of the scheme.
pub(super) fn batched(case: &Case, proof: &[u8]) -> Result<(), PairingError> {
    match case.verify(proof).rejection {
        None => Ok(()),
        Some(Rejection::Scheme(SchemeError::Pairing(error))) => Err(error),
        Some(other) => panic!("{other}"),
    }
}

/// z¹ with no range check.
fn first_sums(model: &Model, inputs: ArrayView2<i32>) -> Array2<i64> {
    let layer = &model.layers()[0];
    inputs.mapv(i64::from).dot(&layer.weight.t().mapv(i64::from))
        + layer.bias.mapv(|bias| i64::from(bias) << Rows::GRID.fraction_bits())
}

/// δ of each hidden layer, or of the only layer, as π_W has it.
pub(super) fn hidden_signals(network: &IntegerNetwork, sums: &Intermediates) -> Option<Vec<Array2<i32>>> {
    if network.model().architecture().hidden.is_empty() {
        return Some(vec![sums.signals.mapv(|signal| signal as i32)]);
    }
    network.backward_from(&network.forward_from(sums.first_sums.view()).ok()?, sums.signals.view()).ok()
}

/// W′ as π_W has it.
pub(super) fn stepped_model(case: &Case, sums: &Intermediates) -> Option<Model> {
    let network = IntegerNetwork::new(&case.model);
    let (forward, deltas) =
        (network.forward_from(sums.first_sums.view()).ok()?, hidden_signals(&network, sums)?);
    let bias = deltas[0].mapv(|delta| i128::from(delta) << Rows::GRID.fraction_bits()).sum_axis(Axis(0));
    let mut layers = vec![Tensors { weight: sums.first_gradient.clone(), bias }];
    let middle = deltas[1..].iter().zip(forward.activations());
    layers.extend(middle.map(|(deltas, below)| {
        Tensors::gradient(case.model.architecture().format(), deltas.view(), below).unwrap()
    }));
    if let Some(last) = forward.activations().last() {
        let (weight, bias) = sums.output_gradient.view().split_at(Axis(1), last.ncols());
        layers.push(Tensors { weight: weight.to_owned(), bias: bias.column(0).to_owned() });
    }
    let terms = case.job.terms();
    case.model.stepped(&Gradient { layers }, terms.recipe.step(terms.rows).unwrap()).ok()
}
