//! The plan of a proof: every size and place in it, fixed before a byte of it is read.

use std::ops::Range;

use ark_bls12_381::{Fr, G1Affine};
use ndarray::{ArrayViewMut2, s};
use serde::Serialize;
use veridl_core::defence;
use veridl_core::encoding::Element;

use crate::circuit::{Block, Circuit, Source};
use crate::lanes::LANES;
use crate::multilinear::variables;
use crate::pedersen::MAX_WIDTH;
use crate::{Error, shard};

const MIN_WIDTH: usize = 256;
/// A shard's terms times its rows stay below this, which bounds the prover's memory.
const MAX_SHARD_CELLS: usize = 20 << 20;

/// One circuit over some rows.
#[derive(Clone, Debug, Serialize)]
pub struct Part {
    /// What holds on each row. It has at least one lookup.
    pub circuit: Circuit,
    /// The number of rows.
    pub rows: usize,
    /// The most rows in a shard: a power of two. A large circuit gets fewer.
    pub shard_rows: usize,
    /// The number of products that the statement passes to [`crate::Run::next_part`].
    pub products: usize,
}

/// Rows of a part that are committed and proved on their own.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Shard {
    /// Its place among the shards of all parts.
    pub index: usize,
    pub part: usize,
    pub rows: Range<usize>,
    /// The rows with their padding: a power of two.
    pub height: usize,
    /// Its places among the signed commitments, the proof's points and the proof's messages.
    pub signed: Range<usize>,
    pub committed: Range<usize>,
    pub messages: Range<usize>,
}

impl Shard {
    /// Hands a block's real rows to the source.
    pub fn fill(&self, source: &dyn Source, block: &Block, cells: &mut [i64]) {
        if let Ok(mut cells) = ArrayViewMut2::from_shape((block.width, self.height), cells) {
            source.fill(block, self.rows.clone(), cells.slice_mut(s![.., ..self.rows.len()]));
            #[cfg(test)]
            source.fill_padding(block, cells.slice_mut(s![.., self.rows.len()..]));
        }
    }
}

/// The shards, commitments and messages of a proof about some parts.
///
/// It is serialised only to be hashed for a [`crate::Secret`], so no field within it may be skipped.
#[derive(Clone, Debug, Serialize)]
pub struct Plan {
    pub(crate) parts: Vec<Part>,
    pub(crate) shards: Vec<Shard>,
    /// The cells under one commitment.
    pub(crate) width: usize,
    /// The places among the proof's points, after the shards': each part's multiplicities, the shards' pads,
    /// and the opening's pads. The dot-product argument has the rest.
    pub(crate) multiplicities: Vec<Range<usize>>,
    pub(crate) pads: Range<usize>,
    pub(crate) opening_pads: Range<usize>,
    /// The messages of all shards.
    pub(crate) messages: usize,
}

/// Hands out consecutive ranges.
#[derive(Default)]
struct Places(usize);

impl Places {
    fn take(&mut self, count: usize) -> Range<usize> {
        self.0 += count;
        self.0 - count..self.0
    }
}

/// The rows and the height of each shard of a part.
fn cut(part: &Part) -> impl Iterator<Item = (Range<usize>, usize)> {
    let fitting = 1 << (MAX_SHARD_CELLS / part.circuit.terms()).max(1).ilog2();
    let step = part.shard_rows.min(fitting).max(LANES);
    (0..part.rows).step_by(step).map(move |start| {
        let rows = step.min(part.rows - start);
        let height = rows.next_power_of_two().max(LANES);
        (start..start + if defence::active("padding is not live") { rows } else { height }, height)
    })
}

/// The plan of no parts.
impl Default for Plan {
    fn default() -> Self {
        Self::lay_out(Vec::new())
    }
}

impl Plan {
    /// Lays out the proof, unless a circuit is [flawed](Error::Flawed).
    pub fn new(parts: Vec<Part>) -> Result<Self, Error> {
        parts.iter().try_for_each(|part| part.circuit.validate())?;
        Ok(Self::lay_out(parts))
    }

    fn lay_out(parts: Vec<Part>) -> Self {
        let cells = |part: &Part| {
            let height: usize = cut(part).map(|(_, height)| height).sum();
            height * part.circuit.columns + part.circuit.table_entries()
        };
        // The verifier pays about four times as much for a commitment as for a generator.
        let width = (4 * parts.iter().map(cells).sum::<usize>()).isqrt().next_power_of_two();
        let width = width.clamp(MIN_WIDTH, MAX_WIDTH);

        let (mut signed, mut points, mut messages) = <(Places, Places, Places)>::default();
        let mut shards = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            for (rows, height) in cut(part) {
                let signed = signed.take((part.circuit.signed_columns * height).div_ceil(width));
                let committed = points.take((part.circuit.cells_per_row() * height).div_ceil(width));
                let cells = (signed.len() + committed.len()) * width;
                let messages = messages.take(shard::messages(part, height, cells));
                shards.push(Shard {
                    index: shards.len(),
                    part: index,
                    rows,
                    height,
                    signed,
                    committed,
                    messages,
                });
            }
        }
        let tables = parts.iter().map(|part| points.take(part.circuit.table_entries().div_ceil(width)));
        let multiplicities = tables.collect();
        let pads = points.take(messages.0.div_ceil(width));
        let opening_pads = points.take(2 * variables(width));
        Self { parts, shards, width, multiplicities, pads, opening_pads, messages: messages.0 }
    }

    /// The parts, in the order in which they are proved.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The number of commitments that the third party signs.
    pub fn signed_commitments(&self) -> usize {
        self.shards.last().map_or(0, |shard| shard.signed.end)
    }

    /// The length of every proof with this plan.
    pub fn proof_bytes(&self) -> usize {
        self.points() * G1Affine::BYTES + self.scalars() * Fr::BYTES
    }

    /// The cells that the prover commits to, padding included. Proving time is proportional to it.
    pub fn cells(&self) -> usize {
        self.shards.iter().map(|shard| shard.height * self.circuit(shard).cells_per_row()).sum()
    }

    /// The lookups of all rows, padding included. They are most of the prover's work on a cell.
    pub fn lookups(&self) -> usize {
        self.shards.iter().map(|shard| shard.height * self.circuit(shard).lookups_per_row()).sum()
    }

    /// Roughly the most memory that the work on one shard takes, in bytes.
    pub fn shard_memory(&self) -> u64 {
        let bytes = |shard: &Shard| {
            let circuit = self.circuit(shard);
            let (lookups, products) = (circuit.lookups_per_row(), circuit.terms() - circuit.product_term(0));
            // The witness in integers, and two scalars of 40 bytes for each leaf of the larger sumcheck.
            let per_row = 8 * (circuit.terms() + lookups + 2 * products) + 80 * lookups.max(products);
            shard.height as u64 * per_row as u64
        };
        self.shards.iter().map(bytes).max().unwrap_or(0)
    }

    /// Roughly the memory that the prover keeps from shard to shard: a vector of each, and every message.
    pub fn kept_memory(&self) -> u64 {
        40 * self.shards.len() as u64 * self.width as u64 + 400 * self.messages as u64
    }

    /// Two points for each round of the dot-product argument, and one for its end.
    pub(crate) fn points(&self) -> usize {
        self.opening_pads.end + 2 * variables(self.width) + 1
    }

    /// After the shards' messages come the opening's, then the dot-product argument's two responses.
    pub(crate) fn scalars(&self) -> usize {
        self.messages + self.opening_pads.len() + 2
    }

    pub(crate) fn circuit(&self, shard: &Shard) -> &Circuit {
        &self.parts[shard.part].circuit
    }

    pub(crate) fn shards_of(&self, part: usize) -> Vec<&Shard> {
        self.shards.iter().filter(|shard| shard.part == part).collect()
    }

    /// The columns that fill up the last signed commitment, between the signed columns and the prover's.
    pub(crate) fn gap(&self, shard: &Shard) -> usize {
        shard.signed.len() * self.width / shard.height - self.circuit(shard).signed_columns
    }
}
