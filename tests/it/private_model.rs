//! A model that the verifier does not get.

use serde_json::json;

use crate::desk::{Desk, SETUP_TRAINING};

fn certified() -> Desk {
    let desk = Desk::new();
    desk.ok(&format!("{SETUP_TRAINING} --seed 1 --test-share 0.2 --private-model")).says(&["private"]);
    desk.ok("server train --certify")
        .says(&["model.safetensors to the owner alone, and proof.bin to the verifier"]);
    desk
}

#[test]
fn a_verifier_needs_no_model_and_checks_one_that_it_has() {
    let (server, verifier) = (certified(), Desk::empty());
    server.send(&["owner.pub", "signature.bin", "proof.bin"], &verifier);
    let alone = verifier.verdict("--require training --min-score 0.1", None);
    let commitment = alone["model_commitment"].as_str().unwrap();
    assert!(alone["model_sha256"].is_null() && commitment.len() == 64 && alone["test"]["rows"] == 12);
    verifier.ok("verifier verify").says(&["the private model", commitment, "No model file was checked"]);
    verifier.refuses("verifier verify --model model.safetensors", 2, &["no such file"]);
    verifier.write("other.pub", Desk::new().read("owner.pub"));
    verifier.verdict("--public-key other.pub", Some("signature"));

    let opened = server.verdict("", None);
    assert_eq!(
        json!([opened["model_commitment"], opened["test"]["score"]]),
        json!([commitment, alone["test"]["score"]])
    );
    server.ok("verifier verify").says(&[commitment, opened["model_sha256"].as_str().unwrap()]);

    let model = veridl::Model::from_safetensors(
        &server.job().terms().recipe.architecture,
        &server.read("model.safetensors"),
    );
    server.write("unsalted", model.unwrap().to_safetensors());
    server.edit_model("changed", |index, weight| if index == 7 { weight + 0.5_f64.powi(24) } else { weight });
    server.write("empty", "");
    for file in ["changed", "unsalted", "empty"] {
        assert!(server.verdict(&format!("--model {file}"), Some("model"))["test"].is_null());
        verifier.write("model.safetensors", server.read(file));
        verifier.run("verifier verify").exits(1).says(&["reason: model", "to check the proof alone"]);
    }
    server.refuses("server certify --model unsalted --force", 1, &["metadata", "veridl-server train"]);
}

#[test]
fn a_public_model_is_still_needed() {
    let desk = Desk::stored(1, "zk");
    desk.remove(&["model.safetensors"]);
    desk.refuses("verifier verify", 2, &["model.safetensors", "no such file"]);
}

#[test]
fn the_owner_uses_it_as_any_other() {
    let desk = certified();
    for line in
        ["predict data.csv", "predict data.csv --verified", "export", "export --verified --force", "audit"]
    {
        desk.ok(&format!("owner {line}")).warns_of_nothing();
    }
    for file in ["model.safetensors", "model.onnx"] {
        assert_eq!(desk.mode(file), 0o600, "{file}");
    }
    let verdict = desk.verdict("", None);
    let [proof, model, terms] = ["proof.bin", "model.safetensors", "signature.bin"]
        .map(|file| desk.ok(&format!("owner inspect {file} --json")).json());
    assert_eq!([&proof["model_commitment"], &model["model_commitment"]], [&verdict["model_commitment"]; 2]);
    assert_eq!(
        json!([proof["model_sha256"], model["model_sha256"], terms["private_model"]]),
        json!([null, verdict["model_sha256"], true])
    );

    // A second run knows its own proof, and makes the model for it again.
    let before = desk.files();
    desk.remove(&["model.safetensors"]);
    desk.ok("server train --certify");
    assert!(desk.files() == before);

    // The same weights, under another job's salt.
    let other = certified();
    assert_eq!(other.layers(), desk.layers());
    desk.write("model.safetensors", other.read("model.safetensors"));
    desk.ok("owner predict data.csv --unverified").warns(&["another model"]);
    desk.refuses(
        "owner predict data.csv",
        1,
        &["reason: model", verdict["model_commitment"].as_str().unwrap()],
    );
    desk.run("owner audit").exits(1);
    desk.refuses("server train --certify --plot loss.svg", 2, &["model.safetensors", "is not the model"]);
}
