//! The plan of a proof: every size and place in it, fixed before a byte of it is read.

use std::ops::Range;

use ark_bls12_381::{Fr, G1Affine};
use serde::Serialize;
use veridl_core::encoding::Element;

use crate::circuit::builder::Circuit;
use crate::error::{Error, require_size};
use crate::generators::MAX_WIDTH;
use crate::hiding::channel::product_messages;
use crate::lookup::gkr;
use crate::multilinear::variables;
use crate::part::{Part, cut, is_read_by_steps, validate};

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
    /// The number of variables that index its lookups. Lookup `l` of row `i` is leaf `l · height + i`.
    pub depth: usize,
    /// Its places among the signed commitments, the proof's points and the proof's messages.
    pub signed: Range<usize>,
    pub committed: Range<usize>,
    pub messages: Range<usize>,
    /// In a shard of steps, the number of commitments that its batches would fill. They keep their places in its
    /// polynomial, and the next part's commitments hold their cells.
    pub batch_places: usize,
    /// The padding that short batches leave among its rows, counted from its first.
    pub gaps: Vec<Range<usize>>,
}

impl Shard {
    /// The number of commitments in its polynomial that come before the prover's.
    pub fn signed_places(&self) -> usize {
        self.batch_places + self.signed.len()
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
    /// The number of messages of all shards.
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

/// The number of messages over all phases of a shard whose polynomial has room for `cells` cells.
fn shard_messages(part: &Part, is_read_by_steps: bool, height: usize, depth: usize, cells: usize) -> usize {
    let (circuit, rows) = (&part.circuit, variables(height));
    let step_limbs = circuit.unit_variables().map_or(0, |units| 1 + 2 * units);
    // The fingerprints are one pair. The statement's products are more pairs, or else products within steps.
    let (mut pairs, mut products, mut step_products) = (1 + part.products, 0, 0);
    if let Some(batches) = circuit.batches {
        (pairs, products) = (1, part.products + circuit.step_products().count());
        let rounds = batches.step_variables(height) + circuit.inner_variables(batches);
        step_products = 1 + 3 * rounds + 2 * products;
    }
    let of_batches = usize::from(circuit.batches.is_some());
    let of_linear = usize::from(circuit.batches.is_some() || is_read_by_steps);
    let sums = 1 + 2 * rows + of_linear + 2 * pairs;
    let zero_check = 2 * rows + 3 * variables(circuit.terms()) + 4;
    let columns = 2 * (variables(cells) - rows) + 1 + of_batches;
    let closing = product_messages(gkr::product_pairs(depth) + products + pairs + 2);
    gkr::messages(depth) + step_limbs + step_products + sums + zero_check + columns + closing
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

    /// Lays out the proof with a given number of cells under one commitment: a power of two from 2^8 to 2^15.
    pub fn with_width(parts: Vec<Part>, width: usize) -> Result<Self, Error> {
        validate(&parts)?;
        require_size("the width of a commitment", MIN_WIDTH, MAX_WIDTH, width)?;
        Ok(Self::lay_out(parts, width))
    }

    fn lay_out(parts: Vec<Part>, width: usize) -> Self {
        let (mut signed, mut points, mut messages) = <(Places, Places, Places)>::default();
        let mut shards = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            let (lookups, batches) = (part.circuit.lookups_per_row(), part.circuit.batches);
            let is_read = is_read_by_steps(&parts, index);
            for (rows, height) in cut(part) {
                let filled = (part.circuit.signed_columns * height).div_ceil(width);
                let batch_places = if batches.is_some() { filled } else { 0 };
                let signed = signed.take(filled - batch_places);
                let committed = points.take((part.circuit.cells_per_row() * height).div_ceil(width));
                let cells = (filled + committed.len()) * width;
                let depth = variables(lookups * height);
                let messages = messages.take(shard_messages(part, is_read, height, depth, cells));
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
                    batch_places,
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

    /// The number of commitments that the data's owner signs.
    pub fn signed_commitments(&self) -> usize {
        self.shards.last().map_or(0, |shard| shard.signed.end)
    }

    /// The number of commitments to the shards' cells, which are the first of a proof's points.
    pub fn cell_commitments(&self) -> usize {
        self.shards.last().map_or(0, |shard| shard.committed.end)
    }

    /// The length of every proof with this plan.
    pub fn proof_bytes(&self) -> u64 {
        self.points() as u64 * G1Affine::BYTES as u64 + self.scalars() as u64 * Fr::BYTES as u64
    }

    /// The number of points. After the pads come two for each round of the dot-product argument, and its mask.
    pub fn points(&self) -> usize {
        self.opening_pads.end + 2 * variables(self.width) + 1
    }

    /// The number of scalars: the shards' messages, the opening's, and the dot-product argument's two responses.
    pub fn scalars(&self) -> usize {
        self.messages + self.opening_pads.len() + 2
    }

    #[expect(clippy::indexing_slicing, reason = "a shard is cut from one of these parts")]
    pub fn circuit(&self, shard: &Shard) -> &Circuit {
        &self.parts[shard.part].circuit
    }

    /// Whether a shard's sum over the rows includes [linear sums](crate::stepwise::LinearSum).
    pub(crate) fn has_linear_sums(&self, shard: &Shard) -> bool {
        self.circuit(shard).batches.is_some() || is_read_by_steps(&self.parts, shard.part)
    }

    pub fn shards_of(&self, part: usize) -> Vec<&Shard> {
        self.shards.iter().filter(|shard| shard.part == part).collect()
    }

    /// The number of columns that fill up the last signed commitment, between the signed columns and the prover's.
    pub fn spare_columns(&self, shard: &Shard) -> usize {
        shard.signed_places() * self.width / shard.height - self.circuit(shard).signed_columns
    }
}
