//! A verdict, in words for someone who has only the page. The options are called by their labels in `index.html`.

use veridl_dnn::ModelFileError;
use veridl_messages::{Finding, Names, Note, WayOut, acceptance, ascii_json};
use veridl_verify::Rejection;
use veridl_verify::words::{count, number};

use crate::answer::{Outcome, shown};
use crate::refusal::{flaw, other_format};

/// `unused` is the number of files that were given and have no part in it.
pub fn judged(Finding { verdict, json, notes }: Finding, names: Names, unused: usize) -> Outcome {
    let reason = match &verdict.rejection {
        Some(rejection) => format!("{}. Checked under key {}.", cause(rejection), verdict.key_id),
        None => acceptance(&verdict, names),
    };
    let advice = WayOut::of(&verdict).map(|cause| way_out(cause, names));
    let unused = (unused > 0)
        .then(|| format!("This says nothing about the {} under “Not used”.", count(unused, "file")));
    let notes = advice.into_iter().chain(notes.into_iter().map(note)).chain(unused);
    let (facts, not_shown) = verdict.certificate().map(|own| (own.facts, own.not_shown)).unzip();
    Outcome::Judged {
        is_accepted: verdict.is_accepted(),
        reason: shown(&reason),
        facts: facts.unwrap_or_default(),
        not_shown,
        notes: notes.map(|note| shown(&note)).collect(),
        json: ascii_json(&json),
    }
}

/// The verifier's own words, where those need no knowledge of the protocol or of a terminal.
fn cause(rejection: &Rejection) -> String {
    match rejection {
        Rejection::WeakerClaim { .. } => {
            "the job is signed for a proof of convergence only, which does not show how the model was trained"
                .into()
        }
        Rejection::ModelFile(ModelFileError::Unparsable(_)) => {
            "the model cannot be read: it is not an intact safetensors file".into()
        }
        Rejection::ModelFile(ModelFileError::OtherFormat(format)) => {
            format!("the model cannot be read: {}", other_format(format))
        }
        Rejection::OtherModel { .. } | Rejection::OtherPrivateModel { .. } | Rejection::NoSalt => {
            "the model file is not the one that the proof was made for".into()
        }
        Rejection::ProofFile(error) => format!("the proof cannot be read: {}", flaw(error)),
        Rejection::NotConverged { gap, threshold } => format!(
            "the model has not converged: one more step changes its loss by {}, and the threshold is {}",
            number(*gap),
            number(*threshold)
        ),
        rejection => rejection.to_string(),
    }
}

fn note(note: Note) -> String {
    match note {
        Note::LooserLoss { signed } => {
            format!("“Max loss” cannot loosen the signed bound of {}.", number(signed))
        }
        Note::LowerScore { signed } => {
            format!("“Min score” cannot lower the signed least score of {signed}.")
        }
    }
}

fn way_out(cause: WayOut, names: Names) -> String {
    let [key, signature, model, proof] = names.printable();
    match cause {
        WayOut::SignTestRows => {
            "The proof was not checked. Empty “Min score” under Options, or ask the owner to sign a job with test rows."
                .into()
        }
        WayOut::AskForNoLoss => {
            "The proof was not checked. Under Options, empty “Max loss” and set “Required claim” to “Training”.".into()
        }
        WayOut::AllowConvergence => {
            "The proof was not checked. To accept such a proof, set “Required claim” under Options to “Convergence”. \
             You then give up knowing that the trainer did not stop early or plant a backdoor. Otherwise, ask the \
             owner to sign a job that proves the training."
                .into()
        }
        WayOut::AskOwner => format!("Nothing was proved. Check {key} and {signature} with the owner."),
        WayOut::GetWrittenModel => format!(
            "Do not pass {model} on. Ask the trainer for the very file that the training wrote, and the proof of that."
        ),
        WayOut::GetPrivateModel => format!(
            "Nothing was proved. Ask for the unchanged model file that {proof} was made for, or remove {model} under \
             Files to check the proof alone."
        ),
        WayOut::GetModel => format!("Nothing was proved. Ask the trainer for the model that {proof} was made for."),
        WayOut::GetSignatureOrProof => format!(
            "Nothing was proved. Get {signature} from the owner again; if it is the same, ask the trainer for a proof \
             on the owner's rows."
        ),
        WayOut::GetProof => format!("Nothing was proved. Ask the trainer for a proof of the job in {signature}."),
        WayOut::SignOtherTerms => {
            "The proof itself holds, and the trainer had no choice. Ask the owner to sign other terms, such as a \
             longer training."
                .into()
        }
        WayOut::TrainFurther => {
            "The proof itself holds. Ask the trainer to train further, or the owner to sign other terms.".into()
        }
    }
}
