//! Convolution and pooling as nodes. Between layers a value is a picture for each row: [rows, channels, height, width].
//!
//! ONNX Runtime has no `Conv` for doubles, so the exact graph lays each window out as a row, and multiplies as a dense
//! layer does.

use veridl_core::windows::{Slide, Windows};
use veridl_dnn::Linear;

use super::proto::{Attribute, Graph};

/// A picture with its channels last, so that a runtime moves all of a pixel's channels at once.
const CHANNELS_LAST: [usize; 4] = [0, 2, 3, 1];
const CHANNELS_FIRST: [usize; 4] = [0, 3, 1, 2];

/// The sums of a picture, a weight and a bias. They include the positions that [`max_pool`] then drops.
pub(crate) fn conv(graph: &mut Graph, map: Linear, operands: [&str; 3]) -> String {
    let Windows { down, across } = map.windows;
    let attributes = vec![
        Attribute::sizes("kernel_shape", &[down.kernel, across.kernel]),
        Attribute::sizes("strides", &[down.stride, across.stride]),
        Attribute::sizes("pads", &[down, across, down, across].map(padding)),
    ];
    graph.node("Conv", &operands, attributes)
}

pub(crate) fn max_pool(graph: &mut Graph, map: Linear, sums: &str) -> String {
    graph.node(
        "MaxPool",
        &[sums],
        ["kernel_shape", "strides"].map(|name| Attribute::sizes(name, &map.pool)).into(),
    )
}

/// A matrix with a row for each picture and position. Its columns are what that position reads, by offset and then
/// by channel.
pub(crate) fn patches(graph: &mut Graph, map: Linear, picture: &str) -> String {
    let Windows { down, across } = map.windows;
    let mut value = graph.transpose(picture, &CHANNELS_LAST);
    let zeros = [0, padding(down), padding(across), 0];
    if zeros != [0; 4] {
        let before_and_after = graph.integers(zeros.repeat(2));
        value = graph.op("Pad", &[&value, &before_and_after]);
    }
    // Each `Gather` makes two dimensions of one: the output, and the offset in the kernel.
    for (axis, slide) in [(2, across), (1, down)] {
        let starts = graph.integers((0..slide.outputs).map(|output| output * slide.stride));
        let (starts, offsets) = (graph.reshape(&starts, &[1]), graph.integers(0..slide.kernel));
        let places = graph.op("Add", &[&starts, &offsets]);
        value = graph.node("Gather", &[&value, &places], vec![Attribute::int("axis", axis)]);
    }
    value = graph.transpose(&value, &[0, 1, 3, 2, 4, 5]);
    graph.reshape(&value, &[map.weight().columns])
}

/// A convolution's weight as a matrix, with a row for each filter and the columns of [`patches`].
pub(crate) fn filters(graph: &mut Graph, map: Linear, weight: &str) -> String {
    let weight = graph.transpose(weight, &CHANNELS_LAST);
    graph.reshape(&weight, &[map.weight().columns])
}

/// The picture of each pooling window's largest sum, from the product of [`patches`] and [`filters`].
pub(crate) fn pooled_picture(graph: &mut Graph, map: Linear, sums: &str) -> String {
    let (Windows { down, across }, [high, wide]) = (map.windows, map.pool);
    let windows = graph.reshape(sums, &[down.outputs / high, high, across.outputs / wide, wide, map.filters]);
    let within = vec![Attribute::sizes("axes", &[2, 4]), Attribute::int("keepdims", 0)];
    let largest = graph.node("ReduceMax", &[&windows], within);
    graph.transpose(&largest, &CHANNELS_FIRST)
}

/// The zeros on each side of the picture.
fn padding(slide: Slide) -> usize {
    slide.start.unsigned_abs() as usize
}
