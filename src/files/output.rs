//! The files that one command writes: checked before the long work, and written whole or not at all.

use std::path::{Path, PathBuf};
use std::{fs, io};

use veridl_messages::name;
use veridl_verify::Kind;

use super::folder::{DISK, Folder, Held};
use super::input::{is_dash, read};
use super::partial::{Growing, Partial};
use super::pictures::is_picture;
use super::refusal::{REPLACE, in_the_way, unwritable};
use super::role::Role;
use super::staged::{Staged, parent, sweep};
use crate::failure::{Failure, Result};

struct Output {
    path: PathBuf,
    /// The path with its links resolved, so that two spellings of one file compare equal.
    place: PathBuf,
    /// It exists and `--force` was not given: it is either of this job, or in the way.
    kept: bool,
}

/// The outputs of one command.
pub struct Outputs<'a> {
    folder: &'a Folder,
    /// Those on disk.
    files: Vec<Output>,
    force: bool,
}

impl<'a> Outputs<'a> {
    /// Refuses outputs that all exist, that cannot be written, or that are inputs or each other. Not even
    /// `--force` puts another kind of file in a secret key's place.
    ///
    /// If only some exist, they may be what a killed run left. The caller must check that each one that
    /// [`Self::keeps`] is of the same job, and fail with [`in_the_way`] if not.
    pub fn new(folder: &'a Folder, outputs: &[&Path], inputs: &[&Path], force: bool) -> Result<Self> {
        let plan = Self::plan(folder, outputs, inputs, force)?;
        let is_key =
            |path| read(&DISK, path, 0, "").is_ok_and(|header| Kind::of(&header) == Ok(Kind::SecretKey));
        match outputs.iter().find(|path| folder.is_on_disk(path) && is_key(path)) {
            Some(path) => Err(Failure::of(path, "is a secret key").way_out("Name another output.")),
            None => Ok(plan),
        }
    }

    /// The outputs of `genkey`, which may replace a secret key.
    pub fn of_keys(folder: &'a Folder, keys: &[&Path], force: bool) -> Result<Self> {
        Self::plan(folder, keys, &[], force)
    }

    fn plan(folder: &'a Folder, outputs: &[&Path], inputs: &[&Path], force: bool) -> Result<Self> {
        let mut files: Vec<Output> = Vec::new();
        for &path in outputs.iter().filter(|path| folder.is_on_disk(path)) {
            if is_dash(path) {
                return Err(Failure::new("this file cannot go to standard output, which - stands for")
                    .way_out("Name a file; ./- is one called -."));
            }
            let place = resolve(path)?;
            let mut inputs = inputs.iter().filter(|input| folder.is_on_disk(input));
            let is_read = |input: PathBuf| input == place || (place.starts_with(input) && is_picture(&place));
            if inputs.any(|input| fs::canonicalize(input).is_ok_and(is_read)) {
                return Err(
                    Failure::of(path, "is both an input and an output").way_out("Name another output.")
                );
            }
            if files.iter().any(|other| other.place == place) {
                return Err(Failure::of(path, "is named for two outputs").way_out("Give each its own name."));
            }
            let kept = !force && place.symlink_metadata().is_ok();
            files.push(Output { path: path.to_owned(), place, kept });
        }
        if !outputs.is_empty() && files.iter().filter(|file| file.kept).count() == outputs.len() {
            let mut names: Vec<_> = outputs.iter().map(|path| name(path)).collect();
            let last = names.pop().unwrap_or_default();
            return Err(match names.is_empty() {
                true => Failure::new(format!("{last} already exists")).way_out(REPLACE),
                false => Failure::new(format!("{} and {last} already exist", names.join(", ")))
                    .way_out("Use other names or another folder, or pass --force to replace them."),
            });
        }
        for file in files.iter().filter(|file| !file.kept) {
            sweep(&file.place);
            Staged::new(&file.place, true, b"?").map_err(|error| unwritable(&file.path, &error))?;
        }
        Ok(Self { folder, files, force })
    }

    /// Whether this output exists already and will be left as it is.
    pub fn keeps(&self, path: &Path) -> bool {
        self.files.iter().any(|file| file.kept && file.path == path)
    }

    /// Fails, for the reason `why`, unless each of `contents` that is kept holds just what would be written.
    pub fn confirm(&self, contents: &[(&Path, Role, &[u8])], why: &str) -> Result<()> {
        for &(path, _, bytes) in contents {
            if self.keeps(path) && read(self.folder, path, bytes.len() as u64, "Try again.")? != bytes {
                return Err(in_the_way(path, why));
            }
        }
        Ok(())
    }

    /// Writes those of `contents` that are not kept. All are on disk before the first is renamed, so a full
    /// disk changes nothing; they are renamed in order, so a kill leaves the first few.
    pub fn write(&self, contents: &[(&Path, Role, &[u8])]) -> Result<()> {
        let mut staged = Vec::new();
        for &(path, role, bytes) in contents {
            if !self.folder.is_on_disk(path) {
                self.folder.hold(path, Held::new(role, bytes.to_vec()));
                continue;
            }
            let file = self.planned(path)?;
            if !file.kept {
                let ready = Staged::new(&file.place, role.is_private(bytes), bytes)
                    .map_err(|error| unwritable(path, &error))?;
                staged.push((path, ready));
            }
        }
        staged
            .into_iter()
            .try_for_each(|(path, file)| file.commit(self.force).map_err(|e| unwritable(path, &e)))
    }

    /// Opens the file in which an output grows, as an earlier run left it unless `--force` was given.
    pub fn partial(&self, path: &Path, inputs: &[&Path]) -> Result<Partial<'a>> {
        if !self.folder.is_on_disk(path) {
            return Ok(Partial::Memory {
                folder: self.folder,
                name: path.into(),
                bytes: io::Cursor::default(),
            });
        }
        let place = &self.planned(path)?.place;
        let name = suffixed(if path.is_symlink() { place } else { path }, ".partial");
        if name.is_symlink() {
            return Err(Failure::of(&name, "is a symbolic link").way_out("Remove it."));
        }
        Outputs::new(&DISK, &[&name], inputs, true)?;
        Growing::open(name, place.clone(), self.force).map(Partial::Disk)
    }

    fn planned(&self, path: &Path) -> Result<&Output> {
        let planned = self.files.iter().find(|file| file.path == path);
        planned.ok_or_else(|| Failure::of(path, "is not an output of this command"))
    }

    /// `Wrote FILE` or `Kept FILE`, to start a line of the report.
    pub fn done(&self, path: &Path) -> String {
        format!("{} {}", if self.keeps(path) { "Kept" } else { "Wrote" }, name(path))
    }
}

/// A path with more letters at its end.
pub fn suffixed(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// Where an output really goes. A rename would replace a device or a pipe, so only plain files will do.
fn resolve(path: &Path) -> Result<PathBuf> {
    let not_a_file = || Failure::of(path, "is not a plain file").way_out("Name a file to write.");
    match fs::metadata(path) {
        Ok(metadata) if metadata.is_file() => fs::canonicalize(path),
        Ok(_) => return Err(not_a_file()),
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            // `file_name` overlooks a trailing slash.
            let spelled = path.as_os_str().as_encoded_bytes();
            let file = path.file_name().filter(|file| spelled.ends_with(file.as_encoded_bytes()));
            let file = file.ok_or_else(not_a_file)?;
            fs::canonicalize(parent(path)).map(|folder| folder.join(file))
        }
        Err(error) => Err(error),
    }
    .map_err(|error| unwritable(path, &error))
}
