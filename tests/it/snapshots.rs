//! Help and error texts, word for word. Running these tests with `VERIDL_BLESS=1` rewrites `tests/snapshots`.

use std::path::Path;
use std::{env, fs};

use crate::desk::Desk;

fn compare(name: &str, transcript: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/snapshots").join(name);
    if env::var_os("VERIDL_BLESS").is_some() {
        fs::write(&path, transcript).unwrap();
    }
    let expected = fs::read_to_string(path).unwrap();
    let changed = transcript.lines().zip(expected.lines()).find(|(now, before)| now != before);
    assert!(
        transcript == expected,
        "{name} changed at {changed:#?}; if that is meant, run with VERIDL_BLESS=1"
    );
}

#[test]
fn help() {
    let desk = Desk::empty();
    for (role, commands) in [
        ("owner", " genkey setup predict export audit inspect completions"),
        ("server", " train certify"),
        ("verifier", " verify"),
    ] {
        let pages = commands.split(' ').map(|command| {
            let line = format!("{role} {command} --help").replace("  ", " ");
            format!("$ veridl-{line}\n{}\n", desk.ok(&line).says(&["Example"]).out)
        });
        compare(&format!("{role}-help.txt"), &pages.collect::<String>());
    }
}

#[test]
fn errors() {
    let desk = Desk::certified();
    desk.write("cut.bin", &desk.read("job.bin")[..100]);
    let errors = [
        "owner genkey",
        "owner setup data.csv",
        "owner setup data.csv --force --key lost.key",
        "owner setup data.csv --force --key owner.pub",
        "owner setup data.csv --force --job out/job.bin",
        "owner setup data.csv --force --schema data.csv",
        "owner setup data.csv --force --prove convergence --epochs 5",
        "owner setup data.csv --force --max-epochs 5",
        "owner setup data.csv --force --prove training --scheme pairing",
        "owner setup data.csv --force --batch-size 100",
        "owner setup data.csv --force --scheme pairing --test-share 0.2",
        "owner setup data.csv --force --min-score 0.9",
        "owner predict data.csv --schema lost.json",
        "owner predict data.csv --model proof.bin",
        "server train",
        "server train cut.bin --force",
        "server train data.csv --force",
        "server train lost.bin --force",
        "server certify --force --model lost.safetensors",
        "verifier verify job.bin --require convergence",
        "verifier verify lost.bin",
        "verifier verify --signature lost.bin",
        "verifier verify --public-key lost.pub",
    ];
    let transcript = errors.map(|line| format!("$ veridl-{line}\n{}\n", desk.run(line).exits(2).err));
    compare("errors.txt", &transcript.concat());
}

/// Scripts rely on these fields. A later release may add to them, and never take one away.
#[test]
fn json() {
    let desk = Desk::stored(1, veridl::Scheme::Zk);
    let inspect = ["owner.key", "owner.pub", "job.bin", "signature.bin", "proof.bin", "trail.bin"];
    let lines = [
        "verifier verify --require convergence",
        "verifier verify --require convergence --max-loss 0",
        "verifier verify --require convergence --model schema.json",
        "verifier verify",
        "owner audit --all --against trail.bin",
        "owner audit --trail schema.json",
    ];
    let lines =
        lines.map(String::from).into_iter().chain(inspect.map(|file| format!("owner inspect {file}")));
    let objects = lines.map(|line| {
        let object = desk.run(&format!("{line} --json")).out;
        // A job's cost comes last, and is measured.
        let object =
            object.split_once(r#","cost":"#).map_or(object.clone(), |(terms, _)| format!("{terms},…}}\n"));
        format!("$ veridl-{line} --json\n{object}\n")
    });
    compare("json.txt", &objects.collect::<String>());
}

#[test]
fn the_example_table_is_what_its_generator_prints() {
    assert!(include_str!("../../examples/synthetic/flowers.csv") == crate::synthetic::flowers(600, 1));
}
