//! A command run again keeps what a kill left of the same job, and never mixes two jobs.

use crate::desk::{Desk, SETUP, SETUP_TRAINING};
use crate::synthetic;

/// Checks that `line` writes the removed files again, byte for byte, and touches no other.
#[track_caller]
fn restores(desk: &Desk, line: &str, removed: &[&str]) {
    let before = desk.files();
    desk.remove(removed);
    desk.ok(line).says(&["Kept"]).says(removed);
    assert!(before == desk.files(), "{removed:?}");
}

#[test]
fn genkey_finishes_a_pair_and_never_replaces_a_key() {
    let desk = Desk::new();
    desk.refuses("owner genkey", 2, &["owner.key", "--force"]);
    restores(&desk, "owner genkey", &["owner.pub"]);
    let old = desk.read("owner.key");
    desk.remove(&["owner.key"]);
    desk.refuses("owner genkey", 2, &["owner.pub", "--force"]);
    desk.ok("owner genkey --force");
    assert_ne!(desk.read("owner.key"), old);
}

#[test]
fn setup_finishes_its_job_with_the_seed_that_it_drew() {
    let desk = Desk::new();
    let setup = format!("{SETUP} --holdout 0.2");
    desk.ok(&setup);
    desk.refuses(&setup, 2, &["job.bin", "--force"]);
    restores(&desk, &setup, &["signature.bin", "schema.json", "holdout.csv"]);
    restores(&desk, &setup, &["schema.json", "holdout.csv"]);
    restores(&desk, &setup, &["holdout.csv"]);
    restores(&desk, &setup, &["signature.bin"]);

    let old = desk.read("signature.bin");
    desk.ok(&format!("{setup} --force"));
    assert_ne!(desk.read("signature.bin"), old);
}

#[test]
fn setup_finishes_a_job_of_every_scheme() {
    for scheme in veridl::Scheme::ALL {
        let desk = Desk::new();
        let setup = format!("owner setup data.csv --scheme {scheme}");
        desk.ok(&setup);
        restores(&desk, &setup, &["signature.bin", "schema.json"]);
    }
}

#[test]
fn setup_does_not_finish_another_job() {
    let (desk, other) = (Desk::signed(), Desk::signed());
    desk.remove(&["signature.bin"]);
    desk.write("other.key", other.read("owner.key"));
    desk.write("other.csv", synthetic::flowers(60, 2));
    for change in ["--seed 2", "--activation tanh", "--scale minmax", "--key other.key"] {
        desk.refuses(&format!("{SETUP} {change}"), 2, &["job.bin", "--force"]);
    }
    desk.refuses(&SETUP.replace("data.csv", "other.csv"), 2, &["job.bin", "--force"]);

    other.send(&["schema.json"], &desk);
    desk.refuses(SETUP, 2, &["schema.json", "--force"]);
    desk.remove(&["schema.json"]);
    other.send(&["signature.bin"], &desk);
    desk.refuses(SETUP, 2, &["signature.bin", "--force"]);
    desk.remove(&["job.bin"]);
    desk.refuses(SETUP, 2, &["signature.bin", "its job is not here"]);
}

#[test]
fn setup_tells_rows_apart_when_the_terms_are_the_same() {
    let desk = Desk::new();
    let setup = "owner setup data.csv --scale none --max-loss 0.3 --scheme pairing";
    let table = synthetic::numbers(30, 3, 2, 1);
    desk.write("data.csv", &table);
    desk.ok(setup);
    let flipped = table.replacen(",0\n", ",x\n", 1).replacen(",1\n", ",0\n", 1).replacen(",x\n", ",1\n", 1);
    desk.write("data.csv", flipped);
    desk.remove(&["signature.bin"]);
    desk.refuses(setup, 2, &["job.bin", "--force"]);
}

#[test]
fn train_finishes_its_job() {
    let desk = Desk::signed();
    let train = "server train --certify --plot loss.svg";
    desk.ok(train);
    desk.refuses(train, 2, &["model.safetensors", "--force"]);
    desk.refuses("server train", 2, &["model.safetensors", "--force"]);
    restores(&desk, train, &["loss.svg"]);
    restores(&desk, train, &["model.safetensors"]);
    restores(&desk, train, &["trail.bin"]);
    desk.remove(&["proof.bin"]);
    let resumed = desk.ok(train).says(&["Kept model.safetensors", "Wrote proof.bin"]);
    assert!(!resumed.out.contains("Trained"));
    desk.verdict("", None);
}

#[test]
fn train_does_not_take_another_jobs_files_for_its_own() {
    let desk = Desk::signed();
    for (seed, table) in [(2, 1), (1, 2)] {
        let other = Desk::new();
        other.write("data.csv", synthetic::flowers(60, table));
        other.ok(&format!("{SETUP} --seed {seed}"));
        other.ok("server train --certify --plot loss.svg");
        for file in ["model.safetensors", "proof.bin", "loss.svg", "trail.bin"] {
            other.send(&[file], &desk);
            desk.refuses("server train --certify --plot loss.svg", 2, &[file, "--force"]);
            desk.remove(&[file]);
        }
    }
    desk.ok("server train");
    desk.edit_model("model.safetensors", |_, _| 0.0);
    desk.refuses("server train --certify", 2, &["model.safetensors", "certify"]);
    desk.ok("server train --certify --force");
    desk.verdict("", None);
}

/// A desk with two sets of first weights, `a` and `b`.
fn with_first_weights() -> Desk {
    let desk = Desk::signed();
    desk.ok("server train");
    desk.edit_model("a", |_, weight| weight);
    desk.edit_model("b", |index, weight| if index == 0 { weight + 0.5 } else { weight });
    desk.remove(&["job.bin", "signature.bin", "schema.json", "model.safetensors", "trail.bin"]);
    desk
}

#[test]
fn setup_finishes_a_proved_training_and_no_other() {
    let desk = with_first_weights();
    for init in ["", "--init a"] {
        let setup = format!("{SETUP_TRAINING} {init}");
        desk.ok(&format!("{setup} --force"));
        restores(&desk, &setup, &["signature.bin", "schema.json"]);
        desk.remove(&["signature.bin"]);
        for other in [
            format!("{setup} --momentum 0.25"),
            format!("{SETUP_TRAINING} --init b"),
            setup.replace("--epochs 6", "--epochs 7"),
            setup.replace("--epochs 6", "--prove convergence --max-epochs 6 --threshold 1"),
        ] {
            desk.refuses(&other, 2, &["job.bin", "--force"]);
        }
    }
}

#[test]
fn train_finishes_a_proved_training() {
    let desk = Desk::new();
    desk.ok(&format!("{SETUP_TRAINING} --seed 1"));
    let train = "server train --certify --plot loss.svg";
    desk.ok(train);
    desk.refuses(train, 2, &["model.safetensors, loss.svg and proof.bin", "--force"]);
    desk.refuses("server train", 2, &["model.safetensors already exists", "--force"]);
    restores(&desk, train, &["loss.svg"]);
    restores(&desk, train, &["model.safetensors"]);
    desk.remove(&["proof.bin"]);
    desk.ok(train).says(&["Kept model.safetensors", "Wrote proof.bin"]);
    desk.verdict("", None);
}

#[test]
fn train_does_not_take_another_trainings_model_for_its_own() {
    let desk = with_first_weights();
    let setup = format!("{SETUP_TRAINING} --seed 1 --force --init a");
    desk.ok(&format!("{setup} --job ours.bin"));
    for other in [
        format!("{setup} --momentum 0.25"),
        setup.replace("--init a", "--init b"),
        setup.replace("--init a", ""),
        setup.replace("--epochs 6", "--prove convergence --max-epochs 6 --threshold 1"),
    ] {
        desk.ok(&other);
        desk.ok("server train --force");
        desk.refuses("server train ours.bin --certify", 2, &["model.safetensors", "--force"]);
    }
}

#[test]
fn a_killed_runs_temporary_file_is_removed() {
    let desk = Desk::signed();
    desk.write(".veridl-abc123.tmp", "half of a job");
    desk.ok("server train");
    assert!(!desk.path(".veridl-abc123.tmp").exists());
}
