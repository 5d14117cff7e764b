//! All three roles from Rust under the cheaper claim, on a synthetic table: `cargo run --example library`.

use std::io::Cursor;
use std::ops::ControlFlow;

use veridl::{CertifyOptions, Claim, OwnerOptions, SILENT, Sample, SecretKey, VerifyOptions};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut table = String::from("x,y,side\n");
    for (x, y) in (0..100).map(|i| (i * 37 % 41, i * 17 % 43)) {
        table += &format!("{x},{y},{}\n", if x > y { "below" } else { "above" });
    }

    // The owner signs the rows and the terms.
    let key = SecretKey::generate()?;
    let mut options = OwnerOptions::default();
    options.table.label = Some("side".into());
    (options.terms.claim, options.terms.seed) = (Claim::Convergence, Some(1));
    let job = veridl::setup(table.as_bytes(), &options, &key, SILENT)?.job;

    // The server trains and proves.
    let mut trail = Cursor::new(Vec::new());
    let trained = veridl::train(&job, &mut trail, |_epoch| ControlFlow::Continue(()))?;
    let (model, mut options) = (trained.model_file, CertifyOptions::default());
    options.trail = trained.trail;
    let proof = veridl::certify(&job, &model, &options, SILENT)?.proof;

    // The verifier has the public key and the signed terms, and no rows.
    let (public_key, terms) = (key.public_key(), job.signed_terms());
    let demands = VerifyOptions::requiring(Claim::Convergence);
    let verdict = veridl::verify(&public_key, terms, &model, &proof, &demands, SILENT)?;
    assert!(verdict.is_accepted());

    // That proof says nothing of the training, so the owner replays it.
    assert!(veridl::audit(&job, &model, &proof, (trail, None), Sample::default(), SILENT)?.is_passed());
    println!("accepted: a model of {} bytes, with a proof of {}", model.len(), proof.len());
    Ok(())
}
