//! A model file with the proved weights, and something else beside them.

use veridl_dnn::Task;
use veridl_verify::statement::Statement;
use veridl_verify::*;

use super::jobs::{scored, small};
use crate::certify::certify;
use crate::certify_error::CertifyError;
use crate::dispatch::prove;
use crate::tests::fixture::{Case, assert_stopped};
use crate::trajectory::Trajectory;
use crate::witness::JobWitness;

/// The file with its header changed.
fn with_header(file: &[u8], change: impl FnOnce(&str) -> String) -> Vec<u8> {
    let (length, rest) = file.split_first_chunk().unwrap();
    let (header, weights) = rest.split_at(u64::from_le_bytes(*length) as usize);
    let header = change(str::from_utf8(header).unwrap());
    [&(header.len() as u64).to_le_bytes(), header.as_bytes(), weights].concat()
}

/// The places in which a server could hide rows: another entry, the mark, spaces, and the spelling of a name.
fn carriers(case: &Case) -> [Vec<u8>; 4] {
    let (file, salt) = (case.model_file(), case.job.salt(&case.model));
    let rows = hex::encode(case.job.to_file());
    [
        with_header(&file, |header| {
            header.replacen(r#""veridl""#, &format!(r#""rows":"{rows}","veridl""#), 1)
        }),
        case.model.to_safetensors_with_note(&rows[..64], salt.as_ref()),
        with_header(&file, |header| format!("{header}        ")),
        with_header(&file, |header| header.replacen("layers", r"l\u0061yers", 1)),
    ]
}

/// Each proof is made for its file, so nothing else is wrong with it.
#[test]
fn a_public_model_that_carries_more_than_its_weights() {
    let (case, evaluation) = (small(), small().evaluation());
    let trajectory = Trajectory::follow(&case.job, SILENT).unwrap().map(|(trajectory, _)| trajectory);
    let witness = JobWitness { trajectory: trajectory.as_ref(), ..case.witness(&evaluation) };
    let honest = case.statement(evaluation.e1.sum(), evaluation.e2.sum());
    let tries = carriers(&case).map(|file| {
        let statement = Statement { model_hash: ModelHash::of(&file), ..honest };
        let proof = prove(&statement, witness, Default::default(), SILENT).unwrap();
        case.verify_files(&file, &proof, &VerifyOptions::default()).unwrap().rejection
    });
    assert_stopped(tries, Rejection::OtherBytes);
}

#[test]
fn a_private_model_that_carries_more_than_its_weights() {
    let case = scored(Task::Classify, true);
    let proof = case.proof();
    let tries = carriers(&case)
        .map(|file| case.verify_files(&file, &proof, &VerifyOptions::default()).unwrap().rejection);
    assert_stopped(tries, Rejection::OtherBytes);
}

#[test]
fn certify_refuses_such_a_file_before_it_proves() {
    for case in [small(), scored(Task::Classify, true)] {
        for file in carriers(&case).into_iter().chain([case.model.to_safetensors()]) {
            let progress =
                |stage, _, _| assert!(["training again", "checking the terms"].contains(&stage), "{stage}");
            assert_eq!(
                certify(&case.job, &file, &Default::default(), &progress).unwrap_err(),
                CertifyError::OtherBytes
            );
        }
    }
}
