//! What is accepted, what is rejected, and for which reason.

use serde_json::json;
use veridl_core::keys::SecretKey;
use veridl_dnn::{Activation, ExactLoss, Labels, Loss, Missed, ModelFileError, Rows, Task};
use veridl_verify::*;

use super::fixture::{Case, either_claim, loose, rows};
use crate::*;

fn assert_accepted_with_the_true_losses(case: &Case) {
    let (evaluation, certified) = (case.evaluation(), case.certify(false).unwrap());
    let verdict = case.verify(&certified.proof);
    let losses = Losses::new(evaluation.e1, evaluation.e2);
    assert_eq!((verdict.rejection, verdict.losses, certified.losses), (None, Some(losses), Some(losses)));
    assert!(certified.proof.len() as u64 <= case.job.terms().proof_bytes());
}

fn asking(expect_job: Option<JobId>, max_loss: Option<f64>) -> VerifyOptions {
    let mut options = either_claim();
    (options.expect_job, options.max_loss) = (expect_job, max_loss);
    options
}

#[test]
fn every_activation_loss_task_and_depth_is_accepted() {
    let aims =
        [(Task::Classify, Loss::Mse), (Task::Classify, Loss::CrossEntropy), (Task::Regress, Loss::Mse)];
    for &scheme in Scheme::ALL {
        for (task, loss) in aims {
            let deep = Activation::ALL.iter().map(|&activation| (activation, &[4, 2, 3][..]));
            for (activation, hidden) in deep.chain([(Activation::Relu, &[][..]), (Activation::Tanh, &[1])]) {
                let options =
                    SetupOptions { activation: Some(activation), loss: Some(loss), ..loose(scheme, hidden) };
                let case = Case::new(rows(task, 7, 3), &options);
                assert_ne!(case.evaluation().e1, case.evaluation().e2);
                assert_accepted_with_the_true_losses(&case);
            }
        }
    }
}

#[test]
fn one_row_and_many_rows_are_accepted() {
    for &scheme in Scheme::ALL {
        assert_accepted_with_the_true_losses(&Case::new(rows(Task::Regress, 1, 1), &loose(scheme, &[2])));
        assert_accepted_with_the_true_losses(&Case::new(
            rows(Task::Classify, 531, 1),
            &loose(scheme, &[2, 2]),
        ));
    }
}

#[test]
fn values_at_the_edge_of_the_range_are_accepted() {
    let edge = (1 << 30) - 1;
    let rows = Rows::new(ndarray::array![[edge], [-edge]], Labels::Values(vec![-edge, edge])).unwrap();
    for &scheme in Scheme::ALL {
        let options = SetupOptions { learning_rate: Some(1e-9), ..loose(scheme, &[]) };
        let case = Case::new(rows.clone(), &options).with_layers(|layers| {
            layers[0].weight.fill(1 << 24);
            layers[0].bias.fill(0);
        });
        assert_accepted_with_the_true_losses(&case);
    }
}

#[test]
fn a_value_past_the_range_is_named_and_not_proved() {
    for &scheme in Scheme::ALL {
        let case = Case::small(scheme)
            .with_layers(|layers| layers.iter_mut().for_each(|layer| layer.weight.fill(127 << 24)));
        let error = case.certify(true).unwrap_err();
        assert!(
            matches!(error, CertifyError::Arithmetic(_)) && error.to_string().contains("the weighted sum")
        );
    }
}

#[test]
fn another_owners_key_and_an_unexpected_job_are_rejected_for_the_signature() {
    for &scheme in Scheme::ALL {
        let case = Case::small(scheme);
        let (model, proof, job) = (case.model_file(), case.proof(), case.job.terms().job_id);
        let other = SecretKey::generate().unwrap().public_key();
        // The signature comes first, however bad the other files are.
        let verdict = verify(&other, case.job.signed_terms(), b"", b"", &either_claim(), SILENT).unwrap();
        assert_eq!(
            verdict.rejection,
            Some(Rejection::OtherKey { signer: case.job.key.id(), given: other.id() })
        );
        assert_eq!(verdict.reason(), Some(Reason::Signature));

        let expecting = |id| case.verify_files(&model, &proof, &asking(Some(id), None)).unwrap();
        assert!(expecting(job.to_string().parse().unwrap()).is_accepted());
        assert_eq!(expecting(JobId::generate().unwrap()).reason(), Some(Reason::Signature));
    }
}

#[test]
fn a_model_other_than_the_proved_one_is_rejected_for_the_model() {
    for &scheme in Scheme::ALL {
        let case = Case::small(scheme);
        let proof = case.proof();
        let rejection = |model: &[u8], proof: &[u8]| {
            let verdict = case.verify_files(model, proof, &either_claim()).unwrap();
            assert_eq!((verdict.reason(), verdict.losses), (Some(Reason::Model), None));
            verdict.rejection.unwrap()
        };
        let one_step_off = case.with_layers(|layers| layers[1].weight[(0, 0)] += 1).model_file();
        assert!(matches!(rejection(&one_step_off, &proof), Rejection::OtherModel { .. }));

        let wider = Case::new(rows(Task::Classify, 6, 3), &loose(scheme, &[4])).model_file();
        assert!(matches!(rejection(&wider, &proof), Rejection::ModelFile(ModelFileError::WrongShape { .. })));

        let mut off_grid = case.model_file();
        *off_grid.iter_mut().nth_back(7).unwrap() ^= 1;
        assert!(matches!(rejection(&off_grid, &proof), Rejection::ModelFile(ModelFileError::OffGrid { .. })));
        assert!(matches!(
            rejection(b"no model", b"no proof"),
            Rejection::ModelFile(ModelFileError::Unparsable(_))
        ));
    }
}

#[test]
fn another_jobs_proof_is_rejected_even_when_renamed() {
    for &scheme in Scheme::ALL {
        let case = Case::small(scheme);
        let twin = Case::signed_by(case.key.clone(), rows(Task::Classify, 6, 3), &loose(scheme, &[3]));
        let proof = twin.proof();
        let verdict = case.verify(&proof);
        assert!(matches!(verdict.rejection, Some(Rejection::OtherJob { .. })));
        assert_eq!(verdict.reason(), Some(Reason::Proof));

        // Its head names another model too, and the right model is not blamed for that.
        let of_other_weights = twin.with_layers(|layers| layers[0].bias[0] += 1).proof();
        assert!(matches!(case.verify(&of_other_weights).rejection, Some(Rejection::OtherJob { .. })));

        let mut renamed = veridl_verify::files::proof::Proof::from_file(&proof).unwrap();
        renamed.head.job_id = case.job.terms().job_id;
        assert_eq!(case.verify(&renamed.to_file()).reason(), Some(Reason::Proof));
    }
}

#[test]
fn rows_that_are_not_the_signed_ones_are_rejected_for_the_proof() {
    for &scheme in Scheme::ALL {
        let case = Case::small(scheme);
        // Row 1 dropped for a repeat of row 0, and two rows exchanged.
        for order in [[0, 0, 2, 3, 4, 5], [1, 0, 2, 3, 4, 5]] {
            let cheat = case.with_rows(&order);
            assert_eq!(case.verify(&cheat.proof()).reason(), Some(Reason::Proof));
            assert_eq!(cheat.certify(true).unwrap_err(), AlteredRows.into());
            let trained = train(&cheat.job, std::io::empty(), |_| panic!("an epoch began"));
            assert!(matches!(trained, Err(TrainError::Rows(_))));
        }
        // A row fewer or more, proved under terms that the server has edited to match.
        for order in [&[0, 1, 2, 3, 4][..], &[0, 1, 2, 3, 4, 5, 5]] {
            let cheat = case.with_rows(order).with_terms(|terms| terms.rows = order.len());
            let proof = cheat.proof();
            assert_eq!(case.verify(&proof).reason(), Some(Reason::Proof));
            assert_eq!(cheat.verify(&proof).reason(), Some(Reason::Signature));
        }
    }
}

#[test]
fn a_false_e1_or_e2_is_rejected_for_the_proof() {
    for &scheme in Scheme::ALL {
        for task in [Task::Classify, Task::Regress] {
            let case = Case::new(rows(task, 6, 3), &loose(scheme, &[3]));
            for (less1, less2) in [(1, 0), (0, 1), (1, 1)] {
                let mut claims = case.evaluation();
                claims.e1 = ExactLoss::new(Loss::Mse, 6, claims.e1.sum() - less1);
                claims.e2 = ExactLoss::new(Loss::Mse, 6, claims.e2.sum() - less2);
                let verdict = case.verify(&case.proof_of(&claims));
                assert_eq!((verdict.reason(), verdict.losses), (Some(Reason::Proof), None));
            }
        }
    }
}

#[test]
fn a_model_that_misses_the_terms_is_proved_only_anyway_and_then_rejected() {
    for &scheme in Scheme::ALL {
        let strict = |max_loss| {
            let options =
                SetupOptions { threshold: Some(1e-6), max_loss: Some(max_loss), ..loose(scheme, &[3]) };
            Case::new(rows(Task::Classify, 6, 3), &options)
        };
        let all_zero = strict(0.3).with_layers(|layers| {
            for layer in layers {
                layer.weight.fill(0);
                layer.bias.fill(0);
            }
        });
        assert!(
            all_zero.evaluation().e1.gap(all_zero.evaluation().e2).at_most(1e-6),
            "the paper would accept it"
        );
        for (case, term, reason) in [
            (all_zero, Missed::LossTooHigh, Reason::LossTooHigh),
            (strict(0.0), Missed::LossTooHigh, Reason::LossTooHigh),
            (strict(1.0), Missed::NotConverged, Reason::NotConverged),
        ] {
            assert!(
                matches!(case.certify(false), Err(CertifyError::TermsMissed { missed, .. }) if missed == term)
            );
            let certified = case.certify(true).unwrap();
            let verdict = case.verify(&certified.proof);
            assert_eq!(
                (verdict.reason(), verdict.losses, certified.missed),
                (Some(reason), certified.losses, Some(term))
            );
        }
    }
}

#[test]
fn a_verifier_can_tighten_the_max_loss_but_not_loosen_it() {
    for (signed, asked, applied, accepted) in [
        (1.0, 0.9, 0.9, true),
        (1.0, 0.01, 0.01, false),
        (0.01, 1.0, 0.01, false),
        (1.0, f64::NAN, f64::NAN, false),
    ] {
        let options = SetupOptions { max_loss: Some(signed), ..loose(Scheme::default(), &[3]) };
        let case = Case::new(rows(Task::Classify, 6, 3), &options);
        let options = asking(None, Some(asked));
        let verdict = case.verify_files(&case.model_file(), &case.proof(), &options).unwrap();
        assert_eq!(verdict.reason(), (!accepted).then_some(Reason::LossTooHigh));
        assert_eq!(verdict.max_loss.unwrap().to_bits(), applied.to_bits());
    }
}

#[test]
fn a_verdict_serializes_with_losses_only_if_they_were_proved() {
    let case = Case::small(Scheme::default());
    let (terms, evaluation) = (case.job.terms(), case.evaluation());
    let mut expected = json!({
        "verdict": "accept", "reason": null, "scheme": terms.scheme.name(), "rows": 6,
        "e1": evaluation.e1.to_f64(), "e2": evaluation.e2.to_f64(), "threshold": 1e9, "max_loss": 1e9,
        "job_id": terms.job_id.to_string(), "key_id": terms.key_id.to_string(),
        "model_sha256": ModelHash::of(&case.model_file()).to_string(), "detail": null, "claim": "convergence", "epochs": null, "steps": null,
        "test": null, "model_commitment": null,
    });
    assert_eq!(json!(case.verify(&case.proof())), expected);

    (expected["verdict"], expected["reason"]) = (json!("reject"), json!("proof"));
    (expected["e1"], expected["e2"]) = (json!(null), json!(null));
    expected["detail"] = json!("the proof cannot be read: it is not a VeriDL file");
    assert_eq!(json!(case.verify(b"")), expected);
}
