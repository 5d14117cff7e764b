//! What the page says of each file, and of a key or a job that has changed.

use veridl_messages::Role;

use crate::answer::{Slot, Unused, shown};
use crate::files::File;
use crate::known::Clash;
use crate::places::{Aside, Held, Places};
use crate::refusal::source;

pub fn slot(role: Role, places: &Places, is_needed: bool) -> Slot {
    let held = places.get(role);
    let text = match held {
        Some(own) => shown(own.file.name()),
        None if places.rivals.iter().any(|own| own.role == role) => "Keep only one of those below.".into(),
        None if is_needed => source(role),
        None => "It is private. If you have the file, add it to check it too.".into(),
    };
    let replaces = held.filter(|own| own.known.is_replacement).map(|_| "replaces an earlier one".into());
    let about = held.and_then(identity).into_iter().chain(replaces).collect();
    Slot { role: role.name(), file: held.map(|own| own.file.index), text, about, is_needed }
}

/// What tells a file from another of the same name.
fn identity(own: &Held) -> Option<String> {
    let id = own.known.label.id()?;
    match own.role {
        Role::PublicKey => Some(format!("key {id}")),
        Role::Signature | Role::Proof => Some(format!("job {id}")),
        Role::Model => None,
    }
}

pub fn unused(places: &Places) -> Vec<Unused> {
    let row =
        |file: File, why: String| Unused { file: file.index, name: shown(file.name()), why: shown(&why) };
    let rivals = places.rivals.iter().map(|own| {
        let identity = identity(own).map(|id| format!(" ({id})")).unwrap_or_default();
        row(own.file, format!("it is not the only {}{identity}", own.role.name()))
    });
    let aside = places.aside.iter().map(|aside| row(aside.own.file, "it is from the earlier check".into()));
    let strays = places.strays.iter().map(|own| row(own.file, own.why.to_string()));
    rivals.chain(aside).chain(strays).collect()
}

/// Why the earlier files do not complete the later ones, as a sentence.
pub fn why_aside(Aside { later, clash, .. }: &Aside) -> String {
    let name = later.file.name();
    match clash {
        Some(Clash::Key) if later.role == Role::PublicKey => {
            format!("{name} is not the key that signed the earlier job.")
        }
        Some(Clash::Key) => format!("{name} names another key than the earlier job had."),
        Some(Clash::Job) => format!("{name} is of another job than the earlier files."),
        Some(Clash::Mark) => format!("{name} is not the model that the earlier proof was made for."),
        None => "A folder is checked without the earlier model and proof.".into(),
    }
}

/// A key or a signature among the server's files must not take the place of the owner's unseen.
pub fn warning(places: &Places) -> Option<String> {
    let change = |role| {
        let known = &places.get(role)?.known;
        known.displaced.as_ref().zip(known.label.id())
    };
    if let Some((from, to)) = change(Role::PublicKey) {
        return Some(format!(
            "The public key has changed, from {from} to {to}. Trust this one only if the owner gave you its id."
        ));
    }
    let (from, to) = change(Role::Signature)?;
    Some(format!("The signature has changed, from job {from} to job {to}. Ask the owner which job is meant."))
}
