//! Small convolutional jobs.

use veridl_dnn::{Activation, Loss, Shape, Task};
use veridl_verify::{JobId, Units};

use crate::options::SetupOptions;
use crate::tests::fixture::{Case, rows};
use crate::zk::tests::training::jobs;

pub(super) const BATCH: usize = 4;

/// One step on a batch of four.
pub(super) fn options(picture: &str, layers: &str) -> SetupOptions {
    SetupOptions {
        picture: Some(picture.parse().unwrap()),
        layers: Some(layers.parse().unwrap()),
        hidden: None,
        threshold: None,
        max_loss: None,
        learning_rate: Some(0.05),
        ..jobs::options(Activation::Relu, Loss::Mse, &[], [BATCH, 1])
    }
}

pub(super) fn case(task: Task, count: usize, options: &SetupOptions) -> Case {
    Case::new(rows(task, count, options.picture.map(Shape::values).unwrap()), options).trained().unwrap()
}

/// A classifier with all that a convolution can have, six steps in three shards, and test rows in two, under a fixed id.
pub(in crate::zk::tests) fn sample(private_model: bool) -> Case {
    let test = rows(Task::Classify, 21, 2 * 7 * 6).select(&Vec::from_iter(10..21));
    let options = SetupOptions {
        epochs: Some(2),
        test_rows: Some((test, Units::default())),
        private_model,
        job_id: Some(JobId([1; 16])),
        ..options("2x7x6", "conv3:3x2:s2x1:p1,pool,conv2:2:p0x1,pool:1x3,3")
    };
    case(Task::Classify, 10, &options).resized(|sizes| (sizes.shard_steps, sizes.shard_rows) = (2, 8))
}
