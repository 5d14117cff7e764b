//! The search for a weight decay, by pilots.
//!
//! Too little lets a network learn the noise. Too much pulls every weight to zero, and leaves a constant answer.

use std::ops::RangeInclusive;

use super::pilot::Pilot;
use crate::architecture::Task;

/// The pilot that vouches for a decay has this many times as much. A longer run can fade where a brief one does not.
const MARGIN: f64 = 1.5;
/// A loss is clearly below another at this share of it.
const CLEARLY: f64 = 0.98;
/// Above this share it is only slightly below.
const SLIGHTLY: f64 = 0.985;
/// The search stays within this factor of where it starts.
const REACH: f64 = 64.0;

/// A decay, and a loss that the job should reach with it.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub(super) weight_decay: f64,
    pub(super) reached: f64,
}

/// The best of the `allowed` decays, from `first`. `constant` is the loss of the best constant answer.
pub(super) fn choose(pilot: &Pilot, first: f64, allowed: &RangeInclusive<f64>, constant: f64) -> Choice {
    let vouch = |weight_decay| Choice { weight_decay, reached: pilot.fitted(MARGIN * weight_decay) };
    let learns = |choice: &Choice| choice.reached <= CLEARLY * constant;
    let at_first = vouch(first);
    if allowed.start() == allowed.end() || (learns(&at_first) && !pilot.can_rank()) {
        return at_first;
    }

    let allowed = allowed.start().max(first / REACH)..=allowed.end().min(first * REACH);
    let ladder = |from: f64, factor: f64| {
        let rungs = std::iter::successors(Some(from * factor), move |decay| Some(decay * factor));
        rungs.take_while(|decay| allowed.contains(decay)).map(|decay| (decay, pilot.held_out(decay)))
    };
    let mut best = (first, pilot.held_out(first));
    if !learns(&at_first) {
        // All decays that leave a constant score alike, so it takes long strides to get out from among them.
        best = ladder(first, 0.25).find(|lower| lower.1 < CLEARLY * best.1).unwrap_or(best);
    }
    if pilot.can_rank() {
        // A brief run overfits less than the job will, so any gain speaks for more decay, and only a clear one for less.
        best = match climb(best, ladder(best.0, 2.0), 1.0) {
            [_, last] if last == best => climb(best, ladder(best.0, 0.5), CLEARLY)[1],
            // Among classes, a slight last gain is less confidence rather than better answers.
            [before, last] if pilot.task() == Task::Classify && last.1 > SLIGHTLY * before.1 => before,
            [_, last] => last,
        };
    }

    // Under a weak signal the best decay is close to one that leaves a constant, which the terms should refuse.
    let safest = best.0.min(first);
    let retreat = std::iter::successors(Some(best.0), |decay| Some(decay / MARGIN));
    let mut retreat = retreat.take_while(|&decay| decay > safest / 3.0);
    let vouch = |decay| if decay == first { at_first } else { vouch(decay) };
    retreat.find_map(|decay| Some(vouch(decay)).filter(learns)).unwrap_or_else(|| vouch(safest))
}

/// Goes along pairs of a decay and its loss, while each loss is below this share of the one before. Gives the last two.
fn climb(start: (f64, f64), rungs: impl Iterator<Item = (f64, f64)>, share: f64) -> [(f64, f64); 2] {
    let (mut before, mut last) = (start, start);
    for next in rungs {
        if next.1 >= share * last.1 {
            break;
        }
        (before, last) = (last, next);
    }
    [before, last]
}
