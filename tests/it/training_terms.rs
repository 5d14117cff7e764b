//! What `setup` refuses and foretells about a proved training.

use crate::desk::{Desk, Ran, SETUP};
use crate::synthetic;

#[test]
fn each_refusal_names_the_flag_to_change_and_loses_nothing() {
    let desk = Desk::signed();
    let training: [(&str, &[&str]); 15] = [
        ("--batch-size 20", &["power of two", "nearest to 20 is 16", "--batch-size"]),
        ("--batch-size 100", &["nearest to 100 is 128", "--batch-size"]),
        ("--scheme pairing", &["--scheme pairing", "zk"]),
        ("--scheme pairing-basic", &["--scheme pairing-basic", "zk"]),
        ("--max-epochs 5", &["--max-epochs", "Use --epochs", "--prove convergence"]),
        ("--epochs 0", &["--epochs"]),
        ("--epochs 99999999", &["--epochs"]),
        (
            "--epochs 2000000 --batch-size 16",
            &["8000000 steps", "--epochs", "--batch-size", "--prove convergence"],
        ),
        (
            "--epochs 500000 --batch-size 16 --hidden 600,600",
            &["cells", "--epochs", "--hidden", "--prove convergence"],
        ),
        ("--hidden 6000,6000", &["shard of steps", "--batch-size", "--hidden", "--prove convergence"]),
        ("--momentum 1", &["--momentum", "below 1"]),
        ("--momentum -0.1", &["--momentum", "below 1"]),
        ("--momentum NaN", &["--momentum", "below 1"]),
        ("--momentum inf", &["--momentum", "below 1"]),
        ("--learning-rate 0", &["--learning-rate"]),
    ];
    for (flags, words) in training {
        desk.refuses(&format!("owner setup data.csv --force --prove training {flags}"), 2, words);
    }
    for claim in ["--scheme pairing", "--prove convergence"] {
        for flag in ["--epochs 5", "--momentum 0.5"] {
            let name = flag.split(' ').next().unwrap();
            desk.refuses(
                &format!("owner setup data.csv --force {claim} {flag}"),
                2,
                &[name, "--prove training"],
            );
        }
    }
    desk.refuses("owner setup data.csv --force --prove everything", 2, &["--prove"]);
}

#[test]
fn a_batch_past_the_table_is_lowered_and_no_momentum_is_allowed() {
    let desk = Desk::new();
    // From some first weights three steps do not beat a constant, and then no default max loss is signed.
    desk.ok("owner setup data.csv --batch-size 1024 --epochs 3 --momentum 0 --max-loss 9").says(&[
        "momentum 0,",
        "batches of 64",
        "3 epochs (3 steps)",
    ]);
}

#[test]
fn setup_says_what_the_other_claim_would_cost() {
    let desk = Desk::new();
    let line_with = |flags: &str, word: &str| {
        let out = desk.ok(&format!("owner setup data.csv --force --seed 1 {flags}")).out;
        out.lines().filter(|line| line.contains(word)).map(String::from).collect::<Vec<_>>()
    };
    // What the other claim would refuse is left to its defaults.
    for (flags, same) in
        [("", ""), ("--batch-size 8", "--batch-size 8"), ("--batch-size 7 --max-epochs 3", "")]
    {
        let [offer] = &line_with(&format!("--prove convergence {flags}"), "--prove training")[..] else {
            panic!("{flags}: not one line")
        };
        let [cost] = &line_with(&format!("--prove training {same}"), "of memory")[..] else { panic!() };
        let steps = veridl_verify::words::epochs_and_steps(desk.job().terms()).unwrap();
        // Each run times the CPU anew, so only the sizes are sure to agree.
        let (_, cost) = cost.split_once(" and ").unwrap();
        assert!(offer.contains(&steps) && offer.contains(cost), "{offer}\n{steps}, {cost}");
    }
    assert!(line_with("--prove convergence --hidden 6000,6000", "--prove training")[0].contains("limits"));
    assert!(!desk.ok(&format!("{SETUP} --force")).out.contains("--prove"));

    // The cheaper claim comes up only beside a proof that takes long, and is never chosen for the owner.
    assert_eq!(line_with("--epochs 2", "--prove convergence"), [""; 0]);
    let [offer] = &line_with("--epochs 200000 --max-loss 9", "--prove convergence")[..] else { panic!() };
    assert_eq!(desk.job().terms().epochs(), Some(200_000));
    let [cost] = &line_with("--prove convergence --max-loss 9", "  certify")[..] else { panic!() };
    assert!(
        offer.contains(cost.split_once(" and ").unwrap().1) && offer.contains("backdoor"),
        "{offer}\n{cost}"
    );
}

#[test]
fn the_memory_check_covers_the_steps() {
    let desk = Desk::new();
    desk.write("data.csv", synthetic::numbers(60, 4, 2, 1));
    let memory = |flags: &str| {
        desk.ok(&format!("owner setup data.csv --force --hidden 300,300 {flags}"));
        veridl_prove::Needs::of(desk.job().terms()).memory_bytes
    };
    let convergence = memory("--prove convergence");
    let training = memory("--prove training --batch-size 16 --epochs 500");
    assert!(training > convergence + (200 << 20), "{training} against {convergence}");
    let limit = format!("-d {}", (convergence + (100 << 20)) >> 10);
    let ran = Ran::of(&mut desk.limited(&limit, "server train --certify --threads 1"));
    ran.exits(2).remarks(&["memory", "--no-memory-check"]);
    assert!(!desk.path("model.safetensors").exists());
}
