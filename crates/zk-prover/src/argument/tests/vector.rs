//! A vector that is committed before the statement, and a column of cells that must equal it.

use ark_bls12_381::Fr;
use ark_ec::CurveGroup;
use ark_ff::Field;
use ndarray::Array2;
use veridl_core::progress::SILENT;
use veridl_core::transcript::Transcript;
use veridl_zk::{Circuit, Error, Factor, PIECE, Part, Plan, Run, Statement, Table, Vector, verify};

use crate::argument::prover::Prover;
use crate::tests::gadgets::Cells;
use crate::tests::support::{assert_stopped, secret};
use crate::{Knowledge, alone};

const LENGTH: usize = PIECE + 3;

/// The prover hides a 1 at this place of this piece, which is past its values. `pieces` is how many it shows.
fn prove_and_verify(extra: Option<(usize, usize)>, pieces: usize) -> Result<(), Error> {
    let values: Vec<i64> = (0..LENGTH as i64).map(|place| place % 7 - 3).collect();
    let (mut circuit, vector) =
        (Circuit::default(), Vector::new(values.clone(), &mut Transcript::new("blinds")));
    let cells = circuit.given("x", 1, Table::signed(2));
    let plan =
        &Plan::with_width(vec![Part { circuit, rows: LENGTH, shard_rows: 512, products: 1 }], 2 * PIECE)?;
    let mut commitments = vector.commit()[..pieces].to_vec();
    if let Some((piece, place)) = extra {
        let generator = veridl_zk::generators::Generators::new(plan.width).vector()[place];
        commitments[piece] = (commitments[piece] + generator).into_affine();
    }
    let relate = &|run: &mut Run| {
        let sum = run.combine_vector(&commitments, LENGTH)?;
        let column = Factor::Combination(vec![(cells.clone(), vec![Fr::ONE])]);
        let claims = run.next_part(vec![[Factor::Listed(sum.coefficients.clone()), column]])?;
        run.assert_sum(sum, claims.sum);
        Ok(())
    };
    let mut transcript = Transcript::new("vector");
    commitments.iter().for_each(|point| transcript.absorb_element("piece", point));
    let statement = &Statement { plan, transcript, matrices: &[], signed: &[], relate };
    let source = &Cells(Array2::from_shape_vec((1, LENGTH), values).unwrap(), "", 0);
    let knowledge = Knowledge {
        sources: &[source],
        signed_secret: &secret(1),
        secret: &secret(2),
        vector: Some(&vector),
    };
    let mut prover = Prover::new(statement, knowledge, &|_, _| ())?;
    prover.commit_by(&mut alone)?;
    let claim = prover.answer_by(&mut alone, &|_, honest| honest)?;
    if let Some((piece, place)) = extra {
        let opened = &mut prover.opened[plan.shards.len()].values;
        opened.resize(plan.width, Fr::from(0));
        opened[place] += claim.terms[plan.shards.len()].commitment[piece].1;
    }
    verify(statement, &prover.open(&claim)?.to_bytes(), SILENT)
}

#[test]
fn a_vector_needs_all_of_its_commitments() {
    assert_eq!(prove_and_verify(None, 2), Ok(()));
    let what = "the number of a vector's commitments";
    assert_eq!(prove_and_verify(None, 1), Err(Error::Mismatch { what, expected: 2, found: 1 }));
}

/// No list of the vector's values would open such commitments.
#[test]
fn something_hidden_past_the_end_of_a_piece() {
    assert_stopped(
        [(0, PIECE), (0, 2 * PIECE - 1), (1, 3)].map(|extra| prove_and_verify(Some(extra), 2).is_ok()),
    );
}
