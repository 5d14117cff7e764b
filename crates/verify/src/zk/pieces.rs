//! Numbers that the prover chooses within a range, as limbs: weights, and the remainders of their rounding.

use serde::Serialize;
use veridl_zk::{Circuit, Expr, Table};

/// One limb.
#[derive(Clone, Serialize)]
pub struct Piece {
    /// The name of its block.
    pub name: String,
    /// Its cells.
    pub cells: Expr,
    /// The bits of the limbs below it.
    pub shift: u32,
    /// Its own bits, or `None` for a signed limb at the top.
    pub bits: Option<u32>,
}

/// Commits to `width` numbers: unsigned limbs of the sizes in `low`, under a signed one of `top` bits if it is given.
pub(super) fn pieces(
    circuit: &mut Circuit,
    name: &str,
    width: usize,
    low: &[u32],
    top: Option<u32>,
) -> Vec<Piece> {
    let low = low.iter().map(|&bits| (Some(bits), Table::unsigned(bits)));
    let (limbs, mut below) = (low.chain(top.map(|bits| (None, Table::signed(bits)))), 0);
    let piece = |(index, (bits, table)): (usize, (Option<u32>, Table))| {
        // Among steps, these numbers are the entries of a step's matrices.
        let table = if circuit.batches.is_some() { table.on_whole_steps() } else { table };
        let (name, shift) = (format!("{name}/limb {index}"), below);
        below += bits.unwrap_or(0);
        Piece { cells: circuit.given(&name, width, table), name, shift, bits }
    };
    limbs.enumerate().map(piece).collect()
}

/// The number that the pieces spell.
pub(super) fn spell(pieces: &[Piece]) -> Expr {
    pieces.iter().fold(Expr::default(), |sum, piece| sum + (&piece.cells << piece.shift))
}
