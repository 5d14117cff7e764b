//! The search for a weight decay, by pilots.
//!
//! Too little lets a network learn the noise. Too much pulls every weight to zero, and leaves a constant answer.

use std::ops::RangeInclusive;

use veridl_dnn::{Labels, Task};

use super::max_loss::ROOM;
use super::pilot::Pilot;
use super::series::{Series, between};

/// The pilot that vouches for a decay has this many times as much. A longer run can fade where a brief one does not.
const MARGIN: f64 = 1.5;
/// A loss is clearly below another at this share of it.
const CLEARLY: f64 = 0.98;
/// Among classes, a gain under this share of the constant's loss is a change of confidence rather than of answers. One
/// label can make such a gain, so it does not move the decay by itself.
const SLIGHT: f64 = 0.01;
/// Classes are rare if under the first of these shares of the rows lie outside the commonest. For each share that they
/// fall short of, the search starts from half the decay. The shares are far apart, so that it gives away no count.
const RARE: [f64; 3] = [0.07, 0.03, 0.015];
/// With fewer rare rows than this, one label decides which decay scores best. The signed decay would then show that
/// label, so decays are not ranked.
const FEW: f64 = 100.0;
/// The search stays within this factor of where it starts.
const REACH: f64 = 64.0;
/// The halvings that span that reach from one end to the other.
const RUNGS: isize = 12;
/// The decays that are tried in the end, each a place lower in the series than the last, go down to this share of
/// the start or of the best, whichever is less.
const RETREAT: f64 = 0.4;

/// A decay, and a loss that the job should reach with it.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub(super) weight_decay: f64,
    pub(super) reached: f64,
    /// Whether pilots were ranked, and none clearly beat a constant on rows that it had not seen.
    pub(super) only_memorises: bool,
}

/// The best of the `allowed` decays, from the rule's. `constant` is the loss of the best constant answer.
pub(super) fn choose(pilot: &Pilot, by_rule: f64, allowed: &RangeInclusive<f64>, constant: f64) -> Choice {
    let labels = pilot.rows.labels();
    let rare = rare_rows(labels).filter(|_| pilot.can_rank() && allowed.start() < allowed.end());
    let first =
        rare.map_or(by_rule, |rare| lessened(by_rule, rare / labels.len() as f64).max(*allowed.start()));
    let vouch = |weight_decay| Choice {
        weight_decay,
        reached: pilot.fitted(MARGIN * weight_decay),
        only_memorises: false,
    };
    let learns = |choice: &Choice| choice.reached <= CLEARLY * constant;
    let at_first = vouch(first);
    if allowed.start() == allowed.end() || (learns(&at_first) && !pilot.can_rank()) {
        return at_first;
    }

    let allowed = allowed.start().max(first / REACH)..=allowed.end().min(first * REACH);
    let ladder = |from: f64, doublings: isize| {
        let rungs =
            (1..=RUNGS).map(move |rung| Series::COARSE.moved(from, rung * doublings * Series::DOUBLING));
        rungs.take_while(|decay| allowed.contains(decay)).map(|decay| (decay, pilot.held_out(decay)))
    };
    let mut best = (first, pilot.held_out(first));
    if !learns(&at_first) {
        // All decays that leave a constant score alike, so it takes long strides to get out from among them.
        best = ladder(first, -2).find(|lower| lower.1 < CLEARLY * best.1).unwrap_or(best);
    }
    if pilot.can_rank() && rare.is_none_or(|rare| rare >= FEW) {
        let slight = match labels.task() {
            Task::Classify => SLIGHT,
            Task::Regress => 0.0,
        };
        // A brief run overfits less than the job will, so any gain speaks for more decay, and only a clear one for less.
        best = match climb(best, ladder(best.0, 1), |loss| loss) {
            [_, last] if last == best => climb(best, ladder(best.0, -1), |loss| CLEARLY * loss - slight)[1],
            [before, last] if last.1 + slight < before.1 => last,
            // A slight last doubling is taken back, since it would blur the smaller of many classes.
            [before, _] if before == best || pilot.architecture.outputs > 2 => before,
            // Between two classes, and after other gains, half of it is kept.
            [before, last] => (Series::COARSE.moved(before.0, 1), last.1),
        };
    }

    // Under a weak signal the best decay is close to one that leaves a constant, which the terms should refuse.
    let safest = best.0.min(first);
    let retreat = (0..=RUNGS * Series::DOUBLING).map(|places| Series::COARSE.moved(best.0, -places));
    let mut retreat = retreat.take_while(|&decay| decay > RETREAT * safest);
    let vouch = |decay| if decay == first { at_first } else { vouch(decay) };
    let leaves_room = |choice: &Choice| {
        learns(choice) && between(choice.reached + ROOM[1] * (constant - choice.reached), constant).is_some()
    };
    let choice =
        retreat.find_map(|decay| Some(vouch(decay)).filter(leaves_room)).unwrap_or_else(|| vouch(safest));
    // A pilot meets rare rows too seldom to show that they cannot be learnt.
    Choice { only_memorises: pilot.can_rank() && rare.is_none() && best.1 > CLEARLY, ..choice }
}

/// The number of rows outside the commonest class, if they are [`RARE`].
fn rare_rows(labels: &Labels) -> Option<f64> {
    let Labels::Classes(classes) = labels else { return None };
    let mut sorted = classes.clone();
    sorted.sort_unstable();
    let commonest = sorted.chunk_by(u32::eq).map(<[u32]>::len).max()?;
    Some((sorted.len() - commonest) as f64).filter(|&rare| rare < RARE[0] * sorted.len() as f64)
}

/// The decay to search from, if only this share of the rows lies outside the commonest class.
///
/// Only those rows pull against the decay, and a pilot meets them too seldom to show that less of it would be better.
fn lessened(by_rule: f64, share: f64) -> f64 {
    let halvings = RARE.iter().filter(|&&rare| share < rare).count();
    Series::COARSE.moved(by_rule, -Series::DOUBLING * halvings as isize)
}

/// Goes along pairs of a decay and its loss, while each loss is under the `goal` that the one before sets. Gives the
/// last two.
fn climb(
    start: (f64, f64),
    rungs: impl Iterator<Item = (f64, f64)>,
    goal: impl Fn(f64) -> f64,
) -> [(f64, f64); 2] {
    let (mut before, mut last) = (start, start);
    for next in rungs {
        if next.1 >= goal(last.1) {
            break;
        }
        (before, last) = (last, next);
    }
    [before, last]
}
