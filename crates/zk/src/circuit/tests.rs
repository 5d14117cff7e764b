//! What would wrap, be cut short or panic is refused by name.

use super::builder::Circuit;
use super::expr::{Affine, Expr, Matrix};
use super::limbs::Limbs;
use crate::error::Error;
use crate::layout::Plan;
use crate::lookup::table::Table;
use crate::part::Part;

/// What a plan says of a gadget on signed blocks that are one, two and three units wide.
fn flaw<T>(gadget: impl FnOnce(&mut Circuit, [&Expr; 3]) -> T) -> Option<&'static str> {
    let (mut circuit, blocks) = Circuit::with_signed([("one", 1), ("two", 2), ("three", 3)]);
    circuit.given("bit", 1, Table::unsigned(1));
    gadget(&mut circuit, blocks.each_ref());
    match Plan::new(vec![Part { circuit, rows: 8, shard_rows: 8, products: 0 }]) {
        Ok(_) => None,
        Err(Error::Flawed { flaw, .. }) => Some(flaw),
        Err(other) => panic!("{other}"),
    }
}

const PAST_128: Option<&str> = Some("its coefficients do not fit 128 bits");
const PAST_64: Option<&str> = Some("its coefficients do not fit 64 bits");
const WIDTHS: Option<&str> = Some("its parts differ in width");

#[test]
fn limbs_reach_a_shift_of_126_and_no_further() {
    for (bits, expected) in [(126, None), (127, PAST_128), (128, PAST_128), (u32::MAX, PAST_128)] {
        assert_eq!(flaw(|c, [x, ..]| c.round("r", x.clone(), bits, &[], Table::signed(1))), expected);
    }
    for (bits, expected) in [(132, None), (133, PAST_128), (u32::MAX, PAST_128)] {
        assert_eq!(flaw(|c, [x, ..]| c.bound("b", x.clone(), bits)), expected);
    }
    assert_eq!(flaw(|c, [x, ..]| c.split("s", x.clone(), &[u32::MAX, 1], Table::signed(1))), PAST_128);
}

#[test]
fn a_coefficient_that_overflows_is_refused_whatever_is_done_to_it_later() {
    let overflowing: [fn(&Expr) -> Expr; 8] = [
        |x| x << 127,
        |x| x << 128,
        |x| x << 64 << 64,
        |x| x * i128::MIN * -1,
        |x| (x << 200) - (x << 200),
        |x| (x << 126) + (x << 126),
        |x| (x << 126).total(),
        |x| (x << 100).total() << 100,
    ];
    for (index, expr) in overflowing.iter().enumerate() {
        assert_eq!(flaw(|c, [_, x, _]| c.commit("c", expr(x))), PAST_128, "{index}");
    }
    assert_eq!(flaw(|c, [_, x, _]| c.commit("c", (x << 125).total())), None);
}

#[test]
fn what_the_prover_holds_as_a_cell_has_narrow_coefficients() {
    for (bits, expected) in [(62, None), (63, PAST_64), (84, PAST_64)] {
        let through = |x: &Expr| Affine::new(1, vec![Matrix::Public(0).times(x << bits)]);
        let found = [
            flaw(|c, [x, ..]| c.product(&(x << bits), x)),
            flaw(|c, [x, ..]| c.product(x, &(x << bits))),
            flaw(|c, [x, ..]| c.look_up("l", Table::signed(1), &(x << bits))),
            flaw(|c, [x, ..]| c.split("s", through(x), &[], Table::signed(1))),
            flaw(|c, [x, ..]| c.divide("d", x << bits, x.clone(), 4, 4)),
            flaw(|c, [x, ..]| c.maximum("m", &(x << bits), 4)),
        ];
        assert_eq!(found, [expected; 6], "{bits}");
    }
}

#[test]
fn widths_are_equal_or_one() {
    let affine = |width, rest: &Expr| Affine::new(width, Vec::new()).plus(rest);
    let found = [
        flaw(|c, [_, two, three]| c.commit("c", two + three)),
        flaw(|c, [_, two, three]| c.commit("c", (two - three).total())),
        flaw(|c, [_, two, three]| c.product(two, three)),
        flaw(|c, [_, two, three]| c.product(three, two)),
        flaw(|c, [_, two, three]| c.look_up("l", Table::signed(1), &(two + three))),
        flaw(|c, [_, two, _]| c.split("s", affine(3, two), &[], Table::signed(1))),
        flaw(|c, [_, two, _]| c.split("s", affine(1, two), &[], Table::signed(1))),
        flaw(|c, [one, two, _]| c.divide("d", one.clone(), two.clone(), 4, 4)),
    ];
    assert_eq!(found, [WIDTHS; 8]);
    assert_eq!(
        flaw(|c, [one, two, _]| [c.product(one, two), c.product(two, one), c.commit("c", one + two)]),
        None
    );
}

#[test]
fn a_table_or_a_block_is_neither_empty_nor_huge() {
    let (start, end) = (1, 0);
    let ranges = [0..0, start..end, i64::MIN..i64::MAX].map(Table::range);
    let powers = [25, 63, 64, 84].into_iter().flat_map(|bits| [Table::unsigned(bits), Table::signed(bits)]);
    for table in powers.chain(ranges) {
        let found = flaw(|c, _| c.given("g", 1, table.with_output(|key| key)));
        assert_eq!(found, Some("its table has no entries, or too many"));
    }
    assert_eq!(flaw(|c, _| c.given("g", 1 << 24, Table::unsigned(24))), None);
    for width in [0, (1 << 24) + 1, usize::MAX] {
        assert_eq!(flaw(|c, _| c.given("g", width, Table::signed(1))), Some("it has no units, or too many"));
    }
}

#[test]
fn degrees_names_and_places_are_checked() {
    let cubic = Some("it multiplies or looks up a product");
    let (mut other, [_, far]) = Circuit::with_signed([("near", 9), ("far", 1)]);
    let product = other.product(&far, &far);
    let cube = |c: &mut Circuit, [x, ..]: [&Expr; 3]| {
        let square = c.product(x, x);
        c.product(&square, x)
    };
    let look_up = |c: &mut Circuit, [x, ..]: [&Expr; 3]| {
        let square = c.product(x, x).total();
        c.look_up("l", Table::signed(1), &square)
    };
    assert_eq!([flaw(cube), flaw(look_up)], [cubic; 2]);
    assert_eq!(flaw(|c, [x, ..]| c.commit("two", x.clone())), Some("another block has its name"));
    for foreign in [far, product] {
        assert_eq!(flaw(|c, _| c.commit("c", foreign)), Some("it has cells of another circuit"));
    }
}

/// Rounds `value` by some bits with an implied limb, and gives that limb, as no gadget would.
fn implied(circuit: &mut Circuit, value: impl Into<Affine>, bits: u32) -> Expr {
    circuit.limbs.implied = true;
    circuit.round("r", value, bits, &[], Table::signed(1));
    circuit.lookups().last().unwrap().row[0].clone()
}

#[test]
fn an_implied_limb_can_only_be_looked_up_in_a_range() {
    let uses: [fn(&mut Circuit, &Expr); 7] = [
        |c, limb| drop(c.product(limb, limb)),
        |c, limb| drop(c.commit("c", limb.clone())),
        |c, limb| drop(c.commit("c", limb.total())),
        |c, limb| drop(c.look_up("l", Table::signed(1), &(limb + 1))),
        |c, limb| drop(c.look_up("l", Table::signed(1).with_output(|key| key), limb)),
        |c, limb| drop(c.round("s", limb.clone(), 4, &[], Table::signed(1))),
        |c, limb| {
            drop(c.round(
                "s",
                Affine::new(1, vec![Matrix::Public(0).times(limb.clone())]),
                4,
                &[],
                Table::signed(1),
            ))
        },
    ];
    let misplaced = Some("it has an implied limb, which can only be looked up in a range");
    for (index, misuse) in uses.into_iter().enumerate() {
        let found = flaw(|c, [_, x, _]| {
            let limb = implied(c, x.clone(), 4);
            misuse(c, &limb)
        });
        assert_eq!(found, misplaced, "{index}");
    }
    let (mut other, [x]) = Circuit::with_signed([("x", 1)]);
    let limb = implied(&mut other, x, 4);
    assert!(other.validate().is_ok() && other.validate_summand(&limb, 1).is_err());
    assert_eq!(flaw(|c, _| c.look_up("l", Table::signed(1), &limb)), misplaced);
}

#[test]
fn a_definition_has_the_limits_of_the_equation_that_it_stands_for() {
    for (bits, expected) in [(0, None), (1, None), (126, None), (127, PAST_128), (u32::MAX, PAST_128)] {
        assert_eq!(flaw(|c, [x, ..]| implied(c, x.clone(), bits)), expected);
    }
    assert_eq!(flaw(|c, [x, ..]| implied(c, (x << 126) + (x << 125), 125)), PAST_128);
}

#[test]
fn the_error_names_the_block() {
    let (mut circuit, [x]) = Circuit::with_signed([("x", 1)]);
    circuit.split("s", x, &Limbs::default().sizes(127), Table::signed(1));
    let error = Plan::new(vec![Part { circuit, rows: 8, shard_rows: 8, products: 0 }]).unwrap_err();
    assert_eq!(
        error.to_string(),
        "\"s/limb 11\" cannot be part of a circuit: its coefficients do not fit 128 bits"
    );
}

#[test]
fn a_circuit_needs_a_lookup() {
    let (circuit, _) = Circuit::with_signed([("x", 1)]);
    let plan = Plan::new(vec![Part { circuit, rows: 8, shard_rows: 8, products: 0 }]);
    assert!(matches!(plan, Err(Error::Flawed { flaw, .. }) if flaw.ends_with("has a lookup")));
}
