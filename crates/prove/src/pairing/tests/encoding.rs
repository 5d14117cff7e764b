//! The bytes of an honest proof.

use ndarray::Array2;
use rayon::ThreadPoolBuilder;
use veridl_dnn::{Labels, Rows, Task};
use veridl_verify::Scheme;
use veridl_verify::files::reader::Reader;
use veridl_verify::pairing::layout::Layout;
use veridl_verify::pairing::samples::Samples;

use crate::tests::fixture::{Case, loose, rows};

#[test]
fn an_index_takes_the_fewest_bytes_that_hold_the_last() {
    let mut terms =
        Case::new(rows(Task::Classify, 2, 1), &loose(Scheme::Pairing, &[])).job.terms().fields().clone();
    for (count, width) in [(1, 1), (256, 1), (257, 2), (65_536, 2), (65_537, 3)] {
        (terms.rows, terms.distinct.cells) = (count, count);
        let layout = Layout::of(&terms);
        let table = (0..count as u32).map(|index| std::array::from_fn(|byte| index.to_le_bytes()[byte % 4]));
        let cells = Array2::from_shape_fn((count, 3), |(row, _)| row as u32);
        let samples = Samples { table: table.collect(), cells, label_twins: Vec::new() };
        let mut bytes = Vec::new();
        samples.write(&layout, &mut bytes);
        assert_eq!(bytes.len(), count * (48 + 3 * width));
        let read = Samples::read(&layout, &mut Reader::new(&bytes)).unwrap();
        assert!(read.table == samples.table && read.cells == samples.cells);
    }
}

#[test]
fn the_proof_is_the_same_on_any_number_of_threads() {
    let case = Case::new(rows(Task::Regress, 300, 1), &loose(Scheme::Pairing, &[2, 2]));
    let [one, seven] = [1, 7].map(|threads| {
        let pool = ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| case.certify(false).unwrap().proof)
    });
    assert_eq!(one, seven);
}

#[test]
fn the_papers_own_size_fits_in_half_its_proof() {
    // Synthetic, in the shape of 100 MNIST rows and with as many distinct values as all of MNIST has.
    let inputs = Array2::from_shape_fn((100, 784), |(row, column)| ((row * 784 + column) % 1200) as i32 * 50);
    let rows = Rows::new(inputs, Labels::Classes((0..100).map(|row| row % 10).collect())).unwrap();
    let case = Case::new(rows, &loose(Scheme::Pairing, &[50; 4]));
    assert!(case.certify(false).unwrap().proof.len() < 650_000);
}
