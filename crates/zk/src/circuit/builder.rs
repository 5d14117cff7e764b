//! The parts of a circuit: blocks, products, equations and lookups.

use std::ops::Range;

use serde::Serialize;

use super::batches::{Batches, Tiled};
use super::expr::{Affine, Expr, Kind};
use super::limbs::Limbs;
use crate::lookup::table::Table;

/// A block of committed cells.
#[derive(Clone, Debug, Serialize)]
pub struct Block {
    name: String,
    pub start: usize,
    pub width: usize,
}

impl Block {
    /// Its name, unique in its circuit.
    pub fn name(&self) -> &str {
        &self.name
    }
}

/// The lowest limb of a value, which the value and the other limbs fix. It is looked up, and not committed.
#[derive(Clone, Debug, Serialize)]
pub struct Implied {
    /// It starts at its place among the units of all implied limbs.
    pub(super) block: Block,
    /// The name of the equation that its definition stands for.
    pub equation: String,
    /// The value less its other limbs.
    pub definition: Affine,
}

/// How an honest prover fills a block. A hint constrains nothing, and the verifier never reads one.
#[derive(Clone, Debug, Serialize)]
pub enum Hint {
    /// The source fills it.
    Given,
    /// Starts a new remainder at `value`, in 128 bits if it is `wide`, and goes on as `Limb`.
    TopLimb { value: Affine, shift: u32, wide: bool },
    /// Takes as many multiples of `2^shift` out of the remainder as there are.
    Limb(u32),
    /// One output column of a table, at this key.
    Output { table: usize, column: usize, key: Expr },
    /// `⌊dividend / divisor⌋`.
    Quotient { dividend: Expr, divisor: Expr },
    /// The largest unit.
    Maximum(Expr),
    /// 1 at the first unit that is zero.
    FirstZero(Expr),
    /// The largest of the slots, each rounded by `bits`, and with `rectify` of 0 before them. It notes the first of the largest.
    Largest { slots: Vec<Affine>, bits: u32, rectify: bool },
    /// 1 where the last `Largest` was in this slot or a later one.
    PicksFrom(usize),
}

/// What a prover computes next, as it fills a witness.
#[derive(Clone, Debug, Serialize)]
pub enum Instruction {
    Block(Block, Hint),
    /// The product whose first unit has this place among all products.
    Product(usize, [Expr; 2]),
    /// The implied limb of this index: all that is left of the remainder.
    Implied(usize),
}

#[derive(Clone, Debug, Serialize)]
pub enum Rule {
    /// Every unit is zero.
    Zero(Affine),
    /// The key and outputs in `row` are an entry of the table.
    Lookup { table: usize, row: Vec<Expr> },
}

/// A lookup rule, which counts as one lookup for each of its `width` units.
pub struct Lookup<'a> {
    pub table: usize,
    pub width: usize,
    /// The key, and then the outputs.
    pub row: &'a [Expr],
}

/// The blocks and constraints of one row.
///
/// A *term* is a column of cells, a public column such as `live`, or a unit of a product; they are numbered in that order.
/// The units of the implied limbs are no terms. Only a witness holds them, after the terms.
///
/// No method that builds a circuit fails. [`crate::Plan::new`] names the first block or constraint with a flaw.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Circuit {
    /// The sizes that the gadgets cut values into.
    pub limbs: Limbs,
    /// It is set if the rows come in steps. The signed blocks are then read from the next part.
    pub batches: Option<Batches>,
    pub matrices: Vec<Tiled>,
    pub signed_columns: usize,
    pub columns: usize,
    pub(super) product_units: usize,
    pub implied: Vec<Implied>,
    pub program: Vec<Instruction>,
    pub tables: Vec<Table>,
    pub rules: Vec<(String, Rule)>,
}

impl Circuit {
    /// A circuit whose first blocks, of these names and widths, are committed and signed by the data's owner.
    /// Their cells are trusted: to be small, and to be zero on padding.
    pub fn with_signed<const N: usize>(blocks: [(&str, usize); N]) -> (Self, [Expr; N]) {
        let mut circuit = Self::default();
        let signed = blocks.map(|(name, width)| circuit.block(name.to_owned(), width, Hint::Given));
        circuit.signed_columns = circuit.columns;
        (circuit, signed)
    }

    /// A block that the prover chooses freely among the keys of a table.
    pub fn given(&mut self, name: &str, width: usize, range: Table) -> Expr {
        let cells = self.block(name.to_owned(), width, Hint::Given);
        self.look_up(name, range, &cells);
        cells
    }

    /// Gives each step a matrix, and returns its index for [`Matrix::OfStep`].
    pub fn step_matrix(&mut self, matrix: Tiled) -> usize {
        self.matrices.push(matrix);
        self.matrices.len() - 1
    }

    /// The unit-by-unit product of two expressions, neither of which may hold a product. It commits nothing.
    pub fn product(&mut self, left: &Expr, right: &Expr) -> Expr {
        let (start, width) = (self.product_units, (left + right).width());
        self.product_units = start.saturating_add(width);
        self.program.push(Instruction::Product(start, [left.clone(), right.clone()]));
        Expr::of(Kind::Product(start), width)
    }

    /// Requires `key`, which may not hold a product, to be in the table, and commits the outputs there.
    pub fn look_up(&mut self, name: &str, table: Table, key: &Expr) -> Vec<Expr> {
        let columns = table.outputs().len();
        let table = self.tables.iter().position(|known| *known == table).unwrap_or_else(|| {
            self.tables.push(table);
            self.tables.len() - 1
        });
        let output = |column| {
            let hint = Hint::Output { table, column, key: key.clone() };
            self.block(format!("{name}/output {column}"), key.width(), hint)
        };
        let outputs: Vec<Expr> = (0..columns).map(output).collect();
        let row = [std::slice::from_ref(key), &outputs].concat();
        self.require(format!("{name} is in its table"), Rule::Lookup { table, row });
        outputs
    }

    /// Every committed block, the signed ones first.
    pub fn blocks(&self) -> impl Iterator<Item = &Block> {
        self.program.iter().filter_map(|instruction| match instruction {
            Instruction::Block(block, _) => Some(block),
            Instruction::Product(..) | Instruction::Implied(_) => None,
        })
    }

    /// The name of every constraint.
    pub fn constraints(&self) -> impl Iterator<Item = &str> {
        self.rules.iter().map(|(name, _)| name.as_str())
    }

    /// The cells that the prover commits to on each row.
    pub fn cells_per_row(&self) -> usize {
        self.columns - self.signed_columns
    }

    pub(super) fn block(&mut self, name: String, width: usize, hint: Hint) -> Expr {
        let start = self.columns;
        self.columns = start.saturating_add(width);
        self.program.push(Instruction::Block(Block { name, start, width }, hint));
        Expr::of(Kind::Cells(start), width)
    }

    pub(super) fn imply(&mut self, name: String, equation: String, definition: Affine) -> Expr {
        let (index, width) = (self.implied.len(), definition.width);
        let block = Block { name, start: self.implied_units(), width };
        self.implied.push(Implied { block, equation, definition });
        self.program.push(Instruction::Implied(index));
        Expr::of(Kind::Implied(index), width)
    }

    pub(super) fn require(&mut self, name: String, rule: Rule) {
        self.rules.push((name, rule));
    }

    pub fn live_term(&self) -> usize {
        self.columns
    }

    /// The public column that is 1 on whole steps. Only a circuit with batches has it.
    pub fn live_step_term(&self) -> usize {
        self.columns + 1
    }

    pub fn product_term(&self, unit: usize) -> usize {
        self.columns + 1 + usize::from(self.batches.is_some()) + unit
    }

    pub fn terms(&self) -> usize {
        self.product_term(self.product_units)
    }

    /// The units of all implied limbs.
    pub fn implied_units(&self) -> usize {
        self.implied.last().map_or(0, |last| last.block.start.saturating_add(last.block.width))
    }

    /// What a witness holds on each row: the terms, then the units of the implied limbs.
    pub fn values_per_row(&self) -> usize {
        self.terms() + self.implied_units()
    }

    /// The places of an implied limb's units among a witness's values.
    pub fn implied_values(&self, limb: &Implied) -> Range<usize> {
        let start = self.terms() + limb.block.start;
        start..start + limb.block.width
    }

    /// Those places as a block, for a witness to fill.
    pub fn implied_block(&self, limb: &Implied) -> Block {
        Block { start: self.implied_values(limb).start, ..limb.block.clone() }
    }

    /// The implied limb that a lookup's row consists of, if it does, with its index.
    pub(crate) fn looked_up_limb(&self, row: &[Expr]) -> Option<(usize, &Implied)> {
        let [key] = row else { return None };
        key.as_implied().and_then(|index| Some((index, self.implied.get(index)?)))
    }

    /// Each product's terms and its two factors.
    pub fn products(&self) -> impl Iterator<Item = (Range<usize>, &[Expr; 2])> {
        self.program.iter().filter_map(|instruction| match instruction {
            Instruction::Product(start, factors) => {
                let start = self.product_term(*start);
                Some((start..start + factors[0].width().max(factors[1].width()), factors))
            }
            Instruction::Block(..) | Instruction::Implied(_) => None,
        })
    }

    /// The public column that is 1 where a table's lookups count. Elsewhere they must be all zeros.
    pub fn live_for(&self, table: usize) -> Expr {
        let whole = self.tables.get(table).is_some_and(|table| table.on_whole_steps);
        Expr::of(if whole { Kind::LiveStep } else { Kind::Live }, 1)
    }

    pub fn lookups(&self) -> impl Iterator<Item = Lookup<'_>> {
        self.rules.iter().filter_map(|(_, rule)| match rule {
            Rule::Lookup { table, row } => Some(Lookup { table: *table, width: row.first()?.width(), row }),
            Rule::Zero(_) => None,
        })
    }

    pub fn lookups_per_row(&self) -> usize {
        self.lookups().map(|lookup| lookup.width).fold(0, usize::saturating_add)
    }

    /// The entries of all tables, and the one that padding looks up.
    pub fn table_entries(&self) -> usize {
        1 + self.tables.iter().map(Table::entries).sum::<usize>()
    }
}
