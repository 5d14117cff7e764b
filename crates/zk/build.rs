//! Hashes the Pedersen generators to the curve, which takes seconds and so must not happen at run time.
//!
//! Point i is the RFC 9380 hash of i as four big-endian bytes. The file holds x and then y of each point, in
//! arkworks' Montgomery form, as little-endian words.

use std::error::Error;
use std::path::Path;
use std::{env, fs, thread};

use ark_bls12_381::{G1Projective, g1};
use ark_ec::hashing::curve_maps::wb::WBMap;
use ark_ec::hashing::map_to_curve_hasher::MapToCurveBasedHasher;
use ark_ec::hashing::{HashToCurve, HashToCurveError};
use ark_ff::field_hashers::DefaultFieldHasher;
use sha2::Sha256;

const DOMAIN: &[u8] = b"VERIDL-V01-PEDERSEN-with-BLS12381G1_XMD:SHA-256_SSWU_RO_";
/// The vector's generators, then H and U.
const POINTS: u32 = (1 << 15) + 2;

fn derive(indices: &[u32]) -> Result<Vec<u8>, HashToCurveError> {
    let hasher =
        MapToCurveBasedHasher::<G1Projective, DefaultFieldHasher<Sha256>, WBMap<g1::Config>>::new(DOMAIN)?;
    let mut bytes = Vec::new();
    for index in indices {
        let point = hasher.hash(&index.to_be_bytes())?;
        bytes.extend([point.x.0.0, point.y.0.0].as_flattened().iter().flat_map(|word| word.to_le_bytes()));
    }
    Ok(bytes)
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let indices: Vec<u32> = (0..POINTS).collect();
    let share = indices.len().div_ceil(env::var("NUM_JOBS")?.parse()?);
    let parts: Vec<_> = thread::scope(|scope| {
        let workers: Vec<_> = indices.chunks(share).map(|part| scope.spawn(|| derive(part))).collect();
        workers.into_iter().map(|worker| worker.join()).collect()
    });
    let mut bytes = Vec::new();
    for part in parts {
        bytes.extend(part.map_err(|_| "a thread failed while hashing to the curve")??);
    }
    let directory = env::var_os("OUT_DIR").ok_or("cargo did not set OUT_DIR")?;
    Ok(fs::write(Path::new(&directory).join("generators.bin"), bytes)?)
}
