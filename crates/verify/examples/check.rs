//! Checks the four files in a folder, with `veridl-verify` alone.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use veridl_verify::{SILENT, VerifyOptions, verify_bytes};

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(env::args_os().nth(1).ok_or("usage: check FOLDER [convergence]")?);
    // A proof of every step is required, unless the cheaper claim is named.
    let claim = env::args().nth(2).map(|claim| claim.parse()).transpose()?.unwrap_or_default();
    let read = |name| fs::read(folder.join(name)).map_err(|error| format!("{name}: {error}"));
    let (key, signature) = (read("owner.pub")?, read("signature.bin")?);
    let (model, proof) = (read("model.safetensors")?, read("proof.bin")?);

    let verdict = verify_bytes(&key, &signature, &model, &proof, &VerifyOptions::requiring(claim), SILENT)?;
    if let Some(rejection) = verdict.rejection {
        return Err(format!("reject: {rejection}").into());
    }
    // A verdict is worth what its key is: compare this id with the one that the owner gave you.
    println!("accept: job {}, signed by key {}", verdict.terms.job_id, verdict.key_id);
    Ok(())
}
