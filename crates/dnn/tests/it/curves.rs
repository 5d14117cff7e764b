//! The tables against float64.

use veridl_dnn::limits::MAX_CLASSES;
use veridl_dnn::{Curve, ln, ln_table};

type Case = (&'static Curve, (i32, i32), fn(f64) -> f64);

fn curves() -> [Case; 3] {
    [
        (Curve::sigmoid(), (-13, 13), |x| 65536.0 / (1.0 + (-x).exp())),
        (Curve::tanh(), (-8, 8), |x| 65536.0 * x.tanh()),
        (Curve::exp(), (-16, 1), |x| 1048576.0 * x.min(0.0).exp()),
    ]
}

#[test]
fn entries_are_the_nearest_integers() {
    for (curve, (low, high), exact) in curves() {
        let expected: Vec<i32> =
            (low * 256..=high * 256).map(|step| exact(f64::from(step) / 256.0).round() as i32).collect();
        assert_eq!((curve.first_unit(), curve.values()), (low, &expected[..]));
    }
    for classes in [2, 3, MAX_CLASSES] {
        let entry = |k: usize| (1048576.0 * (k as f64 / 256.0).ln_1p()).round() as i32;
        assert!(ln_table(classes).into_iter().eq((0..(classes - 1) * 256 + 2).map(entry)));
    }
}

#[test]
fn the_outermost_units_are_flat() {
    for (curve, _, exact) in curves() {
        let values = curve.values();
        for (unit, far) in [(&values[..257], i32::MIN), (&values[values.len() - 257..], i32::MAX)] {
            let limit = exact(f64::from(far.signum()) * 100.0).round() as i32;
            assert_eq!((unit, curve.eval(far)), (&[limit; 257][..], limit));
        }
    }
}

#[test]
fn every_argument_is_close_and_no_curve_falls() {
    // Two roundings of half a step, and a chord's error of f″ / (8 · 256²).
    for ((curve, _, exact), tolerance) in curves().into_iter().zip([1.02, 1.1, 3.0]) {
        let mut previous = i32::MIN;
        for x in -(18 << 16)..18 << 16 {
            let value = curve.eval(x);
            assert!(
                value >= previous && (f64::from(value) - exact(f64::from(x) / 65536.0)).abs() <= tolerance,
                "at {x}"
            );
            previous = value;
        }
    }
}

#[test]
fn ln_is_close_from_one_to_the_number_of_classes() {
    let table = ln_table(3);
    for sum in 1 << 20..=3 << 20 {
        assert!(
            (f64::from(ln(&table, sum)) - 1048576.0 * (f64::from(sum) / 1048576.0).ln()).abs() <= 3.0,
            "at {sum}"
        );
    }
}
