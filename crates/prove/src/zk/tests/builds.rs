//! Two builds of one version share no pad unless they would hide the same values with it.

use std::collections::HashSet;

use sha2::{Digest, Sha256};
use veridl_core::transcript::Transcript;
use veridl_dnn::{Activation, Task};
use veridl_verify::files::seal;
use veridl_verify::statement::{ModelView, Statement};
use veridl_verify::zk::parts::{Circuits, Role};
use veridl_verify::zk::verifier::with_statement;
use veridl_verify::{JobId, Kind, SILENT, Scheme};
use veridl_zk::{Part, Plan, Table, Vector};
use veridl_zk_prover::{Knowledge, Secret};

use super::cases::{OBJECTIVES, options};
use super::mocks::{Store, honest, with_ranks};
use super::training;
use crate::certify::certify_with;
use crate::certify_error::CertifyError;
use crate::files::job::OwnerData;
use crate::options::SetupOptions;
use crate::resources::Resources;
use crate::tests::fixture::{Case, rows};
use crate::trajectory::Trajectory;
use crate::witness::JobWitness;
use crate::zk::owner::{self, sign_rows};
use crate::zk::plan_hash::{PlanHash, SAMPLE_PROOFS};
use crate::zk::prover::{RowCells, UpdateCells, prove_from, with_sources};

/// The claim of a build that makes some change to the parameters' part.
fn rebuilt(case: &Case, change: impl FnOnce(&mut Part)) -> Circuits {
    let claim = case.job.terms().circuits().unwrap().clone();
    let mut parts = claim.plan.parts().to_vec();
    change(&mut parts[claim.part(Role::Parameters).unwrap()]);
    Circuits { plan: Plan::new(parts).unwrap(), ..claim }
}

fn with_smaller_shards(case: &Case) -> Circuits {
    rebuilt(case, |part| part.shard_rows = 8)
}

/// The body of the proof that a build with this claim makes.
fn prove(case: &Case, claim: &Circuits, aids: Resources) -> Result<Vec<u8>, CertifyError> {
    let evaluation = &case.evaluation();
    let (statement, stepped) =
        (&case.statement(evaluation.e1.sum(), evaluation.e2.sum()), &evaluation.stepped);
    let (rows, update) =
        (RowCells::new(case.job.rows(), stepped, None), UpdateCells::new(claim, case.witness(evaluation)));
    prove_from(
        claim,
        statement,
        case.witness(evaluation),
        &[&rows, &update],
        &mut statement.transcript(),
        aids,
        SILENT,
    )
}

fn saving(store: &Store) -> Resources<'_> {
    Resources { checkpoint: Some(store), transport: None }
}

#[test]
fn the_hash_covers_tables_coefficients_order_sums_and_shards() {
    let case = Case::small(Scheme::Zk);
    let own = rebuilt(&case, |_| ());
    let [a, b] = [0, 1].map(|limb| &own.update.weight[limb].cells);
    let zeros = |keys| Table::range(keys).with_output(|_| 0);
    // Each differs from the first in one thing: the table's keys, one output, a coefficient, or a cell.
    let lookups = [
        (zeros(0..9), a.clone()),
        (zeros(1..10), a.clone()),
        (Table::range(0..9).with_output(|key| key / 8), a.clone()),
        (zeros(0..9), a * 2),
        (zeros(0..9), b.clone()),
    ];
    let added =
        lookups.map(|(table, key)| rebuilt(&case, |part| drop(part.circuit.look_up("l", table, &key))));
    let ordered = [["a", "b"], ["b", "a"]].map(|names| {
        rebuilt(&case, |part| drop(names.map(|name| part.circuit.given(name, 1, Table::signed(1)))))
    });
    let sums: [fn(&mut Circuits); 4] = [
        |claim| claim.summands.as_mut().unwrap().losses.reverse(),
        |claim| {
            let layer = &mut claim.summands.as_mut().unwrap().layers[0];
            layer.inputs = layer.signals[0].clone();
        },
        |claim| claim.update.weight[1].shift += 1,
        |claim| claim.step.decay += 1,
    ];
    let summed = sums.map(|change| {
        let mut claim = own.clone();
        change(&mut claim);
        claim
    });
    let claims: Vec<_> = [&added[..], &ordered, &summed, &[own.clone(), with_smaller_shards(&case)]].concat();
    let hashes: HashSet<_> = claims.iter().map(|claim| PlanHash::of(claim).unwrap().0).collect();
    assert_eq!(hashes.len(), claims.len());
    assert_eq!(PlanHash::of(&own).unwrap(), PlanHash::of(case.job.terms().circuits().unwrap()).unwrap());
}

#[test]
fn a_checkpoint_of_another_plan_gives_no_pad() {
    let case = Case::small(Scheme::Zk);
    let (own, other) = (rebuilt(&case, |_| ()), with_smaller_shards(&case));
    // Whether the secret is kept, and whether a pad is shared, which shows as a shared point.
    let resume = |second: &Circuits| {
        let store = Store::new([], usize::MAX);
        let first = prove(&case, &own, saving(&store)).unwrap();
        let resumed = store.part(|name| name == "secret", usize::MAX);
        let second = prove(&case, second, saving(&resumed)).unwrap();
        let pieces: HashSet<_> = first.chunks(16).collect();
        [
            resumed.entries()["secret"] == store.entries()["secret"],
            second.chunks(16).any(|piece| pieces.contains(piece)),
        ]
    };
    assert_eq!(resume(&own), [true, true]);
    let [kept, shared] = resume(&other);
    assert!(!shared, "the attack succeeds");
    assert!(!kept, "the secret is kept, though no pad is shared");
}

#[test]
fn a_checkpoint_that_names_no_plan_is_emptied() {
    let (case, entropy) = (Case::small(Scheme::Zk), [9; 32]);
    let evaluation = case.evaluation();
    // The entry as 0.1.0 writes it.
    let mut label = case.statement(evaluation.e1.sum(), evaluation.e2.sum()).transcript();
    label.absorb("release", b"0.1.0");
    label.absorb("entry", b"secret");
    let secret =
        seal::seal(Kind::Checkpoint, veridl_verify::Version::One, &[&label.digest("checkpoint"), &entropy]);
    let store = Store::new([("secret".into(), secret), ("commit-7".into(), vec![1])], usize::MAX);

    let certified = certify_with(&case.job, &case.model_file(), &Default::default(), saving(&store), SILENT);
    assert!(case.verify(&certified.unwrap().proof).is_accepted());
    assert!(!store.entries().contains_key("commit-7"));
    assert!(store.entries()["secret"].windows(32).all(|bytes| bytes != entropy));
}

#[test]
fn a_rank_with_another_plan_does_no_work() {
    let (case, store) = (Case::small(Scheme::Zk), Store::new([], usize::MAX));
    // The rank's own shard is alike in both plans, so nothing else would stop it from committing.
    let (result, received) = with_ranks(2, honest, |wires| {
        prove(&case, &with_smaller_shards(&case), Resources { transport: Some(wires), ..saving(&store) })
    });
    let refusal = result.unwrap_err();
    assert!(
        matches!(&refusal, CertifyError::Rank { rank: 1, cause } if cause.contains("same build")),
        "{refusal}"
    );
    assert!(!store.entries().contains_key("commit-0"));
    // A rank of 0.1.0 checks no plan, and works for any message that starts so.
    assert!(received[0].starts_with(b"VeriDL ") && !received[0].starts_with(b"VeriDL 0.1.0\n"));
}

/// If this fails, the prover spends its randomness in a new way. Put the new hash in `SAMPLE_PROOFS`, and no
/// checkpoint or rank of an older build will be used.
#[test]
fn the_sample_proofs_are_this_builds() {
    // A training's circuits and messages, with a short batch, padding steps and signed first weights.
    let [committed, implied] = training::jobs::sample().both_ways();
    let trainings =
        [committed, implied, training::jobs::scored_sample(), training::pictures::jobs::sample(true)];
    assert_eq!(hash_of_proofs(samples().chain(trainings)), SAMPLE_PROOFS);
}

/// That format is frozen, so this hash never changes.
#[test]
fn the_sample_proofs_of_format_1_stay_the_same() {
    assert_eq!(
        hash_of_proofs(samples().map(|case| case.in_format_1())),
        "36792b42a765711d88786764b15103a33e509a0e8b382a592cf46c736cae38dd"
    );
}

fn hash_of_proofs(cases: impl Iterator<Item = Case>) -> String {
    hex::encode(cases.map(sample_proof).fold(Sha256::new(), Sha256::chain_update).finalize())
}

/// Each activation with each task and loss.
fn samples() -> impl Iterator<Item = Case> {
    Activation::ALL.iter().flat_map(|&all| OBJECTIVES.map(|one| (all, one))).map(
        |(activation, (task, loss))| {
            let options = SetupOptions {
                job_id: Some(JobId([1; 16])),
                learning_rate: Some(0.125),
                ..options(activation, loss, &[2])
            };
            Case::new(rows(task, 5, 3), &options).with_layers(|layers| {
                // Two logits tie for the maximum, which leaves the prover a choice.
                if task == Task::Classify {
                    layers[1].weight.assign(&ndarray::array![
                        [1 << 20, -1 << 21],
                        [1 << 20, -1 << 21],
                        [1 << 22, 0]
                    ]);
                    layers[1].bias.assign(&ndarray::array![0, 0, -4 << 24]);
                }
            })
        },
    )
}

fn sample_proof(mut case: Case) -> Vec<u8> {
    let (terms, blinding) = (case.job.terms(), [2; 32]);
    let data = &OwnerData { blinding: blinding.into(), ..case.job.data.clone() };
    case.job.signed.commitments = sign_rows(terms, terms.circuits().unwrap(), data, &case.key, SILENT).1;

    let (terms, evaluation) = (case.job.terms(), &case.evaluation());
    let (claim, transcript) = (terms.circuits().unwrap(), &Transcript::new("sample"));
    let trajectory = Trajectory::follow(&case.job, SILENT).unwrap().map(|(trajectory, _)| trajectory);
    let vector = terms.is_private().then(|| veridl_verify::private::vector(&case.model, &[4; 32]));
    let (honest, commitments) =
        (case.statement(evaluation.e1.sum(), evaluation.e2.sum()), vector.as_ref().map(Vector::commit));
    let statement =
        &Statement { model: commitments.as_deref().map_or(honest.model, ModelView::Commitments), ..honest };
    with_sources(
        claim,
        JobWitness { trajectory: trajectory.as_ref(), ..case.witness(evaluation) },
        |sources| {
            let (signed_secret, secret) =
                (&owner::secret(terms, &blinding), &Secret::new(&[3; 32], transcript));
            with_statement(claim, statement, transcript, |statement| {
                let knowledge = Knowledge { sources, signed_secret, secret, vector: vector.as_ref() };
                let proof = veridl_zk_prover::prove(
                    statement,
                    knowledge,
                    &mut veridl_zk_prover::alone,
                    None,
                    &|_, _| (),
                )
                .unwrap();
                assert_eq!(veridl_zk::verify(statement, &proof, SILENT), Ok(()));
                proof
            })
        },
    )
}
