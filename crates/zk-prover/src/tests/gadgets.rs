//! Each gadget leaves one result, and the checker names what a changed cell breaks.

use std::ops::Range;

use ndarray::{Array2, ArrayViewMut2, array};
use veridl_zk::{Block, Circuit, Expr, Limb, Part, Plan, Table};

use crate::witness::checker::Broken;
use crate::witness::source::Source;

/// The signed block, and an amount to add to the first cell of one other.
pub(crate) struct Cells(pub Array2<i64>, pub &'static str, pub i64);

impl Source for Cells {
    fn fill(&self, block: &Block, _: Range<usize>, mut cells: ArrayViewMut2<i64>) {
        if block.name() == "x" {
            cells.assign(&self.0);
        } else if block.name() == self.1 {
            cells[[0, 0]] += self.2;
        }
    }
}

/// The gadget's result, and the constraints that are broken.
pub(super) fn run(source: Cells, gadget: impl Fn(&mut Circuit, &Expr) -> Expr) -> (Array2<i64>, Vec<Broken>) {
    let (mut circuit, [x]) = Circuit::with_signed([("x", source.0.nrows())]);
    let result = gadget(&mut circuit, &x);
    let plan = Plan::new(vec![Part { circuit, rows: source.0.ncols(), shard_rows: 8, products: 0 }]).unwrap();
    let mut found = None;
    crate::inspect(&plan, 0, &source, &[], |witness| {
        found = Some((witness.get(&result)?, witness.broken()?));
        Ok(())
    })
    .unwrap();
    found.unwrap()
}

pub(super) fn names(broken: &[Broken]) -> Vec<&str> {
    broken.iter().map(|broken| broken.constraint.as_str()).collect()
}

#[test]
fn rounding_takes_halves_upwards_and_the_checker_finds_the_cell_past_the_range() {
    let round = |circuit: &mut Circuit, x: &Expr| {
        Limb::join(&circuit.round("r", x.clone(), 2, &[1], Table::signed(1)))
    };
    assert_eq!(
        run(Cells(array![[-18, -7, -6, 1, 2, 13]], "", 0), round),
        (array![[-4, -2, -1, 0, 1, 3]], vec![])
    );
    let (_, broken) = run(Cells(array![[0, 0, 0], [0, 0, 14]], "", 0), round);
    assert_eq!(broken[0].to_string(), "the constraint \"r/limb 2 is in its table\" fails at row 2, unit 1");
}

#[test]
fn a_quotient_can_be_neither_too_small_nor_too_large() {
    let divide = |circuit: &mut Circuit, x: &Expr| circuit.divide("q", x * 10, x.total(), 4, 4);
    let x = array![[3, 8, 0], [4, 8, 5]];
    assert_eq!(run(Cells(x.clone(), "", 0), divide), (array![[4, 5, 0], [5, 5, 10]], vec![]));
    assert_eq!(names(&run(Cells(x.clone(), "q", 1), divide).1), ["q/remainder/limb 0 is in its table"]);
    assert_eq!(names(&run(Cells(x, "q", -1), divide).1), ["q/slack/limb 0 is in its table"]);
}

#[test]
fn a_maximum_is_reached_and_not_passed() {
    let maximum = |circuit: &mut Circuit, x: &Expr| circuit.maximum("m", x, 4);
    let x = array![[3, -8, 5], [4, -9, 5]];
    assert_eq!(run(Cells(x.clone(), "", 0), maximum), (array![[4, -8, 5]], vec![]));
    assert_eq!(names(&run(Cells(x.clone(), "m", 1), maximum).1), ["m is what it picks"]);
    assert_eq!(names(&run(Cells(x, "m", -1), maximum).1), ["m/gap/limb 0 is in its table"]);
}

#[test]
fn the_first_of_the_largest_units_is_the_only_pick() {
    let first = |circuit: &mut Circuit, x: &Expr| circuit.first_largest("f", x, 4);
    let x = array![[5, 3, -8, 0, 0], [5, 4, -9, 15, 0], [5, 4, -7, 15, 15]];
    let picks = array![[1, 0, 0, 0, 0], [0, 1, 0, 1, 0], [0, 0, 1, 0, 1]];
    assert_eq!(run(Cells(x.clone(), "", 0), first), (picks, vec![]));
    assert_eq!(names(&run(Cells(x, "f", -1), first).1), ["f/gap/limb 0 is in its table"]);
}
