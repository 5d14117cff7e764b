//! Proofs whose equations have coefficients past 64 bits.

use std::ops::Range;

use ark_bls12_381::Fr;
use ark_ff::Field;
use ndarray::ArrayViewMut2;
use veridl_core::progress::SILENT;
use veridl_core::transcript::Transcript;
use veridl_zk::circuit::builder::{Hint, Instruction};
use veridl_zk::*;

use crate::argument::commit::commit_signed;
use crate::argument::knowledge::Knowledge;
use crate::argument::prover::prove;
use crate::argument::round::alone;
use crate::tests::support::{assert_stopped, secret};
use crate::witness::source::Source;

/// One row, with `x = 5`. A cheat spells a value of its own, in 12-bit limbs under one at this shift.
struct Spelling(u32, Option<i128>);

impl Source for Spelling {
    fn fill(&self, block: &Block, _: Range<usize>, mut cells: ArrayViewMut2<i64>) {
        let (top, index) =
            (self.0, block.name().strip_prefix("s/limb ").map(|index| index.parse::<u32>().unwrap()));
        match (index.map(|index| index * Limbs::default().bits), self.1) {
            (None, _) => cells.fill(5),
            (Some(shift), Some(value)) if shift >= top => cells.fill((value >> top) as i64),
            (Some(shift), Some(value)) => cells.fill((value.rem_euclid(1 << top) >> shift) as i64 & 0xfff),
            (Some(_), None) => {}
        }
    }
}

/// Splits `x·2^(shift − 2) + x`, whose top limb is 1, and claims that the `factor` of that limb sums to `total`.
fn prove_and_verify(
    source: &Spelling,
    total: i64,
    factor: impl Fn(&Expr) -> Factor + Sync,
) -> Result<(), Error> {
    let (mut circuit, [x]) = Circuit::with_signed([("x", 1)]);
    let limbs =
        circuit.split("s", (&x << (source.0 - 2)) + &x, &Limbs::default().sizes(source.0), Table::signed(1));
    let top = &limbs.last().unwrap().value;
    // A cheat has no use for hints, which would stop at its first false limb.
    for instruction in circuit.program.iter_mut().filter(|_| source.1.is_some()) {
        if let Instruction::Block(_, hint) = instruction {
            *hint = Hint::Given;
        }
    }
    let plan = &Plan::new(vec![Part { circuit, rows: 1, shard_rows: 8, products: 1 }])?;
    let relate = &|run: &mut Run| {
        let claims = run.next_part(vec![[factor(top), Factor::Listed(vec![Fr::ONE])]])?;
        run.assert_zero(claims.sum - Fr::from(total));
        Ok(())
    };
    let signed = &commit_signed(plan, &[source], &secret(1), &|_, _| ());
    let statement = &Statement { plan, transcript: Transcript::new("wide"), matrices: &[], signed, relate };
    let knowledge =
        Knowledge { sources: &[source], signed_secret: &secret(1), secret: &secret(2), vector: None };
    verify(statement, &prove(statement, knowledge, &mut alone, None, &|_, _| ())?, SILENT)
}

fn itself(limb: &Expr) -> Factor {
    Factor::Combination(vec![(limb.clone(), vec![Fr::ONE])])
}

#[test]
fn the_top_limb_counts_at_its_full_shift() {
    let cheat = |shift: u32| {
        assert_eq!(prove_and_verify(&Spelling(shift, None), 1, itself), Ok(()), "{shift}");
        // A coefficient that had wrapped to 0 would leave the top limb free.
        let outcome = prove_and_verify(&Spelling(shift, Some((1 << (shift - 2)) + 5)), 0, itself);
        assert!(matches!(outcome, Ok(()) | Err(Error::Equations)), "{shift}");
        outcome.is_ok()
    };
    assert_stopped([62, 63, 64, 84, 126].map(cheat));
}

#[test]
fn a_sum_that_would_wrap_or_be_cut_short_is_refused() {
    let refusal = |factor: fn(&Expr) -> Factor| prove_and_verify(&Spelling(84, None), 1, factor).unwrap_err();
    let flawed = |flaw| Error::Flawed { name: "a sum over the rows".into(), flaw };
    assert_eq!(refusal(|limb| itself(&(limb << 127))), flawed("its coefficients do not fit 128 bits"));
    assert_eq!(
        refusal(|limb| Factor::Combination(vec![(limb.clone(), vec![Fr::ONE; 2])])),
        flawed("its parts differ in width")
    );
    let too_long = Error::Mismatch { what: "the length of a public factor", expected: 1, found: 2 };
    assert_eq!(refusal(|_| Factor::Listed(vec![Fr::ONE; 2])), too_long);
}
