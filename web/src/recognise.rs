//! Which role a file has, from its first bytes, and which job it says that it is of.
//!
//! A guess decides only which check a file must pass. So a damaged proof is rejected, and is not just missing.

use std::path::Path;

use veridl_core::foreign::{HEAD_BYTES, SAFETENSORS};
use veridl_dnn::Model;
use veridl_messages::Role;
use veridl_messages::input::SMALL;
use veridl_verify::{FileError, KeyFile, Kind, ProofHead, PublicKey, SignedTerms};

use crate::files::{File, Origin};
use crate::known::Label;
use crate::refusal::Why;

const ARCHIVES: [&str; 9] = ["zip", "tar", "gz", "tgz", "bz2", "xz", "zst", "7z", "rar"];
const MODELS: [&str; 9] = ["onnx", "pt", "pth", "ckpt", "h5", "keras", "npz", "pkl", "gguf"];

/// The role, or why the file has none.
pub fn recognise(file: File) -> Result<Role, Why> {
    match file.given.origin {
        Origin::File | Origin::InFolder => {}
        Origin::EmptyFolder => return Err(Why::EmptyFolder),
        Origin::LargeFolder => return Err(Why::LargeFolder),
        Origin::ClosedFolder => return Err(Why::ClosedFolder),
        Origin::Link => return Err(Why::Link),
    }
    let by_name = |why| {
        named(file.path()).ok_or(if has_extension(file.path(), &ARCHIVES) { Why::Archive } else { why })
    };
    // The header alone comes first, since a secret key's secret follows it.
    let Some(header) = file.head(Kind::HEADER_BYTES) else { return by_name(Why::Unreadable) };
    match (Kind::of(&header), Kind::resembled_by(&header)) {
        (Ok(kind), _) => return role_of(kind),
        (Err(FileError::OtherFormat(SAFETENSORS)), _) => return Ok(Role::Model),
        (_, Some(kind)) => return role_of(kind),
        (Err(FileError::Foreign), None) => {}
        (Err(error), None) => return by_name(Why::Other(error)),
    }
    let Some(head) = file.head(HEAD_BYTES) else { return by_name(Why::Unreadable) };
    if resembles_model(&head) {
        return Ok(Role::Model);
    }
    by_name(Why::Other(Kind::of(&head).err().unwrap_or(FileError::Foreign)))
}

fn role_of(kind: Kind) -> Result<Role, Why> {
    match kind {
        Kind::PublicKey => Ok(Role::PublicKey),
        Kind::Signature => Ok(Role::Signature),
        Kind::Proof => Ok(Role::Proof),
        _ => Err(Why::Kind(kind)),
    }
}

/// What the file says that it belongs to. A damaged one says nothing, so it is judged with the files that are there.
pub fn label(file: File, role: Role) -> Label {
    let whole = (file.given.size <= SMALL).then(|| file.read(SMALL).ok()).flatten();
    let mut label = Label::default();
    match (role, whole) {
        (Role::PublicKey, Some(bytes)) => {
            label.key = PublicKey::from_file(&bytes).ok().map(|key| key.id().to_string());
        }
        (Role::Signature, Some(bytes)) => {
            let signed = SignedTerms::from_file(&bytes).ok();
            let terms = signed.as_ref().map(SignedTerms::terms);
            (label.key, label.job) =
                terms.map(|own| (own.key_id.to_string(), own.job_id.to_string())).unzip();
        }
        (Role::Model, Some(bytes)) => label.mark = Model::file_note(&bytes),
        (Role::Proof, whole) => {
            let head = match whole {
                Some(bytes) => ProofHead::from_file(&bytes).ok(),
                None => file.head(ProofHead::BYTES).and_then(|head| ProofHead::peek(&head).ok()),
            };
            label.job = head.map(|head| head.job_id.to_string());
        }
        (_, None) => {}
    }
    label
}

/// Whether the name is that of a model in another format.
pub fn has_models_extension(path: &Path) -> bool {
    has_extension(path, &MODELS)
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|one| own.eq_ignore_ascii_case(one)))
}

/// Whether a length, which is not text, is followed by words of a safetensors header, or by spaces that may precede one.
fn resembles_model(head: &[u8]) -> bool {
    let Some((length, json)) = head.split_first_chunk::<8>() else { return false };
    let has = |word: &str| json.windows(word.len()).any(|window| window == word.as_bytes());
    let is_text = length.iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace());
    let is_padded = length.ends_with(&[0; 4]) && json.first().is_some_and(u8::is_ascii_whitespace);
    is_padded || !is_text && (has("__metadata__") || has("\"dtype\""))
}

/// The role whose default name this is, with any additions such as those in `proof (1).bin`.
pub fn named(path: &Path) -> Option<Role> {
    let name = path.file_name()?.to_string_lossy().to_lowercase();
    Role::ALL.into_iter().find(|role| {
        let (stem, extension) = role.file().split_once('.').unwrap_or_default();
        let own = name.rsplit_once('.').filter(|&(_, own)| own == extension);
        // Only a model has its extension.
        own.is_some_and(|(own, _)| own.contains(stem) || *role == Role::Model)
    })
}
