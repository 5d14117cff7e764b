//! Which file takes each role, when there are several drops or several files of a kind.

use veridl_messages::Role;

use crate::answer::{Unused, shown};
use crate::files::File;
use crate::recognise::{Evidence, recognise};

#[derive(Clone, Copy)]
struct Candidate<'a> {
    file: File<'a>,
    role: Role,
    evidence: Evidence,
}

#[derive(Default)]
pub struct Places<'a> {
    taken: Vec<Candidate<'a>>,
    pub unused: Vec<Unused>,
    /// The roles that two files have an equal right to.
    pub contested: Vec<Role>,
}

impl<'a> Places<'a> {
    /// A later drop wins, and within a drop the better evidence. A tie is left to the user.
    pub fn of(files: impl Iterator<Item = File<'a>>) -> Self {
        let (mut places, mut candidates) = (Self::default(), Vec::new());
        for file in files {
            match recognise(file) {
                Ok((role, evidence)) => candidates.push(Candidate { file, role, evidence }),
                Err(why) => places.leave(file, why, false),
            }
        }
        let new_job = start_of_new_job(&candidates);
        let rank = |own: &Candidate| (own.file.given.drop, own.evidence);
        for role in Role::ALL {
            let rivals: Vec<_> = candidates.iter().copied().filter(|own| own.role == role).collect();
            let Some(best) = rivals.iter().map(rank).max() else { continue };
            let is_tied = rivals.iter().filter(|own| rank(own) == best).count() > 1;
            let name = role.name();
            for own in rivals {
                let drop = own.file.given.drop;
                if drop < best.0 {
                    places.leave(own.file, format!("a later {name} took its place"), true);
                } else if is_servers(role) && new_job.is_some_and(|start| drop < start) {
                    places.leave(own.file, "it came with an earlier signature".into(), true);
                } else if rank(&own) < best {
                    places.leave(
                        own.file,
                        format!("it may be a damaged {name}, and another was taken"),
                        false,
                    );
                } else if is_tied {
                    places.leave(own.file, format!("it is not the only {name}"), false);
                    places.contested.push(role);
                } else {
                    places.taken.push(own);
                }
            }
        }
        places.contested.dedup();
        places.unused.sort_by_key(|unused| unused.file);
        places
    }

    pub fn get(&self, role: Role) -> Option<File<'a>> {
        self.taken.iter().find(|own| own.role == role).map(|own| own.file)
    }

    fn leave(&mut self, file: File, why: String, is_replaced: bool) {
        self.unused.push(Unused { file: file.index, name: shown(&file.given.name), why, is_replaced });
    }
}

fn is_servers(role: Role) -> bool {
    matches!(role, Role::Model | Role::Proof)
}

/// The last drop that brought a second signature together with a model or a proof.
///
/// The last job's model must not be held against the proof of a private one, which comes without any.
fn start_of_new_job(candidates: &[Candidate]) -> Option<u32> {
    let drops = |is_wanted: fn(Role) -> bool| {
        candidates.iter().filter(move |own| is_wanted(own.role)).map(|own| own.file.given.drop)
    };
    let signatures = || drops(|role| role == Role::Signature);
    let first = signatures().min()?;
    signatures().filter(|&drop| drop > first && drops(is_servers).any(|other| other == drop)).max()
}
