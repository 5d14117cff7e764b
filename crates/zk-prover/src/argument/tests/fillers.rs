//! A kernel of three offsets, whose tile of four has a filler. Were that a fourth offset, it would lie over the
//! picture's second row. No chain holds the filler to 0 here.

use std::ops::Range;

use ndarray::{ArrayViewMut2, aview1};
use veridl_core::progress::SILENT;
use veridl_core::transcript::Transcript;
use veridl_core::windows::{Slide, Windows};
use veridl_zk::*;

use crate::tests::support::{assert_stopped, secret};
use crate::*;

const BATCHES: Batches = Batches { size: 4, rows: 8 };
const WINDOWS: Windows = Windows {
    down: Slide { inputs: 2, outputs: 1, kernel: 1, stride: 2, start: 0 },
    across: Slide { inputs: 4, outputs: 2, kernel: 3, stride: 1, start: 0 },
};

/// Each step has the kernel (1, −2, 3) and the filler 5.
struct Cells {
    filler_reads: bool,
}

fn pixel(row: usize, place: usize) -> i64 {
    1 + ((5 * row + 3 * place) % 7) as i64
}

impl Source for Cells {
    fn fill(&self, block: &Block, rows: Range<usize>, mut cells: ArrayViewMut2<i64>) {
        match block.name() {
            "x" => cells
                .indexed_iter_mut()
                .for_each(|((place, row), cell)| *cell = pixel(rows.start + row, place)),
            "kernel" => cells.assign(&aview1(&[1, -2, 3, 5].repeat(2))),
            "z/limb 0" if self.filler_reads => cells
                .indexed_iter_mut()
                .for_each(|((position, row), cell)| *cell += 5 * pixel(rows.start + row, 4 + position)),
            _ => {}
        }
    }
}

fn passes(cells: Cells) -> bool {
    let (mut holder, [x]) = Circuit::with_signed([("x", WINDOWS.places())]);
    holder.look_up("x", Table::signed(3), &x);
    let mut circuit = holder.clone();
    circuit.batches = Some(BATCHES);
    let tiles = Tiles::new([1, 1], WINDOWS.offsets(), BATCHES.size);
    let kernel = Tiled { tiles, cells: circuit.given("kernel", 1, Table::signed(3).on_whole_steps()) };
    let matrix = Matrix::OfStep { index: circuit.step_matrix(kernel), transposed: false };
    let sums = Affine::new(2, vec![MatrixProduct { matrix, input: x, windows: WINDOWS }]);
    circuit.split("z", sums, &[], Table::signed(8));
    let parts = [circuit, holder].map(|circuit| Part { circuit, rows: 8, shard_rows: 8, products: 0 });
    let plan = &Plan::new(parts.into()).unwrap();

    let relate = &|run: &mut Run| {
        let (coefficients, products, points, matrices) = Default::default();
        let sum = run.next_steps(StepSums { coefficients, products, points, matrices })?;
        let holder = run.next_part(Vec::new())?;
        run.assert_zero(sum + holder.sum);
        Ok(())
    };
    let (sources, signed_secret): (&[&dyn Source], _) = (&[&cells, &cells], &secret(200));
    let signed = &commit_signed(plan, sources, signed_secret, &|_, _| ());
    let statement =
        &Statement { plan, transcript: Transcript::new("fillers"), matrices: &[], signed, relate };
    let knowledge = Knowledge { sources, signed_secret, secret: &secret(1), vector: None };
    let mut prover = crate::argument::prover::Prover::new(statement, knowledge, &|_, _| ()).unwrap();
    prover.commit().unwrap();
    let claim = prover.answer_through(&|_, honest| honest).unwrap();
    verify(statement, &prover.open(&claim).unwrap().to_bytes(), SILENT).is_ok()
}

#[test]
fn a_kernels_filler_cannot_read_a_pixel() {
    assert_stopped([passes(Cells { filler_reads: true })]);
    assert!(passes(Cells { filler_reads: false }), "a filler that is not 0 changes a sum");
}
