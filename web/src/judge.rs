//! One request, from the files' places to the verdict. The page asks again after every change.

use std::path::Path;

use serde::Deserialize;
use veridl_messages::input::{LARGE, SMALL, model_limit, proof_limit, refused};
use veridl_messages::{Check, Failure, Names, Result, Role};
use veridl_verify::{FileError, KeyFile, PublicKey, SignedTerms, VerifyOptions};

use crate::answer::{Answer, Event, Outcome, Slot, shown};
use crate::files::{File, Given, Host};
use crate::options::{Options, claims};
use crate::places::Places;

/// All that the user has given.
#[derive(Clone, Debug, Deserialize)]
pub struct Request {
    /// The files, which [`Host::read`] knows by their indices here.
    pub files: Vec<Given>,
    /// The options.
    pub options: Options,
}

/// Gives each file its place and, if none is missing, checks them.
pub fn judge(request: &Request, host: &dyn Host) -> Answer {
    let places =
        Places::of(request.files.iter().enumerate().map(|(index, given)| File { index, given, host }));
    let (options, invalid) = request.options.parse();
    let signed =
        places.get(Role::Signature).map(|file| parse(file, Role::Signature, LARGE, SignedTerms::from_file));
    let is_private = matches!(&signed, Some(Ok(signed)) if signed.terms().is_private());
    let mut answer = Answer {
        outcome: Outcome::Working,
        slots: Role::ALL.map(|role| slot(role, places.get(role), is_private)).into(),
        unused: places.unused.clone(),
        invalid,
        claims: claims(),
    };
    answer.outcome = decide(&answer, &places, signed, options, host).unwrap_or_else(Outcome::from);
    answer
}

fn slot(role: Role, file: Option<File>, is_private: bool) -> Slot {
    let is_needed = !(role == Role::Model && is_private);
    let text = match file {
        Some(file) => shown(&file.given.name),
        None if is_needed => role.source().into(),
        None => "It is private. If you have the file, add it to check it too.".into(),
    };
    Slot { role: role.name(), file: file.map(|file| file.index), text, is_needed }
}

fn parse<T>(
    file: File,
    role: Role,
    limit: u64,
    parse: fn(&[u8]) -> std::result::Result<T, FileError>,
) -> Result<T> {
    parse(&file.read(limit)?).map_err(|error| refused(file.path(), &error, role.source()))
}

fn decide(
    answer: &Answer,
    places: &Places,
    signed: Option<Result<SignedTerms>>,
    options: VerifyOptions,
    host: &dyn Host,
) -> Result<Outcome> {
    if let Some((flag, why)) = answer.invalid.first() {
        return Err(Failure::new(format_args!("the option --{flag} is not valid: {why}.")));
    }
    if let Some(role) = places.contested.first() {
        let cause = format!("there is more than one {}", role.name());
        return Err(Failure::new(cause).way_out("Remove those that you do not mean."));
    }
    let key =
        places.get(Role::PublicKey).map(|file| parse(file, Role::PublicKey, SMALL, PublicKey::from_file));
    let (key, signed) = (key.transpose()?, signed.transpose()?);
    let (Some(key), Some(signed), Some(proof)) = (key, signed, places.get(Role::Proof)) else {
        return missing(answer);
    };
    let (check, model) = (Check::new(key, signed, options), places.get(Role::Model));
    if check.needs_model() && model.is_none() {
        return missing(answer);
    }
    // A verdict on a private model alone would be taken for one on that file.
    if let (None, Some(stray)) = (model, &places.may_be_model) {
        let way_out = "Give the model, or remove this file to check the proof without it.";
        return Err(Failure::of(Path::new(&stray.name), &stray.why).way_out(way_out));
    }

    host.tell(&Event::Started(answer.clone()));
    let model = model.map(|file| file.read(model_limit(check.architecture()))).transpose()?;
    let proof = proof.read(proof_limit(check.terms()))?;
    let [public_key, signature, model_name, proof_name] =
        Role::ALL.map(|role| places.get(role).map_or(Path::new(role.file()), File::path));
    let names = Names { public_key, signature, model: model_name, proof: proof_name };
    let progress = |stage, done, total| host.tell(&Event::Progress { stage, done, total });
    Ok(check.run(model.as_deref(), &proof, names, &progress)?.into())
}

/// Says what is missing. That is a failure if a file came that has no place, since it may have been meant for one.
fn missing(answer: &Answer) -> Result<Outcome> {
    let roles = answer.slots.iter().filter(|slot| slot.is_needed && slot.file.is_none());
    let mut roles: Vec<_> = roles.map(|slot| format!("the {}", slot.role)).collect();
    let last = roles.pop().unwrap_or_default();
    let all = if roles.is_empty() { last } else { format!("{} and {last}", roles.join(", ")) };
    let reason = format!("Still missing: {all}.");
    let strays: Vec<_> = answer.unused.iter().filter(|unused| !unused.is_replaced).collect();
    match strays.as_slice() {
        [] => Ok(Outcome::Waiting { reason }),
        [stray] => Err(Failure::of(Path::new(&stray.name), &stray.why).way_out(reason)),
        _ => Err(Failure::new(format_args!("{} of the files were not used", strays.len())).way_out(reason)),
    }
}
