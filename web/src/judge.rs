//! One request, from the files' places to the verdict. The page asks again after every change.

use std::path::Path;

use serde::Deserialize;
use veridl_messages::input::{LARGE, SMALL, model_limit, proof_limit};
use veridl_messages::{Check, Names, Role};
use veridl_verify::{FileError, KeyFile, ProofHead, PublicKey, SignedTerms, VerifyError, VerifyOptions};

use crate::answer::{Answer, Event, Outcome, shown};
use crate::files::{File, Given, Host};
use crate::options::{Invalid, Options};
use crate::places::{Places, Stray};
use crate::refusal::{Refusal, still_missing};
use crate::{rows, verdict};

/// All that the user has given.
#[derive(Clone, Debug, Deserialize)]
pub struct Request {
    /// The files in the order of their drops. [`Host::read`] knows them by their indices here.
    pub files: Vec<Given>,
    /// The options.
    pub options: Options,
}

/// Gives each file its place and, if none is missing, checks them.
pub fn judge(request: &Request, host: &dyn Host) -> Answer {
    let files: Vec<_> =
        request.files.iter().enumerate().map(|(index, given)| File { index, given, host }).collect();
    let places = Places::of(&files);
    let (options, invalid) = request.options.parse();
    let signed = parse(&places, Role::Signature, LARGE, SignedTerms::from_file);
    let is_private = matches!(&signed, Ok(Some(signed)) if signed.terms().is_private());
    let mut case = Case { places, invalid, is_private, host };
    let outcome = case.decide(signed, options);
    case.answer(outcome.unwrap_or_else(|refusal| Outcome::Failed { reason: shown(&refusal.to_string()) }))
}

struct Case<'a> {
    places: Places<'a>,
    invalid: Vec<Invalid>,
    is_private: bool,
    host: &'a dyn Host,
}

fn parse<'a, T>(
    places: &Places<'a>,
    role: Role,
    limit: u64,
    parse: fn(&[u8]) -> Result<T, FileError>,
) -> Result<Option<T>, Refusal<'a>> {
    let Some(file) = places.get(role).map(|own| own.file) else { return Ok(None) };
    parse(&file.read(limit)?).map(Some).map_err(|error| Refusal::Unusable(file.name(), role, error))
}

impl<'a> Case<'a> {
    fn answer(&self, outcome: Outcome) -> Answer {
        Answer {
            outcome,
            warning: rows::warning(&self.places),
            slots: Role::ALL.map(|role| rows::slot(role, &self.places, self.needs(role))).into(),
            unused: rows::unused(&self.places),
            invalid: self.invalid.iter().map(|field| (field.id, field.takes)).collect(),
            kept: self.places.kept(),
        }
    }

    fn needs(&self, role: Role) -> bool {
        !(role == Role::Model && self.is_private)
    }

    fn file(&self, role: Role) -> Option<File<'a>> {
        self.places.get(role).map(|own| own.file)
    }

    fn name(&self, role: Role) -> &'a str {
        self.file(role).map_or(role.file(), File::name)
    }

    fn decide(
        &mut self,
        signed: Result<Option<SignedTerms>, Refusal<'a>>,
        options: VerifyOptions,
    ) -> Result<Outcome, Refusal<'a>> {
        if let Some(field) = self.invalid.first() {
            return Err(Refusal::Option(field.label, field.takes));
        }
        if let Some(rival) = self.places.rivals.first() {
            return Err(Refusal::Rivals(rival.role));
        }
        let key = parse(&self.places, Role::PublicKey, SMALL, PublicKey::from_file)?;
        let (Some(key), Some(signed), Some(proof)) = (key, signed?, self.file(Role::Proof)) else {
            return self.missing();
        };
        let (check, model) = (Check::new(key, signed, options), self.file(Role::Model));
        if check.needs_model() && model.is_none() {
            return self.missing();
        }
        if let (None, Some(stray)) = (model, self.places.may_be_model()) {
            return Err(Refusal::MayBeModel(stray.file.name(), stray.why.clone()));
        }
        match self.places.overlooked() {
            strays if strays.is_empty() => self.run(&check, model, proof),
            strays => Err(Refusal::Overlooked(strays)),
        }
    }

    /// Says what is missing. That is a failure if a file came that has no place, since it may have been meant for one.
    fn missing(&self) -> Result<Outcome, Refusal<'a>> {
        let is_missing = |&role: &Role| self.needs(role) && self.file(role).is_none();
        let roles = Vec::from_iter(Role::ALL.into_iter().filter(is_missing));
        let strays = Vec::from_iter(self.places.fresh().map(Stray::named));
        if !strays.is_empty() {
            return Err(Refusal::Missing(strays, roles));
        }
        let why = self.places.aside.first().map(|aside| rows::why_aside(aside) + " ").unwrap_or_default();
        Ok(Outcome::Waiting { reason: shown(&(why + &still_missing(&roles))) })
    }

    fn run(
        &mut self,
        check: &Check,
        model: Option<File<'a>>,
        proof: File<'a>,
    ) -> Result<Outcome, Refusal<'a>> {
        self.places.spend();
        let host = self.host;
        host.tell(&Event::Started(self.answer(Outcome::Working)));
        let model = model.map(|file| file.read(model_limit(check.architecture()))).transpose()?;
        let proof = proof.read(proof_limit(check.terms()))?;
        let progress = |stage, done, total| host.tell(&Event::Progress { stage, done, total });
        let finding =
            check.judge(model.as_deref(), &proof, &progress).map_err(|error| self.mixed_up(error))?;

        let verdict = &finding.verdict;
        let is_named = ProofHead::peek(&proof).is_ok_and(|head| head.model_hash == verdict.model_hash);
        if is_named || verdict.is_proved {
            self.places.tie_model_to_proof();
        }
        let [public_key, signature, model, proof] = Role::ALL.map(|role| Path::new(self.name(role)));
        Ok(verdict::judged(finding, Names { public_key, signature, model, proof }, self.places.strays.len()))
    }

    fn mixed_up(&self, error: VerifyError) -> Refusal<'a> {
        let (role, error) = match error {
            VerifyError::Model(error) => (Role::Model, error),
            VerifyError::Proof(error) => (Role::Proof, error),
            // The owner's two files have been read before this.
            _ => (Role::Proof, FileError::Foreign),
        };
        Refusal::Unusable(self.name(role), role, error)
    }
}
