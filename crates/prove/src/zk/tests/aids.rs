//! Checkpoints and ranks change no byte of a proof, and no pad serves two statements.

use std::collections::HashSet;
use std::io;

use veridl_dnn::Task;
use veridl_verify::files::proof::Proof;
use veridl_verify::*;

use super::mocks::{Store, Wires, honest, with_ranks};
use crate::files::arrays::rows_bytes;
use crate::tests::fixture::{Case, assert_stopped, loose, resealed, rows};
use crate::*;

/// Certifies on threads that stand for ranks, each of which runs `rank`. Gives what each received too.
pub(super) fn on_ranks(
    case: &Case,
    store: &Store,
    ranks: usize,
    rank: fn(usize, &Wires),
) -> (Result<Vec<u8>, CertifyError>, Vec<Vec<u8>>) {
    with_ranks(ranks, rank, |wires| {
        let aids = Resources { checkpoint: Some(store), transport: Some(wires) };
        Ok(certify_with(&case.job, &case.model_file(), &CertifyOptions::default(), aids, SILENT)?.proof)
    })
}

pub(super) fn alone(case: &Case, store: &Store, trail: Option<TrailHash>) -> Result<Vec<u8>, CertifyError> {
    let (options, aids) =
        (CertifyOptions { anyway: false, trail }, Resources { checkpoint: Some(store), transport: None });
    Ok(certify_with(&case.job, &case.model_file(), &options, aids, SILENT)?.proof)
}

/// Three shards of rows, and one of parameters.
fn sharded() -> Case {
    Case::new(rows(Task::Regress, 2 * 4096 + 9, 2), &loose(Scheme::Zk, &[]))
}

#[test]
fn any_number_of_ranks_makes_the_same_proof_and_each_gets_only_its_own_rows() {
    let (case, store) = (sharded(), Store::new([], usize::MAX));
    let proof = alone(&case, &store, None).unwrap();
    assert!(case.verify(&proof).is_accepted());
    for ranks in [2, 5] {
        let (shared, received) = on_ranks(&case, &store.part(|name| name == "secret", 8), ranks, honest);
        assert!(shared.unwrap() == proof, "{ranks} ranks");
        for (rank, received) in (1..).zip(received) {
            let copies =
                |bytes: &[u8]| received.windows(bytes.len()).filter(|window| *window == bytes).count();
            for shard in 0..3 {
                let inputs = &rows_bytes(case.job.rows(), 4096 * shard..4096 * shard + 9)[..72];
                assert_eq!(
                    copies(inputs),
                    usize::from((shard + 1) % ranks == rank),
                    "shard {shard}, rank {rank}"
                );
            }
            assert_eq!(
                [copies(&*case.job.data.blinding), copies(&store.entries()["secret"][46..78])],
                [0, 0]
            );
        }
    }
}

#[test]
fn a_resumed_proof_is_the_same_and_redoes_only_what_is_missing() {
    let (case, whole) = (sharded(), Store::new([], usize::MAX));
    let proof = alone(&case, &whole, None).unwrap();
    assert_eq!(whole.entries().len(), 1 + 2 * 4);
    for (saved, ranks) in [(2, [1, 2]), (5, [2, 3]), (7, [3, 1])] {
        let store = whole.part(|name| name == "secret", saved);
        assert_eq!(
            on_ranks(&case, &store, ranks[0], honest).0,
            Err(CertifyError::Checkpoint(io::ErrorKind::StorageFull))
        );
        // There is room for the missing steps and for no other.
        assert!(on_ranks(&case, &store.part(|_| true, 8 - saved), ranks[1], honest).0.unwrap() == proof);
    }
}

#[test]
fn a_rank_that_dies_or_is_of_another_release_ends_the_run_and_loses_only_its_own_work() {
    let (case, store) = (sharded(), Store::new([], usize::MAX));
    let dying = |rank, wires: &Wires| {
        if rank == 1 { (0..3).for_each(|_| drop(wires.receive(0))) } else { honest(rank, wires) }
    };
    assert!(matches!(on_ranks(&case, &store, 3, dying).0, Err(CertifyError::Rank { rank: 1, .. })));
    assert_eq!(store.entries().keys().collect::<Vec<_>>(), ["commit-1", "commit-2", "secret"]);

    struct Older<'a>(&'a Wires);
    impl Transport for Older<'_> {
        fn ranks(&self) -> usize {
            self.0.ranks()
        }
        fn send(&self, rank: usize, message: &[u8]) -> io::Result<()> {
            self.0.send(rank, message)
        }
        fn receive(&self, rank: usize) -> io::Result<Vec<u8>> {
            let message = self.0.receive(rank)?;
            Ok(message.strip_prefix(b"VeriDL ").map_or(message.clone(), |rest| [b"VeriDL 0", rest].concat()))
        }
    }
    let refusal = on_ranks(&case, &store, 2, |_, wires| assist(&Older(wires)).unwrap()).0.unwrap_err();
    assert!(refusal.to_string().contains("same release"), "{refusal}");
}

#[test]
fn a_damaged_entry_is_redone_and_a_wrong_one_gives_no_proof() {
    let (case, whole) = (Case::small(Scheme::Zk), Store::new([], usize::MAX));
    let proof = alone(&case, &whole, None).unwrap();
    for (name, file) in whole.entries().into_iter().filter(|(name, _)| name != "secret") {
        let with = |file: Vec<u8>| Store::new(whole.entries().into_iter().chain([(name.clone(), file)]), 1);
        let other_entry = whole.entries()[if name == "commit-0" { "answer-0" } else { "commit-0" }].clone();
        for damaged in [file[..file.len() / 2].to_vec(), resealed(&file, |file| file.push(0)), other_entry] {
            assert!(alone(&case, &with(damaged), None).unwrap() == proof, "{name}");
        }
        let wrong = with(resealed(&file, |file| file[60] ^= 1));
        // A point may be refused as it is read, and is then made again.
        match alone(&case, &wrong, None) {
            Ok(redone) => assert!(redone == proof),
            Err(error) => {
                assert!(matches!(error, CertifyError::SelfCheck(_)) && wrong.entries().is_empty(), "{error}")
            }
        }
    }
    let lost_secret = whole.part(|name| name != "secret", usize::MAX);
    assert!(alone(&case, &lost_secret, None).unwrap() != proof);
}

#[test]
fn a_changed_job_model_or_trail_shares_no_pad() {
    // The pads are committed in the proof, so a shared one shows as a shared point.
    let attack = |change| {
        let case = Case::small(Scheme::Zk);
        let changed = &match change {
            "job" => Case::signed_by(case.key.clone(), rows(Task::Classify, 6, 3), &loose(Scheme::Zk, &[3])),
            _ => case.with_layers(|layers| layers[0].bias[0] += i32::from(change == "model")),
        };
        let trail = (change == "trail").then_some(TrailHash([1; 32]));
        let store = Store::new([], usize::MAX);
        let first = alone(&case, &store, None).unwrap();
        let second = alone(changed, &store.part(|name| name == "secret", usize::MAX), trail).unwrap();
        let pieces = |file| Proof::from_file(file).unwrap().body.chunks(16).collect::<HashSet<_>>();
        pieces(&first).is_disjoint(&pieces(&second)).then_some("fresh pads")
    };
    assert_stopped(["job", "model", "trail"].map(attack), "fresh pads");
}

#[test]
fn the_opening_reads_later_shards_back_and_says_so_if_one_is_gone() {
    /// Loses one entry as soon as it is saved.
    struct Leaky(Store, String);
    impl Checkpoint for Leaky {
        fn load(&self, name: &str) -> Option<Vec<u8>> {
            self.0.load(name).filter(|_| name != self.1)
        }
        fn save(&self, name: &str, bytes: &[u8]) -> io::Result<()> {
            self.0.save(name, bytes)
        }
        fn clear(&self) -> io::Result<()> {
            self.0.clear()
        }
    }
    let case =
        Case::new(rows(Task::Regress, 45, 2), &loose(Scheme::Zk, &[])).resized(|sizes| sizes.shard_rows = 8);
    let without = |shard: usize| {
        let store = Leaky(Store::new([], usize::MAX), format!("answer-{shard}"));
        let aids = Resources { checkpoint: Some(&store), transport: None };
        certify_with(&case.job, &case.model_file(), &CertifyOptions::default(), aids, SILENT)
            .map(|done| done.proof)
    };
    let held = veridl_zk::Plan::HELD_SHARDS;
    assert!(case.verify(&without(held - 1).unwrap()).is_accepted());
    assert!(matches!(without(held), Err(CertifyError::Checkpoint(io::ErrorKind::NotFound))));
}
