//! Records of one length, each followed by a hash of all that came before.
//!
//! `link_t = SHA-256(link_(t−1) ‖ SHA-256(record_t))`, from the hash of the file's head. A finished chain ends in
//! `SHA-256(link_T ‖ "end")`. Whatever a kill cuts off, the records before the cut can be trusted to be whole.

use std::io::{self, Read};

use sha2::{Digest, Sha256};

pub(super) type Hash = [u8; 32];

pub(super) fn digest(record: &[u8]) -> Hash {
    Sha256::digest(record).into()
}

/// The last link.
#[derive(Clone, Copy)]
pub(super) struct Chain(Hash);

impl Chain {
    pub(super) fn start(head: &[u8]) -> Self {
        Self(digest(head))
    }

    /// Adds the record with this digest, and gives the link that follows it.
    pub(super) fn push(&mut self, record: Hash) -> Hash {
        self.0 = Sha256::new_with_prefix(self.0).chain_update(record).finalize().into();
        self.0
    }

    pub(super) fn end(self) -> Hash {
        Sha256::new_with_prefix(self.0).chain_update("end").finalize().into()
    }

    /// Follows up to `limit` records of `length` bytes for as long as their links hold, and shows each with its
    /// digest. Gives whether the chain's end, and nothing else, comes after them.
    pub(super) fn follow(
        &mut self,
        source: &mut dyn Read,
        length: usize,
        limit: usize,
        mut visit: impl FnMut(&[u8], Hash),
    ) -> io::Result<bool> {
        let mut bytes = Vec::new();
        for count in 0..=limit {
            bytes.clear();
            source.take(length as u64 + 32).read_to_end(&mut bytes)?;
            let Some((record, link)) = bytes.split_at_checked(length).filter(|_| count < limit) else {
                break;
            };
            let (mut longer, digest) = (*self, digest(record));
            if longer.push(digest) != link {
                break;
            }
            *self = longer;
            visit(record, digest);
        }
        Ok(bytes == self.end())
    }
}
