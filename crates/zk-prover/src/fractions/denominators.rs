//! A shard's leaves: `α − fingerprint` for each lookup and row.

use std::borrow::Cow;

use ark_bls12_381::Fr;
use ark_ff::Field;
use veridl_kernels::{LANES, Lanes};
use veridl_zk::lookup::table::{Fingerprint, tag};

use super::symmetric::Family;
use super::tiles::Leaves;
use crate::small::prepare;
use crate::witness::cells::Witness;

pub(crate) struct Denominators<'a, L: Lanes> {
    fingerprint: Fingerprint,
    /// The coefficients of 1, of a table's tag, of the key and of each output.
    coefficients: Vec<L::Coefficient>,
    tables: Vec<Rows<'a>>,
    lookups: Vec<LookupUnit<'a>>,
    height: usize,
}

/// One unit of a lookup: its table, and the columns of its key and outputs.
type LookupUnit<'a> = (usize, Vec<&'a [i64]>);

/// What the lookups in one table share.
struct Rows<'a> {
    outputs: usize,
    live: Cow<'a, [i64]>,
    /// How many rows before each are live.
    before: Vec<usize>,
}

impl<'a, L: Lanes> Denominators<'a, L> {
    /// `looked_up` has the key and the outputs of each of the circuit's lookups.
    pub fn new(witness: &'a Witness, looked_up: &'a [Vec<Cow<[i64]>>], fingerprint: Fingerprint) -> Self {
        let (circuit, height) = (witness.circuit, witness.shard.height);
        let tables = circuit.tables.iter().enumerate().map(|(index, table)| {
            let (live, mut before) = (witness.evaluate(&circuit.live_for(index)), vec![0]);
            live.iter().enumerate().for_each(|(row, live)| before.push(before[row] + *live as usize));
            Rows { outputs: table.outputs().len(), live, before }
        });
        let lookups = circuit.lookups().zip(looked_up).flat_map(|(lookup, row)| {
            (0..lookup.width).map(move |unit| {
                (lookup.table, row.iter().map(|values| &values[unit * height..][..height]).collect())
            })
        });
        let powers = fingerprint.coefficients().take(looked_up.iter().map(Vec::len).max().unwrap_or(0));
        let coefficients = [fingerprint.alpha, -Fr::ONE].into_iter().chain(powers.map(|power| -power));
        let coefficients = coefficients.map(prepare::<L>).collect();
        Self { fingerprint, coefficients, tables: tables.collect(), lookups: lookups.collect(), height }
    }

    /// A leaf's lookup and row.
    fn place(&self, leaf: usize) -> Option<(&LookupUnit<'a>, usize)> {
        Some((self.lookups.get(leaf >> self.height.trailing_zeros())?, leaf & (self.height - 1)))
    }
}

impl<L: Lanes> Leaves<L> for Denominators<'_, L> {
    fn count(&self) -> usize {
        self.lookups.len() * self.height
    }

    fn padding(&self) -> Fr {
        self.fingerprint.alpha
    }

    fn pack(&self, first: usize, stride: usize) -> L {
        let mut terms = vec![[0; LANES]; self.coefficients.len()];
        terms[0] = [1; LANES];
        for lane in 0..LANES {
            let Some(((table, columns), row)) = self.place(first + lane * stride) else { break };
            terms[1][lane] = tag(*table) * self.tables[*table].live[row];
            terms[2..].iter_mut().zip(columns).for_each(|(term, column)| term[lane] = column[row]);
        }
        L::combine(&self.coefficients, &terms)
    }

    /// Each table has two families. The first is for live rows. The second is for padding if the table has an output, and
    /// otherwise for a mix of both, with `live` as the second column. One last family is for padding without outputs.
    fn families(&self) -> Vec<Family> {
        let Fingerprint { alpha, beta } = self.fingerprint;
        let families = self.tables.iter().enumerate().flat_map(|(index, table)| {
            let (tag, output) = (Fr::from(tag(index)), (table.outputs > 0).then(|| -beta.square()));
            let live = Family { offset: alpha - tag, first: -beta, second: output };
            [live, Family { offset: alpha, first: -beta, second: output.or(Some(-tag)) }]
        });
        families.chain([Family { offset: alpha, first: -beta, second: None }]).collect()
    }

    fn run(&self, first: usize, count: usize) -> Option<(usize, [&[i64]; 2])> {
        let ((index, columns), row) = self.place(first)?;
        let (table, rows) = (&self.tables[*index], row..row + count);
        let live = table.before.get(rows.end)? - table.before[row];
        let (key, last) = (&columns[0][rows.clone()], &columns[table.outputs][rows.clone()]);
        let [all_live, other, no_outputs] = [2 * index, 2 * index + 1, 2 * self.tables.len()];
        match table.outputs {
            0 | 1 if live == count => Some((all_live, [key, last])),
            0 if live == 0 => Some((no_outputs, [key, key])),
            0 => Some((other, [key, &table.live[rows]])),
            1 if live == 0 => Some((other, [key, last])),
            _ => None,
        }
    }
}
