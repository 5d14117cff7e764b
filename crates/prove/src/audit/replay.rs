//! Checking a trail's records against the rows.
//!
//! The step sizes and the stop are derived from the recorded losses, so every loss that they depend on is computed
//! again. An epoch's weights are checked by replaying it from the record before.

use std::io::{Read, Seek};

use rayon::prelude::*;
use veridl_core::progress::Stage;
use veridl_dnn::{AdaptiveSchedule, Record, replay_epoch};
use veridl_verify::Progress;

use super::report::{Comparison, Fault};
use super::sample::{Coverage, Sample};
use crate::files::job::Job;
use crate::files::trail::Trail;
use crate::train::schedule_after;

/// How far a record is checked.
#[derive(Clone, Copy, PartialEq)]
enum Depth {
    /// Its E1, by one forward pass.
    Loss,
    /// Its E1 and E2.
    BothLosses,
    /// Its weights too.
    Replay,
}

/// Checks every record as far as the stopping rule leaned on it, and replays the sample that `seed` draws.
pub(super) fn replay(
    job: &Job,
    trail: &mut Trail<impl Read + Seek>,
    sample: Sample,
    seed: u64,
    progress: Progress,
) -> Result<Coverage, Fault> {
    let mut depths = least_depths(job, trail)?;
    let left_to_chance = |&epoch: &usize| epoch > 0 && depths[epoch] != Depth::Replay;
    let shuffled = veridl_dnn::shuffled(depths.len(), seed).into_iter();
    let drawn: Vec<usize> = shuffled.filter(left_to_chance).take(sample.size()).collect();
    drawn.iter().for_each(|&epoch| depths[epoch] = Depth::Replay);

    let stage = Stage::start(progress, "replaying", depths.len());
    let (mut before, mut checks) = (None::<(AdaptiveSchedule, Record)>, Vec::new());
    for (epoch, &depth) in depths.iter().enumerate() {
        let record = trail.record(epoch)?;
        let schedule = match before.as_ref().map(|(schedule, _)| schedule.clone()) {
            Some(mut schedule) => {
                schedule.observe(record.e1, record.e2);
                schedule
            }
            None => AdaptiveSchedule::new(&job.terms().recipe, job.terms().rows, record.e1, record.e2),
        };
        let start = before.replace((schedule, record.clone())).filter(|_| depth == Depth::Replay);
        checks.push((start, record, depth));
        // An epoch's steps run on one thread, so several epochs are replayed side by side.
        if checks.len() == 4 * rayon::current_num_threads() || epoch == trail.epochs() {
            let fault = checks.par_drain(..).with_max_len(1).find_map_first(|(start, record, depth)| {
                let fault = check(job, start, &record, depth);
                stage.advance(1);
                fault
            });
            fault.map_or(Ok(()), Err)?;
        }
    }
    let replayed = (0..depths.len()).filter(|&epoch| depths[epoch] == Depth::Replay).collect();
    Ok(Coverage { epochs: trail.epochs(), replayed, sampled: drawn.len() })
}

/// What every audit checks of each record, if by its own losses the trail stops where it should.
fn least_depths(job: &Job, trail: &Trail<impl Read + Seek>) -> Result<Vec<Depth>, Fault> {
    let mut schedule = schedule_after(job, trail.losses().take(1)).ok_or(Fault::Start)?;
    let mut depths = vec![Depth::BothLosses];
    for (epoch, (before, losses)) in (1..).zip(trail.losses().zip(trail.losses().skip(1))) {
        if schedule.stop().is_some() {
            return Err(Fault::LateStop { epoch });
        }
        schedule.observe(losses.e1, losses.e2);
        // Repeated losses halve the step. Only a replay confirms the repeat, and the E2 before it has a say too.
        let repeats = losses.e1 == before.e1;
        if let Some(depth @ Depth::Loss) = depths.last_mut().filter(|_| repeats) {
            *depth = Depth::BothLosses;
        }
        let always = epoch == 1 || epoch == trail.epochs() || repeats;
        depths.push(match (always, schedule.gap_counts()) {
            (true, _) => Depth::Replay,
            (false, true) => Depth::BothLosses,
            (false, false) => Depth::Loss,
        });
    }
    schedule.stop().map(|_| depths).ok_or(Fault::EarlyStop { epoch: trail.epochs() })
}

/// `start` is the trainer's state before the record's epoch, if that is to be replayed.
fn check(
    job: &Job,
    start: Option<(AdaptiveSchedule, Record)>,
    record: &Record,
    depth: Depth,
) -> Option<Fault> {
    let (recipe, rows, epoch) = (&job.terms().recipe, job.rows(), record.epoch);
    if let Some((schedule, before)) = start {
        let same = replay_epoch(recipe, rows, &schedule, &before).is_ok_and(|replayed| replayed == *record);
        return (!same).then_some(Fault::Replay { epoch });
    }
    let true_losses = if depth == Depth::Loss {
        veridl_dnn::loss(&record.model, rows) == Ok(record.e1)
    } else {
        job.evaluate(&record.model).is_ok_and(|losses| (losses.e1, losses.e2) == (record.e1, record.e2))
    };
    (!true_losses).then_some(Fault::Losses { epoch })
}

/// Replays the first epoch at which two trails differ. Gives the audited trail's fault too, if it is wrong there.
pub(super) fn compare<R: Read + Seek>(
    job: &Job,
    trail: &mut Trail<R>,
    other: &Trail<R>,
) -> Result<(Comparison, Option<Fault>), Fault> {
    let Some(epoch) = trail.first_difference(other) else {
        return Ok((Comparison { first_difference: None, other_wrong_at: None }, None));
    };
    let (recipe, rows) = (&job.terms().recipe, job.rows());
    let (right, fault) = match schedule_after(job, trail.losses().take(epoch)) {
        None => {
            let model = job.initial_model().clone();
            let losses = job.evaluate(&model).ok();
            let fault = if trail.record(0)?.model == model { Fault::Losses { epoch } } else { Fault::Start };
            (losses.map(|losses| Record { epoch, model, e1: losses.e1, e2: losses.e2 }), fault)
        }
        Some(schedule) if schedule.stop().is_some() => (None, Fault::LateStop { epoch }),
        Some(schedule) => {
            let fault = if epoch > trail.epochs() {
                Fault::EarlyStop { epoch: epoch - 1 }
            } else {
                Fault::Replay { epoch }
            };
            (replay_epoch(recipe, rows, &schedule, &trail.record(epoch - 1)?).ok(), fault)
        }
    };
    let other_wrong_at = (!other.holds(epoch, right.as_ref())).then_some(epoch);
    let fault = (!trail.holds(epoch, right.as_ref())).then_some(fault);
    Ok((Comparison { first_difference: Some(epoch), other_wrong_at }, fault))
}
