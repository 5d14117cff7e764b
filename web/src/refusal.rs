//! Why there is no verdict, in words for someone who has only the page.

use std::fmt::{self, Display};

use veridl_core::foreign::{COPIED_AS_TEXT, LFS_POINTER};
use veridl_messages::{Remedy, Role};
use veridl_verify::{FileError, Kind};

const LARGER_MACHINE: &str = "Check it with VeriDL's command-line program, on a 64-bit computer.";

/// Why a file has no role.
#[derive(Clone, Debug, PartialEq)]
pub enum Why {
    Unreadable,
    Archive,
    /// It is one of VeriDL's other files.
    Kind(Kind),
    Other(FileError),
    EmptyFolder,
    LargeFolder,
    ClosedFolder,
    Link,
}

/// Files that have no role, by name.
pub type Strays<'a> = Vec<(&'a str, Why)>;

/// Each is a case in which the command exits 2, or one that only the page has.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Refusal<'a> {
    /// The label of an option, and what it takes.
    #[error("the option “{0}” is not valid: {1}.")]
    Option(&'static str, &'static str),
    #[error("there is more than one {}. Remove those that you do not mean.", .0.name())]
    Rivals(Role),
    #[error("{0}: it is too large for this browser's memory. {LARGER_MACHINE}")]
    TooLarge(&'a str),
    #[error("{0}: {why}. Choose it again.", why = Why::Unreadable)]
    Unreadable(&'a str),
    #[error("{0}: {flaw}. {remedy}", flaw = flaw(.2), remedy = remedy(*.1, .2))]
    Unusable(&'a str, Role, FileError),
    /// These roles have no file, and the strays may have been meant for them.
    #[error("{}. {}", unused(.0), still_missing(.1))]
    Missing(Strays<'a>, Vec<Role>),
    /// A verdict on the earlier files would be taken for one on these.
    #[error("{}. Give the files of the job that you mean, or remove what is listed under “Not used” to check the \
             earlier ones again.", unused(.0))]
    Overlooked(Strays<'a>),
    /// A verdict on a private model alone would be taken for one on this file.
    #[error("{0}: {1}. Give the model, or remove this file to check the proof without it.")]
    MayBeModel(&'a str, Why),
}

impl Display for Why {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Unreadable => "it cannot be read, or has changed since it was chosen",
            Self::Archive => "it is an archive, which you must unpack first",
            Self::Kind(Kind::SecretKey) => {
                "it is a secret key, which only its owner should have; the secret was not read"
            }
            Self::Kind(kind) => return write!(f, "it is a {kind}, which this check does not need"),
            Self::Other(FileError::Foreign) => "it is not a public key, a signature, a model or a proof",
            Self::Other(error) => return f.write_str(&flaw(error)),
            Self::EmptyFolder => "it is a folder with no files in it",
            Self::LargeFolder => "it is a folder with too many files, so none of them was taken",
            Self::ClosedFolder => "it is a folder that cannot be read",
            Self::Link => "it is a link, so you must download the file first",
        })
    }
}

fn remedy(role: Role, error: &FileError) -> String {
    match Remedy::of(error) {
        Remedy::RightFile => source(role),
        Remedy::NewerVerifier => "Use a newer copy of this page.".into(),
        Remedy::LargerMachine => LARGER_MACHINE.into(),
        Remedy::FreshCopy => "Get a fresh copy from whoever made it.".into(),
    }
}

fn unused(strays: &Strays) -> String {
    match strays.as_slice() {
        [(name, why)] => format!("{name}: {why}"),
        _ => format!("{} of the files were not used", strays.len()),
    }
}

pub fn still_missing(roles: &[Role]) -> String {
    let mut roles: Vec<_> = roles.iter().map(|role| format!("the {}", role.name())).collect();
    let last = roles.pop().unwrap_or_default();
    let all = if roles.is_empty() { last } else { format!("{} and {last}", roles.join(", ")) };
    format!("Still missing: {all}.")
}

/// Where a file comes from, as a sentence.
pub fn source(role: Role) -> String {
    let from = match role {
        Role::PublicKey | Role::Signature => "the owner of the data",
        Role::Model | Role::Proof => "whoever trained the model",
    };
    format!("Get {} from {from}.", role.file())
}

/// What is wrong with a file, to follow its name.
pub fn flaw(error: &FileError) -> String {
    match error {
        FileError::OtherFormat(format) => other_format(format),
        error => error.to_string(),
    }
}

/// Two of the formats' names come with advice for a terminal, so the page has its own.
pub fn other_format(format: &str) -> String {
    match format {
        COPIED_AS_TEXT => "it is damaged, since it was copied as text".into(),
        LFS_POINTER => {
            "it is only a placeholder (a Git LFS pointer) for a file that was not downloaded".into()
        }
        format => format!("it is {format}"),
    }
}
