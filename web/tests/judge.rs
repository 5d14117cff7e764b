//! What the page is told, without a browser. The tests in JavaScript cover what it then shows.

#![allow(clippy::unwrap_used, reason = "a helper that fails fails its test")]

use std::sync::Mutex;

use serde_json::{Value, json};
use veridl_verify::{Kind, SILENT, VerifyOptions, verify_bytes};
use veridl_web::{Event, Given, Host, Options, Request, judge};

const NAMES: [&str; 4] = ["owner.pub", "signature.bin", "model.safetensors", "proof.bin"];

fn stored(path: &str) -> Vec<u8> {
    std::fs::read(format!("{}/../tests/formats/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn set(folder: &str) -> [Vec<u8>; 4] {
    NAMES.map(|name| stored(&format!("{folder}/{name}")))
}

/// Holds files, and keeps how much of each was read and what was told.
#[derive(Default)]
struct Browser {
    given: Vec<Given>,
    contents: Vec<Vec<u8>>,
    unreadable: Option<usize>,
    reads: Mutex<Vec<(usize, usize)>>,
    events: Mutex<Vec<Value>>,
}

impl Host for Browser {
    fn read(&self, file: usize, bytes: &mut [u8]) -> bool {
        self.reads.lock().unwrap().push((file, bytes.len()));
        // A file that claims to be larger goes on with zeros.
        bytes.iter_mut().zip(&self.contents[file]).for_each(|(to, from)| *to = *from);
        self.unreadable != Some(file)
    }

    fn tell(&self, event: &Event) {
        self.events.lock().unwrap().push(json!(event));
    }
}

impl Browser {
    fn give<'a>(mut self, files: impl IntoIterator<Item = (&'a str, Vec<u8>)>) -> Self {
        let drop = self.given.len() as u32;
        for (name, content) in files {
            self.given.push(Given { name: name.into(), size: content.len() as u64, drop });
            self.contents.push(content);
        }
        self
    }

    fn of(files: [Vec<u8>; 4]) -> Self {
        Self::default().give(NAMES.into_iter().zip(files))
    }

    fn answer(&self) -> Value {
        json!(judge(&Request { files: self.given.clone(), options: Options::default() }, self))
    }

    fn assert_fails(&self, words: &str) {
        let outcome = &self.answer()["outcome"];
        assert_eq!(outcome["state"], "failed", "{outcome}");
        assert!(outcome["reason"].as_str().unwrap().contains(words), "{outcome}");
    }

    fn most_read(&self, file: usize) -> usize {
        self.reads.lock().unwrap().iter().filter(|read| read.0 == file).map(|read| read.1).max().unwrap()
    }
}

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
        let expected = verify_bytes(key, signature, model, proof, &VerifyOptions::default(), SILENT);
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
    let browser =
        Browser::default().give([("owner.pub", key), ("proof.bin", job), ("signature.bin", damaged)]);
    let answer = browser.answer();
    assert_eq!(answer["unused"].as_array().unwrap().len(), 3);
    assert_eq!([0, 1, 2].map(|file| browser.most_read(file)), [Kind::HEADER_BYTES; 3]);
}

#[test]
fn a_long_proof_is_read_only_to_its_limit_and_a_huge_one_not_at_all() {
    let mut browser = Browser::of(set("1/zk"));
    browser.given[3].size = 1 << 30;
    assert_eq!(browser.answer()["outcome"]["is_accepted"], false);
    assert_eq!(browser.most_read(3) as u64, veridl_messages::input::SMALL + 1);

    let mut browser = Browser::of(set("1/zk"));
    browser.given[3].size = 1 << 33;
    assert_eq!(browser.answer()["outcome"]["state"], "failed");
    assert_eq!(browser.most_read(3), Kind::HEADER_BYTES);
}

#[test]
fn a_true_model_does_not_cover_for_a_false_one_that_comes_with_it() {
    let model = stored("1/zk/model.safetensors");
    // Python reads a header that starts with spaces.
    let length = u64::from_le_bytes(*model.first_chunk().unwrap()) + 64;
    let padded = [&length.to_le_bytes()[..], &[b' '; 64], &model[8..]].concat();
    for rival in [("weights", padded), ("model.safetensors", b"PK\x03\x04".to_vec())] {
        let files = ["a", "b", "trail.bin", "d"].into_iter().zip(set("1/zk")).chain([rival]);
        Browser::default().give(files).assert_fails("more than one model");
    }
}

#[test]
fn the_servers_files_do_not_displace_the_owners() {
    for (file, role) in [(0, "public key"), (1, "signature")] {
        let first = |folder| Browser::default().give([("mine", set(folder)[file].clone())]);
        let bundle = || NAMES.into_iter().zip(set("2/training"));
        assert_eq!(first("2/training").give(bundle()).answer()["outcome"]["is_accepted"], true);

        let browser = first("1/zk").give(bundle());
        browser.assert_fails(&format!("more than one {role}"));
        browser.give(bundle()).assert_fails(&format!("more than one {role}"));
    }
}

#[test]
fn a_private_model_is_not_accepted_in_place_of_a_file_that_was_given_for_it() {
    let without_model = || NAMES.into_iter().zip(set("2/private")).filter(|file| file.0 != NAMES[2]);
    let browser = || Browser::default().give(without_model());
    assert_eq!(browser().answer()["outcome"]["is_accepted"], true);

    browser().give([("model.safetensors", stored("1/zk/job.bin"))]).assert_fails("it is a job");

    let mut wrong = browser().give([("w", stored("2/training/model.safetensors"))]).give(without_model());
    assert_eq!(wrong.answer()["outcome"]["is_accepted"], false);
    wrong.unreadable = Some(3);
    wrong.assert_fails("w: it cannot be read");
}

#[test]
fn a_signature_that_comes_alone_keeps_the_servers_files() {
    let mut files = set("1/zk");
    let signature = std::mem::replace(&mut files[1], stored("1/zk/tanh/signature.bin"));
    let browser = Browser::of(files);
    assert_eq!(browser.answer()["outcome"]["is_accepted"], false);
    assert_eq!(browser.give([("again.bin", signature)]).answer()["outcome"]["is_accepted"], true);
}

#[test]
fn each_stage_of_a_zk_proof_rises_from_nothing_to_its_total() {
    let browser = Browser::of(set("2/private/shards"));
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
