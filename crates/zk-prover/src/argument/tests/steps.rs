//! A part of steps, and provers who start from a false sum of it or from other rows.
//!
//! Five steps read six signed rows in batches of four. Each has a matrix M, and computes `z = M·x`. The statement
//! sums `z₀·z₁` and the entries of M.

use std::ops::Range;

use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, Field};
use ndarray::ArrayViewMut2;
use veridl_core::progress::SILENT;
use veridl_core::transcript::Transcript;
use veridl_core::windows::Windows;
use veridl_zk::multilinear::eq_table;
use veridl_zk::*;

use super::fitting::{HONEST, Plot, fit_pair};
use crate::argument::prover::Prover;
use crate::tests::support::{assert_stopped, scalars, secret};
use crate::*;

const BATCHES: Batches = Batches { size: 4, rows: 6 };
const STEPS: usize = 5;
const SHAPE: [usize; 2] = [2, 3];

fn x(row: usize, unit: usize) -> i64 {
    if row < BATCHES.rows { ((5 * row + 3 * unit) % 11) as i64 - 4 } else { 0 }
}

fn entry(step: usize, (k, j): (usize, usize)) -> i64 {
    ((3 * step + 7 * k + 2 * j) % 13) as i64 - 6
}

fn entries() -> impl Iterator<Item = (usize, usize)> {
    ndarray::indices((SHAPE[0], SHAPE[1])).into_iter()
}

/// Reads the signed rows `offset` places further on.
struct Rows {
    offset: usize,
    of_steps: bool,
}

impl Rows {
    fn x(&self, row: usize, unit: usize) -> i64 {
        let row = if self.of_steps { row % (BATCHES.count() * BATCHES.size) } else { row };
        if row < BATCHES.rows { x((row + self.offset) % BATCHES.rows, unit) } else { 0 }
    }

    /// What the statement sums, in plain arithmetic.
    fn total(&self) -> Fr {
        let [left, right] = points().map(|point| eq_table(&point));
        let of_step = |(step, coefficient): (usize, Fr)| {
            let z = |row, k| (0..SHAPE[1]).map(|j| entry(step, (k, j)) * self.x(row, j)).sum::<i64>();
            let products: i64 = (4 * step..4 * step + 4).map(|row| z(row, 0) * z(row, 1)).sum();
            let entries: Fr =
                entries().map(|(k, j)| left[k] * right[j] * Fr::from(entry(step, (k, j)))).sum();
            coefficient * (Fr::from(products) + entries)
        };
        scalars(1, STEPS).into_iter().enumerate().map(of_step).sum()
    }
}

impl Source for Rows {
    fn fill(&self, block: &Block, rows: Range<usize>, mut cells: ArrayViewMut2<i64>) {
        match block.name() {
            "x" => cells
                .indexed_iter_mut()
                .for_each(|((unit, row), cell)| *cell = self.x(rows.start + row, unit)),
            "M" => {
                for ((first, step), place) in BATCHES
                    .steps(&rows)
                    .enumerate()
                    .flat_map(|step| entries().map(move |place| (step, place)))
                {
                    let (unit, row) = Tiles::new(SHAPE, 1, BATCHES.size).place(place);
                    cells[[unit, first * BATCHES.size + row]] = entry(step, place);
                }
            }
            _ => {}
        }
    }
}

fn points() -> [Vec<Fr>; 2] {
    [scalars(2, 1), scalars(3, 2)]
}

/// The plan, the matrix and z.
fn plan() -> (Plan, Tiled, Expr) {
    let (mut circuit, [x]) = Circuit::with_signed([("x", SHAPE[1])]);
    circuit.batches = Some(BATCHES);
    let tiles = Tiles::new(SHAPE, 1, BATCHES.size);
    let matrix = Tiled { tiles, cells: circuit.given("M", tiles.units(), Table::signed(3).on_whole_steps()) };
    let product = Matrix::OfStep { index: circuit.step_matrix(matrix.clone()), transposed: false }.times(x);
    let z = Limb::join(&circuit.split("z", Affine::new(SHAPE[0], vec![product]), &[2], Table::signed(6)));
    let (mut holder, [x]) = Circuit::with_signed([("x", SHAPE[1])]);
    holder.look_up("x", Table::signed(3), &x);
    let parts = vec![
        Part { circuit, rows: STEPS * BATCHES.size, shard_rows: 8, products: 1 },
        Part { circuit: holder, rows: BATCHES.rows, shard_rows: 8, products: 0 },
    ];
    (Plan::new(parts).unwrap(), matrix, z)
}

fn sums(matrix: &Tiled, z: &Expr) -> StepSums {
    let unit = |unit| {
        vec![Patches::of_result(z.clone(), Windows::POINT, vec![Fr::from(unit == 0), Fr::from(unit == 1)])]
    };
    let (coefficients, products) = (scalars(1, STEPS), vec![[unit(0), unit(1)]]);
    let matrices = vec![(matrix.clone(), Fr::ONE, coefficients.as_slice().into())];
    StepSums { coefficients, products, points: points(), matrices }
}

/// Whether a prover gets through who reads `rows`, claims `lie` more than their sum, and follows `plot`.
fn passes(rows: Rows, lie: Fr, plot: Option<Plot>) -> bool {
    let ((plan, matrix, z), signed_rows) = (&plan(), Rows { offset: 0, of_steps: false });
    let relate = &|run: &mut Run| {
        let sum = run.next_steps(sums(matrix, z))?;
        let holder = run.next_part(Vec::new())?;
        run.assert_zero(sum + holder.sum - (rows.total() + lie));
        Ok(())
    };
    let signed = &commit_signed(plan, &[&signed_rows, &signed_rows], &secret(200), &|_, _| ());
    let statement = &Statement { plan, transcript: Transcript::new("steps"), matrices: &[], signed, relate };
    let knowledge = Knowledge {
        sources: &[&rows, &signed_rows],
        signed_secret: &secret(200),
        secret: &secret(1),
        vector: None,
    };
    let mut prover = Prover::new(statement, knowledge, &|_, _| ()).unwrap();
    prover.commit().unwrap();
    let claim = prover.answer_through(&|shard, honest| match plot {
        Some(plot) => plot.carry_out(shard, honest),
        None => honest,
    });
    verify(statement, &prover.open(&claim.unwrap()).unwrap().to_bytes(), SILENT).is_ok()
}

const SIGNED: Rows = Rows { offset: 0, of_steps: true };

#[test]
fn the_true_sum_is_proved_on_each_back_end_and_no_other() {
    veridl_kernels::back_ends::on_each_back_end(|name| assert!(passes(SIGNED, Fr::ZERO, None), "{name}"));
    assert_stopped([passes(SIGNED, Fr::ONE, None)]);
}

#[test]
fn the_steps_cannot_read_other_rows() {
    assert_stopped([passes(Rows { offset: 1, ..SIGNED }, Fr::ZERO, None)]);
}

#[test]
fn the_lie_cannot_end_in_the_sum_of_the_products() {
    assert_stopped([passes(SIGNED, Fr::ONE, Some(Plot::in_folds(HONEST)))]);
}

#[test]
fn the_lie_cannot_end_in_a_factor_of_a_product() {
    fn fit<const INDEX: usize>(factors: &mut [Fr], claim: Fr) {
        let product = |triple: &[Fr]| triple.iter().product::<Fr>();
        let shortfall = claim - factors.chunks(3).map(product).sum::<Fr>();
        let own = product(&factors[INDEX / 3 * 3..][..3]);
        factors[INDEX] *= Fr::ONE + shortfall / own;
    }
    // Each side of the statement's product, the matrix, and its input.
    let fits = [fit::<1>, fit::<2>, fit::<4>, fit::<5>];
    assert_stopped(fits.map(|fit| passes(SIGNED, Fr::ONE, Some(Plot::in_folds(fit)))));
}

#[test]
fn the_lie_cannot_end_in_two_factors_whose_errors_would_cancel() {
    let fit = |factors: &mut [Fr], claim: Fr| {
        let shortfall = claim - factors.chunks(3).map(|triple| triple.iter().product::<Fr>()).sum::<Fr>();
        let error = shortfall / (factors[0] * factors[2] - factors[3] * factors[5]);
        (factors[1], factors[4]) = (factors[1] + error, factors[4] - error);
    };
    assert_stopped([passes(SIGNED, Fr::ONE, Some(Plot::in_folds(fit)))]);
}

#[test]
fn the_lie_cannot_end_in_the_signed_cells() {
    assert_stopped([passes(SIGNED, Fr::ONE, Some(Plot::in_signed_cells()))]);
}

#[test]
fn a_sum_that_leaves_a_step_or_an_entry_without_weight_is_refused() {
    let (plan, matrix, z) = &plan();
    let changes: [fn(&mut StepSums); 10] = [
        |_| (),
        |sums| sums.coefficients.truncate(STEPS - 1),
        |sums| sums.matrices[0].2 = scalars(1, STEPS - 1).into(),
        |sums| sums.points[0].clear(),
        |sums| sums.points[1].truncate(1),
        |sums| sums.matrices[0].0.tiles.bits = [0, 3],
        |sums| sums.products[0][0][0].on_channels.truncate(1),
        |sums| sums.products[0][0][0].on_offsets.clear(),
        // Positions that differ between the factors, and more positions than the sumcheck has variables for.
        |sums| sums.products[0][1][0].windows.across.outputs = 2,
        |sums| sums.products[0].iter_mut().for_each(|side| side[0].windows.across.outputs = 2),
    ];
    let simulated = changes.map(|change| {
        let relate = &|run: &mut Run| {
            let mut sums = sums(matrix, z);
            change(&mut sums);
            run.next_steps(sums).and_then(|_| run.next_part(Vec::new())).map(drop)
        };
        let signed = &commit_signed(plan, &[&SIGNED, &SIGNED], &secret(200), &|_, _| ());
        simulate(&Statement { plan, transcript: Transcript::new("steps"), matrices: &[], signed, relate })
            .is_ok()
    });
    assert_eq!(simulated, std::array::from_fn(|change| change == 0));
}

#[test]
fn the_lie_cannot_end_in_the_linear_sums() {
    // In a shard of steps, and in the shard that they read.
    assert_stopped([0, 3].map(|shard| passes(SIGNED, Fr::ONE, Some(Plot::in_rows(shard, fit_pair::<1>)))));
}

#[test]
fn a_steps_matrices_stand_in_equations_or_in_definitions_and_not_in_both() {
    let mut parts = plan().0.parts;
    let circuit = &mut parts[0].circuit;
    circuit.limbs.implied = true;
    let product = Matrix::OfStep { index: 0, transposed: true }.times(plan().2);
    circuit.round("y", Affine::new(SHAPE[1], vec![product]), 4, &[], Table::signed(6));
    assert!(matches!(Plan::new(parts), Err(Error::Flawed { name, .. }) if name == "z equals its limbs"));
}

#[test]
fn steps_without_their_rows_or_with_a_public_matrix_have_no_plan() {
    let changes: [fn(&mut Vec<Part>); 10] = [
        |parts| drop(parts.pop()),
        // Steps that would read the rows of other steps, and steps over no rows.
        |parts| {
            parts.insert(0, parts[0].clone());
            parts[0].circuit.batches = Some(Batches { rows: parts[1].rows, ..BATCHES });
        },
        |parts| (parts[0].circuit.batches, parts[1].rows) = (Some(Batches { rows: 0, ..BATCHES }), 0),
        |parts| parts[0].circuit.matrices[0].tiles.bits = [1, 0],
        |parts| parts[1].rows += 1,
        |parts| parts[0].rows += 1,
        |parts| parts[0].circuit.batches = None,
        |parts| parts[0].circuit.matrices[0].tiles = Tiles::new([2, 4], 1, BATCHES.size),
        |parts| parts[0].circuit.matrices[0].tiles.columns.offsets = 2,
        |parts| {
            drop(parts[0].circuit.split(
                "y",
                Affine::new(1, vec![Matrix::Public(0).times(1.into())]),
                &[],
                Table::signed(1),
            ))
        },
    ];
    for (index, change) in changes.into_iter().enumerate() {
        let mut parts = plan().0.parts;
        change(&mut parts);
        assert!(Plan::new(parts).is_err(), "change {index}");
    }
}
