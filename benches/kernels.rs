//! Prints as JSON the time of a pairing and of each kernel. Given a folder with a `zk` job and its model, it prints
//! the time of each stage of `certify` too. `benches/run` puts them in `docs/performance.md`.

use std::error::Error;
use std::hint::black_box;
use std::path::PathBuf;
use std::time::Instant;
use std::{env, fs};

use ark_bls12_381::{G1Affine, G2Affine};
use serde_json::json;
use veridl::{CertifyOptions, Job, SILENT};
use veridl_core::pairing;
use veridl_zk_prover::measure;

fn main() -> Result<(), Box<dyn Error>> {
    let values: Vec<i32> = (1..=500).collect();
    let pairs = pairing::digests::<G1Affine>(&values).into_iter().zip(pairing::digests::<G2Affine>(&values));
    let (pairing_seconds, kernels) = rayon::ThreadPoolBuilder::new().num_threads(1).build()?.install(|| {
        let start = Instant::now();
        pairs.for_each(|pair| _ = black_box(pairing::product(&[pair])));
        (start.elapsed().as_secs_f64() / values.len() as f64, measure::kernels())
    });

    let mut stages = Vec::new();
    // Cargo adds --bench.
    if let Some(folder) = env::args().skip(1).find(|word| word != "--bench").map(PathBuf::from) {
        let (job, model) = (
            Job::from_file(&fs::read(folder.join("job.bin"))?)?,
            fs::read(folder.join("model.safetensors"))?,
        );
        let mut outcome = Ok(());
        stages = measure::stages("the terms, the gradient and W′", || {
            outcome = veridl::certify(&job, &model, &CertifyOptions::default(), SILENT).map(drop);
        });
        outcome?;
    }
    println!("{}", json!({"pairing": pairing_seconds, "kernels": kernels, "stages": stages}));
    Ok(())
}
