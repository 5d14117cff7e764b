//! Files that earlier releases wrote still serve every command. `tests/formats` is never rewritten.

use serde_json::Value;
use veridl::Scheme;

use crate::desk::{Desk, VERIFY};

const FRAMED: [&str; 6] = ["owner.key", "owner.pub", "job.bin", "signature.bin", "proof.bin", "trail.bin"];
const TRAINED: [&str; 2] = ["model.safetensors", "trail.bin"];

/// Checks that a whole set opens, verifies, audits, predicts, trains to the same bytes and certifies. Gives its verdict.
fn serves_every_command(desk: &Desk, version: u16) -> Value {
    let stored = desk.verdict("", None);
    let is_kept = |file: &&str| *file != "trail.bin" || stored["claim"] == "convergence";
    for file in FRAMED.into_iter().filter(is_kept) {
        let version = if ["job.bin", "signature.bin", "proof.bin"].contains(&file) { version } else { 1 };
        assert_eq!(desk.ok(&format!("owner inspect {file} --json")).json()["format_version"], version);
    }
    desk.ok("owner audit");
    let predicted = desk.ok("owner predict synthetic.csv --probabilities");
    assert_eq!(predicted.out, desk.text("predictions.csv"));
    desk.ok("owner export");

    let trained = || Vec::from_iter(TRAINED.into_iter().filter(is_kept).map(|file| desk.read(file)));
    let before = trained();
    desk.ok("server certify --force");
    assert_eq!(desk.verdict("", None), stored);
    desk.ok("server train --certify --force");
    assert!(trained() == before && desk.verdict("", None) == stored);
    stored
}

#[test]
fn version_1_still_opens_verifies_audits_predicts_trains_and_certifies() {
    for &scheme in Scheme::ALL {
        let desk = Desk::stored(1, scheme);
        let stored = serves_every_command(&desk, 1);

        desk.ok(&format!("owner setup synthetic.csv --scheme {scheme} --force"));
        let new = desk.ok("owner inspect signature.bin --json").json();
        assert_eq!(new["key_id"], stored["key_id"]);
        assert_eq!(new["format_version"], 3);
    }
}

#[test]
fn version_2_still_opens_verifies_audits_predicts_trains_and_certifies() {
    let [convergence, training, private] =
        ["convergence", "training", "private"].map(|set| serves_every_command(&Desk::stored(2, set), 2));
    assert_eq!([&convergence["claim"], &training["claim"]], ["convergence", "training"]);
    assert_eq!([&training["test"]["correct"], &training["test"]["rows"]], [6, 8]);
    assert_eq!(private["test"]["metric"], "r2");
    assert_eq!(format!("{:.4}", private["test"]["score"].as_f64().unwrap()), "0.4569");

    let desk = Desk::stored(2, "private");
    desk.remove(&["model.safetensors"]);
    let alone = desk.verdict("", None);
    assert!(alone["model_sha256"].is_null() && alone["model_commitment"].is_string(), "{alone}");
    assert_eq!(alone["model_commitment"], private["model_commitment"]);
}

#[test]
fn a_file_of_a_newer_version_is_refused_by_name() {
    let desk = Desk::stored(1, Scheme::Zk);
    let readers = ["owner setup synthetic.csv --force", "verifier verify", "server train --force"];
    let readers = readers.into_iter().chain([VERIFY, VERIFY, "owner audit"]);
    for (name, reader) in FRAMED.into_iter().zip(readers) {
        let mut file = desk.read(name);
        file[12] = 9;
        desk.write(name, &file);
        desk.refuses(reader, 2, &[name, "version 9", "newer"]);
        desk.refuses(&format!("verifier inspect {name}"), 2, &[name, "version 9", "newer"]);
        file[12] = 1;
        desk.write(name, file);
    }
    desk.write("schema.json", desk.text("schema.json").replacen("\"version\": 1", "\"version\": 9", 1));
    desk.refuses("owner predict synthetic.csv", 2, &["schema.json", "version 9"]);
}

#[test]
fn the_proofs_of_the_other_circuits_still_verify() {
    let first = ["zk/sigmoid", "zk/tanh"].map(|set| (1, set));
    let second = [
        "convergence/sigmoid",
        "convergence/tanh",
        "training/sigmoid",
        "training/linear",
        "training/committed",
        "private/shards",
    ];
    for (version, set) in first.into_iter().chain(second.map(|set| (2, set))) {
        Desk::stored(version, set).verdict("", None);
    }
}
