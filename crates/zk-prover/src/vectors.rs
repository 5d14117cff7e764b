//! What the commitments of the final claim hide. There is a vector for each shard, so most of those are not held.

use std::borrow::Cow;
use std::cell::Cell;

use ark_bls12_381::Fr;
use ark_ff::AdditiveGroup;
use veridl_zk::opening::Term;
use veridl_zk::{Error, PIECE, Vector};

/// What a commitment hides.
#[derive(Clone)]
pub(crate) struct Opened {
    pub values: Vec<Fr>,
    pub blind: Fr,
}

impl Opened {
    /// What the term's combination of a vector's commitments hides.
    pub fn of_pieces(vector: &Vector, term: &Term) -> Self {
        let mut opened = Self { values: vec![Fr::ZERO; PIECE], blind: Fr::ZERO };
        for ((values, blind), (_, on_piece)) in vector.pieces().zip(&term.commitment) {
            opened.values.iter_mut().zip(values).for_each(|(sum, value)| *sum += Fr::from(*value) * on_piece);
            opened.blind += blind * on_piece;
        }
        opened
    }
}

/// Reads a vector back by its index, unless it is gone.
pub(crate) type Fetch<'a> = &'a dyn Fn(usize) -> Option<Vec<Fr>>;

/// One vector for each term of a claim.
pub(crate) struct Vectors<'a> {
    opened: &'a [Opened],
    /// Reads back the vectors that are not held.
    fetch: Fetch<'a>,
    lost: Cell<bool>,
}

impl<'a> Vectors<'a> {
    pub fn new(opened: &'a [Opened], fetch: Fetch<'a>) -> Self {
        Self { opened, fetch, lost: false.into() }
    }

    /// The values up to the last that is not zero. Most of a small job's multiplicities are zero.
    pub fn values(&self, index: usize) -> Cow<'a, [Fr]> {
        let held = self.opened[index].values.as_slice();
        if held.is_empty() {
            let fetched = (self.fetch)(index);
            self.lost.set(self.lost.get() || fetched.is_none());
            return fetched.unwrap_or_default().into();
        }
        held[..held.iter().rposition(|value| *value != Fr::ZERO).map_or(0, |last| last + 1)].into()
    }

    pub fn blind(&self, index: usize) -> Fr {
        self.opened[index].blind
    }

    /// Fails if some vector was asked for and could not be read back.
    pub fn all_found(&self) -> Result<(), Error> {
        if self.lost.get() { Err(Error::Abandoned) } else { Ok(()) }
    }
}
