//! The trail, and the owner's audit of it. `veridl_prove` tests each way of cheating.

use std::fs;

use sha2::{Digest, Sha256};

use crate::desk::Desk;

/// Changes one recorded weight and mends the hashes, as a cheat would.
fn forge(desk: &Desk, name: &str, epoch: usize) {
    let mut file = desk.read("trail.bin");
    let length = 32 + 4 * u64::from_le_bytes(*file[30..].first_chunk().unwrap()) as usize;
    file[70 + epoch * (length + 32) + 33] ^= 0x40;
    let mut link = Sha256::digest(&file[..70]);
    for record in file[70..].chunks_exact_mut(length + 32) {
        link = Sha256::digest([link, Sha256::digest(&record[..length])].concat());
        record[length..].copy_from_slice(&link);
    }
    *file.last_chunk_mut().unwrap() = Sha256::digest([&link[..], b"end"].concat()).into();
    desk.write(name, file);
}

#[test]
fn an_honest_server_passes_and_the_owner_is_told_what_that_shows() {
    let desk = Desk::certified();
    assert_eq!(desk.mode("trail.bin"), 0o600);
    for flags in ["", "--all"] {
        desk.ok(&format!("owner audit {flags}")).says(&["PASSED", "all 60 epochs"]);
    }
    for flags in ["--confidence 0.95", "--faked 0.1"] {
        desk.ok(&format!("owner audit {flags}")).says(&[
            "PASSED",
            "31 of 60 epochs",
            "10%",
            "95.2%",
            "50%",
            "Next",
        ]);
    }
    desk.ok("owner audit --samples 0").says(&["2 of 60", "probability 0%"]);
    assert_eq!(desk.ok("owner audit --confidence 0.99 --faked 0.5 --json").json()["sampled"], 7);
    desk.ok("owner audit --against trail.bin").says(&["agrees", "independent"]);
    for flags in ["--all --samples 3", "--samples 3 --confidence 0.5", "--confidence 1", "--faked 0"] {
        desk.run(&format!("owner audit {flags}")).exits(2);
    }
    let [trail, proof] =
        ["trail.bin", "proof.bin"].map(|file| desk.ok(&format!("owner inspect {file} --json")).json());
    assert!(
        trail["epochs"] == 60
            && trail["trail_hash"].is_string()
            && trail["trail_hash"] == proof["trail_hash"]
    );
}

#[test]
fn a_faked_epoch_is_named_in_whichever_trail_has_it() {
    let desk = Desk::certified();
    forge(&desk, "faked.bin", 7);
    desk.ok("owner audit --against faked.bin").says(&["PASSED", "faked.bin is wrong at epoch 7"]);
    desk.run("owner audit --trail faked.bin").exits(1).says(&["FAILED", "faked.bin", "proof binds"]);

    desk.ok("server certify --trail faked.bin --force");
    desk.verdict("", None);
    desk.run("owner audit --trail faked.bin").exits(1).says(&["faked.bin is wrong", "epoch 7"]);
    let audit =
        desk.run("owner audit --trail faked.bin --samples 0 --against trail.bin --json").exits(1).json();
    assert!(
        audit["audit"] == "failed" && audit["epoch"] == 7 && audit["other_wrong_at"].is_null(),
        "{audit}"
    );
}

#[test]
fn certify_binds_only_a_trail_that_ends_in_its_model() {
    let desk = Desk::certified();
    let trail = desk.read("trail.bin");
    desk.edit_model("other", |index, weight| if index == 0 { weight + 2f64.powi(-20) } else { weight });
    desk.ok("server certify --model other --proof other.bin").remarks(&["another model", "audit"]);
    desk.run("owner audit --model other --proof other.bin").exits(1).says(&["without a trail"]);

    desk.remove(&["trail.bin"]);
    desk.refuses("owner audit", 2, &["trail.bin", "no such file"]);
    desk.refuses("server certify --force --trail trail.bin", 2, &["trail.bin", "no such file"]);
    desk.refuses("server certify --force --trail signature.bin", 2, &["signature, not a trail"]);
    desk.write("cut.bin", &trail[..1000]);
    desk.refuses("server certify --force --trail cut.bin", 1, &["cut.bin", "epoch"]);
    desk.run("owner audit --trail cut.bin").exits(1).says(&["cut.bin is wrong", "epoch"]);
    desk.refuses("owner audit --trail job.bin", 2, &["job, not a trail"]);

    desk.ok("server certify --force").remarks(&["no trail.bin"]);
    desk.verdict("", None);
    desk.run("owner audit").exits(1).says(&["without a trail"]);
    desk.refuses("server train --certify", 2, &["proof.bin", "binds no trail"]);
}

#[test]
fn an_honest_run_that_misses_the_terms_passes_with_a_warning() {
    let desk = Desk::new();
    desk.ok("owner setup data.csv --max-epochs 2 --max-loss 1e-9 --scheme pairing");
    desk.run("server train").exits(1);
    desk.ok("server certify --anyway");
    desk.ok("owner audit").remarks(&["warning", "max loss"]);
}

#[test]
fn train_goes_on_from_its_own_partial_trail_and_no_other() {
    let (desk, other) = (Desk::certified(), Desk::certified());
    let (before, trail) = (desk.files(), desk.read("trail.bin"));
    desk.remove(&["trail.bin", "model.safetensors"]);
    for foreign in [other.read("trail.bin"), b"my notes".to_vec()] {
        desk.write("trail.bin.partial", foreign);
        desk.refuses("server train", 2, &["trail.bin.partial", "--force"]);
    }
    desk.write("trail.bin.partial", &trail[..trail.len() / 2]);
    assert_eq!(desk.ok("server inspect trail.bin.partial --json").json()["finished"], false);
    let held = fs::File::open(desk.path("trail.bin.partial")).unwrap();
    held.lock().unwrap();
    desk.refuses("server train", 2, &["trail.bin.partial", "another run"]);
    held.unlock().unwrap();
    desk.ok("server train --certify").remarks(&["going on from epoch 29"]);
    assert!(desk.files() == before);

    desk.write("trail.bin.partial", &trail[..trail.len() / 2]);
    assert!(!desk.ok("server train --force").err.contains("going on") && desk.files() == before);
}

#[test]
fn a_job_without_losses_is_audited_by_training_again() {
    let desk = Desk::new();
    desk.write("data.csv", crate::synthetic::numbers(40, 36, 3, 5));
    for network in ["--image 1x6x6 --layers conv2:3:p1,pool", "--hidden 4 --skip-losses"] {
        desk.ok(&format!("owner setup data.csv {network} --epochs 2 --test-share 0.2 --seed 1 --force"));
        desk.ok("server train --certify --force");
        desk.ok("owner audit").says(&["PASSED", "all 2 epochs"]);
        desk.edit_model("model.safetensors", |index, value| if index == 0 { value + 1.0 } else { value });
        assert_eq!(desk.run("owner audit --json").exits(1).json()["reason"], "proof");
    }
}
