//! Witnesses of values past 64 bits.

use ndarray::array;
use veridl_zk::{Affine, Circuit, Error, Expr, Limb, Limbs, Matrix, Part, Plan, Table};

use super::gadgets::{Cells, names, run};

#[test]
fn rounding_is_exact_at_every_shift() {
    for bits in 2..=123 {
        // The 1 that is taken off decides each half, from the far end of the value.
        let round = |less| {
            move |circuit: &mut Circuit, x: &Expr| {
                Limb::join(&circuit.round("r", (x << (bits - 2)) - less, bits, &[1], Table::signed(1)))
            }
        };
        let x = || Cells(array![[-14, -6, -2, 0], [2, 6, 10, 12]], "", 0);
        assert_eq!(run(x(), round(0)), (array![[-3, -1, 0, 0], [1, 2, 3, 3]], vec![]), "{bits}");
        assert_eq!(run(x(), round(1)), (array![[-4, -2, -1, 0], [0, 1, 2, 3]], vec![]), "{bits}");
    }
}

#[test]
fn narrow_coefficients_may_give_a_wide_value() {
    let top = |circuit: &mut Circuit, x: &Expr| {
        Limb::join(&circuit.round("r", (x << 30).total(), 60, &[], Table::signed(12)))
    };
    assert_eq!(
        run(Cells(array![[1 << 40, -1 << 41], [1 << 30, 0]], "", 0), top),
        (array![[1025, -2048]], vec![])
    );
}

#[test]
fn the_checker_sees_an_error_of_two_to_the_64() {
    let bound = |circuit: &mut Circuit, x: &Expr| {
        circuit.bound("b", x << 60, 12);
        x.clone()
    };
    assert_eq!(names(&run(Cells(array![[16]], "", 0), bound).1), ["b equals its limbs"]);
}

/// What comes of `x = 4` and a public matrix `[[3]]`, if the result is read.
fn read(gadget: impl Fn(&mut Circuit, &Expr) -> Expr) -> Result<i64, Error> {
    let (mut circuit, [x]) = Circuit::with_signed([("x", 1)]);
    circuit.given("bit", 1, Table::unsigned(1));
    let (result, mut value) = (gadget(&mut circuit, &x), 0);
    let plan = Plan::new(vec![Part { circuit, rows: 1, shard_rows: 8, products: 0 }])?;
    crate::inspect(&plan, 0, &Cells(array![[4]], "", 0), &[array![[3]]], |witness| {
        witness.get(&result).map(|values| value = values[[0, 0]])
    })?;
    Ok(value)
}

#[test]
fn a_wide_value_may_hold_a_matrix_product() {
    let low = |circuit: &mut Circuit, x: &Expr| {
        let value = Affine::new(1, vec![Matrix::Public(0).times(x.clone())]).plus(x << 84);
        let limbs = circuit.split("s", value, &Limbs::default().sizes(84), Table::signed(3));
        &limbs[7].value * 100 + &limbs[0].value
    };
    assert_eq!(read(low), Ok(412));
}

#[test]
fn a_value_that_fits_no_integer_is_an_error() {
    assert_eq!(read(|circuit, x| circuit.commit("c", x << 63)), Err(Error::Overflow("c".into())));
    assert_eq!(read(|circuit, x| circuit.commit("c", x << 126)), Err(Error::Overflow("c".into())));
    assert!(matches!(read(|_, x| x << 64), Err(Error::Flawed { .. })));
}
