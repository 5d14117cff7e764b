//! What reaches standard output and standard error, and what happens when they fail.

use std::io;

use crate::desk::{Desk, Ran, SETUP, SETUP_TRAINING};

const PRINTERS: [&str; 6] = [
    "owner predict data.csv",
    "owner inspect job.bin",
    "owner completions bash",
    "server train --force",
    "verifier verify --require convergence --json",
    "verifier --help",
];

fn closed_pipe() -> io::PipeWriter {
    io::pipe().unwrap().1
}

#[test]
fn a_closed_pipe_changes_no_exit_code() {
    let desk = Desk::certified();
    for line in PRINTERS {
        let ran = Ran::of(desk.command(line).stdout(closed_pipe())).exits(0);
        assert!(!ran.err.contains("error"), "{ran:?}");
    }
    for (line, code) in
        [("verifier verify --max-loss 0", 1), ("verifier verify absent", 2), ("verifier what", 2)]
    {
        Ran::of(desk.command(line).stdout(closed_pipe()).stderr(closed_pipe())).exits(code);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_standard_output_is_an_error() {
    let desk = Desk::certified();
    for line in PRINTERS {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        Ran::of(desk.command(line).stdout(full)).exits(2).remarks(&["standard output", "No space"]);
    }
}

#[test]
fn quiet_leaves_answers_and_warnings() {
    let desk = Desk::new();
    let setup = desk.ok(&format!("{SETUP} --seed 1 --quiet")).warns(&["pairing"]);
    assert!(setup.out.is_empty() && setup.err.lines().count() == 1, "{setup:?}");
    desk.ok(&format!("{SETUP_TRAINING} --seed 1 --force"));
    for (line, lines) in
        [("server train --certify -q", 0), ("verifier verify -q", 1), ("owner predict data.csv -q", 61)]
    {
        let ran = desk.ok(line);
        assert_eq!(ran.out.lines().count(), lines, "{line}");
        assert!(ran.err.lines().all(|line| line.starts_with("score: ")), "{ran:?}");
    }
}

#[test]
fn control_characters_from_files_and_names_are_spelled_out() {
    let desk = Desk::new();
    let evil = "\x1b]0;x\x07\u{9b}2J\u{202e}";
    let table =
        desk.text("data.csv").replace("soil", &format!("soil{evil}")).replace("alba", &format!("alba{evil}"));
    desk.write("data.csv", table);
    for (line, code) in [
        (format!("{SETUP} --seed 1 --job job{evil}"), 0),
        (format!("server train job{evil}"), 0),
        (format!("server inspect job{evil}"), 0),
        (format!("owner predict data.csv --unverified --probabilities --output out{evil}"), 0),
        (format!("owner setup data.csv --force --label x{evil}"), 2),
        (format!("owner inspect a{evil}\nACCEPTED"), 2),
        (format!("owner {evil}"), 2),
        (format!("owner setup data.csv --loss {evil}"), 2),
    ] {
        let ran = desk.run(&line).exits(code);
        let printed = ran.out + &ran.err;
        assert!(!printed.chars().any(|c| c == '\u{202e}' || c.is_control() && c != '\n'), "{printed:?}");
        assert!(!printed.contains("\nACCEPTED"));
    }
}

#[test]
fn no_color_wins_over_forced_colour() {
    let desk = Desk::empty();
    for line in ["verifier verify", "verifier what"] {
        let coloured = |no_color| {
            Ran::of(desk.command(line).env("CLICOLOR_FORCE", "1").env("NO_COLOR", no_color))
                .err
                .contains('\x1b')
        };
        assert_eq!([coloured(""), coloured("1")], [true, false]);
    }
}

#[test]
fn every_binary_has_a_version_and_completions() {
    let desk = Desk::empty();
    for role in ["owner", "server", "verifier"] {
        let version = format!("veridl-{role} {}\n", env!("CARGO_PKG_VERSION"));
        assert_eq!(desk.ok(&format!("{role} --version")).out, version);
        for shell in ["bash", "zsh", "fish"] {
            desk.ok(&format!("{role} completions {shell}")).says(&[
                &format!("veridl-{role}"),
                "inspect",
                "threads",
            ]);
        }
        desk.run(role).exits(2).remarks(&["Usage"]);
    }
}
