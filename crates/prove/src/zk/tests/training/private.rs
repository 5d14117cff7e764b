//! A private model: what ties its commitment to the training and to its file, and what a verifier sees of it.

use ark_bls12_381::{Fr, G1Affine};
use ark_ec::{AffineRepr, CurveGroup};
use veridl_core::encoding::Element;
use veridl_dnn::{Architecture, Model, Task, Tensors};
use veridl_verify::files::proof::Proof;
use veridl_verify::statement::{ModelView, Statement, close};
use veridl_verify::zk::verifier::{absorb, with_statement};
use veridl_verify::*;
use veridl_zk::PIECE;

use super::forger::{Forger, moved, stopped};
use super::jobs::{scored, small, small_options, small_rows};
use crate::certify::certify;
use crate::certify_error::CertifyError;
use crate::dispatch::file;
use crate::options::SetupOptions;
use crate::tests::fixture::{Case, assert_stopped, resealed};
use crate::zk::tests::cheat::edit;

/// A regression without test rows, whose 351 parameters take two commitments.
fn private() -> Case {
    let options = SetupOptions { private_model: true, hidden: Some(vec![70]), ..small_options() };
    Case::new(small_rows(), &SetupOptions { learning_rate: Some(0.01), ..options }).trained().unwrap()
}

#[test]
fn it_is_accepted_without_its_file_and_with_it() {
    let case = private();
    let certified = case.certify(false).unwrap();
    let (with, without) = (case.verify(&certified.proof), case.verify_without_model(&certified.proof));
    assert!(with.is_accepted() && without.is_accepted() && Forger::honest(&case).stop().is_none());
    assert_eq!((with.has_model, with.model_hash), (true, ModelHash::of(&case.model_file())));
    assert_eq!((without.has_model, without.model_hash), (false, ModelHash::NONE));
    let opened = ModelCommitment::opened_by(&case.model, &case.model_file());
    assert!(opened.is_some());
    assert_eq!([with.model_commitment, without.model_commitment, certified.model_commitment], [opened; 3]);
}

fn reason_with(case: &Case, model_file: &[u8]) -> Option<Reason> {
    case.verify_files(model_file, &case.proof(), &VerifyOptions::default()).unwrap().reason()
}

#[test]
fn a_file_with_a_changed_weight_or_another_salt() {
    let case = private();
    let salt = case.job.salt(&case.model);
    let losses = crate::losses_on(&case.job, &case.model).unwrap();
    // Each has the mark that its weights call for.
    let changed = |change: fn(&mut [Tensors<i32>])| {
        case.job.terms().model_file(&moved(&case.model, change), losses, salt.as_ref())
    };
    let files = [
        changed(|layers| layers[0].weight[[0, 0]] += 1),
        changed(|layers| layers[1].bias[0] -= 1),
        case.job.terms().model_file(&case.model, losses, Some(&[0; 32])),
    ];
    assert_stopped(files.iter().map(|file| reason_with(&case, file)), Reason::Model);
}

#[test]
fn a_file_without_its_salt() {
    let case = private();
    let files = [case.model.to_safetensors(), case.model.to_safetensors_with_note("a note", None)];
    assert_stopped(files.iter().map(|file| reason_with(&case, file)), Reason::Model);
    for file in files.iter().chain([&case.model.to_safetensors_with_note("", Some(&[0; 32]))]) {
        assert_eq!(
            certify(&case.job, file, &Default::default(), SILENT).unwrap_err(),
            CertifyError::OtherBytes
        );
    }
}

/// `inspect` knows no terms, so the commitment itself has to tell the two apart.
#[test]
fn the_same_numbers_in_another_shape() {
    let case = scored(Task::Regress, true);
    let shape = Architecture { hidden: vec![5], ..case.model.architecture().clone() };
    let mut numbers = case.model.parameters().chain(std::iter::repeat(0));
    let reshaped = moved(&Model::from_seed(&shape, 0).unwrap(), |layers| {
        let all = layers.iter_mut().flat_map(|layer| layer.weight.iter_mut().chain(&mut layer.bias));
        all.zip(&mut numbers).for_each(|(value, number)| *value = number);
    });
    let salt = case.job.salt(&case.model);
    let [proved, other] = [&case.model, &reshaped]
        .map(|model| ModelCommitment::opened_by(model, &model.to_safetensors_with_note("", salt.as_ref())));
    assert_ne!(proved, other, "the attack succeeds");
}

/// A caller from before there were private models passes a file, and takes acceptance to be about that file.
#[test]
fn only_asking_for_it_skips_the_file_and_only_if_the_model_is_private() {
    let (public, mut options) = (small(), VerifyOptions::default());
    options.without_model = true;
    let other = public.model.to_safetensors_with_note("not what was proved", None);
    let tries = [
        reason_with(&private(), b""),
        public.verify_files(&other, &public.proof(), &options).unwrap().reason(),
    ];
    assert_eq!(tries, [Some(Reason::Model); 2], "the attack succeeds");
}

fn committing(change: fn(&mut [Tensors<i32>])) -> Forger {
    let honest = Forger::honest(&private());
    honest.twisted(|twists| twists.committed = Some(moved(&honest.case.model, change)))
}

#[test]
fn a_commitment_to_other_weights_than_the_trained_ones() {
    stopped([
        committing(|layers| layers[0].weight[[0, 0]] += 1),
        committing(|layers| layers[1].bias[0] += 1),
    ]);
}

#[test]
fn changed_weights_that_would_cancel_between_two_pieces() {
    stopped([committing(|layers| {
        let place = PIECE - layers[0].weight.len();
        layers[0].weight[[0, 0]] += 1;
        layers[0].bias[place] -= 1;
    })]);
}

#[test]
fn changed_weights_that_would_cancel_within_a_piece() {
    stopped([committing(|layers| {
        layers[0].weight[[0, 0]] += 1;
        layers[0].weight[[0, 1]] -= 1;
    })]);
}

/// The commitment, the limbs, E1 and E2 are all true of the other weights.
#[test]
fn other_weights_than_the_steps_end_in() {
    let honest = Forger::honest(&private());
    stopped([Forger { case: honest.case.with_layers(|layers| layers[0].weight[[0, 0]] += 1), ..honest }]);
}

/// A step of the weights' grid changes no rounded value on these rows, so all that is false is the matrix itself.
#[test]
fn the_losses_under_other_matrices_than_the_committed_ones() {
    let honest = Forger::honest(&private());
    // W′ has four matrices. Then come W's four, and the transpose of its second weights.
    stopped((4..9).map(|matrix| honest.twisted(|twists| twists.hidden = vec![(matrix, 1)])));
}

#[test]
fn a_limb_of_the_model_out_of_its_range() {
    let edits = vec![edit("model/weight/limb 0", 1 << 12), edit("model/weight/limb 1", -1)];
    let forger = Forger { edits, ..Forger::honest(&private()) };
    assert!(forger.clone().without_in(2, |name| name.starts_with("model/weight")).passes_its_own_circuits());
    stopped([forger]);
}

fn relabelled(case: &Case, change: impl FnOnce(&mut ProofHead)) -> Option<Reason> {
    let file = case.proof();
    let mut proof = Proof::from_file(&file).unwrap();
    change(&mut proof.head);
    case.verify_without_model(&proof.to_file()).reason()
}

#[test]
fn a_head_that_names_another_commitment_or_none() {
    let other = Some(ModelCommitment([1; 32]));
    let tries = [(private(), other), (private(), None), (small(), other)];
    assert_stopped(
        tries.map(|(case, named)| relabelled(&case, |head| head.model_commitment = named)),
        Reason::Proof,
    );
}

/// Each proof is made for what its head states, so nothing else is wrong with it.
#[test]
fn a_head_that_states_what_nothing_checks() {
    let (case, evaluation) = (small(), small().evaluation());
    let trajectory =
        crate::trajectory::Trajectory::follow(&case.job, SILENT).unwrap().map(|(trajectory, _)| trajectory);
    let witness = crate::witness::JobWitness { trajectory: trajectory.as_ref(), ..case.witness(&evaluation) };
    let honest = case.statement(evaluation.e1.sum(), evaluation.e2.sum());
    let tries = [Statement { score: 1, ..honest }, Statement { trail: Some(TrailHash([1; 32])), ..honest }]
        .map(|statement| {
            let proof = crate::dispatch::prove(&statement, witness, Default::default(), SILENT);
            case.verify(&proof.unwrap()).reason()
        });
    let hashed = relabelled(&private(), |head| head.model_hash = ModelHash::of(b"any file"));
    assert_stopped(tries.into_iter().chain([hashed]), Reason::Proof);
}

#[test]
fn commitments_that_are_cut_short_or_no_points() {
    let case = private();
    let (file, start) = (case.proof(), ProofHead::BYTES);
    let spoilt = resealed(&file, |file| file[start..][..G1Affine::BYTES].fill(0xff));
    let short = resealed(&file, |file| file.truncate(start + G1Affine::BYTES + 32));
    for file in [spoilt, short] {
        let rejection = case.verify_without_model(&file).rejection.unwrap();
        assert!(rejection.to_string().contains("a commitment to the model"), "{rejection}");
    }
}

fn points(logarithms: [u64; 2]) -> [G1Affine; 2] {
    logarithms.map(|logarithm| (G1Affine::generator() * Fr::from(logarithm)).into_affine())
}

#[test]
fn every_challenge_depends_on_the_commitments_and_the_score() {
    let (case, [first, second]) = (private(), [[1, 2], [1, 3]].map(points));
    let base = Statement { model: ModelView::Commitments(&first), ..case.statement(1, 1) };
    for (part, changed) in [
        ("commitments", Statement { model: ModelView::Commitments(&second), ..base }),
        ("score", Statement { score: 1, ..base }),
    ] {
        assert_ne!(
            close(changed.transcript()),
            close(base.transcript()),
            "no challenge depends on the {part}"
        );
    }
}

#[test]
fn one_who_guesses_the_weights_cannot_test_the_guess() {
    let [first, second] = [private(), private()];
    assert_eq!(first.model, second.model);
    let [ours, theirs] =
        [&first, &second].map(|case| case.proof()[ProofHead::BYTES..][..2 * G1Affine::BYTES].to_vec());
    assert!(
        ours.chunks(16).zip(theirs.chunks(16)).all(|(ours, theirs)| ours != theirs),
        "the attack succeeds"
    );
}

#[test]
fn equal_pieces_have_different_commitments() {
    let zeros = private().with_layers(|layers| {
        layers
            .iter_mut()
            .for_each(|layer| layer.weight.iter_mut().chain(&mut layer.bias).for_each(|value| *value = 0))
    });
    let commitments = private::vector(&zeros.model, &[1; 32]).commit();
    assert_ne!(commitments[0], commitments[1], "the attack succeeds");
}

#[test]
fn no_public_file_holds_a_hash_of_the_model_or_its_salt() {
    let case = scored(Task::Classify, true);
    let (model_file, proof) = (case.model_file(), case.proof());
    let secrets = [
        case.model.sha256(),
        ModelHash::of(&model_file).0,
        ModelHash::of(&case.model.to_safetensors()).0,
        Model::file_salt(&model_file).unwrap(),
    ];
    for file in [&proof, &case.job.signed.to_file()] {
        assert!(file.windows(32).all(|bytes| secrets.iter().all(|secret| secret != bytes)));
    }
    // All but the head and the commitment is drawn afresh.
    let again = case.proof();
    let [first, second] = [&proof, &again].map(|file| Proof::from_file(file).unwrap());
    assert_eq!((first.head, first.head.model_hash), (second.head, ModelHash::NONE));
    let [first, second] = [first, second].map(|proof| proof.body[G1Affine::BYTES..].chunks(16));
    assert!(first.zip(second).all(|(first, second)| first != second));
}

#[test]
fn a_simulator_needs_no_weights_at_all() {
    let case = scored(Task::Classify, true);
    let real = case.proof();
    // It gets what a verifier is told, and any point for the commitment.
    let (head, any) = (ProofHead::from_file(&real).unwrap(), points([5, 6]));
    let statement = Statement::new(&case.job.key, &case.job.signed, ModelView::Commitments(&any[..1]), head);
    let (circuits, mut transcript) = (case.job.terms().circuits().unwrap(), statement.transcript());
    let body = with_statement(circuits, &statement, &transcript, veridl_zk_prover::simulate).unwrap();
    absorb(&mut transcript, &body);
    let simulated = file(&statement, &body, transcript);
    assert_eq!(simulated.len(), real.len());
    // Only the last equation fails, since it would have to know the last challenge.
    let rejection = case.verify_without_model(&simulated).rejection;
    assert_stopped([rejection], SchemeError::Zk(ZkError::Argument(veridl_zk::Error::Equations)).into());
}
