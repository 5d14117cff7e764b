//! A job of the claim `training`, from the table to the model in use, and the servers that it stops.

use std::ops::ControlFlow;

use serde_json::{Value, json};
use veridl::{CertifyOptions, KeyFile, OwnerOptions, SILENT, SecretKey};

use crate::desk::{Desk, SETUP_TRAINING};

fn certified(flags: &str) -> Desk {
    let desk = Desk::new();
    desk.ok(&format!("{SETUP_TRAINING} --seed 1 {flags}"));
    desk.ok("server train --certify");
    desk
}

fn fields<const N: usize>(object: &Value, names: [&str; N]) -> Value {
    names.map(|name| object[name].clone()).into_iter().collect()
}

#[test]
fn the_whole_job() {
    let desk = Desk::new();
    let setup = desk.ok(&format!("{SETUP_TRAINING} --seed 1 --momentum 0.5"));
    let setup = setup.says(&["exactly 6 epochs (24 steps)", "momentum 0.5", "of memory, for a proof of"]);
    assert!(!setup.out.contains("trail") && !setup.out.contains("--prove"), "{}", setup.out);
    for file in ["job.bin", "signature.bin"] {
        let facts = desk.ok(&format!("owner inspect {file} --json")).json();
        let names = ["format_version", "claim", "epochs", "steps", "momentum", "threshold"];
        assert_eq!(fields(&facts, names), json!([3, "training", 6, 24, 0.5, 1.0]));
        assert_eq!(facts["shard_steps"], desk.job().terms().sizes.unwrap().shard_steps);
    }

    let trained =
        desk.ok("server train --plot loss.svg").says(&["6 epochs (24 steps)", "veridl-server certify"]);
    let plot = desk.text("loss.svg");
    let curves: Vec<_> = plot.lines().filter(|line| line.contains(r#"stroke-width="2""#)).collect();
    assert!(plot.contains("Mean batch loss") && curves.len() == 1);
    assert_eq!(curves[0].matches(',').count(), 7, "a point for the start and for each epoch");
    let certified = desk.ok("server certify").says(&["Proved the training of 6 epochs (24 steps)"]);
    assert!(!trained.out.contains("trail") && trained.err.is_empty() && certified.err.is_empty());
    assert!(desk.files().keys().all(|path| !path.file_name().unwrap().to_string_lossy().contains("trail")));

    for flags in ["", "--require convergence", "--require training"] {
        let verdict = desk.verdict(flags, None);
        assert_eq!(fields(&verdict, ["claim", "epochs", "steps"]), json!(["training", 6, 24]));
    }
    desk.ok("verifier verify").says(&["ACCEPTED", "claim training", "6 epochs (24 steps)", "the seed's"]);
    let proof = desk.ok("verifier inspect proof.bin --json").json();
    assert_eq!(fields(&proof, ["format_version", "trail_hash"]), json!([3, null]));
    assert_eq!(proof["bytes"], desk.job().terms().proof_bytes());

    desk.ok("owner predict data.csv --verified").warns_of_nothing();
    desk.ok("owner export --verified").warns_of_nothing();
    // Without a proof, the mark in the model places it.
    desk.remove(&["proof.bin"]);
    desk.ok("owner predict data.csv --unverified").warns_of_nothing();
}

#[test]
fn given_first_weights_and_a_holdout() {
    let first = certified("");
    let [desk, twin] = [(); 2].map(|()| {
        let desk = Desk::new();
        desk.write("start.safetensors", first.read("model.safetensors"));
        desk.ok(&format!("{SETUP_TRAINING} --seed 2 --init start.safetensors --holdout 0.2"));
        desk.ok("server train");
        desk
    });
    assert_ne!(desk.job().terms().initial_weights, twin.job().terms().initial_weights);
    assert!(desk.read("model.safetensors") == twin.read("model.safetensors"));

    desk.ok("server certify");
    assert_eq!(fields(&desk.verdict("--require training", None), ["rows", "steps"]), json!([48, 18]));
    desk.ok("verifier verify").says(&["the owner's first weights"]);
    desk.ok("owner audit");
    desk.ok("owner predict holdout.csv --verified").remarks(&["accuracy", "of 12 labelled rows"]);
}

#[test]
fn an_audit_trains_again_whatever_its_flags_say() {
    let desk = certified("");
    desk.write("trail.bin", "another job's");
    for flags in ["", "--samples 0", "--confidence 0.01", "--all", "--trail lost.bin", "--against lost.bin"] {
        let audit = desk.ok(&format!("owner audit --json {flags}")).json();
        let found = fields(&audit, ["audit", "epochs", "replayed", "sampled"]);
        assert_eq!(found, json!(["passed", 6, [1, 2, 3, 4, 5, 6], 0]), "{flags}");
    }
    desk.ok("owner audit --against trail.bin").says(&["PASSED", "all 6 epochs"]).remarks(&["--against"]);
    desk.edit_model("model.safetensors", |index, weight| if index == 0 { 0.0 } else { weight });
    assert_eq!(desk.run("owner audit --json").exits(1).json()["reason"], "proof");
}

#[test]
fn a_trail_is_neither_read_nor_written() {
    let desk = certified("");
    desk.write("trail.bin", "another job's");
    desk.ok("server train --certify --force");
    desk.ok("server train --force --trail new.bin").remarks(&["--trail is not used"]);
    desk.ok("server certify --force --trail trail.bin").remarks(&["--trail is not used"]);
    assert!(desk.text("trail.bin") == "another job's" && !desk.path("new.bin").exists());
    desk.verdict("", None);
}

/// The model of a server that stops before the last epoch.
fn stopped_early(desk: &Desk) -> Vec<u8> {
    let stop = |epoch| if epoch == 5 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let trained = veridl::train(&desk.job(), std::io::empty(), |record| stop(record.epoch)).unwrap();
    assert!(!trained.is_finished() && trained.outcome.missed.is_none());
    trained.model_file
}

#[test]
fn no_other_weights_are_certified_or_accepted() {
    let desk = certified("");
    desk.write("early.safetensors", stopped_early(&desk));
    let grid = 0.5f64.powi(24);
    desk.edit_model("nudged.safetensors", |index, weight| if index == 3 { weight + grid } else { weight });
    desk.edit_model("between.safetensors", |_, weight| weight + 0.75 * grid);
    for (model, flags) in
        [("early", ""), ("early", "--anyway"), ("nudged", "--anyway"), ("between", "--round")]
    {
        let line = format!("server certify --proof other.bin --model {model}.safetensors {flags}");
        desk.refuses(&line, 1, &[model, "not the one that the job's training gives", "veridl-server train"]);
        desk.verdict(&format!("--model {model}.safetensors"), Some("model"));
    }
    // Nor are the right weights, in another file.
    desk.write_layers(desk.layers());
    desk.refuses("server certify --force", 1, &["the very file", "veridl-server train"]);
}

#[test]
fn a_proof_of_convergence_is_not_taken_for_the_job() {
    let desk = certified("");
    let (job, model) = (desk.job(), stopped_early(&desk));
    desk.write("model.safetensors", &model);
    let key = SecretKey::from_file(&desk.read("owner.key")).unwrap();
    for (job_id, detail) in
        [(None, "is for another job"), (Some(job.terms().job_id), "where the terms call for")]
    {
        let mut options = OwnerOptions::default();
        options.terms.claim = veridl::Claim::Convergence;
        (options.terms.hidden, options.terms.job_id) = (Some(vec![6]), job_id);
        (options.terms.seed, options.terms.threshold, options.terms.max_loss) =
            (Some(1), Some(1.0), Some(1.0));
        let weaker = veridl::setup(&desk.read("data.csv")[..], &options, &key, SILENT).unwrap().job;
        desk.write("weaker.bin", weaker.signed_terms().to_file());
        desk.write(
            "proof.bin",
            veridl::certify(&weaker, &model, &CertifyOptions::default(), SILENT).unwrap().proof,
        );

        assert!(desk.verdict("", Some("proof"))["detail"].as_str().unwrap().contains(detail));
        desk.refuses("owner export --verified", 1, &["not verified"]);
        let flags = format!("--signature weaker.bin --expect-job {}", weaker.terms().job_id);
        desk.verdict(&flags, None);
        desk.verdict(&format!("{flags} --require training"), Some("claim"));
    }
}

#[test]
fn a_verifier_can_require_the_claim() {
    let desk = Desk::stored(1, veridl::Scheme::Zk);
    let verdict = desk.verdict("--require convergence", None);
    assert_eq!(fields(&verdict, ["claim", "epochs", "steps"]), json!(["convergence", null, null]));
    desk.ok("verifier verify --require convergence").says(&["claim convergence"]);
    desk.verdict("--require training", Some("claim"));
    desk.run("verifier verify --require training").exits(1).says(&["REJECTED", "--prove training"]);
    desk.refuses("verifier verify --require all", 2, &["--require"]);
}

#[test]
fn a_divergence_names_its_step_and_the_flags_to_change() {
    let desk = certified("");
    let setup =
        format!("{SETUP_TRAINING} --seed 1 --weight-decay 0 --force").replace("rate 0.1", "rate 1000");
    desk.refuses(&setup, 2, &["diverged at a learning rate of 1000", "a lower --learning-rate"]);
    desk.sign_untried(|terms| {
        (terms.hidden, terms.epochs, terms.batch_size) = (Some(vec![6]), Some(6), Some(16));
        (terms.learning_rate, terms.weight_decay, terms.max_loss) = (Some(1000.0), Some(0.0), Some(1.0));
    });
    let words = ["job.bin", " of 24 diverged", "--learning-rate than 1000", "--momentum", "--scale standard"];
    desk.refuses("server train --certify --plot loss.svg --force", 1, &words);
    desk.refuses("server certify --anyway --force", 1, &words);
}

#[test]
fn missed_terms_are_the_owners_to_change() {
    let desk = Desk::new();
    for (term, reason, flag) in [
        ("--max-loss 0", "loss-too-high", "--max-loss"),
        ("--max-loss 1 --threshold 0", "not-converged", "--threshold"),
    ] {
        desk.ok(&format!("{SETUP_TRAINING} --seed 1 --force").replace("--max-loss 1", term));
        let words = ["misses the terms", "more --epochs than 6", flag];
        let mut runs = vec![
            desk.run("server train --certify --force").exits(1).remarks(&words),
            desk.refuses("server certify --force", 1, &words).remarks(&["--anyway"]),
        ];
        desk.ok("server certify --force --anyway").warns(&["a verifier will reject"]);
        desk.verdict("", Some(reason));
        desk.ok("owner audit").warns(&["a verifier rejects"]);
        runs.push(desk.run("verifier verify").exits(1).says(&["--epochs"]));
        runs.push(desk.refuses("owner predict data.csv --verified", 1, &["--epochs"]));
        for text in runs.iter().flat_map(|ran| [&ran.out, &ran.err]) {
            assert!(!text.contains("--max-epochs") && !text.contains("further"), "{text}");
        }
    }
}
