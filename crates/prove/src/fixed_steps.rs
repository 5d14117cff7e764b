//! A training of fixed steps, reported epoch by epoch. No loss on all rows is computed before its end.

use std::ops::ControlFlow;

use veridl_dnn::{Error, ExactLoss, Model, Outcome, Position, Record, Schedule, Stop, Trainer};
use veridl_verify::Losses;

use crate::files::job::Job;

/// Takes the schedule's steps, and gives the losses that `observe` was shown too.
///
/// It fails with [`Error::StepDiverged`] in a step, and with [`Error::Diverged`] in the last model's E1 or E2.
pub(crate) fn train(
    job: &Job,
    schedule: Schedule,
    observe: &mut dyn FnMut(&Record) -> ControlFlow<()>,
) -> Result<(Outcome, Vec<Losses>), Error> {
    let (terms, rows, mut history) = (job.terms(), job.rows(), Vec::new());
    let recipe = &terms.recipe;
    let mut show = |epoch, model: &Model, loss| {
        let record = Record { epoch, model: model.clone(), e1: loss, e2: loss };
        history.push(Losses::new(loss, loss));
        (observe(&record), record)
    };

    let mut trainer = Trainer::new(schedule, Position::start(job.initial_model()))?;
    // W0's loss on all rows could leave a range that no step leaves, so its first batch stands for them.
    let mut sum = trainer.step(rows)?;
    let first = ExactLoss::new(recipe.architecture.loss, schedule.batch(0).len(), sum);
    let (mut flow, mut last) = show(0, job.initial_model(), first);
    let mut taken = 1;
    while flow.is_continue() && last.epoch < recipe.max_epochs {
        while taken < (last.epoch + 1) * schedule.batches() {
            sum += trainer.step(rows)?;
            taken += 1;
        }
        (flow, last) = show(last.epoch + 1, trainer.model(), terms.loss(std::mem::take(&mut sum)));
    }

    let end = job.evaluate(&last.model)?;
    let outcome = Outcome {
        stop: if last.epoch == recipe.max_epochs { Stop::MaxEpochs } else { Stop::Interrupted },
        last: Record { e1: end.e1, e2: end.e2, ..last },
        missed: recipe.missed(end.e1, end.e2),
        learning_rate: schedule.learning_rate(taken - 1),
        divergence: None,
    };
    Ok((outcome, history))
}
