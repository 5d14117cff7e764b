//! `answers.txt` holds what 64 bits make of hostile terms. `.ci/platforms` holds 32 bits to it.
#![cfg(target_pointer_width = "64")]

use std::path::Path;
use std::process::Command;
use std::{env, fs};

#[test]
fn hostile_terms_get_the_stored_answers() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"));
    let stored = fs::read_to_string(folder.join("answers.txt")).unwrap();
    let command = stored.lines().next().unwrap();
    let mut program = Command::new(env!("CARGO_BIN_EXE_platforms"));
    let ran = program.args(command.split(' ')).current_dir(folder.join("../..")).output().unwrap();
    assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stderr));
    let answers = format!("{command}\n{}", String::from_utf8(ran.stdout).unwrap());
    assert!(!answers.contains("too large"), "64 bits have room for all valid terms:\n{answers}");
    if env::var_os("VERIDL_BLESS").is_some() {
        return fs::write(folder.join("answers.txt"), answers).unwrap();
    }
    assert!(answers.lines().eq(stored.lines()), "if this is meant, set VERIDL_BLESS=1:\n{answers}");
}
