//! The sets of `tests/formats`, which an x86-64 build made.

use std::error::Error;

use veridl_verify::files::seal;
use veridl_verify::{Claim, Kind, SILENT, SignedTerms, VerifyOptions, verify_bytes};

use crate::host::{read, say};

/// The proof must be accepted.
pub fn verify(folder: &str) -> Result<(), Box<dyn Error>> {
    let file = |name| read(&format!("{folder}/{name}"));
    let (key, signature, model) = (file("owner.pub")?, file("signature.bin")?, file("model.safetensors")?);
    let verdict = verify_bytes(
        &key,
        &signature,
        &model,
        &file("proof.bin")?,
        &VerifyOptions::requiring(Claim::Convergence),
        SILENT,
    )?;
    if let Some(rejection) = verdict.rejection {
        return Err(format!("{folder} is rejected: {rejection}").into());
    }
    say(&format!("{folder} is accepted"));
    Ok(())
}

/// The job must train to the stored model, byte for byte.
#[cfg(not(target_family = "wasm"))]
pub fn train(folder: &str) -> Result<(), Box<dyn Error>> {
    let job = veridl_prove::Job::from_file(&read(&format!("{folder}/job.bin"))?)?;
    let trained = veridl_prove::train(&job, std::io::empty(), |_| std::ops::ControlFlow::Continue(()))?;
    if trained.model_file != read(&format!("{folder}/model.safetensors"))? {
        return Err(format!("{folder} trains to another model").into());
    }
    say(&format!("{folder} trains to the same model"));
    Ok(())
}

/// Says which bytes of the signature can have their lowest bit flipped, under a new checksum, and still be read.
///
/// Every count takes 8 bytes, so a reader that dropped the upper four would name more of them.
pub fn change(folder: &str) -> Result<(), Box<dyn Error>> {
    let file = read(&format!("{folder}/signature.bin"))?;
    let (version, content) = (Kind::Signature.require(&file)?, SignedTerms::from_file(&file)?.content());
    let is_read = |&place: &usize| {
        let mut content = content.clone();
        content[place] ^= 1;
        SignedTerms::from_file(&seal::seal(Kind::Signature, version, &[&content])).is_ok()
    };
    say(&format!("{folder}: {:?}", Vec::from_iter((0..content.len()).filter(is_read))));
    Ok(())
}
