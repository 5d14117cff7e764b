//! The prover's secret and finished shards, kept so that a second run makes the same proof.
//!
//! Every entry names the statement and the plan, and a shard's names the secret too. Work for anything else is
//! never taken up.

use veridl_core::random;
use veridl_core::transcript::Transcript;
use veridl_verify::files::seal;
use veridl_verify::{Kind, Terms, Version};
use veridl_zk_prover::{Secret, ShardTask};
use zeroize::Zeroizing;

use super::plan_hash::PlanHash;
use crate::certify_error::CertifyError;
use crate::resources::Checkpoint;

const SECRET: &str = "secret";

/// What the full checkpoint of a job holds, but for each entry's frame. Only a `zk` job has one.
pub fn zk_checkpoint_bytes(terms: &Terms) -> u64 {
    terms.circuits().map_or(0, |circuits| veridl_zk_prover::results_bytes(&circuits.plan))
}

/// The entries of a checkpoint that belong to one proof.
pub(super) struct SavedEntries<'a> {
    store: Option<&'a dyn Checkpoint>,
    /// A transcript of the statement, the plan and the secret, from which each entry gets its label.
    owner: Transcript,
}

impl<'a> SavedEntries<'a> {
    /// Takes up the stored secret if it is for this statement and plan. Otherwise empties the store, and draws a
    /// new one.
    pub(super) fn open(
        store: Option<&'a dyn Checkpoint>,
        statement: &Transcript,
        plan: PlanHash,
    ) -> Result<(Self, Secret), CertifyError> {
        // Another build might lay out another witness, which the same pads must not answer for.
        let mut statement = statement.clone();
        statement.absorb("plan", &plan.0);
        let mut saved = Self { store, owner: statement.clone() };
        let stored =
            saved.load(SECRET).and_then(|bytes| bytes.as_slice().try_into().ok().map(Zeroizing::new));
        let entropy: Zeroizing<[u8; 32]> = match stored {
            Some(entropy) => entropy,
            None => {
                let entropy = random::secret()?;
                store.map_or(Ok(()), Checkpoint::clear).map_err(failed)?;
                saved.save(SECRET, entropy.as_ref())?;
                entropy
            }
        };
        saved.owner.absorb("entropy", entropy.as_ref());
        Ok((saved, Secret::new(&entropy, &statement)))
    }

    pub(super) fn name(step: ShardTask, shard: usize) -> String {
        format!("{}-{shard}", if step == ShardTask::Commit { "commit" } else { "answer" })
    }

    pub(super) fn load(&self, name: &str) -> Option<Zeroizing<Vec<u8>>> {
        let file = Zeroizing::new(self.store?.load(name)?);
        let content = seal::open(Kind::Checkpoint, &file).ok()?.rest();
        content.strip_prefix(&self.label(name)).map(|bytes| bytes.to_vec().into())
    }

    pub(super) fn save(&self, name: &str, bytes: &[u8]) -> Result<(), CertifyError> {
        let Some(store) = self.store else { return Ok(()) };
        let file = Zeroizing::new(seal::seal(Kind::Checkpoint, Version::One, &[&self.label(name), bytes]));
        store.save(name, &file).map_err(failed)
    }

    fn label(&self, name: &str) -> [u8; 32] {
        let mut label = self.owner.clone();
        label.absorb("entry", name.as_bytes());
        label.digest("checkpoint")
    }
}

fn failed(error: std::io::Error) -> CertifyError {
    CertifyError::Checkpoint(error.kind())
}
