//! The arithmetic of `docs/arithmetic.md` once more: a row at a time, in `i128`, with no kernel or thread.

use ndarray::{Array1, Array2};
use veridl_core::fixed::round_shift as rs;
use veridl_dnn::{
    Activation, Architecture, Convolution, Curve, Evaluation, ExactLoss, Gradient, Loss, Model, Rows, Shape,
    Task, Tensors, UpdateRule, ln_table,
};

const ONE: i128 = 1 << 16;

fn within(bits: u32, value: i128) -> Option<i128> {
    (value.abs() < 1 << bits).then_some(value)
}

fn between(values: &[i32], key: i128, fraction: i128, bits: u32) -> i128 {
    let [left, right] = [key, key + 1].map(|key| i128::from(values[key as usize]));
    left + rs((right - left) * fraction, bits)
}

fn curve(curve: &Curve, (low, high): (i128, i128), x: i128) -> i128 {
    let unit = (x >> 16).clamp(low, high - 1);
    between(curve.values(), (unit - low) * 256 + ((x >> 8) & 255), x & 255, 8)
}

/// A layer and the shape of its input. A dense layer takes each input as a channel of one pixel.
#[derive(Clone, Copy)]
struct Layer(Convolution, Shape);

impl Layer {
    /// The rows and columns of pooling windows.
    fn pooled(self) -> [usize; 2] {
        let Self(Convolution { kernel, stride, padding, pool, .. }, Shape { height, width, .. }) = self;
        [0, 1].map(|i| (([height, width][i] + 2 * padding[i] - kernel[i]) / stride[i] + 1) / pool[i])
    }

    /// Each column of the weights with the input that it multiplies in the sum at row `y` and column `x`.
    fn reads(self, [y, x]: [usize; 2]) -> Vec<(usize, usize)> {
        let Self(Convolution { kernel, stride, padding, .. }, Shape { channels, height, width }) = self;
        let mut reads = Vec::new();
        for channel in 0..channels {
            for (u, v) in (0..kernel[0]).flat_map(|u| (0..kernel[1]).map(move |v| (u, v))) {
                let row = (y * stride[0] + u).wrapping_sub(padding[0]);
                let column = (x * stride[1] + v).wrapping_sub(padding[1]);
                if row < height && column < width {
                    let weight = (channel * kernel[0] + u) * kernel[1] + v;
                    reads.push((weight, (channel * height + row) * width + column));
                }
            }
        }
        reads
    }
}

fn layers(architecture: &Architecture) -> Vec<Layer> {
    let (mut layers, mut inputs) = (Vec::new(), architecture.inputs);
    if let Some(convolutions) = &architecture.convolutions {
        let mut shape = convolutions.picture;
        for &convolution in &convolutions.layers {
            layers.push(Layer(convolution, shape));
            let [height, width] = Layer(convolution, shape).pooled();
            shape = Shape { channels: convolution.filters, height, width };
        }
        inputs = shape.channels * shape.height * shape.width;
    }
    for &filters in architecture.hidden.iter().chain([&architecture.outputs]) {
        let dense = Convolution { filters, kernel: [1, 1], stride: [1, 1], padding: [0, 0], pool: [1, 1] };
        layers.push(Layer(dense, Shape { channels: inputs, height: 1, width: 1 }));
        inputs = filters;
    }
    layers
}

/// What a layer did with one row.
struct Trace {
    layer: Layer,
    inputs: Vec<i128>,
    /// For each output, the filter and the position of the sum that pooling kept.
    kept: Vec<(usize, [usize; 2])>,
}

/// Each layer's trace, and the output layer's z.
fn forward(model: &Model, mut inputs: Vec<i128>) -> Option<(Vec<Trace>, Vec<i128>)> {
    let (architecture, mut traces) = (model.architecture(), Vec::new());
    for (layer, tensors) in layers(architecture).into_iter().zip(model.layers()) {
        let is_last = traces.len() + 1 == model.layers().len();
        let sum = |filter: usize, position| {
            let product = |(column, input): (usize, usize)| {
                i128::from(tensors.weight[(filter, column)]) * inputs[input]
            };
            let products: i128 = layer.reads(position).into_iter().map(product).sum();
            let z = rs(products + (i128::from(tensors.bias[filter]) << 16), 24);
            within(if is_last && architecture.task == Task::Regress { 30 } else { 26 }, z)
        };
        let ([height, width], [high, wide]) = (layer.pooled(), layer.0.pool);
        let (mut outputs, mut kept) = (Vec::new(), Vec::new());
        for output in 0..layer.0.filters * height * width {
            let (filter, y, x) = (output / width / height, output / width % height, output % width);
            let (mut z, mut first) = (i128::MIN, [0, 0]);
            for position in (0..high * wide).map(|slot| [y * high + slot / wide, x * wide + slot % wide]) {
                let own = sum(filter, position)?;
                if own > z {
                    (z, first) = (own, position);
                }
            }
            kept.push((filter, first));
            outputs.push(match architecture.activation {
                _ if is_last => z,
                Activation::Relu => z.max(0),
                Activation::Sigmoid => curve(Curve::sigmoid(), (-13, 13), z),
                _ => curve(Curve::tanh(), (-8, 8), z),
            });
        }
        traces.push(Trace { layer, inputs: std::mem::replace(&mut inputs, outputs), kept });
    }
    Some((traces, inputs))
}

/// A row's loss and output error signals.
fn head(model: &Model, z: &[i128], label: i128) -> (i128, Vec<i128>) {
    if model.architecture().task == Task::Regress {
        return ((z[0] - label).pow(2), vec![z[0] - label]);
    }
    let max = z.iter().max().unwrap();
    let exps: Vec<i128> = z.iter().map(|z| curve(Curve::exp(), (-16, 1), z - max)).collect();
    let sum: i128 = exps.iter().sum();
    let o: Vec<i128> = exps.iter().map(|e| ((e << 17) + sum) / (2 * sum)).collect();
    let e: Vec<i128> = o.iter().zip(0..).map(|(o, class)| o - ONE * i128::from(class == label)).collect();
    if model.architecture().loss == Loss::CrossEntropy {
        let ln = between(&ln_table(z.len()), (sum - (1 << 20)) >> 12, sum & 4095, 12);
        return (ln + 16 * (max - z[label as usize]), e);
    }
    let t: i128 = e.iter().zip(&o).map(|(e, o)| e * o).sum();
    (e.iter().map(|e| e * e).sum(), e.iter().zip(&o).map(|(e, o)| rs(o * ((e << 16) - t), 32)).collect())
}

fn backward(model: &Model, traces: &[Trace], mut signals: Vec<i128>, gradient: &mut Gradient) -> Option<()> {
    for (index, Trace { layer, inputs, kept }) in traces.iter().enumerate().rev() {
        let (sums, mut passed_back) = (&mut gradient.layers[index], vec![0; inputs.len()]);
        for (&(filter, position), signal) in kept.iter().zip(&signals) {
            sums.bias[filter] += signal << 16;
            for (column, input) in layer.reads(position) {
                sums.weight[(filter, column)] += signal * inputs[input];
                passed_back[input] += signal * i128::from(model.layers()[index].weight[(filter, column)]);
            }
        }
        let below = |(sum, &a): (i128, &i128)| {
            let g = within(26, rs(sum, 24))?;
            Some(match model.architecture().activation {
                Activation::Relu => g * i128::from(a > 0),
                Activation::Sigmoid => rs(g * a * (ONE - a), 32),
                _ => rs(g * (ONE * ONE - a * a), 32),
            })
        };
        if index > 0 {
            signals = passed_back.into_iter().zip(inputs).map(below).collect::<Option<_>>()?;
        }
    }
    Some(())
}

fn pass(model: &Model, rows: &Rows, mut gradient: Option<&mut Gradient>) -> Option<ExactLoss> {
    let mut sum = 0;
    for (row, x) in rows.inputs().rows().into_iter().enumerate() {
        let (traces, z) = forward(model, x.iter().map(|&x| x.into()).collect())?;
        let (loss, signals) = head(model, &z, rows.labels().get(row).into());
        sum += loss;
        if let Some(gradient) = &mut gradient {
            backward(model, &traces, signals, gradient)?;
        }
    }
    Some(ExactLoss::new(model.architecture().loss, rows.count(), sum.try_into().unwrap()))
}

/// `None` if a value leaves its range.
pub fn gradient(model: &Model, rows: &Rows) -> Option<Gradient> {
    let mut gradient = Gradient::zeros(model.architecture());
    pass(model, rows, Some(&mut gradient)).and(Some(gradient))
}

/// `None` if a value leaves its range.
pub fn evaluate(model: &Model, rows: &Rows, step: UpdateRule) -> Option<Evaluation> {
    let mut gradient = Gradient::zeros(model.architecture());
    let e1 = pass(model, rows, Some(&mut gradient))?;
    let moved = |w: i32, sum: i128, decay: i128| {
        within(31, i128::from(w) - rs(step.rate * sum + decay * i128::from(w), step.shift)).map(|w| w as i32)
    };
    let mut layers = Vec::new();
    for (layer, sums) in model.layers().iter().zip(&gradient.layers) {
        let weights = layer.weight.iter().zip(&sums.weight).map(|(&w, &sum)| moved(w, sum, step.decay));
        let weight = Array2::from_shape_vec(layer.weight.dim(), weights.collect::<Option<_>>()?).unwrap();
        let biases = layer.bias.iter().zip(&sums.bias).map(|(&b, &sum)| moved(b, sum, 0));
        layers.push(Tensors { weight, bias: biases.collect::<Option<Array1<_>>>()? });
    }
    let stepped = Model::new(model.architecture(), layers).unwrap();
    Some(Evaluation { e1, e2: pass(&stepped, rows, None)?, stepped, gradient })
}
