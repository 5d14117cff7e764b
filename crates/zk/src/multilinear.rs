//! Multilinear polynomials, given by their values on `{0,1}^n`. Bit `j` of an index is variable `j`.

use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, Field};
use rayon::prelude::*;

/// Field operations below this count are not worth a second thread.
pub const MIN_TASK: usize = 1024;

/// The number of variables that index `count` values.
pub fn variables(count: usize) -> usize {
    count.next_power_of_two().trailing_zeros() as usize
}

/// `eq(point, x)` for every `x`: the coefficients that evaluate a polynomial at `point`.
pub fn eq_table(point: &[Fr]) -> Vec<Fr> {
    eq_table_times(point, Fr::ONE)
}

/// `scale · eq(point, x)` for every `x`, at the cost of [`eq_table`].
pub fn eq_table_times(point: &[Fr], scale: Fr) -> Vec<Fr> {
    let mut table = vec![scale];
    table.resize(1 << point.len(), Fr::ZERO);
    for (variable, r) in point.iter().enumerate() {
        let (low, high) = table.split_at_mut(1 << variable);
        low.par_iter_mut().zip(high).with_min_len(MIN_TASK).for_each(|(low, high)| {
            *high = *low * r;
            *low -= *high;
        });
    }
    table
}

/// The first `count` values of [`eq_table`], for a point that is padded with zeros.
pub fn eq_start(point: &[Fr], count: usize) -> Vec<Fr> {
    let (low, high) = split_point(point, variables(count));
    let mut table = eq_table_times(&low, eq_at(high, 0));
    table.truncate(count);
    table
}

/// `eq(point, index)`: one value of [`eq_table`].
pub(crate) fn eq_at(point: &[Fr], index: usize) -> Fr {
    let factor = |(bit, r): (u32, &Fr)| if index.unbounded_shr(bit) & 1 == 1 { *r } else { Fr::ONE - r };
    (0..).zip(point).map(factor).product()
}

/// The first `count` coordinates of a point that is padded with zeros, and the rest.
pub fn split_point(point: &[Fr], count: usize) -> (Vec<Fr>, &[Fr]) {
    let (low, high) = point.split_at(count.min(point.len()));
    let mut low = low.to_vec();
    low.resize(count, Fr::ZERO);
    (low, high)
}

/// `eq(a, b) = Π (a_j·b_j + (1 − a_j)(1 − b_j))`.
pub fn eq(a: &[Fr], b: &[Fr]) -> Fr {
    a.iter().zip(b).map(|(a, b)| (a * b).double() - a - b + Fr::ONE).product()
}

/// `Σ a_i·b_i`; the shorter is padded with zeros.
pub fn dot(a: &[Fr], b: &[Fr]) -> Fr {
    a.par_chunks(2 * MIN_TASK).zip(b.par_chunks(2 * MIN_TASK)).map(|(a, b)| veridl_kernels::dot(a, b)).sum()
}

/// The polynomial of some values, padded with zeros, with its lowest variables fixed at `point`.
pub fn fix_low(values: &[Fr], point: &[Fr]) -> Vec<Fr> {
    let at_point = eq_table(point);
    let runs = values.par_chunks(at_point.len()).with_min_len(2 * MIN_TASK / at_point.len());
    runs.map(|run| veridl_kernels::dot(run, &at_point)).collect()
}

/// The polynomial of some values at `point`. It builds no table as long as the values.
pub(crate) fn evaluate(values: &[Fr], point: &[Fr]) -> Fr {
    let (low, high) = point.split_at(point.len().div_ceil(2));
    dot(&fix_low(values, low), &eq_table(high))
}

/// The polynomial that is 1 on the first `count` indices and 0 after them, at `point`.
pub(crate) fn prefix(point: &[Fr], count: usize) -> Fr {
    if count >> point.len() != 0 {
        return Fr::ONE;
    }
    // An index is below `count` if the highest bit in which they differ is set in `count`.
    point.iter().enumerate().fold(Fr::ZERO, |below, (bit, r)| match count >> bit & 1 {
        1 => Fr::ONE - r + *r * below,
        _ => (Fr::ONE - r) * below,
    })
}

/// `left_k · right_j`, row by row.
pub fn outer<'a>(left: &'a [Fr], right: &'a [Fr]) -> impl Iterator<Item = Fr> + 'a {
    left.iter().flat_map(move |left| right.iter().map(move |right| left * right))
}

/// `x, x², x³, …`
pub fn powers(x: Fr) -> impl Iterator<Item = Fr> {
    std::iter::successors(Some(x), move |power| Some(*power * x))
}

/// Every value times `factor`.
pub fn scaled(values: &[Fr], factor: Fr) -> Vec<Fr> {
    values.par_iter().with_min_len(MIN_TASK).map(|value| *value * factor).collect()
}

/// `sum += factor · values`.
pub fn add_scaled(sum: &mut [Fr], values: &[Fr], factor: Fr) {
    sum.par_iter_mut().zip(values).with_min_len(MIN_TASK).for_each(|(sum, value)| *sum += *value * factor);
}

#[cfg(test)]
mod tests {
    use veridl_core::transcript::Transcript;

    use super::*;

    #[test]
    fn closed_forms_agree_with_the_table() {
        let [a, b] = ["a", "b"].map(|label| Transcript::new("test").challenges(label, 4));
        let table = eq_table(&a);
        assert_eq!(dot(&table, &eq_table(&b)), eq(&a, &b));
        assert_eq!(
            evaluate(&table[..13], &b),
            table.iter().zip(eq_table(&b)).take(13).map(|(a, b)| b * a).sum()
        );
        assert_eq!(table[0b0110], eq(&a, &[0, 1, 1, 0].map(Fr::from)));
        assert_eq!(table[0b0001], eq(&a, &[1, 0, 0, 0].map(Fr::from)));
        for count in 0..=16 {
            assert_eq!(prefix(&a, count), table[..count].iter().sum::<Fr>());
        }
        let padded = [table, vec![Fr::ZERO; 24]].concat();
        for count in 0..=40 {
            assert_eq!(eq_start(&a, count), padded[..count]);
        }
        assert!((0..16).all(|index| eq_at(&a, index) == padded[index]));
    }
}
