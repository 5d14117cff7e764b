//! Each kind of input file: read within a bound, parsed, or refused with its way out.

use std::path::Path;

use veridl_core::foreign::{HEAD_BYTES, SAFETENSORS, format_of};
use veridl_core::keys::{PublicKey, SecretKey};
use veridl_data::Schema;
use veridl_dnn::{Architecture, ModelFileError};
use veridl_messages::Remedy;
use veridl_messages::input::{HUGE, LARGE, SMALL, model_limit, proof_limit};
use veridl_prove::{AlteredRows, Job, TrailError};
use veridl_verify::{FileError, KeyFile, Kind, ProofHead, SignedTerms, Terms, VerifyError};
use zeroize::Zeroizing;

use super::folder::Folder;
use super::input::{Source, open, read, read_by_header, read_veridl, unreadable};
use crate::failure::{Failure, Result};

// The way out of each file that is missing, or is another file.
const KEY: &str = "Make a key with `veridl-owner genkey`, or name yours with --key.";
const PUBLIC_KEY: &str = "Get owner.pub from the owner, or name it with --public-key.";
const SIGNATURE: &str = "Get signature.bin from the owner, or name it with --signature.";
const JOB: &str = "Get job.bin from the owner's `veridl-owner setup`, or name it with --job.";
const SCHEMA: &str = "Get schema.json from the owner's `veridl-owner setup`, or name it with --schema.";
const INIT: &str = "Give --init a safetensors file.";
pub(super) const MODEL: &str =
    "Get model.safetensors from the server's `veridl-server train`, or name it with --model.";
pub(super) const PROOF: &str =
    "Get proof.bin from the server's `veridl-server certify`, or name it with --proof.";
pub(super) const TRAIL: &str =
    "Get trail.bin from the server's `veridl-server train`, or name it with --trail.";

/// `owner.key`.
pub fn secret_key(folder: &Folder, path: &Path) -> Result<SecretKey> {
    parse(folder, path, SMALL, KEY, SecretKey::from_file)
}

/// `owner.pub`.
pub fn public_key(folder: &Folder, path: &Path) -> Result<PublicKey> {
    parse(folder, path, SMALL, PUBLIC_KEY, PublicKey::from_file)
}

/// `job.bin`.
pub fn job(folder: &Folder, path: &Path) -> Result<Job> {
    parse(folder, path, HUGE, JOB, Job::from_file)
}

/// The terms that a job says it has, if there is such a file. The rest of it is not read.
pub fn job_terms(folder: &Folder, path: &Path) -> Option<Terms> {
    let head = folder.has_file(path).then(|| read_veridl(folder, path, Job::HEAD_BYTES, JOB))?;
    Job::peek_terms(&Zeroizing::new(head.ok()?))
}

/// The error for a job whose rows are not the signed ones.
pub fn altered(path: &Path, error: AlteredRows) -> Failure {
    Failure::of(path, error).way_out("Use the very file that the owner's `veridl-owner setup` wrote.")
}

/// `signature.bin`.
pub fn signature(folder: &Folder, path: &Path) -> Result<SignedTerms> {
    parse(folder, path, LARGE, SIGNATURE, SignedTerms::from_file)
}

/// `schema.json`.
pub fn schema(folder: &Folder, path: &Path) -> Result<Schema> {
    let file = read(folder, path, LARGE, SCHEMA)?;
    match Kind::of(&file) {
        Ok(kind) => Err(Failure::of(path, format_args!("it is a {kind}, not a schema")).way_out(SCHEMA)),
        Err(_) => Schema::from_json(&file).map_err(|error| Failure::of(path, error)),
    }
}

/// The bytes of a proof, which may be anything. Only terms that are known to be signed may set its size.
pub fn proof_file(folder: &Folder, path: &Path, terms: Option<&Terms>) -> Result<Vec<u8>> {
    read_veridl(folder, path, proof_limit(terms), PROOF)
}

/// What a proof says of itself. The rest of it is not read.
pub fn proof_head(folder: &Folder, path: &Path) -> Result<ProofHead> {
    parse(folder, path, ProofHead::BYTES as u64, PROOF, ProofHead::peek)
}

/// The bytes of a model, which may be anything. Only an architecture that is trusted may set its size.
pub fn model_file(folder: &Folder, path: &Path, architecture: Option<&Architecture>) -> Result<Vec<u8>> {
    read(folder, path, model_limit(architecture), MODEL)
}

/// A trail, open and not yet read. It is read in parts and more than once, so a pipe will not do.
pub fn trail_file(folder: &Folder, path: &Path) -> Result<Box<dyn Source>> {
    let (file, length) = open(folder, path, TRAIL)?;
    length
        .map(|_| file)
        .ok_or_else(|| Failure::of(path, "is not a plain file").way_out("Save it to disk first."))
}

/// Why a trail was refused. That is an answer of "no", unless the disk failed or another file was named by mistake.
pub fn bad_trail(path: &Path, error: &TrailError) -> Failure {
    let failure = match error {
        TrailError::Io(error) => unreadable(path, error, TRAIL),
        TrailError::File(error) => refused(path, error, TRAIL),
        _ => Failure::of(path, error).way_out("Use the trail that `veridl-server train` wrote for this job."),
    };
    if error.is_bad_trail() { failure.answers_no() } else { failure }
}

/// Why a model file was refused. That is an answer of "no", unless another of our files was named by mistake.
pub fn bad_model(path: &Path, file: &[u8], error: &ModelFileError) -> Failure {
    if let Some(mix_up) = FileError::instead_of_model(file) {
        return refused(path, &mix_up, MODEL);
    }
    let way_out = match error {
        ModelFileError::OffGrid { .. } => {
            "With --round, `veridl-server certify` moves its weights to the grid."
        }
        ModelFileError::WrongType { .. } => {
            "Save it as F64; `certify --round` and `setup --init` also take F32."
        }
        ModelFileError::Unparsable(_) => "Get a fresh copy from whoever trained it.",
        ModelFileError::OtherFormat(_) => MODEL,
        ModelFileError::OutOfRange { .. } => {
            "Train it again with a lower learning rate or more weight decay."
        }
        _ => "Use a model of this job's shape, which `inspect signature.bin` shows.",
    };
    Failure::of(path, error).way_out(way_out).answers_no()
}

/// The bytes of the file that `--init` names.
pub fn initial_weights(folder: &Folder, path: &Path) -> Result<Vec<u8>> {
    read(folder, path, LARGE, INIT)
}

/// Why the file that `--init` names was refused.
pub fn bad_start(path: &Path, file: &[u8], error: &ModelFileError) -> Failure {
    match error {
        ModelFileError::MissingTensor(_)
        | ModelFileError::ExtraTensor(_)
        | ModelFileError::WrongShape { .. } => Failure::of(path, error)
            .way_out(
                "Set --layers to its layers, and use the columns or the picture size that it was made for.",
            )
            .answers_no(),
        ModelFileError::OtherFormat(_) => Failure::of(path, error).way_out(INIT).answers_no(),
        _ => bad_model(path, file, error),
    }
}

/// The bytes of any of our files or of a model. Of another file, only enough is read to name its format.
pub fn any_file(folder: &Folder, path: &Path, source: &'static str) -> Result<Zeroizing<Vec<u8>>> {
    let other =
        |header: &[u8]| if format_of(header) == Some(SAFETENSORS) { LARGE } else { HEAD_BYTES as u64 };
    read_by_header(folder, path, |header| Kind::of(header).map_or(other(header), |_| HUGE), source)
        .map(Zeroizing::new)
}

/// The error for another of our files, or a newer one, in the place of a model or a proof.
pub fn mixed_up(model: &Path, proof: &Path, error: &VerifyError) -> Failure {
    match error {
        VerifyError::Model(error) => refused(model, error, MODEL),
        VerifyError::Proof(error) => refused(proof, error, PROOF),
        error => Failure::new(error),
    }
}

/// Why one of our files was refused. `source` says where the right one comes from.
pub fn refused(path: &Path, error: &FileError, source: &'static str) -> Failure {
    Failure::of(path, error).way_out(match Remedy::of(error) {
        Remedy::RightFile => source,
        Remedy::NewerVerifier => "Install a newer VeriDL.",
        Remedy::LargerMachine => "Check it with `veridl-verifier verify` on a 64-bit machine.",
        Remedy::FreshCopy => "Get a fresh copy from whoever made it.",
    })
}

fn parse<T>(
    folder: &Folder,
    path: &Path,
    limit: u64,
    source: &'static str,
    parse: fn(&[u8]) -> std::result::Result<T, FileError>,
) -> Result<T> {
    parse(&Zeroizing::new(read_veridl(folder, path, limit, source)?))
        .map_err(|error| refused(path, &error, source))
}
