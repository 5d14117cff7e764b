//! Provers who make two opposite errors among the steps, which cancel unless a fresh challenge keeps them apart.
//!
//! Four steps, in two shards, read eight signed rows x in batches of four. The statement sums `(Σ_k x_k)²`.

use std::ops::Range;

use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, Field};
use ndarray::ArrayViewMut2;
use veridl_core::progress::SILENT;
use veridl_core::transcript::Transcript;
use veridl_core::windows::Windows;
use veridl_zk::circuit::forms::Form;
use veridl_zk::question::Question;
use veridl_zk::stepwise::LinearSum;
use veridl_zk::*;

use super::fitting::Plot;
use crate::argument::prover::Prover;
use crate::tests::support::{assert_stopped, secret};
use crate::*;

const BATCHES: Batches = Batches { size: 4, rows: 8 };
const STEPS: usize = 4;
const SHARD_ROWS: usize = 8;
/// A shard's inputs fill one commitment exactly.
const INPUTS: usize = 32;

/// The error on each row of the steps.
type Errors = fn(usize) -> i64;

const NONE: Errors = |_| 0;
const OPPOSITE_ROWS: Errors = |row| i64::from(row == 1) - i64::from(row == 6);
const OPPOSITE_SHARDS: Errors = |row| if row < SHARD_ROWS { 1 } else { -1 };

/// Adds the errors to every unit of the named block.
struct Cells(&'static str, Errors);

impl Cells {
    fn error(&self, block: &str, row: usize) -> i64 {
        if block == self.0 { self.1(row) } else { 0 }
    }

    fn x(&self, row: usize, unit: usize) -> i64 {
        ((5 * (row % BATCHES.rows) + 3 * unit) % 11) as i64 - 4 + self.error("x", row)
    }

    /// What the statement sums, in plain arithmetic.
    fn total(&self) -> Fr {
        let square = |row| (0..INPUTS).map(|unit| self.x(row, unit)).sum::<i64>().pow(2);
        Fr::from((0..STEPS * BATCHES.size).map(square).sum::<i64>())
    }
}

impl Source for Cells {
    fn fill(&self, block: &Block, rows: Range<usize>, mut cells: ArrayViewMut2<i64>) {
        for ((unit, row), cell) in cells.indexed_iter_mut() {
            *cell = match block.name() {
                "x" => self.x(rows.start + row, unit),
                "M" => 1,
                name => *cell + self.error(name, rows.start + row),
            };
        }
    }
}

/// The plan, with what `extend` adds to the circuit of the steps, and x.
fn plan(extend: fn(&mut Circuit, &Expr)) -> (Plan, Expr) {
    let (mut holder, [x]) = Circuit::with_signed([("x", INPUTS)]);
    holder.look_up("x", Table::signed(3), &x);
    let mut circuit = holder.clone();
    circuit.batches = Some(BATCHES);
    extend(&mut circuit, &x);
    let parts = vec![
        Part { circuit, rows: STEPS * BATCHES.size, shard_rows: SHARD_ROWS, products: 1 },
        Part { circuit: holder, rows: BATCHES.rows, shard_rows: SHARD_ROWS, products: 0 },
    ];
    (Plan::with_width(parts, INPUTS * SHARD_ROWS).unwrap(), x)
}

/// Whether a prover with these cells gets through. In each shard of steps it answers the question as `adapt` leaves
/// it, and adds what `adapt` returns to its share of the sum.
fn passes((plan, x): &(Plan, Expr), cells: Cells, adapt: impl Fn(&mut Question, usize) -> Fr) -> bool {
    let relate = &|run: &mut Run| {
        let products = vec![
            [(); 2].map(|()| vec![Patches::of_result(x.clone(), Windows::POINT, vec![Fr::ONE; INPUTS])]),
        ];
        let (coefficients, points, matrices) = (vec![Fr::ONE; STEPS], Default::default(), Vec::new());
        let sum = run.next_steps(StepSums { coefficients, products, points, matrices })?;
        let holder = run.next_part(Vec::new())?;
        run.assert_zero(sum + holder.sum - cells.total());
        Ok(())
    };
    let (honest, signed_secret) = (&Cells("x", NONE), &secret(200));
    let signed = &commit_signed(plan, &[honest, honest], signed_secret, &|_, _| ());
    let statement = &Statement { plan, transcript: Transcript::new("steps"), matrices: &[], signed, relate };
    let knowledge = Knowledge { sources: &[&cells, honest], signed_secret, secret: &secret(1), vector: None };
    let mut prover = Prover::new(statement, knowledge, &|_, _| ()).unwrap();
    prover.commit().unwrap();

    let executor = &mut |round: &mut Round| {
        round.shards().try_for_each(|shard| {
            let (question, points, _) = round.asked.unwrap();
            let mut question = question.clone();
            let lie = if plan.shards[shard].part == 0 { adapt(&mut question, shard) } else { Fr::ZERO };
            let plot = Plot::overstating(shard, lie);
            alone(&mut Round {
                shards: shard..shard + 1,
                asked: Some((&question, points, &|shard, steps| plot.carry_out(shard, steps))),
                worker: round.worker,
                results: round.results,
                ..*round
            })
        })
    };
    let claim = prover.answer_by(executor, &|_, steps| steps).unwrap();
    verify(statement, &prover.open(&claim).unwrap().to_bytes(), SILENT).is_ok()
}

fn as_asked(_: &mut Question, _: usize) -> Fr {
    Fr::ZERO
}

/// `y = x` is off by 1 on one row and by −1 on another. The prover passes the equation off as one more linear sum, with
/// the coefficient 1 on every row, to which the two errors add nothing.
#[test]
fn two_errors_in_an_equation_that_would_cancel_among_the_linear_sums() {
    let plan = &plan(|circuit, x| drop(circuit.split("y", x.clone(), &[], Table::signed(3))));
    assert!(passes(plan, Cells("y/limb 0", NONE), as_asked));
    assert_stopped([passes(plan, Cells("y/limb 0", OPPOSITE_ROWS), |question, _| {
        let equation = question.equations.on_terms.iter_mut().map(std::mem::take);
        // At the point (½, ½), `eq` is ¼ on each of a step's four rows.
        let (on_steps, point) = (vec![Fr::from(4); STEPS], vec![Fr::ONE / Fr::from(2); 2]);
        let (on_steps, form) = (on_steps.into(), Form(equation.enumerate().collect()));
        question.steps.linear.push(LinearSum { first_step: 0, on_steps, row_point: point, form });
        Fr::ZERO
    })]);
}

/// `z = M·x` is off by 1 on every row of one shard, and by −1 on every row of the other. So the prover knows each
/// shard's error before the row is drawn at which it is tested, and adds it to that shard's share of the sum.
#[test]
fn errors_in_the_step_equations_of_two_shards_that_would_cancel_in_the_sum() {
    let plan = &plan(|circuit, x| {
        let tiles = Tiles::new([1, INPUTS], 1, BATCHES.size);
        let cells = circuit.given("M", tiles.units(), Table::signed(3).on_whole_steps());
        let matrix = Matrix::OfStep { index: circuit.step_matrix(Tiled { tiles, cells }), transposed: false };
        circuit.split("z", Affine::new(1, vec![matrix.times(x.clone())]), &[], Table::signed(8));
    });
    assert!(passes(plan, Cells("z/limb 0", NONE), as_asked));
    assert_stopped([passes(plan, Cells("z/limb 0", OPPOSITE_SHARDS), |question, shard| {
        let on_z: Fr = question.equations.of_steps.rest.0.iter().map(|(_, coefficient)| coefficient).sum();
        on_z * Fr::from(OPPOSITE_SHARDS(shard * SHARD_ROWS))
    })]);
}

/// The steps have no cells but x. So one shard's polynomial is off by 1 at every point and the other's by −1, whichever
/// points they are opened at.
#[test]
fn two_shards_that_train_on_x_plus_1_and_x_minus_1() {
    let (plan, shifted) = (&plan(|_, _| ()), Cells("x", OPPOSITE_SHARDS));
    assert!(passes(plan, Cells("x", NONE), as_asked) && shifted.total() != Cells("x", NONE).total());
    assert_stopped([passes(plan, shifted, as_asked)]);
}
