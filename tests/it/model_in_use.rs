//! `predict` and `export` use only the model that was proved for their schema, and `--unverified` no other schema's.

use std::fs;

use crate::desk::{Desk, SETUP, SETUP_TRAINING};

const USES: [&str; 2] = ["owner predict data.csv --output out --force", "owner export --output out --force"];

fn unverified() -> [String; 2] {
    USES.map(|line| format!("{line} --unverified"))
}

/// A model that meets the terms as well, with the metadata left as it was.
fn swap(desk: &Desk) {
    desk.edit_model(
        "model.safetensors",
        |index, weight| if index == 0 { weight + 2f64.powi(-24) } else { weight },
    );
}

/// The files of one job, with the job, signature and schema replaced by those of a table with two columns swapped.
fn stale() -> Desk {
    let desk = Desk::certified();
    let swapped = desk
        .text("data.csv")
        .lines()
        .map(|line| {
            let mut cells: Vec<_> = line.split(',').collect();
            cells.swap(1, 2);
            cells.join(",") + "\n"
        })
        .collect::<String>();
    desk.write("data.csv", swapped);
    desk.ok(&format!("{SETUP} --seed 1 --force --max-loss 9"));
    desk
}

#[test]
fn the_honest_path_has_no_warning_whichever_files_are_here() {
    let desk = Desk::certified();
    for gone in [&[][..], &["job.bin"], &["signature.bin"], &["proof.bin"]] {
        let kept = Desk::empty();
        desk.send(gone, &kept);
        desk.remove(gone);
        for line in USES.iter().filter(|line| gone != ["job.bin"] || line.contains("predict")) {
            desk.ok(&format!("{line} --unverified")).warns_of_nothing();
            if gone != ["proof.bin"] {
                desk.ok(line).warns_of_nothing();
                desk.ok(&format!("{line} --verified")).warns_of_nothing();
            }
        }
        kept.send(gone, &desk);
    }
    desk.refuses("owner predict data.csv --verified --unverified", 2, &["--unverified"]);
}

#[test]
fn a_swapped_model_gives_no_answer() {
    for setup in [SETUP, SETUP_TRAINING] {
        let desk = Desk::new();
        desk.ok(&format!("{setup} --seed 1"));
        desk.ok("server train --certify");
        swap(&desk);
        for line in USES {
            desk.refuses(line, 1, &["model.safetensors", "proof.bin", "reason: model", "--unverified"]);
        }
        assert_eq!(desk.refuses("owner predict data.csv", 1, &[]).out, "");
        assert_eq!(desk.refuses("owner export --output -", 1, &[]).out, "");
        for line in unverified() {
            let warnings =
                ["warning: proof.bin is the proof of another model", "was changed after it was trained"];
            desk.ok(&format!("{line} --quiet")).remarks(&warnings);
        }
    }
}

#[test]
fn nor_does_one_whose_proof_is_damaged_missing_or_another_jobs() {
    let desk = Desk::certified();
    let mut damaged = desk.read("proof.bin");
    let middle = damaged.len() / 2;
    damaged[middle] ^= 1;
    for (proof, cause) in [(damaged, "checksum"), (Desk::certified().read("proof.bin"), "another job")] {
        desk.write("proof.bin", proof);
        USES.iter().for_each(|line| drop(desk.refuses(line, 1, &["reason: proof", cause])));
        unverified().iter().for_each(|line| drop(desk.ok(line).warns_of_nothing()));
    }
    desk.write("proof.bin", "no proof");
    for line in unverified() {
        desk.ok(&line).warns(&["no proof was compared", "not a VeriDL file"]);
        desk.refuses(&format!("{line} --proof proof.bin"), 2, &["proof.bin"]);
    }
    desk.remove(&["proof.bin"]);
    for line in USES {
        desk.refuses(line, 1, &["proof.bin", "no such file", "--unverified"]);
    }
}

#[test]
fn the_job_must_be_the_schemas_and_the_key_the_owners() {
    let (desk, other) = (Desk::certified(), Desk::certified());
    desk.write("own.json", desk.read("schema.json"));
    let schema = desk.text("schema.json");
    let id = desk.job().terms().job_id.to_string();
    for edited in
        [other.text("schema.json"), schema.replace("clay", "peat"), schema.replace(&id, &"0".repeat(32))]
    {
        desk.write("schema.json", edited);
        desk.refuses("owner predict data.csv", 1, &["schema.json", "signature.bin"]);
    }
    // A whole job under another key, which a server could make.
    other.send(&["schema.json", "job.bin", "signature.bin", "model.safetensors", "proof.bin"], &desk);
    for flags in ["", "--job job.bin"] {
        desk.refuses(&format!("owner export {flags}"), 1, &["reason: signature", "--public-key"]);
    }
    other.send(&["owner.pub"], &desk);
    desk.refuses("owner export", 1, &["owner.pub", "owner.key", "another pair"]);
    desk.remove(&["owner.pub"]);
    desk.refuses("owner export", 1, &["owner.pub", "--public-key"]);
    desk.write("other.pub", other.read("owner.pub"));
    desk.ok("owner export --public-key other.pub --signature signature.bin");
}

#[test]
fn an_old_model_on_a_new_schema_is_shown_by_the_proof_the_metadata_or_the_rows() {
    let desk = stale();
    USES.iter().for_each(|line| drop(desk.refuses(line, 1, &["reason: proof"])));
    for line in unverified() {
        desk.refuses(&line, 1, &["model.safetensors", "belongs to another job", "its proof"]);
    }
    desk.remove(&["proof.bin"]);
    for line in unverified() {
        desk.refuses(&line, 1, &["model.safetensors", "belongs to another job", "metadata"]);
    }
    desk.write_layers(desk.layers());
    desk.ok(&unverified()[0]).warns_of_nothing();
    desk.ok(&format!("{SETUP} --seed 1 --force --max-loss 0.001"));
    for line in unverified() {
        desk.ok(&line).remarks(&["warning: model.safetensors may belong to another job", "too high"]);
    }
}

#[test]
fn a_new_model_on_an_old_schema() {
    let desk = stale();
    desk.ok("server train --force");
    desk.remove(&["proof.bin"]);
    Desk::signed().send(&["schema.json"], &desk);
    for line in unverified() {
        desk.refuses(&line, 1, &["another job", "trained on job.bin", "schema.json"]);
    }
}

#[test]
fn the_proof_beside_the_model_comes_first() {
    let (desk, other) = (Desk::certified(), Desk::certified());
    fs::create_dir(desk.path("b")).unwrap();
    for name in ["model.safetensors", "schema.json", "proof.bin", "signature.bin", "owner.pub"] {
        desk.write(&format!("b/{name}"), other.read(name));
    }
    let files = "--model b/model.safetensors --schema b/schema.json --signature b/signature.bin --public-key b/owner.pub";
    desk.ok(&format!("owner predict data.csv {files}")).warns_of_nothing();
}

#[test]
fn predict_needs_no_job_unless_one_is_named() {
    let desk = Desk::signed();
    desk.ok("server train");
    desk.write("job.bin", "damaged");
    desk.ok(&unverified()[0]).warns_of_nothing();
    desk.refuses("owner predict data.csv --unverified --job job.bin", 2, &["job.bin"]);
}

#[test]
fn a_wrong_name_for_the_job_or_the_output_is_an_error() {
    let desk = Desk::certified();
    desk.refuses("owner predict data.csv --job lost.bin", 2, &["lost.bin", "no such file"]);
    for name in ["proof.bin", "job.bin", "signature.bin", "owner.pub"] {
        desk.refuses(&format!("owner export --force --output {name}"), 2, &["both an input and an output"]);
    }
}

#[test]
fn export_warns_of_each_missed_term() {
    for (terms, words) in
        [("--max-loss 1e-9 --threshold 9", "max loss"), ("--max-loss 9 --threshold 1e-12", "threshold")]
    {
        let desk = Desk::new();
        desk.ok(&format!("owner setup data.csv --seed 1 --max-epochs 3 --scheme pairing {terms}"));
        desk.run("server train").exits(1);
        desk.ok("server certify --anyway");
        desk.refuses("owner export", 1, &[words, "train further"]);
        desk.ok("owner export --unverified").warns(&["misses the terms", words]);
    }
}

#[test]
fn the_graph_names_the_model_of_the_verdict_and_can_go_to_a_pipe() {
    let desk = Desk::certified();
    let verdict = desk.verdict("", None);
    let piped = desk.command("owner export --output -").output().unwrap();
    desk.ok("owner export");
    assert!(piped.status.success() && piped.stdout == desk.read("model.onnx") && !desk.path("-").exists());
    let graph = String::from_utf8_lossy(&piped.stdout);
    for key in ["model_sha256", "job_id"] {
        let value = verdict[key].as_str().unwrap();
        assert!(graph.contains(&format!("{key}\x12{}{value}", char::from(value.len() as u8))), "{key}");
    }
}
