//! What the commands guarantee when no flag asks for it.

use sha2::{Digest, Sha256};
use veridl::{KeyFile, OwnerOptions, SILENT, SecretKey};

use crate::desk::{Desk, Ran, SETUP, SETUP_TRAINING, VERIFY};
use crate::synthetic::{self, Dice};

const PLAIN: &str = "owner setup data.csv --seed 1 --hidden 8 --epochs 12";

fn certified(setup: &str) -> Desk {
    let desk = Desk::new();
    desk.ok(setup);
    desk.ok("server train --certify");
    desk
}

fn first_line(ran: &Ran) -> &str {
    ran.out.lines().next().unwrap()
}

#[test]
fn setup_signs_a_proved_training_unless_it_is_told_otherwise() {
    let desk = Desk::new();
    for (flags, claim) in [
        ("", "training"),
        ("--scheme zk", "training"),
        ("--prove convergence", "convergence"),
        ("--scheme pairing", "convergence"),
        ("--scheme pairing-basic --max-epochs 9", "convergence"),
    ] {
        let setup = desk.ok(&format!("owner setup data.csv --force --max-loss 1 {flags}"));
        assert_eq!(desk.job().terms().claim().name(), claim, "{flags}");
        assert_eq!(setup.out.contains("verify --require convergence"), claim == "convergence", "{flags}");
    }
    desk.refuses("owner setup data.csv --force --max-epochs 9", 2, &["--epochs", "--prove convergence"]);

    let (key, table) = (SecretKey::from_file(&desk.read("owner.key")).unwrap(), desk.read("data.csv"));
    let job = veridl::setup(&table[..], &OwnerOptions::default(), &key, SILENT).unwrap().job;
    assert_eq!(job.terms().claim(), veridl::Claim::Training);
}

/// The server sends what it likes, with the best proof that it can make: one of convergence, for terms of its own.
#[test]
fn a_server_that_stops_early_or_plants_a_backdoor_is_rejected() {
    let honest = certified(PLAIN);
    let early = Desk::new();
    early.ok(&PLAIN.replace("--epochs 12", "--epochs 6"));
    early.ok("server train");
    // A unit of the first layer opens only for a petal longer than any in the job, and then decides the class.
    let mut backdoor = honest.layers();
    backdoor[0].weight.row_mut(0).fill(0);
    (backdoor[0].weight[[0, 0]], backdoor[0].bias[0], backdoor[1].weight[[0, 0]]) =
        (8 << 24, -24 << 24, 8 << 24);

    for layers in [early.layers(), backdoor] {
        let (desk, cheaper) = (Desk::empty(), Desk::new());
        honest.send(
            &["owner.key", "owner.pub", "job.bin", "signature.bin", "schema.json", "data.csv", "proof.bin"],
            &desk,
        );
        desk.write_layers(layers);
        desk.refuses("server certify --force --anyway", 1, &["not the one that the job's training gives"]);
        desk.run("verifier verify").exits(1).says(&["REJECTED", "reason: model"]);
        assert_eq!(desk.refuses("owner predict data.csv", 1, &["not verified"]).out, "");

        // Had the owner signed the cheaper claim, this model would have met it.
        cheaper.ok("owner setup data.csv --seed 1 --hidden 8 --prove convergence --max-loss 1 --threshold 1");
        desk.send(&["model.safetensors"], &cheaper);
        cheaper.ok("server certify");
        cheaper.ok(VERIFY);
        cheaper.run("verifier verify").exits(1).says(&["REJECTED", "reason: claim", "--require convergence"]);
        cheaper.send(&["proof.bin"], &desk);
        desk.run("verifier verify").exits(1).says(&["REJECTED", "another job", "reason: proof"]);
    }
}

#[test]
fn the_first_line_of_a_verdict_says_what_it_is_worth() {
    let key_of = |desk: &Desk| desk.job().terms().key_id.to_string();
    let (cheaper, private) = (Desk::signed(), certified(&format!("{PLAIN} --private-model")));
    cheaper.ok("server train --certify").says(&["veridl-verifier verify --require convergence"]);
    let with_file = private.ok("verifier verify");
    private.remove(&["model.safetensors"]);
    for (desk, ran, doubts) in [
        (&private, with_file, [false, false]),
        (&private, private.ok("verifier verify"), [false, true]),
        (&private, private.run("verifier verify --max-loss 0").exits(1), [false, false]),
        (&cheaper, cheaper.ok(VERIFY), [true, false]),
    ] {
        let line = first_line(&ran);
        assert!(line.contains(&key_of(desk)), "{line}");
        assert_eq!(
            ["training is not proved", "No model file was checked"].map(|doubt| line.contains(doubt)),
            doubts,
            "{line}"
        );
    }
}

#[test]
fn another_jobs_proof_is_not_blamed_on_the_model() {
    let desk = certified(PLAIN);
    certified(&format!("{PLAIN} --private-model")).send(&["proof.bin"], &desk);
    let detail = desk.verdict("", Some("proof"))["detail"].to_string();
    assert!(detail.contains("another job") && !detail.contains("0000000000"), "{detail}");
}

#[test]
fn a_proved_training_speaks_of_its_threshold_only_if_the_owner_chose_one() {
    for (flags, is_chosen) in [("", false), ("--threshold 0.5", true)] {
        let desk = Desk::new();
        for line in [&format!("{PLAIN} {flags}"), "server train", "server certify", "verifier verify"] {
            let out = desk.ok(line).says(&["loss"]).out;
            assert_eq!(out.contains("threshold"), is_chosen, "{out}");
            assert!(is_chosen || !out.contains("E1"), "{out}");
        }
    }
}

#[test]
fn the_owners_folder_gives_no_verdict_on_another_job_or_key() {
    let (desk, other) = (certified(PLAIN), certified(PLAIN));
    let job = other.job().terms().job_id;
    // A server's whole set, unpacked over the owner's files.
    other.send(&["owner.pub", "signature.bin", "model.safetensors", "proof.bin"], &desk);
    let no_verdict = |flags: &str, words: &[&str]| {
        assert_eq!(desk.refuses(&format!("verifier verify --json {flags}"), 2, words).out, "");
    };
    no_verdict(&format!("--expect-job {job}"), &["owner.pub", "owner.key", "another pair", "--public-key"]);
    no_verdict("--public-key owner.pub", &["job.bin", "another job", "--expect-job"]);
    desk.ok(&format!("verifier verify --public-key owner.pub --expect-job {job}"));
    desk.remove(&["job.bin", "owner.key"]);
    no_verdict("", &["schema.json", "another job", "--expect-job"]);

    // A file of that name which is none of ours says nothing of the job.
    ["job.bin", "schema.json", "owner.key"].iter().for_each(|name| desk.write(name, "{}"));
    desk.ok("verifier verify").remarks(&[
        "job.bin is damaged",
        "schema.json is damaged",
        "owner.key is damaged",
    ]);
}

#[test]
fn nor_on_other_terms_under_the_same_job_id() {
    let (desk, key) = (certified(PLAIN), SecretKey::generate().unwrap());
    let mut options = OwnerOptions::default();
    (options.terms.job_id, options.terms.epochs, options.terms.max_loss) =
        (Some(desk.job().terms().job_id), Some(1), Some(9.0));
    let forged = veridl::setup(&desk.read("data.csv")[..], &options, &key, SILENT).unwrap().job;
    desk.write("signature.bin", forged.signed_terms().to_file());
    desk.verdict("", Some("signature"));
    desk.write("owner.pub", key.public_key().to_file());
    desk.remove(&["owner.key"]);
    desk.refuses("owner predict data.csv", 1, &["signature.bin", "job.bin, and other terms"]);
    for file in ["job.bin", "schema.json"] {
        desk.refuses("verifier verify", 2, &[file, "does not fit its terms"]);
        desk.remove(&[file]);
    }
}

#[test]
fn a_private_model_beside_the_proof_is_checked() {
    let desk = certified(&format!("{PLAIN} --private-model"));
    std::fs::create_dir(desk.path("sent")).unwrap();
    desk.write("sent/proof.bin", desk.read("proof.bin"));
    desk.edit_model("sent/model.safetensors", |_, weight| -weight);
    let model = desk.read("model.safetensors");
    desk.remove(&["model.safetensors"]);
    desk.verdict("sent/proof.bin", Some("model"));
    desk.write("sent/model.safetensors", model);
    desk.ok("verifier verify sent/proof.bin").says(&["ACCEPTED: sent/model.safetensors"]);
}

#[test]
fn setup_with_force_keeps_held_out_rows_from_the_server() {
    let desk = Desk::new();
    let setup = format!("{SETUP_TRAINING} --force");
    desk.ok(&format!("{setup} --holdout 0.25"));
    let (holdout, job) = (desk.read("holdout.csv"), desk.read("job.bin"));
    for gone in [&[][..], &["job.bin"]] {
        desk.remove(gone);
        desk.ok(&format!("{setup} --holdout 0.25 --momentum 0.5"))
            .remarks(&["kept the seed"])
            .warns_of_nothing();
        assert!(desk.read("holdout.csv") == holdout && desk.read("job.bin") != job);
    }
    for flags in ["", "--seed 1", "--holdout 0.25 --holdout-file other.csv"] {
        desk.refuses(&format!("{setup} {flags}"), 2, &["holdout.csv", "move the file"]);
    }
    desk.ok(&format!("{setup} --holdout 0.2")).warns(&["holdout.csv no longer holds 3 rows"]);

    desk.remove(&["job.bin", "signature.bin"]);
    desk.refuses(&format!("{setup} --holdout 0.25"), 2, &["holdout.csv", "--seed"]);
    desk.ok(&format!("{setup} --holdout 0.25 --seed 1"));
    assert_ne!(desk.read("holdout.csv"), holdout);
    desk.ok(&format!("{SETUP_TRAINING} --job j --signature s --schema c"))
        .warns(&["holdout.csv", "send them"]);
    // Whoever names the file as an input knows where its rows go.
    desk.ok(&format!("{setup} --test holdout.csv"));
}

#[test]
fn what_holds_rows_or_categories_is_for_its_owner_alone() {
    for (setup, has_rows) in [(SETUP, true), (SETUP_TRAINING, false)] {
        let desk = Desk::new();
        desk.ok(&format!("{setup} --seed 1"));
        let shared = desk.mode("signature.bin");
        for line in ["server train --certify", "server certify --force"] {
            assert_eq!(desk.ok(line).err.contains("proof.bin holds the rows"), has_rows);
            assert_eq!(desk.mode("proof.bin"), if has_rows { 0o600 } else { shared });
        }
        assert_eq!(desk.ok(VERIFY).out.contains("holds the rows"), has_rows);
        desk.ok("owner export");
        desk.ok("owner predict data.csv --output answers.csv");
        assert_eq!(["model.onnx", "answers.csv"].map(|file| desk.mode(file)), [0o600; 2]);
    }
}

#[test]
fn a_job_with_altered_rows_is_refused_before_the_long_work() {
    for setup in [SETUP, &format!("{SETUP_TRAINING} --test-share 0.2")] {
        let desk = certified(&format!("{setup} --seed 1"));
        let job = desk.read("job.bin");
        // The last input of the last row, which is a test row if there are any, and an input of a training row.
        let labels = desk.job().terms().test().map_or(60, |test| test.rows);
        for from_end in [4 * labels + 4, 1000] {
            let mut content = job[..job.len() - 32].to_vec();
            *content.iter_mut().nth_back(from_end - 1).unwrap() ^= 1;
            desk.write("job.bin", [&content[..], &Sha256::digest(&content)].concat());
            for line in ["server train --force", "server certify --force", "owner audit"] {
                desk.refuses(line, 2, &["job.bin", "rows are not the ones that its owner signed"]);
            }
        }
    }
}

#[test]
fn a_far_test_cell_is_named_and_does_not_cost_the_model() {
    let desk = Desk::new();
    desk.write("data.csv", synthetic::numbers(80, 3, 2, 1));
    let test = synthetic::numbers(10, 3, 2, 2);
    desk.write("test.csv", format!("{test}0,16000,16000,1\n"));
    let setup = "owner setup data.csv --test test.csv --seed 1 --epochs 20 --max-loss 9";
    let line = format!("on line {}", test.lines().count() + 1);
    desk.ok(&format!("{setup} --scale none")).warns(&[
        "test.csv",
        "16000 in column",
        &line,
        "--scale standard",
    ]);
    desk.run("server train --certify")
        .exits(1)
        .remarks(&["no score", "row 11"])
        .says(&["Wrote model.safetensors"]);
    assert!(!desk.path("proof.bin").exists());
    desk.ok("owner predict data.csv --unverified");
    desk.ok(&format!("{setup} --force")).warns_of_nothing();
}

#[test]
fn convergence_asks_for_a_max_loss_where_a_constant_would_meet_the_default() {
    let (desk, mut dice) = (Desk::new(), Dice::new(1));
    let rows: String = (0..1500).map(|row| format!("{:.3},{}\n", dice.bell(), ["a", "b"][row % 2])).collect();
    desk.write("noise.csv", format!("x,y\n{rows}"));
    for flags in ["--prove convergence", "--scheme pairing"] {
        desk.refuses(&format!("owner setup noise.csv {flags}"), 2, &["found nothing", "--max-loss"]);
    }
    desk.ok("owner setup noise.csv --prove convergence --max-loss 0.5");
    desk.ok("owner setup noise.csv --force").warns(&["found nothing"]);
}

#[test]
fn a_server_sees_what_a_job_will_cost_it() {
    let desk = Desk::new();
    let costs = [10, 1000].map(|epochs| {
        desk.ok(&format!("owner setup data.csv --force --max-loss 9 --epochs {epochs}"));
        desk.ok("server inspect job.bin").says(&["On this CPU", "steps", "of memory, for a proof of"]);
        let cost = desk.ok("server inspect job.bin --json").json()["cost"].take();
        assert_eq!(cost["memory_bytes"], veridl_prove::Needs::of(desk.job().terms()).memory_bytes);
        assert!(cost["certify_seconds"].as_f64() > cost["train_seconds"].as_f64(), "{cost}");
        cost["memory_bytes"].as_u64().unwrap()
    });
    assert!(costs[0] < costs[1]);
    assert!(!desk.ok("server inspect signature.bin").out.contains("On this CPU"));
}
