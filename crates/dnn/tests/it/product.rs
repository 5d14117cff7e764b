//! The exact matrix product.

use ndarray::{Array2, ArrayView2, array, s};
use proptest::prelude::*;
use veridl_dnn::{Tensors, exact_product};

use crate::support::{Random, WIDE, cases, on_threads};

fn plain(a: ArrayView2<i64>, b: ArrayView2<i64>) -> Array2<i128> {
    let dot = |(i, j)| a.row(i).iter().zip(b.column(j)).map(|(&a, &b)| i128::from(a) * i128::from(b)).sum();
    Array2::from_shape_fn((a.nrows(), b.ncols()), dot)
}

fn narrowed(sums: Array2<i128>) -> Option<Array2<i64>> {
    sums.iter().all(|&sum| i64::try_from(sum).is_ok()).then(|| sums.mapv(|sum| sum as i64))
}

fn matrix(random: &mut Random, shape: (usize, usize), bits: u32) -> Array2<i64> {
    Array2::from_shape_simple_fn(shape, || random.signed(bits))
}

proptest! {
    #![proptest_config(cases(600))]

    #[test]
    fn any_sizes_and_strides_give_the_plain_product(
        seed: u64,
        (rows, inner, columns) in (0..11usize, prop_oneof![4 => 0..20usize, 1 => 1020..2100usize], 0..11usize),
        (a_bits, b_bits) in (0..=57u32, 0..=57u32),
    ) {
        let mut random = Random::new(seed);
        let (a, b) = (matrix(&mut random, (inner, rows), a_bits), matrix(&mut random, (inner, 2 * columns), b_bits));
        let (a, b) = (a.t(), b.slice(s![..;-1, ..;2]));
        prop_assert_eq!(exact_product(a, b), narrowed(plain(a, b)));
    }

    #[test]
    fn gradient_sums_pass_an_i64(seed: u64, rows in 1..2500usize, a_bits in 20..=31u32, b_bits in 20..=31u32) {
        // All of one sign, so that the partial sums are as large as they can be.
        let mut random = Random::new(seed);
        let (a, b) = (-matrix(&mut random, (rows, 2), a_bits).mapv(i64::abs), matrix(&mut random, (rows, 3), b_bits).mapv(i64::abs));
        let sums = Tensors::gradient(WIDE, a.mapv(|a| a as i32).view(), b.mapv(|b| b as i32).view()).unwrap();
        prop_assert_eq!(sums.weight, plain(a.t(), b.view()));
    }
}

#[test]
fn odd_sums_around_the_last_exact_double_are_kept() {
    for bits in 20..31 {
        for inner in [1, 3, 7, 1023, 1025] {
            let (a, b) = (
                Array2::from_elem((1, inner), (1 << bits) - 1),
                Array2::from_elem((inner, 1), (1 << 23) - 1),
            );
            assert_eq!(exact_product(a.view(), b.view()), narrowed(plain(a.view(), b.view())));
        }
    }
}

#[test]
fn only_the_result_has_to_fit() {
    let dot = |a: Array2<i64>, b: Array2<i64>| exact_product(a.view(), b.t()).map(|product| product[(0, 0)]);
    let (min, max) = (i64::MIN, i64::MAX);
    assert_eq!(
        dot(array![[max, max, max, max, max, max, 5]], array![[max, max, max, -max, -max, -max, 1]]),
        Some(5)
    );
    assert_eq!(dot(array![[min]], array![[1]]), Some(min));
    assert_eq!(dot(array![[min]], array![[-1]]), None);
    assert_eq!(dot(array![[min, min, min, min]], array![[min, min, min, min]]), None, "2^128 is not 0");
    assert_eq!(dot(array![[1, 2]], array![[1]]), None);
}

#[test]
fn threads_share_tall_and_wide_products() {
    let mut random = Random::new(2);
    let (a, b) = (matrix(&mut random, (1101, 128), 20), matrix(&mut random, (128, 131), 20));
    let expected = narrowed(plain(a.view(), b.view())).unwrap();
    assert_eq!(on_threads(3, || exact_product(a.view(), b.view())).unwrap(), expected);
    assert_eq!(on_threads(3, || exact_product(b.t(), a.t())).unwrap(), expected.t());
}

#[test]
fn a_large_entry_in_one_late_column_is_exact_or_refused() {
    let mut random = Random::new(3);
    let (a, mut b) = (matrix(&mut random, (3, 5), 8), matrix(&mut random, (5, 700), 8));
    for (large, fits) in [((1 << 50) + 1, true), ((1 << 54) + 1, true), (i64::MAX, false)] {
        b[(2, 650)] = large;
        let product = exact_product(a.view(), b.view());
        assert_eq!(product.is_some(), fits);
        assert_eq!(product, narrowed(plain(a.view(), b.view())));
    }
}
