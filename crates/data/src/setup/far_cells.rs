//! Test cells that lie far from their column's training values.
//!
//! Every scaling cuts such a cell back, except `none`. There it can drive the network out of its range, which shows only
//! once the training is over, and leaves the model without a score.

use veridl_core::fixed::{Grid, ONE};
use veridl_dnn::Rows;

use crate::options::Scale;
use crate::schema::Schema;
use crate::words::{Notes, listed, quoted};

/// A cell is far if it lies outside the training values by this many times their range, or times 1 if that is more.
const FAR: i64 = 3;

/// Names each far cell. `lines` has each test row's line in its file.
pub(super) fn warn(schema: &Schema, training: &Rows, (test, lines): (&Rows, &[u64]), warnings: &mut Notes) {
    if schema.0.scale != Scale::None {
        return;
    }
    let mut ranges = vec![(i64::MAX, i64::MIN); training.features()];
    for row in training.inputs().rows() {
        for ((low, high), &cell) in ranges.iter_mut().zip(row) {
            (*low, *high) = (i64::min(*low, cell.into()), i64::max(*high, cell.into()));
        }
    }
    let columns = schema.0.columns.iter();
    let names: Vec<_> =
        columns.flat_map(|field| std::iter::repeat_n(&field.name, field.kind.inputs())).collect();
    let inputs = test.inputs();
    let far = inputs.indexed_iter().filter(|&((_, input), &cell)| {
        let (low, high) = ranges[input];
        let reach = FAR * (high - low).max(ONE.into());
        !(low - reach..=high + reach).contains(&cell.into())
    });
    let cells = listed(far.map(|((row, input), &cell)| {
        format!(
            "{} in column {} on line {}",
            Grid::DATA.decode(cell) as f32,
            quoted(names[input]),
            lines[row]
        )
    }));
    if !cells.is_empty() {
        warnings.add(format!(
            "a test cell far from the training rows can drive the network out of its range, and the model then has no \
             score: {cells}; mend it, or use --scale standard"
        ));
    }
}
