//! The body of a pairing proof: π_T, then π_W.

use ndarray::Array2;

use super::error::PairingError;
use super::layout::Layout;
use super::samples::Samples;
use crate::files::reader::Reader;

/// π_W: the exact sums, before any rounding, that a verifier cannot compute without the rows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Intermediates {
    /// z¹: `Σ x·w + b` for each row and first-layer unit.
    pub first_sums: Array2<i64>,
    /// δ^L: `Σ δ^o·w` for each row and unit of the last hidden layer. With no hidden layer, δ^o itself.
    pub signals: Array2<i64>,
    /// Δw^o: `Σ δ^o·a` over the rows, with the biases' in a last column. Empty with no hidden layer.
    pub output_gradient: Array2<i128>,
    /// Δw¹: `Σ δ¹·x` over the rows, for each first-layer unit and input.
    pub first_gradient: Array2<i128>,
    /// ẑ¹: z¹ after the step.
    pub stepped_sums: Array2<i64>,
}

impl Layout {
    /// The body that holds π_T and π_W.
    pub fn write(&self, samples: &Samples, sums: &Intermediates) -> Vec<u8> {
        let mut body = Vec::with_capacity(self.bytes() as usize);
        samples.write(self, &mut body);
        self.first_sums.write(&sums.first_sums, &mut body);
        self.signals.write(&sums.signals, &mut body);
        self.output_gradient.write(&sums.output_gradient, &mut body);
        self.first_gradient.write(&sums.first_gradient, &mut body);
        self.first_sums.write(&sums.stepped_sums, &mut body);
        body
    }

    /// Splits a body of exactly this layout into π_T and π_W.
    pub fn read(&self, body: &[u8]) -> Result<(Samples, Intermediates), PairingError> {
        let reader = &mut Reader::new(body);
        let samples = Samples::read(self, reader)?;
        let sums = Intermediates {
            first_sums: self.first_sums.read(reader)?,
            signals: self.signals.read(reader)?,
            output_gradient: self.output_gradient.read(reader)?,
            first_gradient: self.first_gradient.read(reader)?,
            stepped_sums: self.first_sums.read(reader)?,
        };
        reader.finish().ok_or(PairingError::Length)?;
        Ok((samples, sums))
    }
}
