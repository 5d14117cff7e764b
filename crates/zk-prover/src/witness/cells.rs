//! The prover's cells for one shard, filled by the circuit's hints.

use std::borrow::Cow;
use std::ops::Range;

use ndarray::Array2;
use rayon::prelude::*;
use veridl_kernels::enlarge;
use veridl_zk::circuit::builder::{Hint, Instruction};
use veridl_zk::circuit::expr::{Atom, Kind};
use veridl_zk::layout::Shard;
use veridl_zk::{Affine, Block, Circuit, Error, Expr};

use super::source::{Source, fill};

/// Cells below this count are not worth a second thread.
pub(super) const MIN_CELLS: usize = 1 << 14;

/// What is left of a value while its limbs are taken out, the highest first.
enum Remainder {
    Narrow(Vec<i64>),
    Wide(Vec<i128>),
}

/// What one hint leaves for those after it.
struct Carried {
    remainder: Remainder,
    /// For each pooling window, the slot that holds the first of its largest sums, or −1 for none.
    picked: Vec<i64>,
}

/// Every term of a circuit on the rows of one shard.
pub struct Witness<'a> {
    pub(crate) circuit: &'a Circuit,
    pub(crate) shard: &'a Shard,
    pub(crate) source: &'a dyn Source,
    pub(super) public: &'a [Array2<i64>],
    /// The terms and then the implied limbs' units, each as long as the padded shard. The buffer may be longer than that.
    pub(crate) values: Vec<i64>,
}

impl<'a> Witness<'a> {
    /// `buffer` is an earlier witness's `values`, or empty.
    pub(crate) fn new(
        circuit: &'a Circuit,
        shard: &'a Shard,
        source: &'a dyn Source,
        public: &'a [Array2<i64>],
        mut buffer: Vec<i64>,
    ) -> Result<Self, Error> {
        // Every instruction writes all of its cells, so what the buffer holds does not matter.
        enlarge(&mut buffer, circuit.values_per_row() * shard.height, 0);
        let mut witness = Self { circuit, shard, source, public, values: buffer };
        for public in circuit.live_term()..circuit.product_term(0) {
            let (real, padding) =
                witness.values[public * shard.height..][..shard.height].split_at_mut(shard.rows.len());
            real.fill(1);
            padding.fill(0);
        }
        witness.clear_gaps(circuit.live_term()..circuit.live_term() + 1);
        let mut carried = Carried { remainder: Remainder::Narrow(Vec::new()), picked: Vec::new() };
        let mut scratch = [Vec::new(), Vec::new()];
        for instruction in &circuit.program {
            match instruction {
                Instruction::Block(block, hint) => witness.fill_block(block, hint, &mut carried)?,
                Instruction::Implied(index) => {
                    let block = circuit.implied_block(&circuit.implied[*index]);
                    witness.fill_block(&block, &Hint::Limb(0), &mut carried)?
                }
                Instruction::Product(start, factors) => {
                    let start = circuit.product_term(*start);
                    let terms = start..start + factors[0].width().max(factors[1].width());
                    for (factor, buffer) in factors.iter().zip(&mut scratch) {
                        buffer.resize(factor.width() * shard.height, 0);
                        witness.add::<true>(factor, buffer);
                    }
                    witness.write(terms, [&scratch[0], &scratch[1]], |[a, b]| a.wrapping_mul(b));
                }
            }
        }
        Ok(witness)
    }

    /// The units of an expression on the real rows, as `[unit, row]`.
    pub fn get(&self, expr: &Expr) -> Result<Array2<i64>, Error> {
        self.circuit.validate_reading(expr)?;
        let values = self.evaluate(expr);
        Ok(Array2::from_shape_fn((expr.width(), self.shard.rows.len()), |(unit, row)| {
            values[unit * self.shard.height + row]
        }))
    }

    pub(crate) fn terms(&self, terms: Range<usize>) -> &[i64] {
        &self.values[terms.start * self.shard.height..terms.end * self.shard.height]
    }

    pub(crate) fn term(&self, term: usize) -> &[i64] {
        self.terms(term..term + 1)
    }

    /// An expression's values, unit after unit. They wrap, which only a false witness does if the circuit bounds them.
    pub(crate) fn evaluate(&self, expr: &Expr) -> Cow<'_, [i64]> {
        if let [(1, atom)] = expr.terms.as_slice() {
            return self.atom(atom);
        }
        let mut values = vec![0; expr.width() * self.shard.height];
        self.add::<false>(expr, &mut values);
        Cow::Owned(values)
    }

    /// Adds an expression's units to `sums`, or overwrites them if `CLEAR` is set.
    fn add<const CLEAR: bool>(&self, expr: &Expr, sums: &mut [i64]) {
        let (height, units) = (self.shard.height, self.units(expr));
        sums.par_chunks_mut(height).enumerate().with_min_len(MIN_CELLS / height).for_each(|(unit, sums)| {
            if CLEAR {
                sums.fill(0);
            }
            units.read(unit, 0, sums);
        });
    }

    pub(super) fn atom(&self, atom: &Atom) -> Cow<'_, [i64]> {
        let start = match &atom.kind {
            Kind::Live => self.circuit.live_term(),
            Kind::LiveStep => self.circuit.live_step_term(),
            Kind::Cells(start) => *start,
            Kind::Product(start) => self.circuit.product_term(*start),
            Kind::Implied(index) => self.circuit.implied_values(&self.circuit.implied[*index]).start,
            Kind::Place => {
                let (places, live) = (0..atom.width as i64, self.term(self.circuit.live_term()));
                return places.flat_map(|place| live.iter().map(move |live| place * live)).collect();
            }
            Kind::Total(inner) => return Cow::Owned(self.fold_units(inner, i64::wrapping_add)),
        };
        Cow::Borrowed(self.terms(start..start + atom.width))
    }

    fn fold_units(&self, expr: &Expr, merge: impl Fn(i64, i64) -> i64) -> Vec<i64> {
        let values = self.evaluate(expr);
        let (first, rest) = values.split_at(self.shard.height);
        let mut folded = first.to_vec();
        for unit in rest.chunks(self.shard.height) {
            folded.iter_mut().zip(unit).for_each(|(folded, value)| *folded = merge(*folded, *value));
        }
        folded
    }

    pub(super) fn evaluate_affine(&self, name: &str, affine: &Affine) -> Result<Vec<i64>, Error> {
        let height = self.shard.height;
        let mut products = affine.products.iter().map(|product| self.multiply(name, affine.width, product));
        let first = products.next().transpose()?.map(|product| product.into_raw_vec_and_offset().0);
        let mut values = first.unwrap_or_else(|| vec![0; affine.width * height]);
        for product in products {
            let product = product?;
            let units = values.par_chunks_mut(height).zip(product.outer_iter());
            units.with_min_len(MIN_CELLS / height).for_each(|(sums, unit)| {
                sums.iter_mut().zip(unit).for_each(|(sum, value)| *sum = sum.wrapping_add(*value));
            });
        }
        self.add::<false>(&affine.rest, &mut values);
        Ok(values)
    }

    /// Sets the real rows of some terms, cell by cell, to a function of the inputs, and the others to zero.
    fn write<const N: usize>(
        &mut self,
        terms: Range<usize>,
        inputs: [&[i64]; N],
        cell: impl Fn([i64; N]) -> i64 + Sync,
    ) {
        let (height, live) = (self.shard.height, self.shard.rows.len());
        let units = self.values[terms.start * height..terms.end * height].par_chunks_mut(height);
        units.enumerate().with_min_len(MIN_CELLS / height).for_each(|(unit, cells)| {
            let inputs = inputs.map(|input| &unit_of(input, unit, height)[..live]);
            for (row, out) in cells[..live].iter_mut().enumerate() {
                *out = cell(std::array::from_fn(|input| inputs[input][row]));
            }
            cells[live..].fill(0);
        });
    }

    /// Zeroes some terms on the padding that short batches leave.
    fn clear_gaps(&mut self, terms: Range<usize>) {
        let height = self.shard.height;
        for cells in self.values[terms.start * height..terms.end * height].chunks_mut(height) {
            self.shard.gaps.iter().for_each(|gap| cells[gap.clone()].fill(0));
        }
    }

    fn fill_block(&mut self, block: &Block, hint: &Hint, carried: &mut Carried) -> Result<(), Error> {
        let Carried { remainder, picked } = carried;
        let (terms, height) = (block.start..block.start + block.width, self.shard.height);
        let overflow = || Error::Overflow(block.name().to_owned());
        if let Hint::TopLimb { value, wide, .. } = hint {
            *remainder = match wide {
                false => Remainder::Narrow(self.evaluate_affine(block.name(), value)?),
                true => Remainder::Wide(self.evaluate_wide(block.name(), value)?),
            };
        }
        match hint {
            Hint::Given => self.write(terms.clone(), [], |[]| 0),
            Hint::TopLimb { shift, .. } | Hint::Limb(shift) => match remainder {
                Remainder::Narrow(rest) => self.write(terms.clone(), [rest], |[rest]| rest >> shift),
                Remainder::Wide(rest) => {
                    let limbs: Option<Vec<i64>> =
                        rest.iter().map(|rest| (rest >> shift).try_into().ok()).collect();
                    self.write(terms.clone(), [&limbs.ok_or_else(overflow)?], |[limb]| limb)
                }
            },
            Hint::Output { table, column, key } => {
                let (table, keys) = (&self.circuit.tables[*table], self.evaluate(key).into_owned());
                let outputs = &table.outputs()[*column];
                let output = |[key]: [i64; 1]| table.position(key).map_or(0, |entry| outputs[entry]);
                self.write(terms.clone(), [&keys], output);
            }
            Hint::Quotient { dividend, divisor } => {
                let [dividend, divisor] = [dividend, divisor].map(|expr| self.evaluate(expr).into_owned());
                let quotient = |[a, b]: [i64; 2]| a.checked_div_euclid(b).unwrap_or(0);
                self.write(terms.clone(), [&dividend, &divisor], quotient);
            }
            Hint::Maximum(values) => {
                self.write(terms.clone(), [&self.fold_units(values, i64::max)], |[top]| top)
            }
            Hint::Largest { slots, bits, rectify } => {
                let largest;
                (largest, *picked) = self.pool(block, slots, *bits, *rectify)?;
                self.write(terms.clone(), [&largest], |[largest]| largest)
            }
            Hint::PicksFrom(slot) => {
                self.write(terms.clone(), [picked], |[own]| i64::from(own >= *slot as i64))
            }
            Hint::FirstZero(values) => {
                let values = self.evaluate(values).into_owned();
                self.write(terms.clone(), [], |[]| 0);
                for row in 0..self.shard.rows.len() {
                    let unit = (0..block.width).find(|unit| values[unit * height + row] == 0).unwrap_or(0);
                    self.values[(block.start + unit) * height + row] = 1;
                }
            }
        }
        self.clear_gaps(terms.clone());
        let cells = &mut self.values[terms.start * height..terms.end * height];
        fill(self.source, self.shard, block, cells);
        if let Hint::TopLimb { shift: shift @ 1.., .. } | Hint::Limb(shift @ 1..) = *hint {
            match remainder {
                Remainder::Narrow(rest) => {
                    let runs = rest.par_chunks_mut(MIN_CELLS).zip(cells.par_chunks(MIN_CELLS));
                    let take = |(rest, limb): (&mut i64, &i64)| *rest = rest.wrapping_sub(limb << shift);
                    runs.for_each(|(rest, limbs)| rest.iter_mut().zip(limbs).for_each(take));
                }
                Remainder::Wide(rest) => {
                    for (rest, limb) in rest.iter_mut().zip(cells) {
                        let taken = i128::from(*limb).checked_mul(1 << shift);
                        *rest = taken.and_then(|taken| rest.checked_sub(taken)).ok_or_else(overflow)?;
                    }
                }
            }
        }
        Ok(())
    }
}

/// One unit of some values; if they have only one, that one.
fn unit_of(values: &[i64], unit: usize, height: usize) -> &[i64] {
    if values.len() == height { values } else { &values[unit * height..][..height] }
}
