//! The toy statement with the remainder of `y` implied, over two shards.

use ark_bls12_381::Fr;
use ark_ff::Field;
use veridl_kernels::back_ends::on_each_back_end;
use veridl_zk::Limbs;

use super::toy::Toy;
use crate::tests::support::assert_stopped;

fn toy(rows: usize) -> Toy {
    Toy::with_limbs(rows, 0, Limbs { implied: true, ..Limbs::default() })
}

#[test]
fn honest_proofs_verify_with_a_cell_less_for_each_unit() {
    let cells = |toy: Toy| toy.plan.parts[0].circuit.cells_per_row();
    assert_eq!(cells(toy(1)) + 2, cells(Toy::new(1, 0)));
    on_each_back_end(|name| assert!([1, 16, 41].into_iter().all(|rows| toy(rows).passes()), "{name}"));
}

#[test]
fn an_implied_limb_past_its_range_is_rejected() {
    let too_low = |row| Toy { moved: vec![("y/limb 1", [0, row], -1)], ..toy(20) }.claiming_its_own_total();
    assert_stopped([0, 18].map(|row| too_low(row).passes()));
}

#[test]
fn no_shard_can_look_up_another_limb_than_is_defined() {
    let too_low = |row| vec![("y/limb 1", [0, row], -1), ("y/limb 0", [0, row], -16)];
    assert_stopped(
        [0, 18].map(|row| Toy { moved: too_low(row), ..toy(20) }.claiming_its_own_total().passes()),
    );
}

#[test]
fn errors_in_two_implied_limbs_do_not_cancel() {
    // Another unit, another row, and the same row of another shard.
    let moved = |other| vec![("y/limb 0", [0, 2], 1), ("y/limb 0", other, -1)];
    assert_stopped([[1, 2], [0, 3], [0, 18]].map(|other| Toy { moved: moved(other), ..toy(20) }.passes()));
}

#[test]
fn a_padding_row_cannot_add_to_a_sum() {
    // The implied limb is looked up as defined, and as the 0 that padding must have.
    let tries = [-16, 0].map(|limb| {
        let (toy, moved) = (toy(9), vec![("y/limb 1", [0, 12], 1), ("y/limb 0", [0, 12], limb)]);
        Toy { moved, total: toy.total + Fr::ONE, ..toy }.passes()
    });
    assert_stopped(tries);
}

#[test]
fn the_hidden_matrix_of_a_definition_is_the_committed_one() {
    assert_stopped([Toy { entries: vec![7, -2, 3, 8], ..toy(20) }.passes()]);
}
