//! `kill -9` and a failed write leave each file old or new, and the command works when run again.

use std::collections::BTreeMap;
use std::fs::File;
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use crate::desk::{Desk, Ran, SETUP, SETUP_TRAINING, runs};
use crate::synthetic::Dice;

/// Every command that writes, in an order that works, with its outputs.
fn commands() -> [(String, &'static [&'static str]); 6] {
    [
        ("owner genkey".into(), &["owner.key", "owner.pub"]),
        (
            SETUP.replace("pairing", "zk --prove convergence --seed 1 --holdout 0.1"),
            &["job.bin", "signature.bin", "schema.json", "holdout.csv"],
        ),
        (
            "server train --certify --plot loss.svg".into(),
            &["model.safetensors", "loss.svg", "trail.bin", "proof.bin"],
        ),
        ("server certify --proof again.bin".into(), &["again.bin"]),
        ("owner predict data.csv --probabilities --output out.csv".into(), &["out.csv"]),
        ("owner export".into(), &["model.onnx"]),
    ]
}

/// Whether an output is whole. The files that hold fresh randomness are checked by their checksums.
fn is_whole(desk: &Desk, name: &str, finished: &BTreeMap<PathBuf, Vec<u8>>) -> bool {
    match name {
        _ if desk.read(name) == finished[&desk.path(name)] => true,
        "schema.json" => serde_json::from_slice::<serde_json::Value>(&desk.read(name)).is_ok(),
        _ => name != "trail.bin" && desk.run(&format!("owner inspect {name}")).code == Some(0),
    }
}

/// After a kill, each output is whole or absent, and the same command writes the absent ones.
fn assert_recovers(desk: &Desk, line: &str, outputs: &[&str], finished: &BTreeMap<PathBuf, Vec<u8>>) {
    let written: Vec<_> = outputs.iter().filter(|name| desk.path(name).exists()).collect();
    assert!(written.iter().all(|name| is_whole(desk, name, finished)), "{line}: {written:?}");
    let all_exist = written.len() == outputs.len() && !line.ends_with("--force");
    desk.run(line).exits(if all_exist { 2 } else { 0 });
    assert!(outputs.iter().all(|name| is_whole(desk, name, finished)), "{line}");
}

/// Kills the command as it enters a system call for the `nth` time. Returns false if it ends before that.
fn is_killed_at(desk: &Desk, line: &str, call: &str, nth: usize) -> bool {
    let (command, mut strace) = (desk.command(line), Command::new("strace"));
    strace.args([format!("--trace={call}"), format!("--inject={call}:signal=KILL:when={nth}")]);
    strace.arg(command.get_program()).args(command.get_args()).current_dir(desk.path(""));
    let ended = strace.output().expect("strace is installed");
    let is_killed = ended.status.signal() == Some(9);
    assert!(is_killed || ended.status.success(), "{line}: {}", String::from_utf8_lossy(&ended.stderr));
    is_killed
}

#[test]
#[ignore = "needs strace"]
fn a_kill_in_each_write() {
    let desk = Desk::new();
    desk.remove(&["owner.key", "owner.pub"]);
    for (line, outputs) in commands() {
        desk.ok(&line);
        let (finished, mut unfinished) = (desk.files(), Vec::new());
        for call in ["write", "fsync"] {
            for nth in 1.. {
                desk.remove(outputs);
                if !is_killed_at(&desk, &line, call, nth) {
                    break;
                }
                unfinished.extend(desk.files().into_iter().filter(|(path, _)| !finished.contains_key(path)));
                assert_recovers(&desk, &line, outputs, &finished);
            }
        }
        // A kill has hit an output if it left the output's first bytes under another name.
        for name in outputs {
            let start = &finished[&desk.path(name)][..12];
            assert!(unfinished.iter().any(|(_, bytes)| bytes.starts_with(start)), "no kill hit {name}");
        }
    }
    desk.verdict("", None);
    desk.ok("owner audit --all --proof again.bin");
}

#[test]
fn a_kill_at_a_random_moment() {
    let (desk, mut dice) = (Desk::new(), Dice::new(1));
    desk.remove(&["owner.key", "owner.pub"]);
    for (line, outputs) in commands() {
        let start = Instant::now();
        desk.ok(&line);
        let (span, finished) = (start.elapsed(), desk.files());
        for kill in 0..runs(3) {
            let line = if kill % 3 == 2 { format!("{line} --force") } else { line.clone() };
            if !line.ends_with("--force") {
                desk.remove(outputs);
            }
            let mut child = desk.command(&line).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
            thread::sleep(span.mul_f64(dice.uniform()));
            child.kill().unwrap();
            child.wait().unwrap();
            assert_recovers(&desk, &line, outputs, &finished);
        }
    }
    desk.verdict("", None);
    desk.ok("owner audit --all --proof again.bin");
}

#[test]
fn a_stopped_proved_training_leaves_nothing_in_the_way() {
    let desk = Desk::new();
    desk.ok(&SETUP_TRAINING.replace("--epochs 6", "--epochs 1000000"));
    let mut command = desk.command("server train --certify --no-memory-check");
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    // The checkpoint's folder is made just before the first step.
    while !desk.path("proof.bin.checkpoint/lock").exists() {
        assert!(child.try_wait().unwrap().is_none());
        thread::sleep(Duration::from_millis(1));
    }
    child.kill().unwrap();
    assert!(!child.wait().unwrap().success() && !desk.path("model.safetensors").exists());

    desk.ok(&format!("{SETUP_TRAINING} --force --seed 1"));
    desk.ok("server train --certify");
    desk.verdict("", None);
}

#[test]
fn a_limit_on_the_size_of_files() {
    let desk = Desk::new();
    desk.remove(&["owner.key", "owner.pub"]);
    for (line, outputs) in commands() {
        // Room for nothing, then for more and more of the outputs, until they fit.
        for blocks in [0, 1, 4, 16, 64, 256, 1 << 20] {
            let ran = Ran::of(&mut desk.limited(&format!("-f {blocks}"), &line));
            if ran.code == Some(0) {
                assert!(blocks > 0);
                break;
            }
            ran.exits(2).remarks(&["cannot be written", "file-size limit", "ulimit -f"]);
        }
        let finished = desk.files();
        assert!(outputs.iter().all(|name| finished.contains_key(&desk.path(name))), "{line}");
        assert!(finished.keys().all(|path| !path.to_string_lossy().ends_with(".partial")), "{line}");
        Ran::of(&mut desk.limited("-f 0", &format!("{line} --force"))).exits(2);
        assert!(desk.files() == finished, "{line}");
    }
    desk.verdict("", None);
    desk.ok("owner audit --all");
}

#[test]
fn a_standard_output_past_the_limit_is_an_error_that_loses_no_file() {
    let desk = Desk::signed();
    // A log that is past the limit, whether the shell's blocks are of 512 bytes or 1,024.
    desk.write("log", vec![b'.'; 1 << 20]);
    let log = || File::options().append(true).open(desk.path("log")).unwrap();
    for line in ["server train --certify", "verifier verify", "owner predict data.csv", "verifier --help"] {
        let ran = Ran::of(desk.limited("-f 1024", line).stdout(log())).exits(2);
        assert!(!ran.remarks(&["standard output", "file-size limit", "ulimit -f"]).err.contains("space"));
    }
    Ran::of(desk.limited("-f 1024", "verifier verify --max-loss 0").stdout(log()).stderr(log())).exits(2);
    desk.verdict("", None);
    desk.ok("owner audit --all");
}
