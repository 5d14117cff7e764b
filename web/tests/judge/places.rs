//! Which files are checked together, over several drops.

use veridl_verify::{KeyFile, PublicKey};
use veridl_web::Origin;

use crate::browser::{Browser, NAMES, Named, SAME_OWNER, named, set, stored};

fn checked(folder: &str) -> Browser {
    let mut browser = Browser::of(set(folder));
    assert_eq!(browser.state(), "accepted");
    browser
}

fn private() -> Vec<Named> {
    named("2/private").into_iter().filter(|file| file.0 != NAMES[2]).collect()
}

fn one(folder: &str, file: usize) -> [Named; 1] {
    [named(folder).swap_remove(file)]
}

fn zip() -> Named {
    ("job.zip", b"PK\x03\x04".to_vec())
}

/// Gives the files one by one in every order. Only the last may bring another state than `on_the_way`.
fn assert_every_order(browser: &Browser, files: &[Named], on_the_way: &[&str], last: &str) {
    for index in 0..files.len() {
        let (mut browser, mut rest) = (browser.copy(), files.to_vec());
        let state = browser.then([rest.remove(index)]);
        let expected = if rest.is_empty() { &[last] } else { on_the_way };
        assert!(
            expected.contains(&state.as_str()),
            "{state} after {}, with {} to come",
            files[index].0,
            rest.len()
        );
        assert_every_order(&browser, &rest, on_the_way, last);
    }
}

#[test]
fn the_next_job_can_come_one_by_one_in_any_order() {
    // Where the key is the same, it adds nothing, so there may be a verdict before the last file.
    assert_every_order(&checked(SAME_OWNER), &private(), &["waiting", "accepted"], "accepted");
    assert_every_order(&checked("2/private"), &named(SAME_OWNER), &["waiting", "accepted"], "accepted");
    assert_every_order(&checked("1/pairing"), &private(), &["waiting"], "accepted");
    assert_every_order(&checked("1/pairing"), &named("1/pairing-basic"), &["waiting"], "accepted");
}

#[test]
fn a_model_that_came_last_gives_way_with_its_proof() {
    for folder in ["1/pairing", "2/private/shards"] {
        let [key, signature, model, proof] = named(folder).try_into().unwrap();
        let mut browser = Browser::default().give([key, signature, proof]);
        assert_eq!(browser.then([model]), "accepted");
        assert_eq!(browser.then(private()), "accepted");
    }
}

#[test]
fn a_wrong_model_is_kept_for_the_next_job() {
    let mut changed = one("1/pairing", 2);
    *changed[0].1.last_mut().unwrap() ^= 1;
    for (wrong, state) in [(changed, "rejected"), (one("1/zk", 2), "waiting")] {
        let mut browser = checked("1/pairing");
        assert_eq!(browser.then(wrong), state);
        assert_every_order(&browser, &private(), &["waiting"], "rejected");
        assert_eq!(browser.then(private()), "rejected");
        assert_eq!(browser.then(private()), "rejected");
    }
}

#[test]
fn a_private_model_is_not_lost_when_a_wrong_proof_is_put_right() {
    let mut files = set("2/private");
    (files[2], files[3]) = (stored("1/zk/model.safetensors"), stored("1/zk/proof.bin"));
    let mut browser = Browser::of(files);
    assert_eq!(browser.state(), "rejected");
    assert_eq!(browser.then(one("2/private", 3)), "rejected");
}

#[test]
fn the_right_file_mends_a_set_that_held_another_jobs() {
    for file in 0..4 {
        let mut files = set("1/pairing");
        files[file] = set("1/pairing-basic")[file].clone();
        let mut browser = Browser::of(files);
        assert_eq!(browser.state(), "rejected");
        assert_eq!(browser.then(one("1/pairing", file)), "accepted", "{}", NAMES[file]);
    }
}

#[test]
fn a_changed_key_is_named_even_if_the_first_was_overwritten() {
    let id = |folder| PublicKey::from_file(&set(folder)[0]).unwrap().id();
    let change = format!("from {} to {}", id("1/zk"), id("1/pairing"));
    let mut browser = Browser::default();
    browser.then(one("1/zk", 0));
    browser.unreadable = vec![0];
    // Neither a damaged key in between nor the same key again wipes out the change.
    assert_eq!(browser.then([("owner.pub", b"?".to_vec())]), "failed");
    for _ in 0..2 {
        assert_eq!(browser.then(named("1/pairing")), "accepted");
        assert!(browser.answer()["warning"].as_str().unwrap().contains(&change));
    }

    let mut same = Browser::default().give(one("1/pairing", 0)).give(named("1/pairing"));
    assert!(same.answer()["warning"].is_null());
}

#[test]
fn a_changed_signature_is_named_unless_the_first_was_checked() {
    let mut displaced = Browser::default().give(one("2/private", 1)).give(named(SAME_OWNER));
    assert!(displaced.answer()["warning"].as_str().unwrap().contains("The signature has changed"));
    displaced.then(private());
    assert!(displaced.answer()["warning"].is_null());
}

#[test]
fn a_true_model_does_not_cover_for_a_false_one_that_comes_with_it() {
    let model = stored("1/zk/model.safetensors");
    // Python reads a header that starts with spaces.
    let length = u64::from_le_bytes(*model.first_chunk().unwrap()) + 64;
    let padded = [&length.to_le_bytes()[..], &[b' '; 64], &model[8..]].concat();
    for rival in [("weights", padded), ("model.safetensors", zip().1)] {
        let files = ["a", "b", "trail.bin", "d"].into_iter().zip(set("1/zk")).chain([rival]);
        Browser::default().give(files).assert_fails("more than one model");
    }
}

#[test]
fn a_private_model_is_not_accepted_in_place_of_a_file_that_was_given_for_it() {
    let browser = || Browser::default().give(private());
    browser().give([("model.safetensors", stored("1/zk/job.bin"))]).assert_fails("it is a job");

    let mut closed = Browser::default().give([("w", stored("1/zk/model.safetensors"))]).give(private());
    closed.unreadable = vec![0];
    closed.assert_fails("w: it cannot be read");

    let onnx = || ("model.onnx", b"\x08\x08\x12".to_vec());
    checked("1/pairing").give([onnx()]).give(private()).assert_fails("model.onnx: it is an ONNX model");
    assert_eq!(Browser::default().then(private().into_iter().chain([onnx()])), "accepted");
}

#[test]
fn a_file_without_a_role_never_brings_back_the_earlier_verdict() {
    // The check need not have begun.
    Browser::of(set("1/pairing")).give([zip()]).assert_fails("job.zip: it is an archive");

    let mut browser = checked("1/pairing");
    assert_eq!(browser.then([zip()].into_iter().chain(one("1/pairing", 0))), "failed");
    assert_eq!(browser.then(one("1/pairing", 3)), "failed");
    assert_eq!(browser.then(one("1/pairing", 2)), "accepted");
    assert_eq!(
        browser.then([zip()]),
        "failed",
        "a new file of the same name is not the one that was let pass"
    );
}

#[test]
fn a_folder_does_not_pass_with_an_earlier_model_or_proof() {
    for lacking in [2, 3] {
        let (mut browser, mut files) = (checked("1/pairing"), named("1/pairing"));
        let file = files.remove(lacking);
        browser.add(files, Origin::InFolder);
        assert_eq!(browser.state(), "waiting");
        assert_eq!(browser.then([file]), "accepted");
        assert_eq!(browser.state(), "accepted");
    }
}
