//! Which file takes each role, when there are several drops or several files of a kind.
//!
//! The server chooses the names and the number of its files, so no file wins a role from another that came with it.

use veridl_messages::Role;
use veridl_messages::input::LARGE;

use crate::answer::{Unused, shown};
use crate::files::{File, UNREADABLE};
use crate::recognise::{named, recognise};

#[derive(Clone, Copy)]
struct Candidate<'a> {
    file: File<'a>,
    role: Role,
    drop: u32,
}

#[derive(Default)]
pub struct Places<'a> {
    taken: Vec<Candidate<'a>>,
    pub unused: Vec<Unused>,
    /// The roles that two files have an equal right to.
    pub contested: Vec<Role>,
    /// A file without a role that may have been meant as the model.
    pub may_be_model: Option<Unused>,
}

impl<'a> Places<'a> {
    /// A later drop wins where it [may](replaces). Any other choice is left to the user.
    pub fn of(files: impl Iterator<Item = File<'a>>) -> Self {
        let (mut places, mut candidates) = (Self::default(), Vec::new());
        for file in files {
            match recognise(file) {
                Ok(role) => candidates.push(Candidate { file, role, drop: file.given.drop }),
                Err(why) => {
                    if why == UNREADABLE || named(file.path()) == Some(Role::Model) {
                        places.may_be_model = Some(unused(file, why.clone(), false));
                    }
                    places.unused.push(unused(file, why, false));
                }
            }
        }
        let new_job = start_of_new_job(&candidates);
        for role in Role::ALL {
            let (name, mut rivals) = (role.name(), Vec::new());
            for own in candidates.iter().filter(|own| own.role == role) {
                if candidates.iter().any(|later| replaces(later, own, &candidates)) {
                    places.unused.push(unused(own.file, format!("a later {name} took its place"), true));
                } else if is_servers(role) && new_job.is_some_and(|start| own.drop < start) {
                    places.unused.push(unused(own.file, "it came with an earlier signature".into(), true));
                } else {
                    rivals.push(*own);
                }
            }
            if rivals.len() > 1 {
                let why = format!("it is not the only {name}");
                places.unused.extend(rivals.iter().map(|own| unused(own.file, why.clone(), false)));
                places.contested.push(role);
            } else {
                places.taken.extend(rivals);
            }
        }
        places.unused.sort_by_key(|unused| unused.file);
        places
    }

    pub fn get(&self, role: Role) -> Option<File<'a>> {
        self.taken.iter().find(|own| own.role == role).map(|own| own.file)
    }
}

fn unused(file: File, why: String, is_replaced: bool) -> Unused {
    Unused { file: file.index, name: shown(&file.given.name), why, is_replaced }
}

fn is_servers(role: Role) -> bool {
    matches!(role, Role::Model | Role::Proof)
}

/// One who gives the owner's files first and the server's next must not lose the first to a key among the second.
fn replaces(later: &Candidate, earlier: &Candidate, all: &[Candidate]) -> bool {
    let was_single = |role| all.iter().filter(|own| own.role == role && own.drop < later.drop).count() == 1;
    let follows_a_check = || [Role::PublicKey, Role::Signature, Role::Proof].into_iter().all(was_single);
    later.role == earlier.role
        && later.drop > earlier.drop
        && (is_servers(later.role) || follows_a_check() || are_alike(later.file, earlier.file))
}

fn are_alike(a: File, b: File) -> bool {
    a.given.size == b.given.size && matches!((a.read(LARGE), b.read(LARGE)), (Ok(a), Ok(b)) if a == b)
}

/// The last drop that brought another signature together with a model or a proof.
///
/// The last job's model must not be held against the proof of a private one, which comes without any.
fn start_of_new_job(all: &[Candidate]) -> Option<u32> {
    let signatures = || all.iter().filter(|own| own.role == Role::Signature);
    let is_another = |later: &Candidate| {
        signatures().any(|earlier| replaces(later, earlier, all) && !are_alike(later.file, earlier.file))
    };
    let has_company = |drop| all.iter().any(|own| is_servers(own.role) && own.drop == drop);
    signatures().filter(|own| has_company(own.drop) && is_another(own)).map(|own| own.drop).max()
}
