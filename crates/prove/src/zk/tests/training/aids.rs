//! Ranks and checkpoints change no byte of the proof of a training.

use std::io::ErrorKind;

use veridl_dnn::Task;
use veridl_verify::SILENT;

use super::jobs::{from_given_weights, scored_options, test_rows};
use crate::certify_error::CertifyError;
use crate::tests::fixture::{Case, rows};
use crate::trajectory::Trajectory;
use crate::zk::tests::aids::on_ranks;
use crate::zk::tests::mocks::{Store, honest};

/// Three shards of steps, two of rows and one of parameters.
fn sharded() -> Case {
    from_given_weights().resized(|sizes| sizes.shard_rows = 8)
}

#[test]
fn any_number_of_ranks_makes_the_same_proof_and_a_resumed_one_redoes_only_what_is_missing() {
    let (case, whole) = (sharded(), Store::new([], usize::MAX));
    let proof = on_ranks(&case, &whole, 1, honest).0.unwrap();
    assert!(case.verify(&proof).is_accepted());
    assert_eq!(whole.entries().len(), 1 + 2 * 6);
    for ranks in [2, 3, 7] {
        let (shared, received) = on_ranks(&case, &whole.part(|name| name == "secret", 12), ranks, honest);
        assert!(shared.unwrap() == proof, "{ranks} ranks");
        assert!(
            !received[0].is_empty()
                && received.concat().windows(32).all(|bytes| bytes != *case.job.data.blinding)
        );
    }
    for (saved, ranks) in [(1, [1, 2]), (4, [2, 3]), (7, [3, 1]), (10, [1, 3])] {
        let store = whole.part(|name| name == "secret", saved);
        assert_eq!(
            on_ranks(&case, &store, ranks[0], honest).0,
            Err(CertifyError::Checkpoint(ErrorKind::StorageFull))
        );
        // There is room for the missing steps and for no other.
        assert!(on_ranks(&case, &store.part(|_| true, 12 - saved), ranks[1], honest).0.unwrap() == proof);
    }
}

#[test]
fn ranks_share_the_test_rows_of_a_private_model_and_get_no_salt() {
    let case = Case::new(rows(Task::Classify, 10, 3), &scored_options(test_rows(Task::Classify, 19), true));
    let (case, whole) =
        (case.resized(|sizes| sizes.shard_rows = 8).trained().unwrap(), Store::new([], usize::MAX));
    let (proof, salt) = (on_ranks(&case, &whole, 1, honest).0.unwrap(), case.job.salt(&case.model).unwrap());
    assert!(case.verify(&proof).is_accepted());
    for ranks in [2, 3] {
        let (shared, received) =
            on_ranks(&case, &whole.part(|name| name == "secret", usize::MAX), ranks, honest);
        assert!(shared.unwrap() == proof, "{ranks} ranks");
        assert!(received.concat().windows(32).all(|bytes| bytes != salt));
    }
}

#[test]
fn a_route_can_be_entered_at_any_step_in_any_order() {
    let case = sharded();
    let (trajectory, _) = Trajectory::follow(&case.job, SILENT).unwrap().unwrap();
    let at = |step| trajectory.at(step, |trainer| Ok(trainer.position())).unwrap();
    let in_order: Vec<_> = (0..=9).map(at).collect();
    assert_eq!(in_order[9].model, case.model);
    for step in [7, 2, 2, 9, 0, 5, 3] {
        assert!(at(step) == in_order[step] && in_order[step].step == step);
    }
}
