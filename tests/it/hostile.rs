//! Spoiled files and oversized jobs get a quick answer, within a bound on memory.
#![cfg(target_os = "linux")]

use veridl::Scheme;

use crate::desk::{Desk, Ran, VERIFY, runs};
use crate::synthetic;

const GIGABYTE: &str = "-v 1000000";

/// A large `VERIDL_RUNS` tries every byte of each file.
#[test]
fn no_flipped_bit_cut_or_added_byte_is_accepted() {
    let training = Desk::stored(1, Scheme::Zk);
    training.ok("owner setup synthetic.csv --prove training --epochs 2 --max-loss 9 --force");
    training.ok("server train --certify --force");
    for desk in Scheme::ALL.iter().map(|&scheme| Desk::stored(1, scheme)).chain([training]) {
        let verify =
            |flags: &str| Ran::of(&mut desk.limited(GIGABYTE, &format!("{VERIFY} --threads 1 {flags}")));
        verify("").exits(0);
        for (name, flag) in [
            ("proof.bin", "--proof"),
            ("signature.bin", "--signature"),
            ("owner.pub", "--public-key"),
            ("model.safetensors", "--model"),
        ] {
            let whole = desk.read(name);
            let spoiled = (0..whole.len()).step_by(whole.len().div_ceil(runs(12))).flat_map(|place| {
                let mut flipped = whole.clone();
                flipped[place] ^= 1 << (place % 8);
                [flipped, whole[..place].to_vec()]
            });
            for file in spoiled.chain([[&whole[..], &[0]].concat()]) {
                desk.write("spoiled", file);
                let ran = verify(&format!("{flag} spoiled"));
                assert!(matches!(ran.code, Some(1 | 2)), "{name}: {ran:?}");
            }
        }
    }
}

#[test]
fn an_endless_model_is_rejected_without_its_hash() {
    let desk = Desk::stored(1, Scheme::Zk);
    let verdict =
        Ran::of(&mut desk.limited(GIGABYTE, &format!("{VERIFY} --model /dev/zero --json --threads 1")));
    let verdict = verdict.exits(1).json();
    assert!(verdict["reason"] == "model" && verdict["model_sha256"].is_null(), "{verdict}");
}

#[test]
fn a_job_that_does_not_fit_in_memory_is_refused_before_any_work() {
    let desk = Desk::new();
    desk.write("data.csv", synthetic::numbers(4000, 3, 2, 1));
    desk.ok("owner setup data.csv --hidden 300,300 --prove convergence").says(&[
        "of memory",
        "proof of",
        "trail",
    ]);
    let before = desk.files();
    for line in ["server certify --threads 1", "server train --certify --threads 1"] {
        Ran::of(&mut desk.limited("-v 250000", line)).exits(2).remarks(&[
            "job.bin",
            "memory",
            "--no-memory-check",
        ]);
    }
    assert!(desk.files() == before);
}

#[test]
fn each_limit_is_named() {
    let desk = Desk::new();
    let deep = vec!["1"; 257].join(",");
    for (flags, limit) in [
        (format!("--hidden {deep}"), "256"),
        ("--hidden 2000000".into(), "1048576"),
        ("--hidden 9000,9000".into(), "67108864"),
        ("--hidden 600000,1,600000".into(), "scheme's limit of 1048576"),
        ("--prove convergence --max-epochs 20000000".into(), "16777216"),
    ] {
        desk.refuses(&format!("owner setup data.csv {flags}"), 2, &[limit]);
    }
}
