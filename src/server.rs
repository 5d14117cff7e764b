//! The server's training, and knowing its result again.

use std::ops::ControlFlow;

use sha2::{Digest, Sha256};
use veridl_dnn::{Error, Model, Outcome, Record};
use veridl_protocol::{Job, Losses};

/// What [`train`] gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trained {
    /// `model.safetensors`.
    pub model_file: Vec<u8>,
    /// How the run ended. The model meets the terms only if [`Outcome::missed`] is `None`.
    pub outcome: Outcome,
}

impl Trained {
    /// The model's E1 and E2.
    pub fn losses(&self) -> Losses {
        Losses { e1: self.outcome.last.e1, e2: self.outcome.last.e2 }
    }
}

/// Trains the job's model, and shows `observe` the first weights and then each epoch.
///
/// The file is the same on any CPU, with any number of threads, whatever the job's id, key or scheme.
pub fn train(job: &Job, observe: impl FnMut(&Record) -> ControlFlow<()>) -> Result<Trained, Error> {
    let outcome = veridl_dnn::train(&job.terms().recipe, job.rows(), job.initial_model().clone(), observe)?;
    let Record { model, e1, e2, .. } = &outcome.last;
    let model_file = match outcome.stop {
        veridl_dnn::Stop::Interrupted => model.to_safetensors(),
        _ => model.to_safetensors_with_note(&tag(job, model, Losses { e1: *e1, e2: *e2 })),
    };
    Ok(Trained { model_file, outcome })
}

/// The model's losses, if this is the file that a whole run of [`train`] gave for the job. It costs about one epoch.
///
/// This tells one's own files apart. It is no proof: anyone who has the job can forge the mark that it looks for.
pub fn trained_for(job: &Job, model_file: &[u8]) -> Option<Losses> {
    let recipe = &job.terms().recipe;
    let note = Model::file_note(model_file)?;
    let model = Model::from_safetensors(&recipe.architecture, model_file).ok()?;
    let evaluation =
        veridl_dnn::evaluate(&model, job.rows(), recipe.learning_rate, recipe.weight_decay).ok()?;
    let losses = Losses { e1: evaluation.e1, e2: evaluation.e2 };
    (note == tag(job, &model, losses)).then_some(losses)
}

/// The model goes to the verifier, so the rows enter its mark only through the two losses that the proof reveals.
fn tag(job: &Job, model: &Model, losses: Losses) -> String {
    let terms = job.terms();
    // Plain structs always serialise.
    let recipe = serde_json::to_vec(&(&terms.recipe, terms.rows, terms.initial_weights)).unwrap_or_default();
    let sums = [losses.e1, losses.e2].map(|loss| loss.sum().to_le_bytes());
    hex::encode(Sha256::digest([&recipe[..], &model.sha256(), sums.as_flattened()].concat()))
}
