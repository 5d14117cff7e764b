//! Each reason for a rejection, and their order.

use veridl::Scheme;

use crate::desk::{Desk, SETUP, VERIFY};

const GRID_STEP: f64 = 1.0 / (1 << 24) as f64;

#[test]
fn every_scheme_rejects_for_the_right_reason() {
    for scheme in Scheme::ALL {
        let (desk, other) = (Desk::new(), Desk::new());
        let setup = format!("owner setup data.csv --hidden 5 --seed 1 --prove convergence --scheme {scheme}");
        desk.ok(&setup);
        desk.ok("server train --certify");
        desk.verdict("", None);

        desk.write("other.pub", other.read("owner.pub"));
        desk.verdict("--public-key other.pub", Some("signature"));

        desk.edit_model("changed", |index, weight| if index == 5 { weight + GRID_STEP } else { weight });
        desk.verdict("--model changed", Some("model"));

        // The same rows and seed, so the same model: only the job differs.
        desk.ok(&format!("{setup} --job job2 --signature signature2 --schema schema2"));
        desk.ok("server certify job2 --proof proof2");
        let second = desk.ok("owner inspect job2 --json").json()["job_id"].take();
        desk.verdict(
            &format!("proof2 --signature signature2 --expect-job {}", second.as_str().unwrap()),
            None,
        );
        desk.verdict("proof2", Some("proof"));

        let mut proof = desk.read("proof.bin");
        let middle = proof.len() / 2;
        proof[middle] ^= 1;
        desk.write("flipped", proof);
        desk.verdict("flipped", Some("proof"));

        desk.edit_model("zero", |_, _| 0.0);
        desk.refuses("server certify --model zero --proof zero.bin", 1, &["zero", "max loss"]);
        desk.ok("server certify --model zero --proof zero.bin --anyway").remarks(&["warning"]);
        desk.verdict("zero.bin --model zero", Some("loss-too-high"));
    }
}

#[test]
fn a_model_that_still_moves_has_not_converged() {
    let desk = Desk::new();
    desk.ok("owner setup data.csv --seed 1 --max-epochs 1 --max-loss 9 --threshold 1e-9 --scheme pairing");
    desk.run("server train").exits(1);
    desk.ok("server certify --anyway");
    desk.verdict("", Some("not-converged"));
    desk.verdict("--max-loss 1e-9", Some("loss-too-high"));
    desk.run(VERIFY).exits(1).says(&["REJECTED", "not-converged", "threshold"]);
}

#[test]
fn the_verifier_can_pin_the_job_and_tighten_the_loss_but_not_loosen_it() {
    let desk = Desk::certified();
    let accepted = desk.verdict("", None);
    let (job, e1) = (accepted["job_id"].as_str().unwrap(), accepted["e1"].as_f64().unwrap());
    desk.verdict(&format!("--expect-job {job}"), None);
    desk.verdict(&format!("--expect-job {}", "0".repeat(job.len())), Some("signature"));
    desk.refuses(&format!("verifier verify --expect-job {}", &job[..4]), 2, &["--expect-job"]);

    assert_eq!(desk.verdict(&format!("--max-loss {}", e1 * 1.01), None)["max_loss"], e1 * 1.01);
    desk.verdict(&format!("--max-loss {}", e1 * 0.99), Some("loss-too-high"));
    assert_eq!(desk.verdict("--max-loss 100", None)["max_loss"], accepted["max_loss"]);
    for bound in ["NaN", "-1", "inf"] {
        desk.refuses(&format!("verifier verify --max-loss={bound}"), 2, &["--max-loss"]);
    }
}

#[test]
fn the_first_reason_that_applies_is_given() {
    let desk = Desk::certified();
    desk.write("junk", "junk");
    desk.write("other.pub", Desk::new().read("owner.pub"));
    desk.verdict("junk --model junk --public-key other.pub --max-loss 0", Some("signature"));
    desk.verdict("junk --model junk --require training --max-loss 0", Some("claim"));
    desk.verdict("junk --model junk --max-loss 0", Some("model"));
    desk.verdict("junk --max-loss 0", Some("proof"));
    desk.verdict("--max-loss 0", Some("loss-too-high"));
}

#[test]
fn whatever_the_server_sends_gets_a_whole_verdict() {
    let desk = Desk::certified();
    let fields =
        |verdict: serde_json::Value| verdict.as_object().unwrap().keys().cloned().collect::<Vec<_>>();
    let expected = fields(desk.verdict("", None));
    for (file, flag, reason) in [("proof.bin", "--proof", "proof"), ("model.safetensors", "--model", "model")]
    {
        let whole = desk.read(file);
        for bad in
            [&[], &whole[..5], &whole[..20], &whole[..whole.len() - 1], &[&whole[..], b"\0"].concat()[..]]
        {
            desk.write("bad", bad);
            assert_eq!(fields(desk.verdict(&format!("{flag} bad"), Some(reason))), expected);
        }
        desk.verdict(&format!("{flag} /dev/zero"), Some(reason));
    }
    desk.edit_model("off-grid", |_, weight| weight + GRID_STEP / 4.0);
    desk.verdict("--model off-grid", Some("model"));
    let other = Desk::new();
    other.ok(&SETUP.replace("--hidden 6", "--hidden 7 --seed 1"));
    other.ok("server train");
    desk.write("wider", other.read("model.safetensors"));
    desk.verdict("--model wider", Some("model"));
}
