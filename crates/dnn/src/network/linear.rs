//! The linear map with which every layer starts. A dense one is a convolution of one position and one offset.

use serde::Serialize;
use veridl_core::windows::Windows;

use super::convolution::Convolution;
use super::parameter::{Parameter, ParameterKind};
use super::shape::Shape;

/// `sums[o, p] = Σ_(c, u) weight[o, c, u]·inputs[c, place(p, u)] + bias[o]`, for filter `o`, position `p`, channel `c` and
/// offset `u`. A row's inputs and its sums are both listed channel by channel.
///
/// Its counts saturate, since an architecture's size is checked with them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Linear {
    /// Its layer, counted from 0 on the input side.
    pub layer: usize,
    /// The numbers that it takes from each row: the channels times the places.
    pub inputs: usize,
    /// The sums that it gives for each row: the filters times the positions.
    pub units: usize,
    /// The channels of its inputs. In a dense layer, each input is one.
    pub channels: usize,
    /// The channels of its sums. In a dense layer, each unit is one.
    pub filters: usize,
    /// What each position reads. The positions fill a whole number of pooling windows.
    pub windows: Windows,
    /// The height and width of the windows in which the layer keeps only the largest sum. `[1, 1]` keeps all.
    pub pool: [usize; 2],
    /// Whether it was ordered as a convolution, whose weights have four dimensions whatever their size.
    pub is_convolution: bool,
    /// The entries of all earlier layers' tensors.
    start: usize,
}

impl Linear {
    /// A dense map, as a network's first.
    pub(super) fn dense(inputs: usize, units: usize) -> Self {
        let (channels, filters, windows) = (inputs, units, Windows::POINT);
        Self {
            layer: 0,
            inputs,
            units,
            channels,
            filters,
            windows,
            pool: [1, 1],
            is_convolution: false,
            start: 0,
        }
    }

    /// A convolution of an input of this shape, as a network's first map.
    pub(super) fn convolution(layer: Convolution, input: Shape) -> Self {
        let (Convolution { filters, pool, .. }, windows) = (layer, layer.windows(input));
        let dense = Self::dense(input.values(), filters.saturating_mul(windows.positions()));
        Self { channels: input.channels, filters, windows, pool, is_convolution: true, ..dense }
    }

    /// This map as the one that follows `below`.
    pub(super) fn after(self, below: Self) -> Self {
        Self { layer: below.layer + 1, start: below.bias().entries().end, ..self }
    }

    /// The sums in each pooling window.
    pub fn slots(self) -> usize {
        self.pool[0].saturating_mul(self.pool[1])
    }

    /// The activations that its layer gives for each row: one for each pooling window.
    pub fn outputs(self) -> usize {
        self.units / self.slots().max(1)
    }

    /// The multiplications of one row's forward pass, with one for each bias and each zero of the padding.
    pub fn multiplications(self) -> u64 {
        (self.units as u64).saturating_mul((self.weight().columns as u64).saturating_add(1))
    }

    /// Its weights, as a matrix with a row for each filter.
    pub fn weight(self) -> Parameter {
        let Self { layer, channels, filters, windows, start, .. } = self;
        let kernel = self.is_convolution.then_some([windows.down.kernel, windows.across.kernel]);
        let columns = channels.saturating_mul(windows.offsets());
        Parameter { layer, kind: ParameterKind::Weight, units: filters, columns, kernel, start }
    }

    /// Its biases, as one column.
    pub fn bias(self) -> Parameter {
        let weight = self.weight();
        Parameter {
            kind: ParameterKind::Bias,
            columns: 1,
            kernel: None,
            start: weight.entries().end,
            ..weight
        }
    }

    /// Its tensors, in the order in which a model lists them.
    pub fn parameters(self) -> [Parameter; 2] {
        [self.weight(), self.bias()]
    }
}
