//! One number for each weight and bias of a layer: the weights themselves, or their gradient.

use ndarray::{Array1, Array2, ArrayView2, ArrayViewMut2, Axis};

use crate::network::{Linear, ParameterKind};

/// A layer's tensors.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tensors<T> {
    /// A row for each unit or filter: see [`Linear::weight`].
    pub weight: Array2<T>,
    /// One for each unit or filter.
    pub bias: Array1<T>,
}

impl<T: Clone + Default> Tensors<T> {
    /// Zeros in the shape of a map.
    pub fn zeros(map: Linear) -> Self {
        Self {
            weight: Array2::default((map.filters, map.weight().columns)),
            bias: Array1::default(map.filters),
        }
    }

    /// One tensor as a matrix.
    pub fn matrix(&self, kind: ParameterKind) -> ArrayView2<'_, T> {
        match kind {
            ParameterKind::Weight => self.weight.view(),
            ParameterKind::Bias => self.bias.view().insert_axis(Axis(1)),
        }
    }

    /// Each tensor as a matrix, in the order of [`Linear::parameters`].
    pub fn matrices(&self) -> [ArrayView2<'_, T>; 2] {
        [ParameterKind::Weight, ParameterKind::Bias].map(|kind| self.matrix(kind))
    }

    pub(crate) fn matrices_mut(&mut self) -> [ArrayViewMut2<'_, T>; 2] {
        [self.weight.view_mut(), self.bias.view_mut().insert_axis(Axis(1))]
    }

    pub(crate) fn fits(&self, map: Linear) -> bool {
        self.weight.dim() == (map.filters, map.weight().columns) && self.bias.len() == map.filters
    }
}
