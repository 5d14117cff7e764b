//! Columns that are one value but for the rounding of floats, which scaling would blow up into a full input.

use super::sample::Sample;

/// What a few hundred roundings in double precision add up to, as a share of the value.
const DOUBLE: f64 = 1e-13;
/// Four steps of single precision, in which at most nine values fit.
const SINGLE: f64 = 4.0 * f32::EPSILON as f64;

/// What is left of a difference that should be zero is a small multiple of a power of two, unlike a small measurement.
fn is_residue(value: f64) -> bool {
    let few_bits = 1 << 40;
    // Printed with 15 digits, it may have moved by some steps of its last bit; with 3, by a hundredth.
    let steps = value.abs() / (f64::EPSILON / 16.0);
    (value.abs() < 1e-10 && (value.to_bits() + 64) % few_bits < 128)
        || ((0.99..50.0).contains(&steps) && (steps / steps.round() - 1.0).abs() < 0.005)
}

fn digits(value: f64) -> usize {
    format!("{value:e}").bytes().take_while(|&byte| byte != b'e').filter(u8::is_ascii_digit).count()
}

/// The one value that a sample of several is, if it is.
pub(super) fn constant(sample: &Sample) -> Option<f64> {
    let ((min, max), distinct) = (sample.range(), sample.distinct().len());
    let size = max.max(-min);
    let is_noise = max - min <= DOUBLE * size
        || (max - min <= SINGLE * size
            && distinct <= 9
            && size < 1e6
            && sample.distinct().any(|value| digits(value) <= 4))
        || sample.distinct().all(is_residue);
    (distinct > 1 && is_noise && !sample.is_whole()).then(|| sample.median())
}
