//! The rounding, sign and tabulated functions of `veridl_dnn`, as constraints.

use veridl_core::fixed::Grid;
use veridl_dnn::{CURVE_BITS, Curve, EXP_BITS, ln_table};
use veridl_zk::{Affine, Circuit, Expr, Limb, Table};

/// Bits of a curve's argument that lie between two entries, and bits that pick an entry within a unit.
const STEP_BITS: u32 = 8;
/// Bits of the step from one entry of a curve to the next.
const RISE_BITS: u32 = 12;

/// `round_shift(value, bits)`, which must lie on `grid`.
pub(super) fn round(
    circuit: &mut Circuit,
    name: &str,
    value: impl Into<Affine>,
    bits: u32,
    grid: Grid,
) -> Expr {
    let (low, top) = circuit.limbs.signed(grid.bits());
    Limb::join(&circuit.round(name, value, bits, &low, Table::signed(top)))
}

/// `z = round_shift(value, bits)` on `grid`, and `[z > 0]`.
///
/// It is `z − 1` that is cut into limbs. The table of the top one gives its sign, so zero has one encoding.
pub(super) fn round_with_sign(
    circuit: &mut Circuit,
    name: &str,
    value: Affine,
    bits: u32,
    grid: Grid,
) -> (Expr, Expr) {
    let (low, top) = circuit.limbs.signed(grid.bits());
    let signs = Table::signed(top).with_output(|limb| i64::from(limb >= 0));
    let limbs = circuit.round(name, value.plus(Expr::from(-1) << bits), bits, &low, signs);
    let positive = limbs.iter().flat_map(|limb| &limb.outputs).fold(Expr::default(), |sum, sign| sum + sign);
    (Limb::join(&limbs) + 1, positive)
}

/// `curve.eval(round_shift(value, bits))`, for an argument whose whole part lies in `units`.
#[expect(clippy::indexing_slicing, reason = "`round` gives the three limbs that it is asked for")]
pub(super) fn curve(
    circuit: &mut Circuit,
    name: &str,
    value: Affine,
    bits: u32,
    units: std::ops::Range<i64>,
    curve: &Curve,
) -> Expr {
    let first = i64::from(curve.first_unit());
    let last = first + (curve.values().len() as i64 >> STEP_BITS) - 1;
    let clamp = Table::range(units).with_output(|unit| unit.clamp(first, last) - first);
    let limbs = circuit.round(name, value, bits, &[STEP_BITS; 2], clamp);
    let [fraction, step, unit] = [0, 1, 2].map(|index| &limbs[index]);
    let key = (&unit.outputs[0] << STEP_BITS) + &step.value;
    interpolate(circuit, &format!("{name}/curve"), curve.values(), &key, &fraction.value, STEP_BITS)
}

/// `veridl_dnn::ln` of a sum of `classes` values of exp.
#[expect(clippy::indexing_slicing, reason = "`split` gives the two limbs that it is asked for")]
pub(super) fn ln(circuit: &mut Circuit, name: &str, sum: &Expr, classes: usize) -> Expr {
    let values = ln_table(classes);
    let bits = EXP_BITS - STEP_BITS;
    let limbs = circuit.split(
        name,
        sum - (Expr::from(1) << EXP_BITS),
        &[bits],
        Table::range(0..values.len() as i64 - 1),
    );
    interpolate(circuit, &format!("{name}/curve"), &values, &limbs[1].value, &limbs[0].value, bits)
}

/// `values[key] + round_shift((values[key + 1] − values[key]) · fraction, bits)`.
///
/// No two neighbours in a table are `2^RISE_BITS` apart, and none descends, so the rise is one limb.
#[expect(clippy::indexing_slicing, reason = "the keys and both outputs are the table's own")]
fn interpolate(
    circuit: &mut Circuit,
    name: &str,
    values: &[i32],
    key: &Expr,
    fraction: &Expr,
    bits: u32,
) -> Expr {
    let at = |key: i64| i64::from(values[key as usize]);
    let table =
        Table::range(0..values.len() as i64 - 1).with_output(at).with_output(|key| at(key + 1) - at(key));
    let entry = circuit.look_up(name, table, key);
    let rise = circuit.product(&entry[1], fraction);
    &entry[0]
        + Limb::join(&circuit.round(&format!("{name}/rise"), rise, bits, &[], Table::unsigned(RISE_BITS)))
}

/// The softmax of some logits, up to the division.
pub(super) struct Exponentials {
    pub(super) maximum: Expr,
    values: Expr,
    pub(super) sum: Expr,
}

impl Exponentials {
    /// `exp(z − max)` for logits `z` on `grid`.
    pub(super) fn new(circuit: &mut Circuit, name: &str, logits: &Expr, grid: Grid) -> Self {
        let maximum = circuit.maximum(&format!("{name}/maximum"), logits, grid.bits() + 1);
        let units = -2 * i64::from(grid.limit())..1;
        let values =
            curve(circuit, &format!("{name}/exp"), (logits - &maximum).into(), 0, units, Curve::exp());
        Self { maximum, sum: values.total(), values }
    }

    /// `⌊(2^17 · e + S) / 2S⌋`, which is at most `2^16`. `2S` is at most `classes · 2^21`.
    pub(super) fn probabilities(&self, circuit: &mut Circuit, name: &str) -> Expr {
        let (dividend, divisor) = ((&self.values << (CURVE_BITS + 1)) + &self.sum, &self.sum * 2);
        let divisor_bits = EXP_BITS + 1 + self.values.width().next_power_of_two().ilog2();
        circuit.divide(&format!("{name}/softmax"), dividend, divisor, CURVE_BITS + 1, divisor_bits)
    }
}
