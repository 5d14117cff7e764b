//! A verdict in words.

use std::path::Path;

use veridl_verify::words::{count, number};
use veridl_verify::{Claim, Reason, Rejection, Verdict, VerifyOptions};

use crate::failure::name;

/// What the user calls a verifier's four files.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "each field is the file of that name")]
pub struct Names<'a> {
    pub public_key: &'a Path,
    pub signature: &'a Path,
    pub model: &'a Path,
    pub proof: &'a Path,
}

/// A verdict, and all that is said around its certificate. The text may quote the server's files.
#[derive(Debug)]
pub struct Report {
    /// The verdict.
    pub verdict: Verdict,
    /// The object of `verify --json`.
    pub json: String,
    /// The sentence that follows "accepted" or "rejected".
    pub headline: String,
    /// The way out of a rejection, or else the next step, if there is one.
    pub advice: Option<String>,
    /// The options that had no effect, a sentence each.
    pub notes: Vec<String>,
}

impl Report {
    pub(crate) fn new(verdict: Verdict, json: String, options: &VerifyOptions, names: Names) -> Self {
        let advice = match &verdict.rejection {
            Some(rejection) => Some(way_out(rejection, &verdict, names)),
            None => next_step(&verdict).map(String::from),
        };
        Self { headline: headline(&verdict, names), advice, notes: notes(&verdict, options), json, verdict }
    }
}

/// The same JSON in ASCII, so that text from a file stays both exact and harmless.
pub fn ascii_json(json: &str) -> String {
    let mut line = String::new();
    for unit in json.encode_utf16() {
        match u8::try_from(unit) {
            Ok(byte) if byte < 0x7f => line.push(byte.into()),
            _ => line.push_str(&format!("\\u{unit:04x}")),
        }
    }
    line
}

/// It has all that decides what a verdict is worth, since a script or `--quiet` shows no other line.
fn headline(verdict: &Verdict, names: Names) -> String {
    let key = verdict.key_id;
    if let Some(rejection) = &verdict.rejection {
        return format!("{rejection} (reason: {}). Checked under key {key}.", rejection.reason());
    }
    let model = if verdict.has_model { name(names.model) } else { "the private model".into() };
    let meets = format!("meets the signed terms on all {}", count(verdict.terms.rows, "row"));
    let shown = match (verdict.terms.claim(), verdict.test) {
        (Claim::Training, Some(test)) => format!("was trained as signed, and scores {test}"),
        (Claim::Training, None) => format!("was trained as signed, and {meets}"),
        _ => format!("{meets}, but its training is not proved"),
    };
    let unchecked = if verdict.has_model { "" } else { " No model file was checked." };
    format!("{model} {shown}.{unchecked} Signed by key {key}.")
}

fn notes(verdict: &Verdict, options: &VerifyOptions) -> Vec<String> {
    let mut notes = Vec::new();
    if options.max_loss.is_some_and(|bound| bound > verdict.max_loss) {
        notes.push(format!("--max-loss cannot loosen the signed bound of {}.", number(verdict.max_loss)));
    }
    let applied = verdict.test.and_then(|test| test.min_score);
    if let Some((_, signed)) = options.min_score.zip(applied).filter(|(given, applied)| given < applied) {
        notes.push(format!("--min-score cannot lower the signed least score of {signed}."));
    }
    notes
}

fn next_step(verdict: &Verdict) -> Option<&'static str> {
    verdict.test.is_none().then_some(match verdict.terms.claim() {
        Claim::Training => "Next, the owner can score it on other rows: veridl-owner predict DATA",
        _ => {
            "Next, the owner can score it on other rows and check its training: veridl-owner predict DATA, and \
             veridl-owner audit"
        }
    })
}

fn way_out(rejection: &Rejection, verdict: &Verdict, names: Names) -> String {
    let [key, signature, model, proof] =
        [names.public_key, names.signature, names.model, names.proof].map(name);
    match rejection.reason() {
        Reason::Claim if matches!(rejection, Rejection::NoTestRows) => {
            "The proof was not checked. Ask the owner to sign a proved training with --test or --test-share.".into()
        }
        Reason::Claim => {
            "The proof was not checked, since it cannot show that the server did not stop early or plant a backdoor. If \
             that will do, pass --require convergence. If not, ask the owner to sign a job with --prove training."
                .into()
        }
        Reason::Signature => {
            format!("Nothing was proved. Check {key} and {signature} with the owner.")
        }
        Reason::Model if matches!(rejection, Rejection::OtherBytes) => {
            format!("Do not pass {model} on. Ask the server for the very file that its training wrote, and the proof of that.")
        }
        Reason::Model if verdict.terms.is_private() => format!(
            "Nothing was proved. Ask for the model file that {proof} was made for, with its metadata; or move {model} \
         away and leave out --model, to check the proof alone."
        ),
        Reason::Model => {
            format!("Nothing was proved. Ask the server for the model that {proof} was made for.")
        }
        Reason::Proof if rejection.is_about_signed_rows() => format!(
            "Nothing was proved. Get {signature} from the owner again; if it is the same, ask the server for a \
             proof on the owner's rows."
        ),
        Reason::Proof => {
            format!("Nothing was proved. Ask the server for a proof of the job in {signature}.")
        }
        Reason::LossTooHigh | Reason::ScoreTooLow | Reason::NotConverged if verdict.terms.claim() == Claim::Training => {
            "The proof itself holds, and the server had no choice. Ask the owner to sign other terms, such as \
             more --epochs."
                .into()
        }
        Reason::LossTooHigh | Reason::ScoreTooLow | Reason::NotConverged => {
            "The proof itself holds. Ask the server to train further, or the owner to sign other terms."
                .into()
        }
    }
}
