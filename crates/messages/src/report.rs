//! A verdict in the words of a command.

use veridl_verify::words::number;
use veridl_verify::{Claim, Verdict};

use crate::cause::{Note, WayOut};
use crate::finding::{Finding, Names, acceptance};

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
    pub(crate) fn new(Finding { verdict, json, notes }: Finding, names: Names) -> Self {
        let advice = match WayOut::of(&verdict) {
            Some(cause) => Some(way_out(cause, names)),
            None => next_step(&verdict).map(String::from),
        };
        let notes = notes.into_iter().map(note).collect();
        Self { headline: headline(&verdict, names), advice, notes, json, verdict }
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

fn headline(verdict: &Verdict, names: Names) -> String {
    match &verdict.rejection {
        Some(rejection) => {
            format!("{rejection} (reason: {}). Checked under key {}.", rejection.reason(), verdict.key_id)
        }
        None => acceptance(verdict, names),
    }
}

fn note(note: Note) -> String {
    match note {
        Note::LooserLoss { signed } => {
            format!("--max-loss cannot loosen the signed bound of {}.", number(signed))
        }
        Note::LowerScore { signed } => {
            format!("--min-score cannot lower the signed least score of {signed}.")
        }
    }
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

fn way_out(cause: WayOut, names: Names) -> String {
    let [key, signature, model, proof] = names.printable();
    match cause {
        WayOut::SignTestRows => {
            "The proof was not checked. Ask the owner to sign a proved training with --test or --test-share.".into()
        }
        WayOut::AllowConvergence => {
            "The proof was not checked, since it cannot show that the server did not stop early or plant a backdoor. If \
             that will do, pass --require convergence. If not, ask the owner to sign a job with --prove training."
                .into()
        }
        WayOut::AskOwner => format!("Nothing was proved. Check {key} and {signature} with the owner."),
        WayOut::GetWrittenModel => {
            format!("Do not pass {model} on. Ask the server for the very file that its training wrote, and the proof of that.")
        }
        WayOut::GetPrivateModel => format!(
            "Nothing was proved. Ask for the model file that {proof} was made for, with its metadata; or move {model} \
             away and leave out --model, to check the proof alone."
        ),
        WayOut::GetModel => format!("Nothing was proved. Ask the server for the model that {proof} was made for."),
        WayOut::GetSignatureOrProof => format!(
            "Nothing was proved. Get {signature} from the owner again; if it is the same, ask the server for a \
             proof on the owner's rows."
        ),
        WayOut::GetProof => format!("Nothing was proved. Ask the server for a proof of the job in {signature}."),
        WayOut::SignOtherTerms => {
            "The proof itself holds, and the server had no choice. Ask the owner to sign other terms, such as \
             more --epochs."
                .into()
        }
        WayOut::TrainFurther => {
            "The proof itself holds. Ask the server to train further, or the owner to sign other terms.".into()
        }
    }
}
