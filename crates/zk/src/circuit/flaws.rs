//! What a circuit must not hold: anything that would make its constraints other than they were written.

use std::collections::HashSet;

use super::batches::{Tiled, Tiles};
use super::builder::{Block, Circuit, Hint, Implied, Instruction, Rule};
use super::expr::{Affine, Expr, Kind, Matrix, MatrixProduct};
use super::windows::{Inner, Patches};
use crate::error::Error;
use crate::multilinear::variables;

/// The most units in a block, so that no count of terms overflows.
const MAX_UNITS: usize = 1 << 24;

const WIDTHS: &str = "its parts differ in width";
const COEFFICIENTS: &str = "its coefficients do not fit 128 bits";
const WINDOWS: &str = "its windows do not fit its units";
const NO_STEPS: &str = "it speaks of steps, and its circuit has none";

type Flaw = &'static str;

impl Circuit {
    /// Names the first block, product or constraint that has a flaw.
    pub(crate) fn validate(&self) -> Result<(), Error> {
        let (mut names, mut last) = (HashSet::new(), "");
        for instruction in &self.program {
            match instruction {
                Instruction::Block(block, hint) => {
                    last = block.name();
                    let named = require(names.insert(last), "another block has its name");
                    named.and(self.check_block(block, hint)).map_err(flawed(last))?;
                }
                Instruction::Product(_, factors) => {
                    self.check_product(factors).map_err(flawed(&format!("a product after {last}")))?
                }
                Instruction::Implied(_) => {}
            }
        }
        for Implied { block, definition, .. } in &self.implied {
            let named = require(names.insert(block.name()), "another block has its name");
            named.and(self.check_affine(definition)).map_err(flawed(block.name()))?;
        }
        self.rules.iter().try_for_each(|(name, rule)| self.check_rule(rule).map_err(flawed(name)))?;
        // The tree of fractions needs leaves.
        require(self.lookups_per_row() > 0, "no block up to this last one has a lookup").map_err(flawed(last))
    }

    /// Refuses a flawed expression that a statement sums, or one without a coefficient for each unit.
    pub(crate) fn validate_summand(&self, expr: &Expr, coefficients: usize) -> Result<(), Error> {
        let covered = require(coefficients == expr.width(), WIDTHS);
        self.check(expr).and(covered).map_err(flawed("a sum over the rows"))
    }

    /// Refuses flawed patches that a statement sums, or any without these positions or a coefficient for each unit.
    pub(crate) fn validate_patches(&self, patches: &Patches, positions: usize) -> Result<(), Error> {
        let Patches { expr, windows, on_channels, on_offsets } = patches;
        let fits = windows.positions() == positions && windows.offsets() == on_offsets.len();
        require(fits && positions <= self.most_positions(), WINDOWS)
            .map_err(flawed("a sum over the steps"))?;
        self.validate_summand(expr, on_channels.len().saturating_mul(windows.places()))
    }

    /// Refuses a flawed matrix whose entries a statement sums.
    pub(crate) fn validate_entries(&self, matrix: &Tiled) -> Result<(), Error> {
        self.check_tiled(matrix).map_err(flawed("a sum over the steps"))
    }

    /// Refuses a flawed expression that is read from a witness.
    pub fn validate_reading(&self, expr: &Expr) -> Result<(), Error> {
        self.check_narrow(expr).map_err(flawed("a value of the witness"))
    }

    fn check_block(&self, block: &Block, hint: &Hint) -> Result<(), Flaw> {
        require((1..=MAX_UNITS).contains(&block.width), "it has no units, or too many")?;
        match hint {
            Hint::Given | Hint::Limb(_) | Hint::PicksFrom(_) => Ok(()),
            Hint::Largest { slots, bits, .. } => slots.iter().try_for_each(|slot| {
                require(*bits < i64::BITS, COEFFICIENTS).and(require(slot.width == block.width, WIDTHS))?;
                self.check_affine(slot).and(self.check_narrow(&slot.rest))
            }),
            Hint::TopLimb { value, shift, .. } => {
                require(*shift < i128::BITS - 1, COEFFICIENTS).and(self.check_affine(value))
            }
            Hint::Quotient { dividend, divisor } => {
                require(counts_for(divisor.width(), block.width), WIDTHS)?;
                self.check_narrow(dividend).and(self.check_narrow(divisor))
            }
            Hint::Output { key: values, .. } | Hint::Maximum(values) | Hint::FirstZero(values) => {
                self.check_narrow(values)
            }
        }
    }

    fn check_product(&self, [left, right]: &[Expr; 2]) -> Result<(), Flaw> {
        require(counts_for(left.width(), right.width()) || right.width() == 1, WIDTHS)?;
        self.check_operand(left).and(self.check_operand(right))
    }

    #[expect(clippy::indexing_slicing, reason = "`look_up` lists a table before it names it")]
    fn check_rule(&self, rule: &Rule) -> Result<(), Flaw> {
        match rule {
            Rule::Zero(zero) => {
                // A shard tests a step's matrices at one row point: either the equations' or the definitions'.
                let mixed = self.is_of_steps(zero) && self.implied_of_steps().next().is_some();
                require(!mixed, "it has a step's matrix, and so has an implied limb")?;
                self.check_affine(zero)
            }
            Rule::Lookup { table, row } => {
                require(self.tables[*table].has_allowed_size(), "its table has no entries, or too many")?;
                self.check(&self.live_for(*table))?;
                match self.looked_up_limb(row) {
                    Some((_, limb)) => require(row.iter().all(|key| key.width() == limb.block.width), WIDTHS),
                    None => row.iter().try_for_each(|value| self.check_operand(value)),
                }
            }
        }
    }

    fn check_affine(&self, affine: &Affine) -> Result<(), Flaw> {
        let Affine { width, products, rest } = affine;
        require(counts_for(rest.width(), *width), WIDTHS)?;
        for product @ MatrixProduct { matrix, input, .. } in products {
            let ([of_result, of_input], Inner { channels, offsets }) = (product.sides(), product.inner());
            let is_whole = width % affine.side() == 0 && channels * of_input == input.width();
            require(of_result == affine.side() && is_whole && (1..=MAX_UNITS).contains(&offsets), WINDOWS)?;
            match *matrix {
                Matrix::OfStep { index, transposed } => {
                    let matrix = self.matrices.get(index).ok_or("it has a matrix of another circuit")?;
                    let (Tiles { shape: [rows, _], columns, .. }, results) =
                        (matrix.tiles, width / of_result);
                    let shape = if transposed { [channels, results] } else { [results, channels] };
                    require([rows, columns.channels] == shape && columns.offsets == offsets, WIDTHS)?;
                    self.check_tiled(matrix).and(self.check_narrow(&matrix.cells))?;
                }
                _ => require(self.batches.is_none(), "among steps it has a matrix that is no step's")?,
            }
            self.check_narrow(input)?;
        }
        self.check(rest)
    }

    fn check_tiled(&self, Tiled { tiles, cells }: &Tiled) -> Result<(), Flaw> {
        let size = self.batches.ok_or(NO_STEPS)?.size;
        require(tiles.bits.iter().sum::<usize>() == variables(size), "its tiles are not the size of a step")?;
        self.check(cells).and(require(tiles.units() == cells.width(), WIDTHS))
    }

    /// A factor of a product, and whatever is looked up, must be narrow and linear.
    fn check_operand(&self, expr: &Expr) -> Result<(), Flaw> {
        self.check_narrow(expr).and(require(expr.is_linear(), "it multiplies or looks up a product"))
    }

    /// The prover holds such an expression in 64 bits, as it does a cell.
    fn check_narrow(&self, expr: &Expr) -> Result<(), Flaw> {
        self.check(expr).and(require(expr.is_narrow(), "its coefficients do not fit 64 bits"))
    }

    fn check(&self, expr: &Expr) -> Result<(), Flaw> {
        let width = expr.width();
        for (_, atom) in &expr.terms {
            require(counts_for(atom.width, width), WIDTHS)?;
            let within = |start: &usize, count| {
                require(start.saturating_add(atom.width) <= count, "it has cells of another circuit")
            };
            match &atom.kind {
                Kind::Live | Kind::Place => {}
                Kind::LiveStep => require(self.batches.is_some(), NO_STEPS)?,
                Kind::Cells(start) => within(start, self.columns)?,
                Kind::Product(start) => within(start, self.product_units)?,
                Kind::Total(inner) => self.check(inner)?,
                Kind::Implied(_) => {
                    return Err("it has an implied limb, which can only be looked up in a range");
                }
            }
        }
        // This also keeps the coefficients of one term from adding up to a multiple of the field's order.
        require(expr.size() < i128::MAX, COEFFICIENTS)
    }
}

/// Whether a part of this width has a value for each unit of the whole.
fn counts_for(part: usize, whole: usize) -> bool {
    part == 1 || part == whole
}

fn require(holds: bool, flaw: Flaw) -> Result<(), Flaw> {
    if holds { Ok(()) } else { Err(flaw) }
}

fn flawed(name: &str) -> impl Fn(Flaw) -> Error {
    move |flaw| Error::Flawed { name: name.to_owned(), flaw }
}
