//! The part of the graph that is the network: in float32 where that is sure to do, and else the proved integers.

use veridl_core::fixed::{Grid, ONE};
use veridl_dnn::{Activation, Curve, Layer, Model};

use crate::proto::{Attribute, Graph, element};

/// The output layer's sums, all in float32.
pub(crate) fn in_float32(graph: &mut Graph, model: &Model, mut value: String) -> String {
    // ONNX calls each of them as we do, with a capital.
    let (initial, rest) = model.architecture().activation.name().split_at(1);
    let activation = &(initial.to_uppercase() + rest);
    for (index, layer) in model.layers().iter().enumerate() {
        if index > 0 {
            value = graph.op(activation, &[&value]);
        }
        let [weight, bias] = parameters(graph, index, layer, element::FLOAT);
        value = gemm(graph, [&value, &weight, &bias]);
    }
    value
}

/// The same sums as the integer network has them, but for their last rounding.
///
/// Doubles hold each value exactly, so the order of summing cannot matter. They are used in place of integers
/// because a runtime that narrows them to float32 then still runs the float network.
pub(crate) fn exactly(graph: &mut Graph, model: &Model, inputs: &str) -> String {
    let inputs = graph.cast(inputs, element::DOUBLE);
    let mut value = in_steps(graph, &inputs, ONE.into(), 0.0);
    for (index, layer) in model.layers().iter().enumerate() {
        if index > 0 {
            // A sum is a multiple of 2^-24 steps, so half of that sends ties upwards and moves nothing else.
            let z = in_steps(graph, &value, ONE.into(), 2f64.powi(-25));
            value = match model.architecture().activation {
                Activation::Sigmoid => curve(graph, &z, Curve::sigmoid()),
                Activation::Tanh => curve(graph, &z, Curve::tanh()),
                _ => graph.with("Max", &z, [0.0]),
            };
        }
        value = graph.with("Div", &value, [ONE.into()]);
        // A whole product can have 57 bits. With half a weight, sums are exact while the inputs add up to under 10^6.
        let [weight, bias] = parameters(graph, index, layer, element::DOUBLE);
        let coarse = in_steps(graph, &weight, 256.0, 0.0);
        let coarse = graph.with("Div", &coarse, [256.0]);
        let fine = graph.op("Sub", &[&weight, &coarse]);
        let sums = gemm(graph, [&value, &coarse, &bias]);
        value = gemm(graph, [&value, &fine, &sums]);
    }
    graph.cast(&value, element::FLOAT)
}

/// The whole number nearest to `value · steps + nudge`.
fn in_steps(graph: &mut Graph, value: &str, steps: f64, nudge: f64) -> String {
    let mut value = graph.with("Mul", value, [steps]);
    if nudge != 0.0 {
        value = graph.with("Add", &value, [nudge]);
    }
    graph.op("Round", &[&value])
}

/// As [`Curve::eval`], in steps of the grid. A table's first and last unit are flat, so all of `z` can be clamped.
fn curve(graph: &mut Graph, z: &str, curve: &Curve) -> String {
    let values = curve.values();
    let mut place = graph.with("Div", z, [256.0]);
    place = graph.with("Sub", &place, [f64::from(curve.first_unit()) * 256.0]);
    place = graph.with("Max", &place, [0.0]);
    place = graph.with("Min", &place, [values.len() as f64 - 2.0]);
    let key = graph.cast(&place, element::INT64);
    let whole = graph.cast(&key, element::DOUBLE);
    let fraction = graph.op("Sub", &[&place, &whole]);
    let mut look_up = |table: Vec<i32>| {
        let table = graph.reals(None, element::DOUBLE, &[table.len()], table.into_iter().map(f64::from));
        graph.op("Gather", &[&table, &key])
    };
    let [left, slope] =
        [values.to_vec(), values.windows(2).map(|pair| pair[1] - pair[0]).collect()].map(&mut look_up);
    let rise = graph.op("Mul", &[&slope, &fraction]);
    let rise = in_steps(graph, &rise, 1.0, 2f64.powi(-9));
    graph.op("Add", &[&left, &rise])
}

fn parameters(graph: &mut Graph, index: usize, layer: &Layer, element: i32) -> [String; 2] {
    [("weight", layer.weight.view().into_dyn()), ("bias", layer.bias.view().into_dyn())].map(
        |(part, tensor)| {
            let values = tensor.iter().map(|&value| Grid::WEIGHT.decode(value));
            graph.reals(Some(format!("layers.{index}.{part}")), element, tensor.shape(), values)
        },
    )
}

fn gemm(graph: &mut Graph, inputs: [&str; 3]) -> String {
    graph.node("Gemm", &inputs, vec![Attribute::int("transB", 1)])
}
