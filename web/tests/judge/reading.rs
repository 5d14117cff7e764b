//! How much of each file is read, and that the verdict and its progress are the verifier's.

use serde_json::{Value, json};
use veridl_verify::{Claim, Kind, ProofHead, SILENT, VerifyOptions, verify_bytes};

use crate::browser::{Browser, NAMES, set, stored};

#[test]
fn the_certificate_and_the_json_are_those_of_the_verifier() {
    let [key, signature, model, proof] = set("2/training");
    let verdict = verify_bytes(&key, &signature, &model, &proof, &VerifyOptions::default(), SILENT).unwrap();
    let (certificate, outcome) =
        (verdict.certificate().unwrap(), &Browser::of(set("2/training")).answer()["outcome"]);
    assert_eq!(outcome["is_accepted"], true);
    assert_eq!(outcome["facts"], json!(certificate.facts));
    assert_eq!(outcome["not_shown"], certificate.not_shown);
    assert_eq!(serde_json::from_str::<Value>(outcome["json"].as_str().unwrap()).unwrap(), json!(verdict));
}

#[test]
fn any_changed_byte_of_a_head_is_judged_as_the_command_does_whatever_the_name() {
    for (folder, file, at) in ["1/zk", "2/private"]
        .into_iter()
        .flat_map(|folder| [2, 3].map(|file| (folder, file)))
        .flat_map(|(folder, file)| (0..Kind::HEADER_BYTES + 2).map(move |at| (folder, file, at)))
    {
        let mut files = set(folder);
        files[file][at] ^= 0x40;
        let [key, signature, model, proof] = &files;
        let options = VerifyOptions::requiring(Claim::Convergence);
        let expected = verify_bytes(key, signature, model, proof, &options, SILENT);
        let answer = Browser::default().give(["a", "b", "c", "d"].into_iter().zip(files.clone())).answer();
        let (outcome, case) = (&answer["outcome"], format!("{folder}, {}, byte {at}", NAMES[file]));
        assert_eq!(answer["slots"][file]["file"], file, "{case}");
        match expected {
            Ok(verdict) => assert_eq!(outcome["is_accepted"], verdict.is_accepted(), "{case}"),
            Err(_) => assert_eq!(outcome["state"], "failed", "{case}"),
        }
    }
}

#[test]
fn a_secret_key_and_a_job_are_not_read_past_their_headers() {
    let (key, job) = (stored("1/zk/owner.key"), stored("1/zk/job.bin"));
    let mut damaged = key.clone();
    damaged[0] = 0;
    // Not even under the name of a file that is missing.
    let mut browser =
        Browser::default().give([("owner.pub", key), ("proof.bin", job), ("signature.bin", damaged)]);
    let answer = browser.answer();
    assert_eq!(answer["unused"].as_array().unwrap().len(), 3);
    assert_eq!([0, 1, 2].map(|file| browser.most_read(file)), [Kind::HEADER_BYTES; 3]);
}

#[test]
fn a_long_proof_is_read_only_to_its_limit_and_a_huge_one_only_to_its_head() {
    let mut browser = Browser::of(set("1/zk"));
    browser.given[3].size = 1 << 30;
    assert_eq!(browser.answer()["outcome"]["is_accepted"], false);
    assert_eq!(browser.most_read(3) as u64, veridl_messages::input::SMALL + 1);

    let mut browser = Browser::of(set("1/zk"));
    browser.given[3].size = 1 << 33;
    assert_eq!(browser.answer()["outcome"]["state"], "failed");
    assert_eq!(browser.most_read(3), ProofHead::BYTES);
}

#[test]
fn each_stage_of_a_zk_proof_rises_from_nothing_to_its_total() {
    let mut browser = Browser::of(set("2/private/shards"));
    browser.answer();
    let events = browser.events.into_inner().unwrap();
    assert_eq!(events[0]["event"], "started");
    let stages: Vec<_> = events[1..].chunk_by(|a, b| a["stage"] == b["stage"]).collect();
    assert_eq!(stages.len(), 3);
    for stage in &stages {
        let done: Vec<_> = stage.iter().map(|event| event["done"].as_u64().unwrap()).collect();
        assert!(done.is_sorted() && done[0] == 0 && stage[0]["total"] == done[done.len() - 1], "{stage:?}");
    }
    assert!(stages[1].len() > 2, "each shard is reported");
}

#[test]
fn a_caller_can_stop_the_verifier_by_unwinding_out_of_its_progress() {
    let [key, signature, model, proof] = set("2/private/shards");
    for stage in ["reading the proof", "checking the computation"] {
        let stop = |now, done, _| {
            if now == stage && done > 0 {
                std::panic::resume_unwind(Box::new(stage));
            }
        };
        let run = || verify_bytes(&key, &signature, &model, &proof, &VerifyOptions::default(), &stop);
        assert_eq!(std::panic::catch_unwind(run).unwrap_err().downcast_ref(), Some(&stage));
    }
}
