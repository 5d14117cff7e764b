//! Which role a file has, from its first bytes.
//!
//! A guess decides only which check a file must pass. So a damaged proof is rejected, and is not just missing.

use std::path::Path;

use veridl_core::foreign::{HEAD_BYTES, SAFETENSORS};
use veridl_messages::Role;
use veridl_verify::{FileError, Kind};

use crate::files::{File, UNREADABLE};

/// The role, or why the file has none.
pub fn recognise(file: File) -> Result<Role, String> {
    let by_name = |why: String| named(file.path()).ok_or(why);
    // The header alone comes first, since a secret key's secret follows it.
    let Some(header) = file.head(Kind::HEADER_BYTES) else { return by_name(UNREADABLE.into()) };
    match (Kind::of(&header), Kind::resembled_by(&header)) {
        (Ok(kind), _) => return role_of(kind),
        (Err(FileError::OtherFormat(SAFETENSORS)), _) => return Ok(Role::Model),
        (_, Some(kind)) => return role_of(kind),
        (Err(FileError::Foreign), None) => {}
        (Err(error), None) => return by_name(error.to_string()),
    }
    let Some(head) = file.head(HEAD_BYTES) else { return by_name(UNREADABLE.into()) };
    if resembles_model(&head) {
        return Ok(Role::Model);
    }
    by_name(match Kind::of(&head) {
        Err(FileError::Foreign) | Ok(_) => "it is not a public key, a signature, a model or a proof".into(),
        Err(error) => error.to_string(),
    })
}

fn role_of(kind: Kind) -> Result<Role, String> {
    match kind {
        Kind::PublicKey => Ok(Role::PublicKey),
        Kind::Signature => Ok(Role::Signature),
        Kind::Proof => Ok(Role::Proof),
        Kind::SecretKey => {
            Err(format!("it is a {kind}, which only its owner should have; the secret was not read"))
        }
        _ => Err(format!("it is a {kind}, which a verifier does not need")),
    }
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
    let name = path.to_string_lossy().to_lowercase();
    Role::ALL.into_iter().find(|role| {
        let (stem, extension) = role.file().split_once('.').unwrap_or_default();
        let own = name.rsplit_once('.').filter(|&(_, own)| own == extension);
        // Only a model has its extension.
        own.is_some_and(|(own, _)| own.contains(stem) || *role == Role::Model)
    })
}
