//! Files that earlier releases wrote still serve every command. `tests/formats` is never rewritten.

use veridl::Scheme;

use crate::desk::Desk;

const FRAMED: [&str; 6] = ["owner.key", "owner.pub", "job.bin", "signature.bin", "proof.bin", "trail.bin"];

#[test]
fn version_1_still_opens_verifies_audits_predicts_trains_and_certifies() {
    for &scheme in Scheme::ALL {
        let desk = Desk::stored(1, scheme);
        for file in FRAMED {
            assert_eq!(desk.ok(&format!("owner inspect {file} --json")).json()["format_version"], 1);
        }
        let stored = desk.verdict("", None);
        desk.ok("owner audit --all");
        assert_eq!(desk.ok("owner predict synthetic.csv --probabilities").out, desk.text("predictions.csv"));
        desk.ok("owner export");

        let trained = || ["model.safetensors", "trail.bin"].map(|file| desk.read(file));
        let before = trained();
        desk.ok("server certify --force");
        assert_eq!(desk.verdict("", None), stored);
        desk.ok("server train --certify --force");
        assert!(trained() == before && desk.verdict("", None) == stored);

        desk.ok(&format!("owner setup synthetic.csv --scheme {scheme} --force"));
        let new = desk.ok("owner inspect signature.bin --json").json();
        assert_eq!(new["key_id"], stored["key_id"]);
        assert_eq!(new["format_version"], if scheme == Scheme::Zk { 2 } else { 1 });
    }
}

#[test]
fn a_file_of_a_newer_version_is_refused_by_name() {
    let desk = Desk::stored(1, Scheme::Zk);
    let readers = ["owner setup synthetic.csv --force", "verifier verify", "server train --force"];
    let readers = readers.into_iter().chain(["verifier verify", "verifier verify", "owner audit"]);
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
fn version_1_proofs_of_the_other_circuits_still_verify() {
    for set in ["zk/sigmoid", "zk/tanh"] {
        Desk::stored(1, set).verdict("", None);
    }
}
