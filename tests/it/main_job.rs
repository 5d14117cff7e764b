//! The job from table to used model, when all goes well and when training does not.

use std::fs::File;

use veridl::Scheme;

use crate::desk::{Desk, Ran, SETUP};
use crate::synthetic;

#[test]
fn each_party_needs_only_its_own_files() {
    let (owner, server, verifier) = (Desk::new(), Desk::empty(), Desk::empty());
    let setup = owner.ok("owner setup data.csv --label species --seed 1");
    owner.send(&["job.bin"], &server);
    server.ok("server train --certify").says(&["model.safetensors", "proof.bin", "veridl-verifier verify"]);
    owner.send(&["owner.pub", "signature.bin"], &verifier);
    server.send(&["model.safetensors", "proof.bin"], &verifier);

    let verdict = verifier.verdict("proof.bin", None);
    assert_eq!(verdict["scheme"], Scheme::default().to_string());
    let threshold = owner.job().terms().recipe.threshold;
    assert_eq!((&verdict["rows"], &verdict["threshold"]), (&60.into(), &threshold.into()));
    let [job, key, model] =
        ["job_id", "key_id", "model_sha256"].map(|field| verdict[field].as_str().unwrap());
    verifier.ok("verifier verify").says(&["ACCEPTED", job, key, model]);
    setup.says(&[job, "petal_mm", "linear", "constant", "--max-loss", "veridl-server train --certify"]);
}

#[test]
fn the_model_and_its_losses_depend_on_nothing_but_table_flags_and_seed() {
    let results =
        Scheme::ALL.iter().flat_map(|scheme| [(scheme, 1), (scheme, 2)]).map(|(scheme, threads)| {
            let desk = Desk::new();
            if threads == 2 {
                desk.write("data.csv", desk.text("data.csv").replace(',', ";").replace('\n', "\r\n"));
            }
            desk.ok(&format!(
                "owner setup data.csv --hidden 5,4 --seed 9 --prove convergence --scheme {scheme} --threads {threads}"
            ));
            desk.ok(&format!("server train --certify --threads {threads}"));
            let verdict = desk.verdict(&format!("--threads {threads}"), None);
            (desk.read("model.safetensors"), verdict["e1"].clone(), verdict["e2"].clone())
        });
    let results: Vec<_> = results.collect();
    assert!(results.iter().all(|result| *result == results[0]));
}

#[test]
fn threads_do_not_change_a_model_of_many_rows() {
    let desk = Desk::new();
    desk.write("wide.csv", synthetic::numbers(3000, 40, 4, 1));
    desk.ok("owner setup wide.csv --seed 1 --max-epochs 4 --max-loss 1 --threshold 1 --scheme pairing");
    let models = [1, 2, 5].map(|threads| {
        desk.ok(&format!("server train --force --threads {threads}"));
        desk.read("model.safetensors")
    });
    assert!(models.iter().all(|model| *model == models[0]));
}

#[test]
fn every_file_can_have_another_name() {
    let desk = Desk::empty();
    desk.write("data.csv", synthetic::flowers(60, 1));
    desk.ok("owner genkey --key k --public-key p").says(&["--key k"]);
    desk.ok(&format!("{SETUP} --seed 1 --key k --job j --signature s --schema c")).says(&["train j"]);
    desk.ok("server train j --model m --trail t").says(&["certify j --model m --trail t"]);
    desk.ok("server certify --job j --model m --trail t --proof f").says(&["verify f --model m"]);
    desk.ok("owner audit --job j --model m --trail t --proof f");
    desk.verdict("f --public-key p --signature s --model m", None);
    desk.verdict("--proof f --public-key p --signature s --model m", None);
    desk.ok("owner predict data.csv --schema c --model m --proof f --public-key p --signature s --output o");
    desk.ok("owner export --schema c --model m --proof f --public-key p --job j --output x");
    assert_eq!(desk.files().len(), 11);
}

#[test]
fn secrets_are_private_and_never_shown() {
    let desk = Desk::new();
    desk.ok(&format!("{SETUP} --holdout 0.2"));
    for name in ["owner.key", "job.bin", "schema.json", "holdout.csv"] {
        assert_eq!(desk.mode(name), 0o600, "{name}");
    }
    let [secret, public] =
        ["key", "pub"].map(|end| desk.ok(&format!("owner inspect owner.{end} --json")).json());
    let facts = secret.as_object().unwrap().iter().filter(|&(field, value)| public[field] != *value);
    assert_eq!(facts.map(|(field, _)| field).collect::<Vec<_>>(), ["bytes", "kind"]);
}

#[test]
fn every_binary_inspects_every_file() {
    let desk = Desk::certified();
    let job = desk.verdict("", None)["job_id"].clone();
    for role in ["owner", "server", "verifier"] {
        for (file, kind) in [("job.bin", "job"), ("signature.bin", "signature"), ("proof.bin", "proof")] {
            let described = desk.ok(&format!("{role} inspect {file} --json")).json();
            assert_eq!((&described["kind"], &described["job_id"]), (&kind.into(), &job));
            desk.ok(&format!("{role} inspect {file}")).says(&[kind, job.as_str().unwrap()]);
        }
    }
}

#[test]
fn setup_says_what_it_chose_and_what_a_scheme_gives_away() {
    let desk = Desk::new();
    desk.ok("owner setup data.csv --scheme pairing").remarks(&[
        "species",
        "last column",
        "classif",
        "warning",
    ]);
    let seed = || desk.ok("owner inspect job.bin --json").json()["seed"].to_string();
    let first = seed();
    let hiding = desk.ok("owner setup data.csv --scheme zk --force").says(&[&seed()]);
    assert!(!hiding.err.contains("warning") && seed() != first);
    desk.ok("owner setup data.csv --scheme pairing-basic --force").remarks(&["warning", "small"]);
}

#[test]
fn a_holdout_is_kept_from_the_server_and_scored() {
    let desk = Desk::new();
    let piped = File::open(desk.path("data.csv")).unwrap();
    Ran::of(desk.command("owner setup - --holdout 0.25 --seed 1 --scheme pairing").stdin(piped)).exits(0);
    assert_eq!(desk.ok("server inspect job.bin --json").json()["rows"], 45);
    desk.ok("server train --certify");
    let predicted = desk.ok("owner predict holdout.csv --probabilities").remarks(&["ccuracy"]);
    assert_eq!(predicted.out.lines().count(), 1 + 15);
    assert!(predicted.out.starts_with("prediction,"));
    desk.ok("owner predict holdout.csv --probabilities --output out.csv").says(&["out.csv"]);
    assert_eq!(desk.text("out.csv"), predicted.out);
}

#[test]
fn init_starts_from_the_given_weights() {
    let desk = Desk::certified();
    desk.edit_model("start.safetensors", |_, weight| weight + 1e-9);
    let one_epoch =
        "owner setup data.csv --seed 1 --max-epochs 1 --threshold 1 --max-loss 0.2 --scheme pairing --force";
    desk.ok(&format!("{one_epoch} --hidden 6"));
    desk.run("server train --force").exits(1);
    desk.ok(&format!("{one_epoch} --hidden 6 --init start.safetensors"));
    desk.ok("server train --certify --force");
    desk.verdict("", None);
    desk.refuses(
        &format!("{one_epoch} --hidden 7 --init start.safetensors"),
        1,
        &["start.safetensors", "shape"],
    );
}

#[test]
fn missed_terms_keep_the_model_and_say_what_to_change() {
    for (flags, advice) in [
        ("--max-loss 1e-9", ["max loss", "--max-loss"]),
        ("--max-loss 9 --threshold 1e-12", ["threshold", "--threshold"]),
        ("--learning-rate 50 --weight-decay 0 --loss mse", ["misses", "--learning-rate"]),
    ] {
        let desk = Desk::new();
        desk.ok(&format!("owner setup data.csv --seed 1 --max-epochs 3 --scheme pairing {flags}"));
        desk.run("server train --certify --plot loss.svg").exits(1).remarks(&advice);
        assert!(desk.path("model.safetensors").exists() && !desk.path("proof.bin").exists());
        assert!(desk.text("loss.svg").contains("above the"));
        desk.refuses("server certify", 1, &["model.safetensors", "--anyway"]);
    }
}

#[test]
fn round_moves_a_model_to_the_grid() {
    let desk = Desk::certified();
    let proved = desk.verdict("", None);
    desk.remove(&["proof.bin"]);
    desk.edit_model("model.safetensors", |_, weight| weight + 1e-9);
    desk.refuses("server certify", 1, &["model.safetensors", "--round"]);
    desk.ok("server certify --round").says(&["model.safetensors", "proof.bin"]);
    assert_eq!(desk.verdict("", None)["e1"], proved["e1"]);
}

#[test]
fn export_checks_the_float_network_if_it_has_the_job() {
    let desk = Desk::certified();
    desk.ok("owner export").says(&["model.onnx", "job's rows", "graph runs in float32"]);
    desk.remove(&["job.bin"]);
    desk.refuses("owner export --force --job job.bin", 2, &["job.bin", "no such file"]);
    desk.ok("owner export --force").remarks(&["warning", "job.bin"]);
}
