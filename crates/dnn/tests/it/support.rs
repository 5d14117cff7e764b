//! Seeded networks and synthetic tables.

use std::ops::ControlFlow;

use ndarray::{Array1, Array2};
use proptest::test_runner::{Config, RngSeed};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};
use veridl_core::fixed::NumberFormat;
use veridl_dnn::{
    Activation, Architecture, Convolutions, Labels, Layers, Linear, Loss, Model, Outcome, Recipe, Record,
    Rows, Shape, Task, Tensors, train,
};

pub const WIDE: NumberFormat = NumberFormat::WIDE;

pub fn cases(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

pub struct Random(ChaCha8Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0.next_u64() as usize % bound
    }

    /// Strictly between ±2^bits, and at one of the ends a quarter of the time.
    pub fn signed(&mut self, bits: u32) -> i64 {
        let last = ((1u64 << bits) - 1) as i64;
        let size = if self.below(4) == 0 { last } else { self.0.next_u64() as i64 & last };
        if self.below(2) == 0 { size } else { -size }
    }

    /// Close to standard normal.
    pub fn normal(&mut self) -> f64 {
        (0..12).map(|_| f64::from(self.0.next_u32()) / 2f64.powi(32)).sum::<f64>() - 6.0
    }

    pub fn model(&mut self, architecture: &Architecture, bits: u32) -> Model {
        let layer = |map: Linear| Tensors {
            weight: Array2::from_shape_simple_fn((map.filters, map.weight().columns), || {
                self.signed(bits) as i32
            }),
            bias: Array1::from_shape_simple_fn(map.filters, || self.signed(bits) as i32),
        };
        Model::new(architecture, architecture.network().maps().map(layer).collect()).unwrap()
    }

    pub fn rows(
        &mut self,
        architecture: &Architecture,
        count: usize,
        input_bits: u32,
        label_bits: u32,
    ) -> Rows {
        let inputs =
            Array2::from_shape_simple_fn((count, architecture.inputs), || self.signed(input_bits) as i32);
        let labels = match architecture.task {
            Task::Classify => {
                Labels::Classes((0..count).map(|_| self.below(architecture.outputs) as u32).collect())
            }
            Task::Regress => Labels::Values((0..count).map(|_| self.signed(label_bits) as i32).collect()),
        };
        Rows::new(inputs, labels).unwrap()
    }
}

/// A network for each activation, loss and task. The classifiers have three classes.
pub fn every_kind(inputs: usize, hidden: &[usize]) -> Vec<Architecture> {
    let heads = [
        (Task::Classify, Loss::Mse, 3),
        (Task::Classify, Loss::CrossEntropy, 3),
        (Task::Regress, Loss::Mse, 1),
    ];
    let kinds = |&activation| {
        heads.map(|(task, loss, outputs)| Architecture {
            inputs,
            convolutions: None,
            hidden: hidden.to_vec(),
            outputs,
            activation,
            task,
            loss,
        })
    };
    Activation::ALL.iter().flat_map(kinds).collect()
}

/// The same on pictures, with layers as the owner spells them. They are not validated.
pub fn every_convolutional_kind(picture: &str, layers: &str) -> Vec<Architecture> {
    let (picture, Layers { convolutions, dense }): (Shape, _) =
        (picture.parse().unwrap(), layers.parse().unwrap());
    let convolutions = Some(Convolutions { picture, layers: convolutions });
    let on_pictures = |kind| Architecture { convolutions: convolutions.clone(), ..kind };
    every_kind(picture.values(), &dense).into_iter().map(on_pictures).collect()
}

pub fn classifier(inputs: usize, hidden: &[usize]) -> Architecture {
    every_kind(inputs, hidden).remove(0)
}

pub fn regression(inputs: usize, hidden: &[usize]) -> Architecture {
    every_kind(inputs, hidden).remove(2)
}

/// Normal inputs, labelled by `target`; a classifier's classes are its values below −½, between, and above ½.
pub fn table(architecture: &Architecture, count: usize, target: impl Fn(&[f64]) -> f64) -> Rows {
    let mut random = Random::new(7);
    labelled(
        architecture,
        &Array2::from_shape_simple_fn((count, architecture.inputs), || random.normal()),
        target,
    )
}

pub fn labelled(architecture: &Architecture, inputs: &Array2<f64>, target: impl Fn(&[f64]) -> f64) -> Rows {
    let encode = |value| Rows::GRID.encode(value).unwrap();
    let targets = inputs.rows().into_iter().map(|row| target(row.as_slice().unwrap()));
    let labels = match architecture.task {
        Task::Classify => {
            Labels::Classes(targets.map(|y| u32::from(y > -0.5) + u32::from(y > 0.5)).collect())
        }
        Task::Regress => Labels::Values(targets.map(encode).collect()),
    };
    Rows::new(inputs.mapv(encode), labels).unwrap()
}

/// A target that a linear model gets roughly right.
pub fn bent(x: &[f64]) -> f64 {
    x[0] + 0.6 * x[1].abs() - 0.5
}

/// Trains from the seed's W0, and gives every record too.
pub fn run(recipe: &Recipe, rows: &Rows) -> (Outcome, Vec<Record>) {
    let mut records = Vec::new();
    let outcome =
        train(recipe, rows, Model::from_seed(&recipe.architecture, recipe.seed).unwrap(), |record| {
            records.push(record.clone());
            ControlFlow::Continue(())
        });
    (outcome.unwrap(), records)
}
