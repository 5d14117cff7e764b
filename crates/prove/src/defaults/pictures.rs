//! The default network for pictures, and the defaults that differ for any network with a convolution.
//!
//! A proof pays for each sum of a convolution, whatever its kernel. So the first layer strides, and the number of sums
//! hardly depends on the size of the pictures.

use veridl_dnn::{Architecture, Convolution, Layers, Shape, Task};

use super::fixed_steps::{self, EPOCHS};

/// A picture of fewer pixels gets a dense network.
const LEAST_PIXELS: usize = 16;
/// The filters of the layer that only a large picture gets, and of the two that pool.
const FILTERS: [usize; 3] = [8, 12, 24];
/// The side of the square that a stride brings a picture down to.
const SIDE: usize = 16;
/// The length that it brings a series down to.
const LENGTH: usize = 64;
/// A picture that would need a larger stride is first brought down by a layer of its own.
const STRIDE: usize = 4;
/// The values that a proof holds for each sum, roughly.
const VALUES_PER_SUM: usize = 10;
/// The most values in one step, which then takes about 2 GB to prove.
const STEP_VALUES: usize = 1 << 24;
/// The epochs of a classifier, unless they come to fewer or more than these steps. A regression takes twice the steps.
const USUAL_EPOCHS: usize = 30;
const STEPS: (usize, usize) = (400, 1500);

/// Two convolutions that pool, and a dense layer. `None` if the picture is too small for them.
pub fn layers(picture: Shape, outputs: usize) -> Option<Layers> {
    let sides = |shape: Shape| [shape.height, shape.width];
    // What one direction lacks of the square's side, the other may have.
    let goals = [picture.width, picture.height].map(|other| (SIDE * SIDE / other.max(1)).clamp(SIDE, LENGTH));
    let strides = |input: Shape, times: usize| [0, 1].map(|i| sides(input)[i].div_ceil(times * goals[i]));

    let mut convolutions = Vec::new();
    let mut add = |input: Shape, filters, strides: [usize; 2], pools| {
        let [down, across] = [0, 1].map(|i| Direction::new(sides(input)[i], strides[i], pools));
        let layer = Convolution {
            filters,
            kernel: [down.kernel, across.kernel],
            stride: strides,
            padding: [down.padding, across.padding],
            pool: [down.pool, across.pool],
        };
        convolutions.push(layer);
        layer.output(input)
    };
    let mut shape = (picture.pixels() >= LEAST_PIXELS).then_some(picture)?;
    if strides(shape, 1).into_iter().any(|stride| stride > STRIDE) {
        shape = add(shape, FILTERS[0], strides(shape, STRIDE - 1), false);
    }
    shape = add(shape, FILTERS[1], strides(shape, 1), true);
    add(shape, FILTERS[2], [1, 1], true);
    Some(Layers { convolutions, dense: vec![outputs.clamp(64, 256).next_power_of_two()] })
}

/// A convolution's sizes down the picture, or across it.
struct Direction {
    kernel: usize,
    padding: usize,
    pool: usize,
}

impl Direction {
    /// Windows that overlap by two pixels. The padding is the least at which no pixel is left over.
    fn new(pixels: usize, stride: usize, may_pool: bool) -> Self {
        if pixels == 1 {
            return Self { kernel: 1, padding: 0, pool: 1 };
        }
        let positions = pixels.div_ceil(stride);
        let pool = if may_pool && positions >= 4 { 2 } else { 1 };
        let overhang = positions.next_multiple_of(pool) * stride + 2 - pixels;
        Self { kernel: stride + 2, padding: overhang.div_ceil(2), pool }
    }
}

/// Rows per step: as for a table, unless so many pictures would make one step too large to prove.
pub fn batch_size(architecture: &Architecture, rows: usize) -> usize {
    let values =
        architecture.network().units().saturating_mul(VALUES_PER_SUM).saturating_add(architecture.inputs);
    fixed_steps::batch_size(rows).min(1 << (STEP_VALUES / values.max(1)).max(1).ilog2())
}

/// Fewer than a table gets, since a picture costs far more to prove than a row.
pub fn epochs(task: Task, rows: usize, batch_size: usize) -> usize {
    let batches = rows.div_ceil(batch_size.max(1)).max(1);
    let for_classes = batches.saturating_mul(USUAL_EPOCHS).clamp(STEPS.0, STEPS.1);
    let steps = match task {
        Task::Classify => for_classes,
        Task::Regress => 2 * for_classes,
    };
    steps.div_ceil(batches).max(EPOCHS)
}
