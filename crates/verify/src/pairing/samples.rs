//! π_T: the digest `g^x` of every cell of every row.
//!
//! `pairing` spells it as a table of the distinct digests and an index for each cell, `pairing-basic` as a digest
//! for each cell. Both are read into the first form, so that no point is decompressed twice.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use ark_bls12_381::{G1Affine, G2Affine};
use ndarray::{Array2, Axis};
use rayon::prelude::*;
use veridl_core::encoding::Element;
use veridl_core::progress::Stage;
use veridl_core::synopsis::Synopsis;

use super::error::PairingError;
use super::layout::Layout;
use crate::files::reader::Reader;

/// π_T, with its points still encoded.
#[derive(Clone)]
pub struct Samples {
    /// The distinct digests, in order of first use.
    pub table: Vec<[u8; G1Affine::BYTES]>,
    /// Each cell's index in the table: a row's inputs, then its one-hot class or its regression label.
    pub cells: Array2<u32>,
    /// `h^y` for each distinct label of a regression, in order of first use.
    pub label_twins: Vec<[u8; G2Affine::BYTES]>,
}

impl Samples {
    /// `d(x, y)` of each row.
    pub fn synopses(&self, terms: Synopsis, stage: &Stage) -> impl ParallelIterator<Item = Synopsis> {
        self.cells.axis_iter(Axis(0)).into_par_iter().enumerate().map(move |(index, row)| {
            stage.advance(1);
            Synopsis::of_row(&terms, index, row.iter().filter_map(|&cell| self.table.get(cell as usize)))
        })
    }

    /// Appends π_T, as the layout's scheme spells it.
    pub fn write(&self, layout: &Layout, out: &mut Vec<u8>) {
        if let Some(width) = layout.index_bytes {
            out.extend(self.table.as_flattened());
            self.cells.iter().for_each(|index| out.extend(index.to_le_bytes().iter().take(width)));
        } else {
            self.cells
                .iter()
                .filter_map(|&index| self.table.get(index as usize))
                .for_each(|digest| out.extend(digest));
        }
        out.extend(self.label_twins.as_flattened());
    }

    /// Reads π_T in its one spelling. Every index of the result is in its table.
    pub fn read(layout: &Layout, reader: &mut Reader) -> Result<Self, PairingError> {
        let mut take = |count, width| reader.take(count, width).ok_or(PairingError::Length);
        let (table, indices) = if let Some(width) = layout.index_bytes {
            let table = take(layout.distinct.cells, G1Affine::BYTES)?.as_chunks().0.to_vec();
            let index = |bytes: &[u8]| bytes.iter().rfold(0, |index, &byte| index << 8 | u32::from(byte));
            (table, take(layout.rows, layout.cells * width)?.chunks_exact(width).map(index).collect())
        } else {
            intern(take(layout.rows, layout.cells * G1Affine::BYTES)?.as_chunks().0.iter().copied())
        };
        let label_twins = take(layout.distinct.labels, G2Affine::BYTES)?.as_chunks().0.to_vec();

        if table.len() != layout.distinct.cells || !is_interned(&table, &indices) {
            return Err(PairingError::DigestTable);
        }
        let cells =
            Array2::from_shape_vec((layout.rows, layout.cells), indices).map_err(|_| PairingError::Length)?;
        Ok(Self { table, cells, label_twins })
    }
}

/// The distinct items in order of first use, and each item's index among them.
pub fn intern<T: Copy + Eq + Hash>(items: impl Iterator<Item = T>) -> (Vec<T>, Vec<u32>) {
    let mut distinct = Vec::new();
    let mut places = HashMap::new();
    // Images and one-hot columns are mostly runs of zeros, which then need no hashing.
    let mut previous = None;
    let indices = items.map(|item| match previous {
        Some((same, index)) if same == item => index,
        _ => {
            let index = *places.entry(item).or_insert_with(|| {
                distinct.push(item);
                distinct.len() as u32 - 1
            });
            previous = Some((item, index));
            index
        }
    });
    let indices = indices.collect();
    (distinct, indices)
}

/// Whether [`intern`] could have given these: every index is in the table, no entry is repeated or unused, and
/// first uses are in order.
fn is_interned(table: &[[u8; G1Affine::BYTES]], indices: &[u32]) -> bool {
    let used = indices
        .iter()
        .map(|&index| index as usize)
        .try_fold(0, |used, index| (index <= used).then(|| used.max(index + 1)));
    used == Some(table.len()) && table.iter().collect::<HashSet<_>>().len() == table.len()
}
