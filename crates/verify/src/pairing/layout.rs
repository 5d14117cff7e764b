//! The sizes of a pairing proof, which all follow from the terms.

use ark_bls12_381::{G1Affine, G2Affine};
use ndarray::Array2;
use veridl_core::encoding::Element;
use veridl_core::fixed::NumberFormat;
use veridl_core::modp::Bound;
use veridl_dnn::Task;
use veridl_dnn::limits::{MAX_ROWS, MAX_WIDTH};

use super::error::PairingError;
use crate::files::reader::Reader;
use crate::scheme::Scheme;
use crate::term_fields::{Distinct, TermFields};

const DATA: Bound = Bound::new(NumberFormat::WIDE.data.bits());
/// An activation, or a hidden layer's error signal.
const SIGNAL: Bound = Bound::new(NumberFormat::WIDE.signal.bits());
/// δ^o, which is largest as a regression's `o − y`.
const OUTPUT_SIGNAL: Bound = DATA.sum_of(2);
/// A sum that is in range once rounded.
const SUM: Bound = DATA.times(Bound::new(NumberFormat::WIDE.weight.fraction_bits()));

// Each side of each equation is a claim of at most 128 bits, or a sum over rows or units of products of two 32-bit
// integers. So an equation that holds mod p holds in the integers.
const _: () = {
    let product = Bound::new(32).times(Bound::new(32));
    assert!(Bound::new(128).cannot_wrap() && product.sum_of(MAX_ROWS + MAX_WIDTH).cannot_wrap());
};

/// A matrix of integers by rows, each in `width` bytes of two's complement, little-endian.
#[derive(Clone, Copy)]
pub struct Matrix {
    /// The numbers of rows and of columns.
    pub shape: (usize, usize),
    width: usize,
}

impl Matrix {
    fn new(rows: usize, columns: usize, bound: Bound) -> Self {
        Self { shape: (rows, columns), width: bound.bytes() }
    }

    fn bytes(self) -> u64 {
        self.shape.0 as u64 * self.shape.1 as u64 * self.width as u64
    }

    pub(super) fn write<T: Copy + Into<i128>>(self, matrix: &Array2<T>, out: &mut Vec<u8>) {
        matrix.iter().for_each(|&value| out.extend(value.into().to_le_bytes().iter().take(self.width)));
    }

    pub(super) fn read<T: TryFrom<i128>>(self, reader: &mut Reader) -> Result<Array2<T>, PairingError> {
        let bytes = reader.take(self.shape.0, self.shape.1 * self.width).ok_or(PairingError::Length)?;
        let values = bytes.chunks_exact(self.width).map(|bytes| {
            let sign = bytes.last().map_or(0, |&top| i128::from(top.cast_signed() >> 7));
            T::try_from(bytes.iter().rfold(sign, |value, &byte| value << 8 | i128::from(byte))).ok()
        });
        let values: Option<Vec<T>> = values.collect();
        values.and_then(|values| Array2::from_shape_vec(self.shape, values).ok()).ok_or(PairingError::Length)
    }
}

/// The sizes of a body.
pub struct Layout {
    /// The number of training rows.
    pub rows: usize,
    /// Cells in a row: its inputs, then one for each class or one for a regression's label.
    pub cells: usize,
    /// How many distinct digests there are.
    pub distinct: Distinct,
    /// The bytes of an index into the table of digests; `None` if every cell has its own digest.
    pub(super) index_bytes: Option<usize>,
    /// The size of z¹, and ẑ¹ after the step.
    pub first_sums: Matrix,
    /// The size of δ^L.
    pub signals: Matrix,
    /// The size of Δw^o.
    pub output_gradient: Matrix,
    /// The size of Δw¹.
    pub first_gradient: Matrix,
}

impl Layout {
    /// The layout under terms whose recipe is valid.
    pub fn of(terms: &TermFields) -> Self {
        let (rows, network) = (terms.rows, &terms.recipe.architecture);
        let (inputs, outputs) = (network.inputs, network.outputs);
        let (first, first_signal) =
            network.hidden.first().map_or((outputs, OUTPUT_SIGNAL), |&units| (units, SIGNAL));
        let (last, output_rows) = network.hidden.last().map_or((outputs, 0), |&units| (units, outputs));
        let largest_index = terms.distinct.cells.saturating_sub(1).max(1);
        Self {
            rows,
            cells: inputs + outputs,
            distinct: terms.distinct,
            index_bytes: (terms.scheme != Scheme::PairingBasic)
                .then_some(largest_index.ilog2() as usize / 8 + 1),
            first_sums: Matrix::new(rows, first, SUM),
            signals: Matrix::new(rows, last, SUM),
            output_gradient: Matrix::new(output_rows, last + 1, OUTPUT_SIGNAL.times(SIGNAL).sum_of(rows)),
            first_gradient: Matrix::new(first, inputs, first_signal.times(DATA).sum_of(rows)),
        }
    }

    pub(crate) fn bytes(&self) -> u64 {
        let cells = self.rows as u64 * self.cells as u64;
        let digests = match self.index_bytes {
            Some(width) => self.distinct.cells as u64 * G1Affine::BYTES as u64 + cells * width as u64,
            None => cells * G1Affine::BYTES as u64,
        };
        let matrices =
            [self.first_sums, self.signals, self.output_gradient, self.first_gradient, self.first_sums];
        digests
            + self.distinct.labels as u64 * G2Affine::BYTES as u64
            + matrices.map(Matrix::bytes).iter().sum::<u64>()
    }

    /// Whether rows of this shape can have so many distinct values. It keeps every index within 32 bits.
    pub(crate) fn distinct_is_possible(&self, task: Task) -> bool {
        let Self { rows, cells, distinct, .. } = *self;
        let labels = match task {
            Task::Classify => 0..=0,
            Task::Regress => 1..=rows.min(distinct.cells),
        };
        (1..=rows as u64 * cells as u64).contains(&(distinct.cells as u64))
            && labels.contains(&distinct.labels)
    }
}
