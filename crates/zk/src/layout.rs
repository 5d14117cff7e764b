//! The plan of a proof: every size and place in it, fixed before a byte of it is read.

use std::ops::Range;

use ark_bls12_381::{Fr, G1Affine};
use serde::Serialize;
use veridl_core::encoding::Element;

use crate::circuit::builder::Circuit;
use crate::error::Error;
use crate::generators::MAX_WIDTH;
use crate::hiding::channel::product_messages;
use crate::implied;
use crate::lookup::gkr;
use crate::multilinear::variables;
use crate::part::{Part, cut, lends, validate};
use crate::stepwise::variables_of;

pub(crate) const MIN_WIDTH: usize = 256;

/// Rows of a part that are committed and proved on their own.
#[derive(Clone, Debug, Serialize)]
pub struct Shard {
    /// Its place among the shards of all parts.
    pub index: usize,
    pub part: usize,
    pub rows: Range<usize>,
    /// The rows with their padding: a power of two.
    pub height: usize,
    /// The variables that index its lookups. Lookup `l` of row `i` is leaf `l · height + i`.
    pub depth: usize,
    /// Its places among the signed commitments, the proof's points and the proof's messages.
    pub signed: Range<usize>,
    pub committed: Range<usize>,
    pub messages: Range<usize>,
    /// In a shard of steps, the commitments that its signed cells would fill. They keep their place in its
    /// polynomial, and the next part answers for them.
    pub borrowed: usize,
    /// The padding that short batches leave among its rows, counted from its first.
    pub gaps: Vec<Range<usize>>,
}

impl Shard {
    /// The commitments in its polynomial that come before the prover's.
    pub fn signed_places(&self) -> usize {
        self.borrowed + self.signed.len()
    }
}

/// The shards, commitments and messages of a proof about some parts.
///
/// Counts within a shard, and places in the proof, fit 32 bits under the caller's limits. Sums of cells or bytes over
/// the shards do not.
///
/// It is serialised only to be hashed for the prover's secret, so no field within it may be skipped.
#[derive(Clone, Debug, Serialize)]
pub struct Plan {
    pub parts: Vec<Part>,
    pub shards: Vec<Shard>,
    /// The cells under one commitment.
    pub width: usize,
    /// The places among the proof's points, after the shards': each part's multiplicities, the shards' pads,
    /// and the opening's pads. The dot-product argument has the rest.
    pub multiplicities: Vec<Range<usize>>,
    pub pads: Range<usize>,
    pub opening_pads: Range<usize>,
    /// The messages of all shards.
    pub messages: usize,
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

/// The messages of a shard with room for `cells` cells under its commitments: those of each step of its protocol.
fn shard_messages((part, lends): (&Part, bool), height: usize, depth: usize, cells: usize) -> usize {
    let (circuit, rows) = (&part.circuit, variables(height));
    let (pairs, folded, stepwise) = match circuit.batches {
        None => (part.products + 1, 0, usize::from(lends)),
        Some(batches) => {
            let [_, steps, inner] = variables_of(circuit, batches.size, height);
            let folded = part.products + circuit.step_products().count();
            // The total, the rounds and the factors; then the linear sums, and the signed cells' value.
            (1, folded, 1 + 3 * (steps + inner) + 2 * folded + 2)
        }
    };
    let sums = 1 + 2 * rows + 2 * pairs;
    let zero_check = 2 * rows + 3 * variables(circuit.terms()) + 4;
    let columns = 2 * (variables(cells) - rows) + 1;
    gkr::messages(depth)
        + implied::messages(circuit)
        + stepwise
        + sums
        + zero_check
        + columns
        + product_messages(gkr::product_pairs(depth) + folded + pairs + 2)
}

/// The plan of no parts.
impl Default for Plan {
    fn default() -> Self {
        Self::lay_out(Vec::new(), MIN_WIDTH)
    }
}

impl Plan {
    /// Lays out the proof, unless a circuit is [flawed](Error::Flawed).
    pub fn new(parts: Vec<Part>) -> Result<Self, Error> {
        validate(&parts)?;
        let cells = |part: &Part| {
            let (height, circuit): (usize, _) = (cut(part).map(|(_, height)| height).sum(), &part.circuit);
            let columns = if circuit.batches.is_some() { circuit.cells_per_row() } else { circuit.columns };
            height as u64 * columns as u64 + circuit.table_entries() as u64
        };
        // The verifier pays about four times as much for a commitment as for a generator.
        let width = (4 * parts.iter().map(cells).sum::<u64>()).isqrt().next_power_of_two();
        Ok(Self::lay_out(parts, width.clamp(MIN_WIDTH as u64, MAX_WIDTH as u64) as usize))
    }

    /// The same with a given number of cells under one commitment: a power of two from 2^8 to 2^15.
    pub fn with_width(parts: Vec<Part>, width: usize) -> Result<Self, Error> {
        validate(&parts)?;
        if !(width.is_power_of_two() && (MIN_WIDTH..=MAX_WIDTH).contains(&width)) {
            return Err(Error::Misfit("the width of a commitment"));
        }
        Ok(Self::lay_out(parts, width))
    }

    fn lay_out(parts: Vec<Part>, width: usize) -> Self {
        let (mut signed, mut points, mut messages) = <(Places, Places, Places)>::default();
        let mut shards = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            let lookups = part.circuit.lookups_per_row();
            for (rows, height) in cut(part) {
                let (filled, batches) =
                    ((part.circuit.signed_columns * height).div_ceil(width), part.circuit.batches);
                let borrowed = if batches.is_some() { filled } else { 0 };
                let signed = signed.take(filled - borrowed);
                let committed = points.take((part.circuit.cells_per_row() * height).div_ceil(width));
                let cells = (filled + committed.len()) * width;
                let depth = variables(lookups * height);
                let messages =
                    messages.take(shard_messages((part, lends(&parts, index)), height, depth, cells));
                shards.push(Shard {
                    index: shards.len(),
                    part: index,
                    gaps: batches.iter().flat_map(|batches| batches.gaps(&rows)).collect(),
                    rows,
                    height,
                    depth,
                    signed,
                    committed,
                    messages,
                    borrowed,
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
    pub fn proof_bytes(&self) -> u64 {
        self.points() as u64 * G1Affine::BYTES as u64 + self.scalars() as u64 * Fr::BYTES as u64
    }

    /// Two points for each round of the dot-product argument, and one for its end.
    pub fn points(&self) -> usize {
        self.opening_pads.end + 2 * variables(self.width) + 1
    }

    /// After the shards' messages come the opening's, then the dot-product argument's two responses.
    pub fn scalars(&self) -> usize {
        self.messages + self.opening_pads.len() + 2
    }

    #[expect(clippy::indexing_slicing, reason = "a shard is cut from one of these parts")]
    pub fn circuit(&self, shard: &Shard) -> &Circuit {
        &self.parts[shard.part].circuit
    }

    /// Whether a shard's sum over the rows takes [linear sums](crate::linear::Linear) along.
    pub(crate) fn has_linear_sums(&self, shard: &Shard) -> bool {
        self.circuit(shard).batches.is_some() || lends(&self.parts, shard.part)
    }

    pub fn shards_of(&self, part: usize) -> Vec<&Shard> {
        self.shards.iter().filter(|shard| shard.part == part).collect()
    }

    /// The columns that fill up the last signed commitment, between the signed columns and the prover's.
    pub fn gap(&self, shard: &Shard) -> usize {
        shard.signed_places() * self.width / shard.height - self.circuit(shard).signed_columns
    }
}
