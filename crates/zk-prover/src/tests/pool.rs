//! Every small pooling window has exactly one witness, which picks the first of the largest.

use std::ops::Range;

use ndarray::{ArrayViewMut2, Dimension, IxDyn, indices};
use veridl_zk::{Block, Circuit, Expr, Limbs, Part, Plan};

use crate::witness::source::Source;

const SLOTS: usize = 3;
/// The cells that a prover chooses. The rest follow from them.
const CHOSEN: [&str; 4] = ["p/largest", "p/slot 0/later picks", "p/slot 1/later picks", "p/picks"];

/// One window's sums, and the chosen cells unless the hints are to fill them.
struct Window([i64; SLOTS], Option<Vec<i64>>);

impl Source for Window {
    fn fill(&self, block: &Block, _: Range<usize>, mut cells: ArrayViewMut2<i64>) {
        let place = |names: &[&str]| names.iter().position(|name| *name == block.name());
        let chosen = self.1.as_ref().zip(place(&CHOSEN)).map(|(cells, place)| cells[place]);
        place(&["0", "1", "2"]).map(|slot| self.0[slot]).or(chosen).inspect(|value| cells.fill(*value));
    }
}

/// The plan of one row that rounds by one bit, and the result followed by the picks.
fn plan(rectify: bool, implied: bool) -> (Plan, Vec<Expr>) {
    let (mut circuit, sums) = Circuit::with_signed([("0", 1), ("1", 1), ("2", 1)]);
    circuit.limbs = Limbs { implied, ..Limbs::default() };
    let pooled = circuit.pool("p", sums.map(Into::into).into(), 1, 3, rectify);
    let plan = Plan::new(vec![Part { circuit, rows: 1, shard_rows: 8, products: 0 }]).unwrap();
    (plan, [vec![pooled.largest], pooled.picks].concat())
}

/// The result and the picks, if every constraint holds.
fn outcome((plan, results): &(Plan, Vec<Expr>), window: Window) -> Option<Vec<i64>> {
    let mut found = None;
    let visit = |witness: &crate::Witness| {
        let values = results.iter().map(|result| witness.get(result).unwrap()[[0, 0]]);
        found = witness.broken()?.is_empty().then(|| values.collect());
        Ok(())
    };
    crate::inspect(plan, 0, &window, &[], visit).unwrap();
    found
}

/// Every list of `length` numbers from `values`.
fn lists(values: &[i64], length: usize) -> impl Iterator<Item = Vec<i64>> {
    let all = indices(IxDyn(&vec![values.len(); length])).into_iter();
    all.map(|list| list.slice().iter().map(|index| values[*index]).collect())
}

#[test]
fn a_window_has_one_witness() {
    for (rectify, implied) in [(true, true), (false, false)] {
        let plan = &plan(rectify, implied);
        // Rounded, these are −1, 0, 1 and 2, each from a half.
        for sums in lists(&[-3, -1, 1, 3], SLOTS) {
            let (sums, floor) = (<[i64; SLOTS]>::try_from(sums).unwrap(), if rectify { 0 } else { -1 });
            let rounded = sums.map(|sum| (sum + 1) >> 1);
            let largest = rounded.into_iter().fold(floor, i64::max);
            let first = rounded.iter().position(|own| *own == largest).filter(|_| !rectify || largest > 0);
            let picks = (0..SLOTS).map(|slot| i64::from(first == Some(slot)));
            let expected = Vec::from_iter([largest].into_iter().chain(picks));

            let choices = lists(&[-1, 0, 1, 2, 3], SLOTS + usize::from(rectify));
            let passing =
                Vec::from_iter(choices.filter_map(|cells| outcome(plan, Window(sums, Some(cells)))));
            assert!(passing.len() <= 1, "the attack succeeds: {rounded:?} may give {passing:?}");
            assert_eq!(passing, std::slice::from_ref(&expected));
            assert_eq!(outcome(plan, Window(sums, None)), Some(expected));
        }
    }
}

#[test]
fn the_whole_range_of_sums_can_be_pooled_and_no_larger_one() {
    let pooled = |rectify, sums| outcome(&plan(rectify, true), Window(sums, None)).map(|found| found[0]);
    for rectify in [true, false] {
        assert_eq!([[-17, 14, -17], [14, -17, 14]].map(|sums| pooled(rectify, sums)), [Some(7); 2]);
    }
    assert_eq!(pooled(true, [0, 17, 0]), None);
}
