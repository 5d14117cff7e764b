//! Files between the disk and a caller's memory, under the rules by which the commands read and write them.

use std::path::{Path, PathBuf};

use veridl_messages::input::{HUGE, LARGE};
use veridl_verify::{FileError, Kind};

use super::folder::{DISK, Folder, Held};
use super::input::read;
use super::load::{self, MODEL, PROOF, TRAIL, refused};
use super::output::Outputs;
use super::role::Role;
use crate::failure::{Failure, Result};

/// Reads a file whole, and [`take`]s it.
pub fn open(role: Role, path: &Path) -> Result<Held> {
    // A device may have no end.
    let limit = if path.is_file() { HUGE } else { LARGE };
    let bytes = read(&DISK, path, limit, "Check its name and folder.")?;
    if bytes.len() as u64 > limit {
        return Err(Failure::of(path, "is too long").way_out("Check that it is the file you meant."));
    }
    take(role, bytes, path)
}

/// Takes the bytes of a file that is called `name`, unless they are plainly not of this role.
pub fn take(role: Role, bytes: Vec<u8>, name: &Path) -> Result<Held> {
    let file = Held::new(if role == Role::Proof { Role::of_lone_proof(&bytes) } else { role }, bytes);
    check(&file, name).map(|()| file)
}

/// The owner's files must be intact. The server's are refused only in another's place: the rest is for a verdict to say.
fn check(file: &Held, name: &Path) -> Result<()> {
    let folder = &Folder::memory([(name.to_owned(), file.clone())], Vec::new());
    let refuse =
        |error: Option<FileError>, source| error.map_or(Ok(()), |error| Err(refused(name, &error, source)));
    let instead_of = |kind: Kind| kind.require(file.as_ref()).err().filter(FileError::is_mix_up);
    match file.role {
        Role::SecretKey => load::secret_key(folder, name).map(drop),
        Role::PublicKey => load::public_key(folder, name).map(drop),
        Role::Job => load::job(folder, name).map(drop),
        Role::Signature => load::signature(folder, name).map(drop),
        Role::Schema => load::schema(folder, name).map(drop),
        Role::Proof | Role::ProofWithRows => refuse(instead_of(Kind::Proof), PROOF),
        Role::Trail => refuse(instead_of(Kind::Trail), TRAIL),
        Role::Model => refuse(FileError::instead_of_model(file.as_ref()), MODEL),
        Role::Rows | Role::Graph | Role::Predictions | Role::Plot => Ok(()),
    }
}

/// Writes all of `files` or none. Without `force`, one that exists must hold just these bytes.
pub fn save(files: &[(PathBuf, Held)], force: bool) -> Result<()> {
    let contents: Vec<_> = files.iter().map(|(path, file)| (&**path, file.role, file.as_ref())).collect();
    let paths: Vec<_> = contents.iter().map(|content| content.0).collect();
    let outputs = match contents[..] {
        [(_, Role::SecretKey, _)] => Outputs::of_keys(&DISK, &paths, force)?,
        _ => Outputs::new(&DISK, &paths, &[], force)?,
    };
    outputs.confirm(&contents, "is not of this job")?;
    outputs.write(&contents)
}
