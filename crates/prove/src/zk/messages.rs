//! The messages between rank 0 and the others. They are no stored format: both ends must have one plan.

use ark_bls12_381::G1Affine;
use veridl_core::keys::PublicKey;
use veridl_dnn::Model;
use veridl_verify::files::reader::Reader;
use veridl_verify::statement::Statement;
use veridl_verify::{ProofHead, SignedTerms, private};
use veridl_zk_prover::ShardTask;
use zeroize::Zeroizing;

use super::plan_hash::PlanHash;
use crate::files::arrays;
use crate::witness::JobWitness;

/// How an introduction starts. Release 0.1.0 checks no plan, and refuses this for lack of a line break after the version.
const RELEASE: &str = concat!("VeriDL ", env!("CARGO_PKG_VERSION"), ", plan ");

/// A rank's first message: the hash of rank 0's plan, the statement, W and W′.
pub(super) struct Introduction {
    pub(super) plan: PlanHash,
    pub(super) key: PublicKey,
    pub(super) signed: SignedTerms,
    pub(super) head: ProofHead,
    pub(super) commitments: Vec<G1Affine>,
    pub(super) model: Model,
    pub(super) stepped: Model,
}

/// The bytes that [`Introduction::read`] reads.
pub(super) fn introduction(plan: PlanHash, statement: &Statement, witness: JobWitness) -> Vec<u8> {
    let models = [witness.model, witness.stepped()].map(arrays::model_bytes).concat();
    let (key, signed) = (statement.key.to_bytes(), statement.signed.to_file());
    let length = (signed.len() as u64).to_le_bytes();
    let (head, commitments) = (statement.head().to_bytes(), statement.model.to_bytes());
    [RELEASE.as_bytes(), &plan.0, &key, &length, &signed, &head, &commitments, &models].concat()
}

impl Introduction {
    pub(super) fn read(message: &[u8]) -> Option<Self> {
        let reader = &mut Reader::new(message.strip_prefix(RELEASE.as_bytes())?);
        let plan = PlanHash(reader.array()?);
        let key = PublicKey::from_bytes(reader.take(1, PublicKey::BYTES)?)?;
        let length = usize::try_from(u64::from_le_bytes(reader.array()?)).ok()?;
        let signed = SignedTerms::from_file(reader.take(1, length)?).ok()?;
        let head = ProofHead::read(reader, signed.terms().version)?;
        let commitments = private::read(reader, signed.terms()).ok()?;
        let mut model = || arrays::read_model(reader, &signed.terms().recipe.architecture).ok();
        let (model, stepped) = (model()?, model()?);
        Some(Self { plan, key, signed, head, commitments, model, stepped })
    }
}

/// Every later message from rank 0. Only `Work` gets a reply.
pub(super) enum Request<'a> {
    /// What the round's work needs beyond the statement.
    Briefing(&'a [u8]),
    /// A shard's `count` rows, from row `first` on.
    Rows { shard: usize, first: usize, count: usize, bytes: &'a [u8] },
    /// For the next work: the last two models before step `first`, and the `count` rows of the shard's batches.
    Steps { first: usize, count: usize, bytes: &'a [u8] },
    /// Asks for a shard's result in this round.
    Work { shard: usize, step: ShardTask, randomness: &'a [u8] },
}

impl<'a> Request<'a> {
    /// A tag, three numbers and the bytes.
    pub(super) fn to_bytes(&self) -> Zeroizing<Vec<u8>> {
        let (tag, numbers, bytes) = match *self {
            Self::Briefing(bytes) => (b'B', [0; 3], bytes),
            Self::Rows { shard, first, count, bytes } => (b'R', [shard, first, count], bytes),
            Self::Steps { first, count, bytes } => (b'S', [0, first, count], bytes),
            Self::Work { shard, step: ShardTask::Commit, randomness } => (b'C', [shard, 0, 0], randomness),
            Self::Work { shard, step: ShardTask::Answer, randomness } => (b'A', [shard, 0, 0], randomness),
        };
        [&[tag], numbers.map(|number| (number as u64).to_le_bytes()).as_flattened(), bytes].concat().into()
    }

    pub(super) fn read(message: &'a [u8]) -> Option<Self> {
        let mut reader = Reader::new(message);
        let [tag] = reader.array()?;
        let mut number = || usize::try_from(u64::from_le_bytes(reader.array()?)).ok();
        let (shard, first, count) = (number()?, number()?, number()?);
        match (tag, reader.rest()) {
            (b'B', bytes) => Some(Self::Briefing(bytes)),
            (b'R', bytes) => Some(Self::Rows { shard, first, count, bytes }),
            (b'S', bytes) => Some(Self::Steps { first, count, bytes }),
            (b'C', randomness) => Some(Self::Work { shard, step: ShardTask::Commit, randomness }),
            (b'A', randomness) => Some(Self::Work { shard, step: ShardTask::Answer, randomness }),
            _ => None,
        }
    }
}

/// The result or the cause of a failure, and then one byte that says which.
pub(super) fn reply(result: Result<Vec<u8>, String>) -> Vec<u8> {
    let done = result.is_ok();
    let mut reply = result.unwrap_or_else(String::into_bytes);
    reply.push(done.into());
    reply
}

pub(super) fn read_reply(mut reply: Vec<u8>) -> Result<Vec<u8>, String> {
    if reply.pop() == Some(1) { Ok(reply) } else { Err(String::from_utf8_lossy(&reply).into()) }
}
