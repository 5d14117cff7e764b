//! The part of the graph that is the network: in float32 where that is sure to do, and else the proved integers.

use std::convert::Infallible;

use veridl_core::fixed::NumberFormat;
use veridl_dnn::{Activated, Activating, Activation, Backend, Curve, Form, Linear, Model, Pass};

use super::convolution;
use super::proto::{Attribute, Graph, element};

/// The output layer's sums, all in float32.
pub(crate) fn in_float32(graph: &mut Graph, model: &Model, inputs: String) -> String {
    let Ok(Pass { sums, .. }) =
        model.architecture().network().forward(&mut Float32 { graph, model }, &inputs);
    sums
}

/// Adds the nodes of the float network. Every value is the name of a node's output.
struct Float32<'a> {
    graph: &'a mut Graph,
    model: &'a Model,
}

impl Backend for Float32<'_> {
    type Values = String;
    type Sums = String;
    type Saved = ();
    type Error = Infallible;

    fn linear(&mut self, map: Linear, inputs: &String) -> String {
        let [weight, bias] = parameters(self.graph, self.model, map, element::FLOAT);
        if map.is_convolution {
            return convolution::conv(self.graph, map, [inputs, &weight, &bias]);
        }
        let inputs = flattened(self.graph, self.model, map, inputs);
        gemm(self.graph, [&inputs, &weight, &bias])
    }

    fn activate(&mut self, map: Linear, mut sums: String, function: Activation) -> Activating<Self> {
        if map.slots() > 1 {
            sums = convolution::max_pool(self.graph, map, &sums);
        }
        let operator = match function {
            Activation::Relu => "Relu",
            Activation::Sigmoid => "Sigmoid",
            Activation::Tanh => "Tanh",
        };
        Ok(Activated { values: self.graph.op(operator, &[&sums]), saved: () })
    }
}

/// The same sums as the integer network has them, but for their last rounding.
pub(crate) fn exactly(graph: &mut Graph, model: &Model, inputs: &str) -> String {
    let network = model.architecture().network();
    let inputs = graph.cast(inputs, element::DOUBLE);
    let inputs = in_steps(graph, &inputs, network.format.one().into(), 0.0);
    let Ok(Pass { sums, .. }) = network.forward(&mut Exact { graph, model, format: network.format }, &inputs);
    graph.cast(&sums, element::FLOAT)
}

/// Adds the nodes of the integer network. Its values count steps of the grid, and its sums are real numbers.
///
/// Doubles hold each value exactly, so the order of summing cannot matter. They are used in place of integers
/// because a runtime that narrows them to float32 then still runs the float network.
struct Exact<'a> {
    graph: &'a mut Graph,
    model: &'a Model,
    format: NumberFormat,
}

impl Backend for Exact<'_> {
    type Values = String;
    type Sums = String;
    type Saved = ();
    type Error = Infallible;

    fn linear(&mut self, map: Linear, inputs: &String) -> String {
        let graph = &mut *self.graph;
        let inputs = graph.with("Div", inputs, [self.format.one().into()]);
        let [weight, bias] = parameters(graph, self.model, map, element::DOUBLE);
        let (inputs, weight) = if map.is_convolution {
            (convolution::patches(graph, map, &inputs), convolution::filters(graph, map, &weight))
        } else {
            (flattened(graph, self.model, map, &inputs), weight)
        };
        // A whole product can have 57 bits. With half a weight, sums are exact while the inputs add up to under 10^6.
        let coarse = in_steps(graph, &weight, 256.0, 0.0);
        let coarse = graph.with("Div", &coarse, [256.0]);
        let fine = graph.op("Sub", &[&weight, &coarse]);
        let sums = gemm(graph, [&inputs, &coarse, &bias]);
        gemm(graph, [&inputs, &fine, &sums])
    }

    fn activate(&mut self, map: Linear, mut sums: String, function: Activation) -> Activating<Self> {
        // Rounding keeps the order of the sums, so the largest, once rounded, is the largest of the rounded ones.
        if map.is_convolution {
            sums = convolution::pooled_picture(self.graph, map, &sums);
        }
        // In steps, a sum is a multiple of the weights' step, so half of that sends ties upwards and moves nothing else.
        let z = in_steps(self.graph, &sums, self.format.one().into(), self.format.weight.decode(1) / 2.0);
        let values = match function.form() {
            Form::Rectifier => self.graph.with("Max", &z, [0.0]),
            Form::Tabulated { curve: table, .. } => curve(self.graph, &z, table),
        };
        Ok(Activated { values, saved: () })
    }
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

/// Adds a map's weights and biases as constants, under the names that the model file gives them.
fn parameters(graph: &mut Graph, model: &Model, map: Linear, element: i32) -> [String; 2] {
    map.parameters().map(|parameter| {
        let values = model.matrix(parameter).into_iter().map(|&value| Model::GRID.decode(value));
        graph.reals(Some(parameter.to_string()), element, &parameter.shape(), values)
    })
}

/// The inputs of a dense map as a matrix. They are still a picture if it follows a convolution.
fn flattened(graph: &mut Graph, model: &Model, map: Linear, inputs: &str) -> String {
    match &model.architecture().convolutions {
        Some(convolutions) if convolutions.layers.len() == map.layer => graph.op("Flatten", &[inputs]),
        _ => inputs.into(),
    }
}

fn gemm(graph: &mut Graph, inputs: [&str; 3]) -> String {
    graph.node("Gemm", &inputs, vec![Attribute::int("transB", 1)])
}
