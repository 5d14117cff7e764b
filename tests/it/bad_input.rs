//! Bad input gets one clear line and the right exit code, and leaves every file as it was.

use std::fs;
use std::os::unix::fs::symlink;
use std::process::Command;

use crate::desk::{Desk, Ran, SETUP, VERIFY, binary};

/// Each command with one of the owner's files named `bad`, and the file that belongs there.
const READERS: [(&str, &str); 8] = [
    ("owner setup data.csv --force --key bad", "owner.key"),
    ("server train bad --certify --force", "job.bin"),
    ("server certify bad --force", "job.bin"),
    ("owner export --job bad", "job.bin"),
    ("verifier verify --json --public-key bad", "owner.pub"),
    ("verifier verify --json --signature bad", "signature.bin"),
    ("owner predict data.csv --schema bad", "schema.json"),
    ("owner export --schema bad", "schema.json"),
];

#[test]
fn a_missing_damaged_or_foreign_file_of_the_owner_gives_no_answer() {
    let desk = Desk::certified();
    for (line, file) in READERS {
        desk.refuses(line, 2, &["bad: no such file"]);
        let whole = desk.read(file);
        let mut flipped = whole.clone();
        flipped[whole.len() / 2] ^= 0x80;
        for bad in
            [&[], &whole[..whole.len() / 2], &flipped[..], &desk.read("data.csv"), &desk.read("proof.bin")]
        {
            desk.write("bad", bad);
            assert_eq!(desk.refuses(line, 2, &["bad: "]).out, "");
        }
        desk.remove(&["bad"]);
        desk.refuses(&line.replace("bad", "."), 2, &["folder"]);
    }
    desk.refuses("server train /dev/zero --force", 2, &["/dev/zero"]);
}

#[test]
fn a_folder_is_read_as_its_parquet_parts_or_refused_with_the_cause() {
    let desk = Desk::new();
    let stored =
        |name| fs::read(format!("{}/crates/data/tests/parquet/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let setup = "owner setup parts --prove training --epochs 1 --max-loss 100 --force";
    fs::create_dir(desk.path("parts")).unwrap();
    desk.write("parts/_SUCCESS", "");
    desk.write("parts/.part-0.crc", "crc");
    desk.refuses(setup, 2, &["parts: is a folder without Parquet files"]);
    desk.write("parts/part-0", stored("small.zstd.parquet"));
    desk.write("parts/part-1", stored("small.gzip.parquet"));
    desk.ok(setup);
    assert_eq!(desk.run("verifier inspect signature.bin --json").json()["rows"], 48);

    desk.write("parts/part-00", stored("years.parquet"));
    desk.refuses(setup, 2, &["\"part-00\"", "columns differ"]);
    desk.write("parts/notes.csv", stored("small.csv"));
    desk.refuses(setup, 2, &["notes.csv in it is no Parquet file"]);
    for (subfolder, cause) in
        [("day=1", "keeps a column in the names of subfolders"), ("_delta_log", "which parts")]
    {
        fs::create_dir(desk.path("parts").join(subfolder)).unwrap();
        desk.refuses(setup, 2, &[subfolder, cause]);
    }
}

#[test]
fn a_file_of_another_kind_or_version_is_a_mix_up_not_a_rejection() {
    let desk = Desk::certified();
    desk.refuses(&format!("{VERIFY} signature.bin"), 2, &["signature.bin", "not a proof"]);
    desk.refuses("verifier verify --public-key owner.key", 2, &["owner.key", "secret key"]);
    desk.refuses("verifier verify absent", 2, &["absent", "no such file"]);
    for line in [VERIFY, "server certify --force", "owner predict data.csv", "owner export"] {
        desk.refuses(&format!("{line} --model signature.bin"), 2, &["signature.bin", "not a model"]);
        desk.refuses(&format!("{line} --model absent"), 2, &["absent", "no such file"]);
    }
    let mut newer = desk.read("proof.bin");
    newer[veridl_verify::Kind::HEADER_BYTES - 2] = 4;
    desk.write("newer", newer);
    desk.refuses(&format!("{VERIFY} newer"), 2, &["newer", "version 4"]);
    desk.refuses("verifier inspect newer", 2, &["newer", "version 4"]);
    desk.refuses("verifier inspect data.csv", 2, &["data.csv", "not a VeriDL file"]);
}

#[test]
fn a_model_or_proof_that_cannot_be_parsed_is_a_no() {
    let desk = Desk::certified();
    desk.write("bad", &desk.read("model.safetensors")[..100]);
    for line in
        ["server certify --force", "server certify --force --round", "owner predict data.csv", "owner export"]
    {
        desk.refuses(&format!("{line} --model bad"), 1, &["bad: "]);
    }
    desk.write("bad", &desk.read("proof.bin")[..30]);
    desk.refuses("verifier inspect bad", 1, &["bad: "]);
}

#[test]
fn an_unusable_table_is_named_with_its_line() {
    let desk = Desk::new();
    let rows = "a,b,kind\n1.5,2,x\n2.5,1,y\n3.5,7,x\n";
    for (table, words) in [
        (String::new(), "empty"),
        ("a,b,kind\n".into(), "row"),
        ("a,b,kind\n1,2,x\n".into(), "row"),
        (rows.replace('y', "x"), "class"),
        (format!("{rows}4,5,6,y\n1,1,y\n"), "line 5"),
        (format!("{rows}inf,5,y\n"), "line 5"),
        ("\0\x01\x02\x7f\0\0\x03".repeat(50), "binary"),
    ] {
        desk.write("bad.csv", table);
        desk.refuses("owner setup bad.csv", 2, &["bad.csv: ", words]);
    }
    desk.refuses("owner setup data.csv --label spieces", 2, &["spieces", "species"]);
    desk.refuses("owner setup absent.csv", 2, &["absent.csv", "no such file"]);
}

#[test]
fn terms_that_make_no_sense_are_refused() {
    let desk = Desk::new();
    for (flag, words) in [
        ("--hidden 0", "--hidden"),
        ("--hidden 99999,99999", "limit"),
        ("--learning-rate 0", "learning"),
        ("--learning-rate NaN", "--learning-rate"),
        ("--weight-decay -1", "--weight-decay"),
        ("--batch-size 0", "--batch-size"),
        ("--max-epochs 0", "--max-epochs"),
        ("--threshold inf", "--threshold"),
        ("--holdout 1", "--holdout"),
        ("--threads 0", "--threads"),
        ("--scheme rsa", "--scheme"),
        ("--label petal_mm --loss cross-entropy", "cross-entropy"),
    ] {
        desk.refuses(&format!("owner setup data.csv {flag}"), 2, &[words]);
    }
}

#[test]
fn outputs_are_checked_before_any_input_is_read() {
    let desk = Desk::certified();
    fs::create_dir(desk.path("folder")).unwrap();
    symlink("data.csv", desk.path("link")).unwrap();
    Ran::of(Command::new("mkfifo").arg(desk.path("pipe"))).exits(0);
    let to_pipe = desk.run("owner setup absent.csv --force --job pipe");
    to_pipe.exits(2).remarks(&["not a plain file"]);
    desk.remove(&["pipe"]);
    for (line, words) in [
        ("owner setup absent.csv", "--force"),
        ("owner setup absent.csv --force --job no/job.bin", "folder does not exist"),
        ("owner setup absent.csv --force --job data.csv/job.bin", "cannot be written"),
        ("owner setup absent.csv --force --job folder", "not a plain file"),
        ("owner setup absent.csv --force --job new/", "not a plain file"),
        ("owner setup absent.csv --force --job x --schema folder/../x", "two outputs"),
        ("owner setup data.csv --force --schema link", "both an input and an output"),
        ("owner setup data.csv --force --job ./owner.key", "both an input and an output"),
        ("owner genkey --force --key x --public-key x", "two outputs"),
        ("server train --force --plot job.bin", "both an input and an output"),
        ("server train --force --model owner.key", "secret key"),
        ("server certify --force --proof model.safetensors", "both an input and an output"),
        ("server certify --force --round --proof model.safetensors", "both an input and an output"),
        ("server certify absent", "--force"),
        ("owner predict data.csv --force --output data.csv", "both an input and an output"),
        ("owner export --output data.csv", "--force"),
    ] {
        desk.refuses(line, 2, &[words]);
    }
}

#[test]
fn a_write_that_fails_half_way_changes_nothing() {
    let desk = Desk::signed();
    desk.write("data.csv", crate::synthetic::flowers(2000, 2));
    let before = desk.files();
    // A limit on file sizes stands in for a full disk.
    let script =
        format!("trap '' XFSZ; ulimit -f 8; exec \"$0\" {} --force", SETUP.trim_start_matches("owner "));
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, binary("owner")]).current_dir(desk.path("."));
    Ran::of(&mut shell).exits(2).remarks(&["job.bin: cannot be written", "file-size limit"]);
    assert!(before == desk.files());
}

#[test]
fn a_schema_is_not_taken_for_another_jobs() {
    let (desk, other) = (Desk::certified(), Desk::signed());
    other.send(&["schema.json"], &desk);
    desk.refuses("owner export", 1, &["schema.json", "signature.bin"]);
    desk.refuses("owner export --unverified", 1, &["schema.json", "job.bin"]);
}
