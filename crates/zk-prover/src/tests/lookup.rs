use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, Field};
use veridl_kernels::{Lanes, WithLanes, dispatch};
use veridl_zk::hiding::channel::product_messages;
use veridl_zk::lookup::gkr::{Fractions, messages, product_pairs, sum_of_inverses};
use veridl_zk::lookup::table::Fingerprint;
use veridl_zk::multilinear::{dot, eq_table, variables};
use veridl_zk::sumcheck::Rounds;
use veridl_zk::{Error, Table};

use super::support::{accepted, assert_stopped, scalars};
use crate::fractions::tiles::Leaves;
use crate::fractions::tree::Tree;
use crate::scratch::Scratch;

pub(super) const PADDING: u64 = 5;

impl<L: Lanes> Leaves<L> for &[Fr] {
    fn count(&self) -> usize {
        self.len()
    }

    fn padding(&self) -> Fr {
        PADDING.into()
    }

    fn pack(&self, first: usize, stride: usize) -> L {
        L::from_scalars(std::array::from_fn(|lane| {
            *self.get(first + stride * lane).unwrap_or(&PADDING.into())
        }))
    }
}

/// A prover who takes the root, and the levels above `switch`, from one tree and the rest from another.
struct Cheat<'a> {
    upper: Box<dyn Fractions + 'a>,
    lower: Box<dyn Fractions + 'a>,
    switch: usize,
    sum: Fr,
}

impl Fractions for Cheat<'_> {
    fn root(&mut self) -> Vec<Fr> {
        [&self.upper.root()[..3], &[self.sum]].concat()
    }

    fn level(&mut self, point: &[Fr], lambda: Fr) -> Box<dyn Rounds + '_> {
        if point.len() < self.switch {
            self.upper.level(point, lambda)
        } else {
            self.lower.level(point, lambda)
        }
    }

    fn last_level(&mut self, point: &[Fr], lambda: Fr) -> Box<dyn Rounds + '_> {
        self.lower.last_level(point, lambda)
    }
}

/// Claims that the inverses of `leaves` add up to `sum`, with the upper levels of the tree over `upper`.
struct Claim<'a> {
    leaves: &'a [Fr],
    upper: &'a [Fr],
    switch: usize,
    sum: Fr,
}

fn padded(leaves: &[Fr]) -> Vec<Fr> {
    [leaves, &vec![PADDING.into(); leaves.len().next_power_of_two() - leaves.len()]].concat()
}

fn true_sum(leaves: &[Fr]) -> Fr {
    padded(leaves).iter().map(|leaf| leaf.inverse().unwrap()).sum()
}

impl WithLanes for Claim<'_> {
    type Output = bool;

    fn call<L: Lanes>(self) -> bool {
        let depth = variables(self.leaves.len());
        accepted(messages(depth) + product_messages(product_pairs(depth)), |channel, proving| {
            let (mut first, mut second) = (Scratch::<L>::default(), Scratch::<L>::default());
            let upper = Box::new(Tree::new(self.upper, depth, &mut first));
            let lower = Box::new(Tree::new(self.leaves, depth, &mut second));
            let prover =
                Box::new(Cheat { upper, lower, switch: self.switch, sum: self.sum }) as Box<dyn Fractions>;
            let shown = sum_of_inverses(channel, depth, proving.then_some(prover));
            channel.assert_zero(shown.sum - self.sum);
            channel.assert_zero(shown.denominator - dot(&padded(self.leaves), &eq_table(&shown.point)));
        })
    }
}

#[test]
fn the_true_sum_is_accepted() {
    for count in [8, 16, 24, 200, 8200, 20_000] {
        let leaves = &scalars(count, count);
        assert!(
            dispatch(Claim { leaves, upper: leaves, switch: 0, sum: true_sum(leaves) }),
            "{count} leaves"
        );
    }
}

#[test]
fn a_false_sum_is_caught_at_the_root() {
    let leaves = &scalars(1, 32);
    assert_stopped([dispatch(Claim { leaves, upper: leaves, switch: 0, sum: true_sum(&scalars(2, 32)) })]);
}

/// Whether the sum of another tree passes, if the lie ends at this level.
fn lie_down_to(switch: usize) -> bool {
    let (leaves, upper) = (&scalars(1, 32), &scalars(2, 32));
    dispatch(Claim { leaves, upper, switch, sum: true_sum(upper) })
}

#[test]
fn a_false_sum_is_caught_at_whichever_level_the_lie_ends() {
    assert_stopped((0..4).map(lie_down_to));
}

#[test]
fn a_false_sum_is_caught_at_the_leaves() {
    assert_stopped([lie_down_to(4)]);
}

#[test]
fn two_zero_denominators_do_not_leave_the_sum_free() {
    let leaves = &[&[Fr::ZERO; 2], &scalars(1, 14)[..]].concat();
    assert_stopped([dispatch(Claim { leaves, upper: leaves, switch: 0, sum: Fr::from(12345) })]);
}

#[test]
fn entries_are_weighed_by_tag_key_and_outputs() {
    let tables = [Table::unsigned(1), Table::signed(1).with_output(|key| key * key)];
    let inverses = |alpha: i64| Fingerprint { alpha: alpha.into(), beta: 10.into() }.inverses(&tables);
    let expected = [0, 1, 11, 2 - 20 + 400, 2 - 10 + 100, 2, 2 + 10 + 100]
        .map(|entry| Fr::from(1000 - entry).inverse().unwrap());
    assert_eq!(inverses(1000).unwrap(), expected);
    assert_eq!(inverses(92), Err(Error::ZeroDenominator));
}
