use std::array::from_fn;

use ark_bls12_381::Fr;
use veridl_kernels::back_ends::on_each_back_end;
use veridl_kernels::{Lanes, WithLanes, dispatch};
use veridl_zk::multilinear::{dot, eq_table};
use veridl_zk::sumcheck::{Rounds, Shape, reduce};

use super::support::{accepted, scalars};
use crate::small::packed;
use crate::sumcheck::dense::Dense;
use crate::sumcheck::with_eq::{Summand, WithEq, padded_packs, unzipped};

/// Whether a claim that is off by `error` passes, if the verifier runs this many rounds.
fn plain_sum_passes(error: u64, variables: usize) -> bool {
    let tables: [Vec<Fr>; 3] = from_fn(|k| scalars(k, 13 + k));
    let sum: Fr = (0..13).map(|x| tables[0][x] * tables[1][x] * tables[2][x]).sum();
    accepted(3 * variables, |channel, proving| {
        let prover = proving.then(|| Box::new(Dense::new(vec![tables.clone()])) as Box<dyn Rounds>);
        let reduced =
            reduce(channel, Shape::Plain { variables, degree: 3 }, (sum + Fr::from(error)).into(), prover);
        let at_point = eq_table(&reduced.point);
        channel.assert_zero(reduced.value - tables.iter().map(|table| dot(table, &at_point)).product::<Fr>());
    })
}

#[test]
fn a_plain_sum_passes_only_if_true() {
    assert!(plain_sum_passes(0, 4));
    assert!(!plain_sum_passes(1, 4));
}

#[test]
fn a_prover_who_chose_the_number_of_rounds_could_sum_a_part() {
    let table = scalars(1, 16);
    let first_half: Fr = table[..8].iter().sum();
    let passes = |variables| {
        accepted(variables, |channel, proving| {
            let prover =
                proving.then(|| Box::new(Dense::new(vec![[table[..8].to_vec()]])) as Box<dyn Rounds>);
            let reduced = reduce(channel, Shape::Plain { variables, degree: 1 }, first_half.into(), prover);
            channel.assert_zero(reduced.value - dot(&table, &eq_table(&reduced.point)));
        })
    };
    assert!(passes(3));
    assert!(!passes(4));
}

struct SumWithEq {
    variables: usize,
    groups: usize,
    nodes: usize,
    error: u64,
}

impl WithLanes for SumWithEq {
    type Output = bool;

    fn call<L: Lanes>(self) -> bool {
        let (point, outer, fill) =
            (scalars(7, self.variables), scalars(8, self.groups), from_fn(|k| Fr::from(k as u64 + 2)));
        let size = self.groups << self.variables;
        let tables: [Vec<Fr>; 4] =
            from_fn(|k| [scalars(k, self.nodes), vec![fill[k]; size + 16 - self.nodes]].concat());
        let evaluate = |at: &[Fr], value: &dyn Fn(usize) -> Fr, group: usize| -> Fr {
            eq_table(at)
                .iter()
                .enumerate()
                .map(|(x, coefficient)| value((group << self.variables) + x) * coefficient)
                .sum()
        };
        let summand = |x: usize| tables[0][x] * tables[1][x] + tables[2][x] * tables[3][x];
        let sum: Fr =
            outer.iter().enumerate().map(|(group, outer)| evaluate(&point, &summand, group) * outer).sum();
        accepted(2 * self.variables, |channel, proving| {
            let lanes = tables.each_ref().map(|table| packed::<L>(table));
            let mut packs = vec![[L::zero(); 4]; padded_packs(self.nodes, self.variables)];
            let summand = Summand { point: point.clone(), outer: outer.clone(), fill };
            let pack = |index: usize| from_fn(|k| lanes[k][index]);
            let load = |pair, both: &mut _| *both = unzipped(&pack(2 * pair), &pack(2 * pair + 1));
            let prover = WithEq::new(summand, &mut packs, load);
            let prover = proving.then(|| Box::new(prover) as Box<dyn Rounds>);
            let reduced =
                reduce(channel, Shape::WithEq { point: &point }, (sum + Fr::from(self.error)).into(), prover);
            let at = |group| tables.each_ref().map(|table| evaluate(&reduced.point, &|x| table[x], group));
            let ends: Vec<_> = (0..self.groups).map(at).collect();
            assert!(reduced.factors.is_none_or(|factors| factors == ends.as_flattened()));
            let value: Fr =
                ends.iter().zip(&outer).map(|([a, b, c, d], outer)| (a * b + c * d) * outer).sum();
            channel.assert_zero(reduced.value - value);
        })
    }
}

#[test]
fn a_weighted_sum_passes_only_if_true() {
    for (variables, groups, nodes) in
        [(0, 1, 1), (2, 1, 3), (3, 3, 24), (4, 1, 9), (6, 5, 320), (14, 1, 5000)]
    {
        let passes = |error| dispatch(SumWithEq { variables, groups, nodes, error });
        on_each_back_end(|name| assert!(passes(0) && !passes(1), "{variables} variables, {name}"));
    }
}
