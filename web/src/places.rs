//! Which file takes each role, when there are several drops or several files of a kind.
//!
//! A later file replaces an earlier one. The server chooses the names and the number of its files, so no file wins a
//! role from another that came with it. Once a check has been run with some files they are spent: they wait aside while
//! a later file says that it is of another job. A file that is not spent never gives way like that.

use veridl_messages::Role;

use crate::files::{File, Origin};
use crate::known::{Clash, Known};
use crate::recognise::{has_models_extension, label, named, recognise};
use crate::refusal::{Strays, Why};

/// A file that has a role's kind.
#[derive(Clone)]
pub struct Held<'a> {
    pub file: File<'a>,
    pub role: Role,
    pub known: Known,
}

/// A file that has none.
pub struct Stray<'a> {
    pub file: File<'a>,
    pub why: Why,
    /// It was there when a check was run.
    is_spent: bool,
}

/// A spent file, and the later one that it makes way for.
pub struct Aside<'a> {
    pub own: Held<'a>,
    pub later: Held<'a>,
    /// There is none if the later one came in a folder.
    pub clash: Option<Clash>,
}

#[derive(Default)]
pub struct Places<'a> {
    pub taken: Vec<Held<'a>>,
    /// Files that have an equal right to a role.
    pub rivals: Vec<Held<'a>>,
    pub aside: Vec<Aside<'a>>,
    pub strays: Vec<Stray<'a>>,
}

impl<'a> Places<'a> {
    pub fn of(files: &[File<'a>]) -> Self {
        let (mut places, mut all) = (Self::default(), Vec::new());
        for &file in files {
            let is_given_again = || {
                files.iter().any(|later| later.name() == file.name() && later.given.drop > file.given.drop)
            };
            match Held::of(file) {
                Ok(held) => all.push(held),
                Err(_) if is_given_again() => {}
                Err(why) => {
                    let is_spent = file.given.known.as_ref().is_some_and(|known| known.is_spent);
                    places.strays.push(Stray { file, why, is_spent });
                }
            }
        }
        let latest = Role::ALL.map(|role| latest(role, &all));
        let fresh: Vec<_> = latest.iter().flatten().filter(|own| !own.known.is_spent).collect();
        for files in &latest {
            match files.as_slice() {
                [own] => match own.makes_way_for(&fresh) {
                    Some(aside) => places.aside.push(aside),
                    None => places.taken.push(own.clone()),
                },
                rivals => places.rivals.extend_from_slice(rivals),
            }
        }
        places
    }

    pub fn get(&self, role: Role) -> Option<&Held<'a>> {
        self.taken.iter().find(|own| own.role == role)
    }

    /// The strays that no check has been run beside.
    pub fn fresh(&self) -> impl Iterator<Item = &Stray<'a>> {
        self.strays.iter().filter(|own| !own.is_spent)
    }

    /// The strays that came after all the files, or after a check of this model or proof.
    pub fn overlooked(&self) -> Strays<'a> {
        let is_repeat = self.taken.iter().any(|own| own.is_servers() && own.known.is_spent);
        let is_last = |stray: &Stray| self.taken.iter().all(|own| own.drop() < stray.file.given.drop);
        self.fresh().filter(|own| is_repeat || is_last(own)).map(Stray::named).collect()
    }

    /// A stray that may have been meant as the model. One in another format is let pass if it came with the proof,
    /// since an exported model may lie in the same folder.
    pub fn may_be_model(&self) -> Option<&Stray<'a>> {
        let proof = self.get(Role::Proof).map(Held::drop);
        self.fresh().find(|own| {
            own.why == Why::Unreadable
                || named(own.file.path()) == Some(Role::Model)
                || has_models_extension(own.file.path()) && proof != Some(own.file.given.drop)
        })
    }

    /// If the signature and the proof are of two jobs, there is no telling which of them the model was given for.
    fn is_one_job(&self) -> bool {
        let pair = self.get(Role::Signature).zip(self.get(Role::Proof));
        pair.is_some_and(|(signature, proof)| signature.known.label.clash(&proof.known.label).is_none())
    }

    /// Marks the files as spent, since a check of them begins, and forgets what is left of the earlier job.
    pub fn spend(&mut self) {
        let (Some(signature), Some(proof)) = (self.get(Role::Signature), self.get(Role::Proof)) else {
            return;
        };
        let (signed, proof) = (signature.known.label.clone(), proof.clone());
        self.aside.clear();
        self.strays.retain(|own| proof.known.is_spent || !own.is_spent);
        self.strays.iter_mut().for_each(|own| own.is_spent = true);
        let is_one_job = self.is_one_job();
        for own in &mut self.taken {
            own.known.is_of_new_folder = false;
            // A model does not say whose it is. One that came after the proof may be meant for the next job.
            if own.role == Role::Model && !(is_one_job && own.drop() <= proof.drop()) {
                continue;
            }
            own.known.is_spent = true;
            if own.is_servers() && is_one_job {
                (own.known.label.key, own.known.label.job) = (signed.key.clone(), signed.job.clone());
            }
        }
    }

    /// Records that the proof was made for this very model, so that the two give way together.
    pub fn tie_model_to_proof(&mut self) {
        let (Some(model), Some(proof)) = (self.get(Role::Model), self.get(Role::Proof)) else { return };
        if !self.is_one_job() {
            return;
        }
        let mut label = proof.known.label.clone();
        label.mark = Some(model.known.label.mark.clone().unwrap_or_default());
        for own in self.taken.iter_mut().filter(|own| own.is_servers()) {
            (own.known.label, own.known.is_spent) = (label.clone(), true);
        }
    }

    /// The files that the page is to keep, by their indices, and what to remember of each.
    pub fn kept(&self) -> Vec<(usize, Known)> {
        let held = self.taken.iter().chain(&self.rivals).chain(self.aside.iter().map(|aside| &aside.own));
        let stray = |own: &Stray| (own.file.index, Known { is_spent: own.is_spent, ..Known::default() });
        let mut kept = Vec::from_iter(held.map(|own| (own.file.index, own.known.clone())));
        kept.extend(self.strays.iter().map(stray));
        kept.sort_unstable_by_key(|&(index, _)| index);
        kept
    }
}

impl<'a> Stray<'a> {
    pub fn named(&self) -> (&'a str, Why) {
        (self.file.name(), self.why.clone())
    }
}

impl<'a> Held<'a> {
    fn of(file: File<'a>) -> Result<Self, Why> {
        let known = file.given.known.clone().unwrap_or_default();
        if let Some(role) = Role::ALL.into_iter().find(|role| known.role.as_deref() == Some(role.name())) {
            return Ok(Self { file, role, known });
        }
        let role = recognise(file)?;
        let is_of_new_folder = file.given.origin == Origin::InFolder;
        let known = Known {
            role: Some(role.name().into()),
            label: label(file, role),
            is_of_new_folder,
            ..Known::default()
        };
        Ok(Self { file, role, known })
    }

    fn drop(&self) -> u32 {
        self.file.given.drop
    }

    fn is_servers(&self) -> bool {
        matches!(self.role, Role::Model | Role::Proof)
    }

    /// A folder that lacks its model or its proof must not pass with an earlier one.
    fn makes_way_for(&self, fresh: &[&Self]) -> Option<Aside<'a>> {
        fresh.iter().filter(|_| self.known.is_spent).find_map(|&later| {
            let clash = self.known.label.clash(&later.known.label);
            (clash.is_some() || later.known.is_of_new_folder && self.is_servers()).then(|| Aside {
                own: self.clone(),
                later: later.clone(),
                clash,
            })
        })
    }

    /// The key or the job that this file pushes out. A checked job's signature is expected to give way to the next.
    fn displaces(&self, earlier: &[&Self]) -> Option<String> {
        let own = self.known.label.id();
        let counts = |earlier: &&&Self| match self.role {
            Role::PublicKey => true,
            Role::Signature => !earlier.known.is_spent || earlier.known.label.id() == own,
            Role::Model | Role::Proof => false,
        };
        let earlier = earlier.iter().rev().filter(counts);
        let ids = earlier.flat_map(|earlier| [earlier.known.label.id(), earlier.known.displaced.as_ref()]);
        ids.flatten().find(|&id| Some(id) != own).cloned()
    }
}

/// The files of this role from the last drop that had any.
fn latest<'a>(role: Role, all: &[Held<'a>]) -> Vec<Held<'a>> {
    let files = || all.iter().filter(|own| own.role == role);
    let last = files().map(Held::drop).max();
    let (latest, earlier): (Vec<_>, Vec<_>) = files().partition(|own| Some(own.drop()) == last);
    let mut latest: Vec<_> = latest.into_iter().cloned().collect();
    for own in latest.iter_mut().filter(|_| !earlier.is_empty()) {
        (own.known.displaced, own.known.is_replacement) = (own.displaces(&earlier), true);
    }
    latest
}
