//! Every refusal, rejection and note is in words for someone who has only the page.

#![allow(clippy::unwrap_used, clippy::panic, reason = "a helper that fails fails its test")]

use std::collections::BTreeSet;
use std::path::Path;

use veridl_core::foreign::{COPIED_AS_TEXT, LFS_POINTER, SAFETENSORS};
use veridl_dnn::{Model, ModelFileError};
use veridl_messages::{Finding, Names, Note, Role, WayOut};
use veridl_verify::{
    Claim, FileError, JobId, Kind, ModelCommitment, ModelHash, PairingError, Rejection, SILENT, TermsError,
    Verdict, VerifyOptions, ZkError, verify_bytes,
};

use crate::answer::Outcome;
use crate::options::Options;
use crate::refusal::{Refusal, Why, source};
use crate::verdict::judged;

const PAGE: &str = include_str!("../page/index.html");

fn assert_plain(text: &str) {
    let terminal =
        ["`", "--", "veridl-", "reason:", "-too-", "not-converged", "setup", "git ", ".gitattributes"];
    assert_eq!(terminal.into_iter().find(|word| text.contains(word)), None, "{text}");
    // What stands in quotation marks is the label of something on the page.
    for label in text.split(['“', '”']).skip(1).step_by(2) {
        assert!(PAGE.contains(&format!(">{label}")), "the page has no “{label}”");
    }
}

fn verdict(folder: &str) -> Verdict {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/formats").join(folder);
    let [key, signature, model, proof] =
        Role::ALL.map(|role| std::fs::read(folder.join(role.file())).unwrap());
    verify_bytes(&key, &signature, &model, &proof, &VerifyOptions::requiring(Claim::Convergence), SILENT)
        .unwrap()
}

fn file_errors() -> [FileError; 10] {
    [
        FileError::Foreign,
        FileError::OtherFormat(COPIED_AS_TEXT),
        FileError::OtherFormat(LFS_POINTER),
        FileError::OtherFormat(SAFETENSORS),
        FileError::WrongKind { expected: "proof", found: Kind::Job },
        FileError::NewerVersion { version: 4 },
        FileError::CUT_SHORT,
        FileError::WRONG_LENGTH,
        FileError::Terms(TermsError::TrainingTooLong { cells: u64::MAX, limit: 1 }),
        FileError::TooLarge { bytes: 1 << 33 },
    ]
}

fn rejections(scored: &Verdict) -> Vec<Rejection> {
    let (key, job, hash, commitment) =
        (scored.key_id, JobId([1; 16]), ModelHash::NONE, ModelCommitment([1; 32]));
    let mut score = scored.test.unwrap();
    score.min_score = Some(score.score + 1.0);
    // The parser of a model's header quotes what it expected in backticks.
    let header = br#"{"a":{"dtype":"?","shape":[0],"data_offsets":[0,0]}}"#;
    let unparsable = [&(header.len() as u64).to_le_bytes()[..], header].concat();
    let tensor = || "layers.0.bias".to_owned();
    let of_model = [
        Model::from_safetensors(&scored.terms.recipe.architecture, &unparsable).unwrap_err(),
        ModelFileError::OtherFormat(COPIED_AS_TEXT),
        ModelFileError::OtherFormat(LFS_POINTER),
        ModelFileError::MissingTensor(tensor()),
        ModelFileError::ExtraTensor(tensor()),
        ModelFileError::WrongShape { tensor: tensor(), found: "[1]".into(), expected: vec![2] },
        ModelFileError::WrongType { tensor: tensor(), found: "F32".into() },
        ModelFileError::OffGrid { tensor: tensor(), value: 0.1 },
        ModelFileError::OutOfRange { tensor: tensor(), value: 1e9 },
    ];
    let others = [
        Rejection::OtherKey { signer: key, given: key },
        Rejection::TermsForged,
        Rejection::UnexpectedJob { expected: job, signed: job },
        Rejection::WeakerClaim { required: Claim::Training, signed: Claim::Convergence },
        Rejection::NoTestRows,
        Rejection::NoLosses,
        Rejection::OtherModel { proved: hash, given: hash },
        Rejection::NoSalt,
        Rejection::OtherPrivateModel { proved: commitment, given: commitment },
        Rejection::OtherBytes,
        Rejection::OtherJob { proved: job, signed: job },
        Rejection::OtherFormat,
        Rejection::OtherCommitments,
        Rejection::UnusedField,
        Rejection::Scheme(ZkError::Commitments.into()),
        Rejection::Scheme(PairingError::Length.into()),
        Rejection::ClosingHash,
        Rejection::LossTooHigh { e1: 0.2, max_loss: 0.1 },
        Rejection::ScoreTooLow(score),
        Rejection::NotConverged { gap: 0.2, threshold: 0.1 },
    ];
    let files = of_model.map(Rejection::from).into_iter().chain(file_errors().map(Rejection::from));
    files.chain(others).collect()
}

#[test]
fn every_verdict_is_in_the_pages_words() {
    let [public_key, signature, model, proof] = Role::ALL.map(|role| Path::new(role.file()));
    let names = Names { public_key, signature, model, proof };
    let verdicts = ["2/private", "2/training", "1/pairing"].map(verdict);
    let (rejections, mut ways_out) = (rejections(&verdicts[0]), BTreeSet::new());
    for mut verdict in verdicts {
        for rejection in rejections.iter().cloned().map(Some).chain([None]) {
            verdict.rejection = rejection;
            ways_out.extend(WayOut::of(&verdict).map(|way_out| way_out as u8));
            let notes = vec![Note::LooserLoss { signed: 0.1 }, Note::LowerScore { signed: 0.9 }];
            let finding = Finding { verdict: verdict.clone(), json: String::new(), notes };
            let Outcome::Judged { reason, facts, not_shown, notes, .. } = judged(finding, names, 1) else {
                panic!("there is no verdict");
            };
            assert_eq!(notes.len(), 3 + usize::from(!verdict.is_accepted()), "{notes:?}");
            let facts = facts.into_iter().flat_map(|(_, lines)| lines).chain(not_shown.map(String::from));
            facts.chain(notes).chain([reason]).for_each(|text| assert_plain(&text));
        }
    }
    assert_eq!(ways_out, (0..=WayOut::TrainFurther as u8).collect());
}

#[test]
fn every_refusal_is_in_the_pages_words() {
    let kinds = [Kind::SecretKey, Kind::Job, Kind::Trail, Kind::Checkpoint].map(Why::Kind);
    let whys =
        [Why::Unreadable, Why::Archive, Why::EmptyFolder, Why::LargeFolder, Why::ClosedFolder, Why::Link];
    let mut refusals = vec![Refusal::TooLarge("a"), Refusal::Unreadable("a")];
    for why in whys.into_iter().chain(kinds).chain(file_errors().map(Why::Other)) {
        for strays in [vec![("a", why.clone())], vec![("a", why.clone()); 2]] {
            refusals
                .extend([Refusal::Missing(strays.clone(), Role::ALL.into()), Refusal::Overlooked(strays)]);
        }
        refusals.push(Refusal::MayBeModel("a", why));
    }
    for role in Role::ALL {
        assert_plain(&source(role));
        refusals.push(Refusal::Rivals(role));
        refusals.extend(file_errors().map(|error| Refusal::Unusable("a", role, error)));
    }
    let fields = ["expect-job", "require", "min-score", "max-loss"].map(|id| (id.into(), "?".into()));
    let (_, invalid) = Options(fields.into()).parse();
    assert_eq!(invalid.len(), 4);
    refusals.extend(invalid.iter().map(|field| Refusal::Option(field.label, field.takes)));
    refusals.iter().for_each(|refusal| assert_plain(&refusal.to_string()));
}
