//! Ordinary slips with files, each of which must be called by its name.

use crate::desk::{Desk, SETUP, VERIFY};

const POINTER: &str = "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n";

fn crlf(file: &[u8]) -> Vec<u8> {
    file.split(|&byte| byte == b'\n').collect::<Vec<_>>().join(&b"\r\n"[..])
}

#[test]
fn a_second_key_pair_needs_two_names() {
    let desk = Desk::new();
    let refusal = desk.refuses("owner genkey --key second.key", 2, &["owner.pub", "--public-key"]);
    assert!(!refusal.err.contains("--force"));
    desk.ok("owner genkey --key second.key --public-key second.pub").warns_of_nothing();
    assert!(!desk.refuses("owner genkey --key second.key", 2, &["--public-key"]).err.contains("--force"));
    assert!(!desk.refuses("owner genkey --public-key second.pub", 2, &["--key"]).err.contains("--force"));
    desk.refuses("owner genkey --key third.key --public-key second.pub", 2, &["third.key", "--public-key"]);

    desk.ok("owner genkey --public-key copy.pub").says(&["Kept owner.key"]).warns_of_nothing();
    assert_eq!(desk.read("copy.pub"), desk.read("owner.pub"));
    desk.ok("owner genkey --key third.key --force").warns(&["owner.pub was replaced", "owner.key"]);
    desk.ok("owner genkey --force").warns_of_nothing();
}

#[test]
fn another_format_in_the_models_place() {
    let desk = Desk::certified();
    desk.ok("owner export");
    let files = [
        (desk.read("model.onnx"), "an ONNX model"),
        (POINTER.into(), "git lfs pull"),
        (b"PK\x03\x04\0\0\x08\x08".into(), "PyTorch"),
        (b"\n<!DOCTYPE html><title>Sign in</title>".into(), "an HTML page"),
    ];
    for (file, words) in files {
        desk.write("m", file);
        for line in ["owner predict data.csv", "owner export --force", "server certify --force"] {
            desk.refuses(&format!("{line} --model m"), 1, &[words, "Get model.safetensors"]);
        }
        desk.refuses(&format!("{SETUP} --force --init m"), 1, &[words, "--init"]);
        assert!(desk.verdict("--model m", Some("model"))["detail"].as_str().unwrap().contains(words));
    }
}

#[test]
fn a_model_that_was_copied_as_text() {
    let desk = Desk::new();
    desk.ok("owner setup data.csv --seed 1 --max-epochs 1 --max-loss 9 --threshold 9 --scheme pairing");
    desk.ok("server train");
    let file = desk.read("model.safetensors");
    desk.write("model.safetensors", crlf(&file));
    desk.refuses("owner predict data.csv", 1, &["copied as text"]);
    desk.write("model.safetensors", &file[..file.len() - 1]);
    desk.refuses("owner predict data.csv", 1, &["not an intact safetensors file"]);
}

#[test]
fn each_of_our_files_as_a_pointer_or_copied_as_text() {
    let desk = Desk::certified();
    let setup = format!("{SETUP} --force");
    for (name, line, code) in [
        ("owner.key", &*setup, 2),
        ("owner.pub", "verifier verify", 2),
        ("signature.bin", "verifier verify", 2),
        ("job.bin", "server train --force", 2),
        ("proof.bin", VERIFY, 1),
        ("trail.bin", "owner audit", 1),
    ] {
        let file = desk.read(name);
        let text = String::from_utf8_lossy(&file).into_owned();
        let utf16 = "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect();
        let as_text = [crlf(&file), text.into(), utf16].map(|file| (file, "copied as text"));
        let others =
            [(POINTER.into(), "Git LFS pointer"), (desk.read("model.safetensors"), "safetensors model")];
        for (wrong, words) in as_text.into_iter().chain(others) {
            desk.write(name, wrong);
            let ran = desk.run(line).exits(code);
            assert!(ran.err.contains(words) || ran.out.contains(words), "{name}, {words}: {ran:?}");
        }
        desk.write(name, file);
    }
    desk.write("schema.json", POINTER);
    desk.refuses("owner predict data.csv", 2, &["schema.json", "Git LFS pointer"]);
}

#[test]
fn a_dash_is_never_taken_for_an_outputs_name() {
    let desk = Desk::signed();
    for line in [
        "owner genkey --key k --public-key -",
        &format!("{SETUP} --force --schema -"),
        "server train --plot -",
    ] {
        desk.refuses(line, 2, &["standard output", "./-"]);
    }
    desk.ok("server train --plot ./-");
    assert!(desk.text("-").contains("<svg"));
}
