//! Files between the disk and a caller's memory, under the rules by which the commands read and write them.

use std::path::{Path, PathBuf};

use veridl_messages::input::{HUGE, LARGE, MODEL, PROOF, refused};
use veridl_messages::{Failure, Result};
use veridl_verify::{FileError, Kind};

use crate::files::{Folder, Held, Outputs, Role, read};
use crate::load;

/// Reads a file whole, and [`check`]s it.
pub fn open(role: Role, path: &Path) -> Result<Held> {
    // A device may have no end.
    let limit = if path.is_file() { HUGE } else { LARGE };
    let file = Held::new(role, read(&Folder::Disk, path, limit, "Check its name and folder.")?);
    if file.as_ref().len() as u64 > limit {
        return Err(Failure::of(path, "is too long").way_out("Check that it is the file you meant."));
    }
    check(&file, path).map(|()| file)
}

/// The owner's files must be intact. The server's are refused only in another's place: the rest is for a verdict to say.
pub fn check(file: &Held, name: &Path) -> Result<()> {
    let folder = &Folder::memory([(name.to_owned(), file.clone())], []);
    let refuse =
        |error: Option<FileError>, source| error.map_or(Ok(()), |error| Err(refused(name, &error, source)));
    let instead_of = |kind: Kind| kind.require(file.as_ref()).err().filter(FileError::is_mix_up);
    match file.role {
        Role::SecretKey => load::secret_key(folder, name).map(drop),
        Role::PublicKey => load::public_key(folder, name).map(drop),
        Role::Job => load::job(folder, name).map(drop),
        Role::Signature => load::signature(folder, name).map(drop),
        Role::Schema => load::schema(folder, name).map(drop),
        Role::Proof => refuse(instead_of(Kind::Proof), PROOF),
        Role::Trail => refuse(instead_of(Kind::Trail), load::TRAIL),
        Role::Model => refuse(FileError::instead_of_model(file.as_ref()), MODEL),
        Role::Rows | Role::Graph | Role::PrivateGraph | Role::Results => Ok(()),
    }
}

/// Writes all of `files` or none. Without `force`, one that exists must hold just these bytes.
pub fn save(files: &[(PathBuf, Held)], force: bool) -> Result<()> {
    let contents: Vec<_> = files.iter().map(|(path, file)| (&**path, file.role, file.as_ref())).collect();
    let paths: Vec<_> = contents.iter().map(|content| content.0).collect();
    let outputs = match contents[..] {
        [(_, Role::SecretKey, _)] => Outputs::of_keys(&Folder::Disk, &paths, force)?,
        _ => Outputs::new(&Folder::Disk, &paths, &[], force)?,
    };
    outputs.confirm(&contents, "is not of this job")?;
    outputs.write(&contents)
}
