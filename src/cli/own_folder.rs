//! The owner's own files, where they lie in the folder, against the two that a verdict rests on.
//!
//! The server's files tend to be copied into that folder. If a key or a signature comes along with them, it takes the
//! place of the owner's, and another job is then accepted as if it were this one.

use std::path::Path;

use veridl_data::say;
use veridl_verify::{PublicKey, SignedTerms};

use super::console::Console;
use super::words::name;
use crate::failure::{Failure, Result};
use crate::files::{Folder, default, load};
use crate::order::is_schema_of;

/// The owner's file of this name, if it is here. One that cannot be read may be another program's, so it stops nothing.
fn own<T>(
    folder: &Folder,
    file: &str,
    read: fn(&Folder, &Path) -> Option<T>,
    console: &Console,
) -> Option<T> {
    let own = folder.has_file(Path::new(file)).then(|| read(folder, Path::new(file)))?;
    if own.is_none() {
        console.warn(format_args!(
            "{file} is damaged or not VeriDL's, so it was not compared with the other files."
        ));
    }
    own
}

/// The public key that was named, or else `owner.pub`, unless `owner.key` is here and is another pair's.
pub fn public_key(folder: &Folder, named: Option<&Path>, console: &Console) -> Result<PublicKey> {
    let path = named.unwrap_or(Path::new(default::PUBLIC_KEY));
    let key = load::public_key(folder, path)?;
    if named.is_some() {
        return Ok(key);
    }
    let own = own(folder, default::KEY, |folder, path| load::secret_key(folder, path).ok(), console);
    match own.map(|own| own.public_key().id()) {
        Some(own) if own != key.id() => {
            let cause =
                format_args!("it is key {}, and {} here is of another pair, {own}", key.id(), default::KEY);
            Err(Failure::of(path, cause).way_out(
                "If it came with the server's files, remove it, and `veridl-owner genkey` writes yours again. If it is the \
                 key that you mean, name it with --public-key.",
            ))
        }
        _ => Ok(key),
    }
}

/// Fails if `job.bin` or `schema.json` is here, and is of another job than the signature at `path`.
pub fn confirm_job(
    folder: &Folder,
    (path, signed): (&Path, &SignedTerms),
    key: &PublicKey,
    console: &Console,
) -> Result<()> {
    let (terms, job_id) = (signed.terms(), signed.terms().job_id.to_string());
    // Each file's job id, and whether the rest of it fits the terms.
    let of_job = own(folder, default::JOB, load::job_terms, console)
        .map(|own| (own.job_id.to_string(), own == *terms));
    let of_schema = own(folder, default::SCHEMA, |folder, path| load::schema(folder, path).ok(), console);
    let of_schema = of_schema.and_then(|own| Some((own.job_id()?.to_owned(), is_schema_of(terms, &own))));
    for (file, found) in [(default::JOB, of_job), (default::SCHEMA, of_schema)] {
        let cause = match found {
            Some((own, _)) if own != job_id => format!("it is of another job, {own}, than {}", name(path)),
            // Terms that this key did not sign get their rejection.
            Some((_, false)) if signed.is_signed_by(key) => {
                format!("it has the job id of {}, and does not fit its terms", name(path))
            }
            _ => continue,
        };
        return Err(Failure::of(Path::new(file), cause).way_out(say!("A verdict would be about job {}. Use the signature that `setup` wrote with this file, or say which \
             job you mean with --expect-job.", job_id)));
    }
    Ok(())
}
