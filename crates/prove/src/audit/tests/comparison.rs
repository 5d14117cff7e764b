//! Two servers' trails for one job.

use veridl_dnn::Record;

use super::forger::{Delivery, faking, job, trail_file};
use crate::*;

/// The epoch of the audited trail's fault, the first difference, and where the other trail is wrong.
fn against(job: &Job, own: &[Record], other: &[Record]) -> [Option<usize>; 3] {
    let audit = Delivery::of(job, own).audit(job, Sample::Count(0), Some(&trail_file(job, [9; 32], other)));
    let comparison = audit.comparison.unwrap();
    [audit.fault.map(|fault| fault.epoch().unwrap()), comparison.first_difference, comparison.other_wrong_at]
}

#[test]
fn each_trail_that_is_wrong_is_named() {
    let job = &job().job;
    let honest = faking(job, |_| false);
    assert_eq!(against(job, &honest, &honest), [None; 3]);
    for faked in [0, 1, 17, honest.len() - 1] {
        let (cheat, at) = (faking(job, |epoch| epoch == faked), Some(faked));
        assert_eq!(against(job, &cheat, &honest), [at, at, None]);
        assert_eq!(against(job, &honest, &cheat), [None, at, at]);
    }
    let mut other_cheat = honest.clone();
    other_cheat[17].e2 = other_cheat[17].e1;
    assert_eq!(against(job, &faking(job, |epoch| epoch == 17), &other_cheat), [Some(17); 3]);
}

#[test]
fn a_trail_that_ends_before_or_after_the_other() {
    let job = &job().job;
    let honest = faking(job, |_| false);
    let longer = [&honest[..], &honest[honest.len() - 1..]].concat();
    for (wrong, at) in [(&honest[..20], Some(20)), (&longer, Some(honest.len()))] {
        assert_eq!(against(job, wrong, &honest), [at, at, None]);
        assert_eq!(against(job, &honest, wrong), [None, at, at]);
    }
}

#[test]
fn a_fake_that_both_share_is_laid_on_both() {
    let job = &job().job;
    let cheat = faking(job, |epoch| epoch == 1);
    assert_eq!(against(job, &cheat, &cheat), [Some(1), None, Some(1)]);
    assert_eq!(
        against(job, &cheat, &faking(job, |epoch| epoch == 1 || epoch == 9)),
        [Some(1), Some(9), Some(1)]
    );

    // A swapped model is no fault of the trail that its server copied.
    let honest = faking(job, |_| false);
    let other = trail_file(job, [9; 32], &honest);
    let audit = Delivery::of_model(job, &honest, &cheat[5].model).audit(job, Sample::All, Some(&other));
    assert_eq!((audit.is_passed(), audit.comparison.unwrap().other_wrong_at), (false, None));
}

#[test]
fn a_fault_found_by_comparing_has_its_own_reason() {
    let job = &job().job;
    let honest = faking(job, |_| false);
    let (other, end) = (trail_file(job, [9; 32], &honest), honest.len() - 1);
    let mut false_start = honest.clone();
    false_start[0].e2 = false_start[0].e1;
    for (own, reason) in [
        (faking(job, |epoch| epoch == 0), "start"),
        (false_start, "losses"),
        (faking(job, |epoch| epoch == 17), "replay"),
        (faking(job, |epoch| epoch == end), "replay"),
        (honest[..20].to_vec(), "stop"),
    ] {
        let audit = Delivery::of(job, &own).audit(job, Sample::Count(0), Some(&other));
        assert_eq!(audit.fault.unwrap().reason(), reason);
    }
}
