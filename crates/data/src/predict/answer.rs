//! From the network's outputs to a regression's value.

use veridl_core::fixed::Grid;

use crate::schema::Target;

pub(super) fn value(target: &Target, output: i32) -> f64 {
    target.undo(Grid::DATA.decode(output))
}

/// `value` with the decimals that show a difference of `step`, and no zeros after them.
pub(super) fn rounded(value: f64, step: f64) -> String {
    let decimals = if step > 0.0 { (-step.log10()).ceil().clamp(0.0, 320.0) as usize } else { 0 };
    let text = format!("{value:.decimals$}");
    match if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.') } else { &text } {
        "-0" => "0".into(),
        text => text.into(),
    }
}
