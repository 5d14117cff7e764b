//! Small jobs of the claim `training`.

use veridl_dnn::{Activation, Labels, Loss, Rows, Task};
use veridl_verify::{Claim, JobId, SILENT, Units};

use crate::options::SetupOptions;
use crate::tests::fixture::{Case, rows};
use crate::trajectory::Trajectory;
use crate::zk::tests::cases;

pub(super) fn options(
    activation: Activation,
    loss: Loss,
    hidden: &[usize],
    [batch_size, epochs]: [usize; 2],
) -> SetupOptions {
    let (batch_size, epochs) = (Some(batch_size), Some(epochs));
    SetupOptions { claim: Claim::Training, batch_size, epochs, ..cases::options(activation, loss, hidden) }
}

/// A ReLU regression on ten rows in batches of four: nine steps, in three shards of four.
///
/// Each epoch's last batch has two rows of padding. The last shard has one real step and one of padding.
pub(super) fn small() -> Case {
    small_with(&small_options())
}

pub(super) fn small_rows() -> Rows {
    rows(Task::Regress, 10, 3)
}

pub(super) fn small_options() -> SetupOptions {
    SetupOptions {
        learning_rate: Some(0.1),
        momentum: Some(0.875),
        ..options(Activation::Relu, Loss::Mse, &[3], [4, 3])
    }
}

fn small_with(options: &SetupOptions) -> Case {
    Case::new(small_rows(), options)
        .resized(|sizes| (sizes.shard_steps, sizes.width) = (4, 512))
        .trained()
        .unwrap()
}

/// The same from weights that the owner gives.
pub(super) fn from_given_weights() -> Case {
    small_with(&SetupOptions { init: Some(small().model_file()), ..small_options() })
}

/// The same under a fixed id.
pub(crate) fn sample() -> Case {
    small_with(&SetupOptions {
        init: Some(small().model_file()),
        job_id: Some(JobId([1; 16])),
        ..small_options()
    })
}

/// `count` rows that [`rows`] gives no job of these tests. A classifier has never seen the class of the second.
pub(super) fn test_rows(task: Task, count: usize) -> Rows {
    let table = rows(task, 20 + count, 3).select(&Vec::from_iter(20..20 + count));
    let (inputs, mut labels) = (table.inputs().to_owned(), table.labels().clone());
    if let Labels::Classes(classes) = &mut labels {
        classes[1] = Labels::UNSEEN;
    }
    Rows::new(inputs, labels).unwrap()
}

/// With test rows, and a private model if that is asked for.
pub(super) fn scored_options(test: Rows, private_model: bool) -> SetupOptions {
    SetupOptions { test_rows: Some((test, Units::default())), private_model, ..small_options() }
}

/// Ten rows, and five test rows in a shard of eight.
pub(super) fn scored(task: Task, private: bool) -> Case {
    Case::new(rows(task, 10, 3), &scored_options(test_rows(task, 5), private)).trained().unwrap()
}

/// A private classifier with test rows, under a fixed id.
pub(crate) fn scored_sample() -> Case {
    let options =
        SetupOptions { job_id: Some(JobId([1; 16])), ..scored_options(test_rows(Task::Classify, 5), true) };
    Case::new(rows(Task::Classify, 10, 3), &options).trained().unwrap()
}

impl Case {
    /// With the model that its steps lead to.
    pub(in crate::zk::tests) fn trained(self) -> Result<Self, veridl_dnn::Error> {
        let (_, model) = Trajectory::follow(&self.job, SILENT)?.unwrap();
        Ok(Self { model, ..self })
    }
}
