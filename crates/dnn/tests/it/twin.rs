//! The arithmetic of `docs/arithmetic.md` once more: a row at a time, in `i128`, with no kernel or thread.

use ndarray::{Array1, Array2};
use veridl_core::fixed::round_shift as rs;
use veridl_dnn::{
    Activation, Curve, Evaluation, ExactLoss, Gradient, Loss, Model, Rows, Task, Tensors, UpdateRule,
    ln_table,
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

/// Each layer's input, and last the output layer's z.
fn forward(model: &Model, x: Vec<i128>) -> Option<Vec<Vec<i128>>> {
    let architecture = model.architecture();
    let mut values = vec![x];
    for (index, layer) in model.layers().iter().enumerate() {
        let is_last = index == architecture.hidden.len();
        let unit = |unit: usize| {
            let products = values[index].iter().zip(layer.weight.row(unit)).map(|(a, &w)| a * i128::from(w));
            let z = rs(products.sum::<i128>() + (i128::from(layer.bias[unit]) << 16), 24);
            within(if is_last && architecture.task == Task::Regress { 30 } else { 26 }, z)?;
            Some(match architecture.activation {
                _ if is_last => z,
                Activation::Relu => z.max(0),
                Activation::Sigmoid => curve(Curve::sigmoid(), (-13, 13), z),
                _ => curve(Curve::tanh(), (-8, 8), z),
            })
        };
        let next = (0..layer.bias.len()).map(unit).collect::<Option<_>>()?;
        values.push(next);
    }
    Some(values)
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

fn backward(
    model: &Model,
    values: &[Vec<i128>],
    mut signals: Vec<i128>,
    gradient: &mut Gradient,
) -> Option<()> {
    for (index, layer) in model.layers().iter().enumerate().rev() {
        let sums = &mut gradient.layers[index];
        sums.weight
            .indexed_iter_mut()
            .for_each(|((unit, input), sum)| *sum += signals[unit] * values[index][input]);
        sums.bias.iter_mut().zip(&signals).for_each(|(sum, signal)| *sum += signal << 16);
        let below = |(unit, &a): (usize, &i128)| {
            let products =
                signals.iter().zip(layer.weight.column(unit)).map(|(signal, &w)| signal * i128::from(w));
            let g = within(26, rs(products.sum(), 24))?;
            Some(match model.architecture().activation {
                Activation::Relu => g * i128::from(a > 0),
                Activation::Sigmoid => rs(g * a * (ONE - a), 32),
                _ => rs(g * (ONE * ONE - a * a), 32),
            })
        };
        if index > 0 {
            signals = values[index].iter().enumerate().map(below).collect::<Option<_>>()?;
        }
    }
    Some(())
}

fn pass(model: &Model, rows: &Rows, mut gradient: Option<&mut Gradient>) -> Option<ExactLoss> {
    let mut sum = 0;
    for (row, x) in rows.inputs().rows().into_iter().enumerate() {
        let values = forward(model, x.iter().map(|&x| x.into()).collect())?;
        let (loss, signals) = head(model, values.last()?, rows.labels().get(row).into());
        sum += loss;
        if let Some(gradient) = &mut gradient {
            backward(model, &values, signals, gradient)?;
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
