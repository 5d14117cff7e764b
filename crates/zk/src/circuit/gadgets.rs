//! Integer operations as constraints. Each leaves the prover exactly one result.
//!
//! That holds as long as both sides of each equation are far smaller than the field, which the caller must
//! see to by bounding what it passes in.

use super::builder::{Circuit, Hint, Rule};
use super::expr::{Affine, Expr};
use crate::lookup::table::Table;
use crate::multilinear::variables;

/// More bits than a split can have. Stopping here spares the work of building one that is refused anyway.
const TOO_MANY_BITS: u32 = 256;

/// One piece of a value, the lowest first.
pub struct Limb {
    /// The piece itself.
    pub value: Expr,
    /// What its table gives for it.
    pub outputs: Vec<Expr>,
    shift: u32,
}

impl Limb {
    /// The number that consecutive limbs spell, in units of the lowest.
    pub fn join(limbs: &[Limb]) -> Expr {
        let lowest = limbs.iter().map(|limb| limb.shift).min().unwrap_or(0);
        limbs.iter().fold(Expr::default(), |sum, limb| sum + (&limb.value << (limb.shift - lowest)))
    }
}

impl Circuit {
    /// Cuts a value into unsigned limbs of the sizes in `low`, under a last limb that is a key of `top`.
    ///
    /// Each low limb's range is exactly its place value's, so there is one way to do it. Those limbs have at
    /// most 126 bits between them.
    pub fn split(&mut self, name: &str, value: impl Into<Affine>, low: &[u32], top: Table) -> Vec<Limb> {
        let value = value.into();
        let limbs = self.limbs_from(name, &value, low, 0, top);
        self.require(format!("{name} equals its limbs"), Rule::Zero(value.plus(Limb::join(&limbs) * -1)));
        limbs
    }

    /// Commits to the limbs from the one of index `first` upwards.
    fn limbs_from(&mut self, name: &str, value: &Affine, low: &[u32], first: usize, top: Table) -> Vec<Limb> {
        let mut shift = low.iter().copied().fold(0, u32::saturating_add);
        let wide = !(value.rest.is_narrow() && top.is_narrow_at(shift));
        let hint = Hint::TopLimb { value: value.clone(), shift, wide };
        let mut limbs = vec![self.limb(name, low.len(), value.width, shift, hint, top)];
        for (index, bits) in low.iter().enumerate().skip(first).rev() {
            shift = shift.saturating_sub(*bits);
            limbs.push(self.limb(name, index, value.width, shift, Hint::Limb(shift), Table::unsigned(*bits)));
        }
        limbs.reverse();
        limbs
    }

    fn limb(&mut self, name: &str, index: usize, width: usize, shift: u32, hint: Hint, table: Table) -> Limb {
        let name = format!("{name}/limb {index}");
        let value = self.block(name.clone(), width, hint);
        Limb { outputs: self.look_up(&name, table, &value), value, shift }
    }

    /// The limbs, cut as by [`Self::split`], of `value / 2^bits` rounded to nearest with halves upwards.
    pub fn round(
        &mut self,
        name: &str,
        value: impl Into<Affine>,
        bits: u32,
        low: &[u32],
        top: Table,
    ) -> Vec<Limb> {
        let remainder = self.limbs.sizes(bits.min(TOO_MANY_BITS));
        let sizes = [&remainder, low].concat();
        let half = bits.checked_sub(1).map_or(Expr::default(), |bits| Expr::from(1) << bits);
        let value = value.into().plus(half);
        let Some(&lowest_bits) = remainder.first().filter(|_| self.limbs.implied) else {
            return self.split(name, value, &sizes, top).split_off(remainder.len());
        };
        // The equation of the split would only say what the lowest limb is, so that is looked up in its place.
        let mut limbs = self.limbs_from(name, &value, &sizes, 1, top);
        let (limb, definition) =
            (format!("{name}/limb 0"), value.plus((Limb::join(&limbs) << lowest_bits) * -1));
        let lowest = self.imply(limb.clone(), format!("{name} equals its limbs"), definition);
        self.look_up(&limb, Table::unsigned(lowest_bits), &lowest);
        limbs.split_off(remainder.len() - 1)
    }

    /// Requires `0 ≤ value < 2^bits`.
    pub fn bound(&mut self, name: &str, value: Expr, bits: u32) {
        let mut sizes = self.limbs.sizes(bits.min(TOO_MANY_BITS));
        let top = sizes.pop().unwrap_or(0);
        self.split(name, value, &sizes, Table::unsigned(top));
    }

    /// Commits to a value that holds products, so that it can be multiplied again.
    pub fn commit(&mut self, name: &str, value: Expr) -> Expr {
        let hint = Hint::TopLimb { value: value.clone().into(), shift: 0, wide: !value.is_narrow() };
        let cells = self.block(name.to_owned(), value.width(), hint);
        self.require(format!("{name} equals its definition"), Rule::Zero((value - &cells).into()));
        cells
    }

    /// `⌊dividend / divisor⌋`, for a quotient in `[0, 2^quotient_bits)` and a divisor in `(0, 2^divisor_bits]`.
    pub fn divide(
        &mut self,
        name: &str,
        dividend: Expr,
        divisor: Expr,
        quotient_bits: u32,
        divisor_bits: u32,
    ) -> Expr {
        let hint = Hint::Quotient { dividend: dividend.clone(), divisor: divisor.clone() };
        let quotient = self.block(name.to_owned(), dividend.width(), hint);
        let remainder = dividend - self.product(&quotient, &divisor);
        self.bound(&format!("{name}/quotient"), quotient.clone(), quotient_bits);
        self.bound(&format!("{name}/remainder"), remainder.clone(), divisor_bits);
        self.bound(&format!("{name}/slack"), divisor - 1 - remainder, divisor_bits);
        quotient
    }

    /// The largest unit of `values`, which lie less than `2^spread_bits` apart.
    pub fn maximum(&mut self, name: &str, values: &Expr, spread_bits: u32) -> Expr {
        let [maximum, _] = self.maximum_and_picks(name, values, spread_bits);
        maximum
    }

    /// 1 at the first of the largest units of `values`, which lie less than `2^spread_bits` apart, and 0 at the others.
    /// On padding the prover is free to choose, as long as the units add up to 0.
    pub fn first_largest(&mut self, name: &str, values: &Expr, spread_bits: u32) -> Expr {
        // With its place taken off, no unit ties with another, and none passes a larger one.
        let (width, place_bits) = (values.width(), variables(values.width()) as u32);
        let ranks = (values << place_bits) - Expr::places(width);
        let [_, picks] = self.maximum_and_picks(name, &ranks, spread_bits.saturating_add(place_bits));
        picks
    }

    /// The largest unit, and picks that are nonzero only where it stands. Among units that tie, the prover chooses.
    fn maximum_and_picks(&mut self, name: &str, values: &Expr, spread_bits: u32) -> [Expr; 2] {
        let maximum = self.block(name.to_owned(), 1, Hint::Maximum(values.clone()));
        let gaps = &maximum - values;
        self.bound(&format!("{name}/gap"), gaps.clone(), spread_bits);
        // The picks sum to 1, so one of them is not 0, and its gap is.
        let picks = self.block(format!("{name}/pick"), values.width(), Hint::FirstZero(gaps.clone()));
        let picked = self.product(&picks, &gaps);
        self.require(format!("{name} picks a unit"), Rule::Zero((picks.total() - 1).into()));
        self.require(format!("{name} is what it picks"), Rule::Zero(picked.into()));
        [maximum, picks]
    }
}
