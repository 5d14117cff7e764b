//! The statement, and its honest prover.
//!
//! The first part has signed rows `x`, computes `y = round(H · relu(P · x) / 16)` for a public `P` and a hidden
//! `H`, and sums `y²`. The second part has a row for each entry of `H`.

use std::ops::Range;

use ark_bls12_381::{Fr, G1Affine};
use ark_ff::Field;
use ndarray::{Array2, ArrayView2, ArrayViewMut2, array, s};
use sha2::{Digest, Sha256};
use veridl_core::progress::SILENT;
use veridl_core::transcript::Transcript;
use veridl_kernels::back_ends::on_each_back_end;
use veridl_zk::argument::proof::Proof;
use veridl_zk::argument::run::{Messages, reduce};
use veridl_zk::opening::Claim;
use veridl_zk::*;

use crate::argument::prover::Prover;
use crate::tests::support::secret;
use crate::*;

#[derive(Clone)]
pub(super) struct Toy {
    pub plan: Plan,
    pub y: Expr,
    pub entry: Expr,
    pub public: Array2<i64>,
    pub signed: Vec<G1Affine>,
    pub total: Fr,
    /// The prover's: `[unit, row]`, the matrix that it uses, and the one that it commits to.
    pub x: Array2<i64>,
    pub hidden: Array2<i64>,
    pub entries: Vec<i64>,
    /// The cells that the prover moves: the block, `[unit, row]`, and by how much. A row may be padding.
    pub moved: Vec<(&'static str, [usize; 2], i64)>,
    pub seed: u8,
    /// Whether the statement ties the hidden matrix to the second part.
    pub ties_matrix: bool,
}

impl Source for Toy {
    fn fill(&self, block: &Block, rows: Range<usize>, mut cells: ArrayViewMut2<i64>) {
        match block.name() {
            "x" => cells.assign(&self.x.slice(s![.., rows])),
            "entry" => cells.iter_mut().zip(&self.entries).for_each(|(cell, entry)| *cell = *entry),
            _ => self.move_cells(block, rows, cells),
        }
    }

    fn fill_padding(&self, block: &Block, cells: ArrayViewMut2<i64>) {
        let rows = self.plan.parts[0].rows;
        self.move_cells(block, rows..rows + cells.ncols(), cells);
    }

    fn hidden_matrix(&self, _: usize) -> Option<ArrayView2<'_, i64>> {
        Some(self.hidden.view())
    }
}

impl Toy {
    fn move_cells(&self, block: &Block, rows: Range<usize>, mut cells: ArrayViewMut2<i64>) {
        for (_, [unit, row], by) in
            self.moved.iter().filter(|(name, at, _)| *name == block.name() && rows.contains(&at[1]))
        {
            cells[[*unit, row - rows.start]] += by;
        }
    }

    pub fn new(rows: usize, data: usize) -> Self {
        Self::with_limbs(rows, data, Limbs::default())
    }

    pub fn with_limbs(rows: usize, data: usize, limbs: Limbs) -> Self {
        let (mut circuit, [x]) = Circuit::with_signed([("x", 3)]);
        circuit.limbs = limbs;
        let sign = Table::signed(6).with_output(|high| i64::from(high >= 0));
        let z = circuit.split("z", Affine::new(2, vec![Matrix::Public(0).times(x)]), &[2], sign);
        let relu = circuit.product(&z[1].outputs[0], &Limb::join(&z));
        let y = Limb::join(&circuit.round(
            "y",
            Affine::new(2, vec![Matrix::Hidden(0).times(relu)]),
            4,
            &[],
            Table::signed(8),
        ));
        let mut second = Circuit::default();
        let entry = second.given("entry", 1, Table::signed(4));
        let plan = Plan::new(vec![
            Part { circuit, rows, shard_rows: 16, products: 2 },
            Part { circuit: second, rows: 4, shard_rows: 8, products: 1 },
        ])
        .unwrap();
        let x = Array2::from_shape_fn((3, 64), |(unit, row)| {
            if row < rows { ((data + 7 * row + 3 * unit) % 19) as i64 - 6 } else { 0 }
        });
        let (public, hidden, entries) =
            (array![[-3, 1, 4], [2, -5, 1]], array![[7, -2], [3, 9]], vec![7, -2, 3, 9]);
        let (signed, total) = Default::default();
        let mut toy = Self {
            plan,
            y,
            entry,
            public,
            signed,
            total,
            x,
            hidden,
            entries,
            moved: Vec::new(),
            seed: 1,
            ties_matrix: true,
        };
        toy.signed = commit_signed(&toy.plan, &[&toy, &toy], &secret(200), &|_, _| ());
        toy.claiming_its_own_total()
    }

    /// Claims what the prover's witness sums to, honest or not.
    pub fn claiming_its_own_total(mut self) -> Self {
        let mut total = 0;
        let add = |witness: &Witness| {
            total += witness.get(&self.y)?.mapv(|y| y * y).sum();
            Ok(())
        };
        inspect(&self.plan, 0, &self, std::slice::from_ref(&self.public), add).unwrap();
        self.total = total.into();
        self
    }

    pub fn relate(&self, run: &mut Run) -> Result<(), Error> {
        let unit = |unit| {
            Factor::Combination(vec![(self.y.clone(), vec![Fr::from(unit == 0), Fr::from(unit == 1)])])
        };
        let rows = run.next_part(vec![[unit(0), unit(0)], [unit(1), unit(1)]])?;
        run.assert_zero(rows.sum - self.total);
        // There is one claim, or none if a patch has taken its equation out.
        let mut coefficients: Vec<Fr> =
            rows.matrices.iter().flat_map(|claim| claim.coefficients.iter().copied()).collect();
        coefficients.resize(self.plan.parts[1].rows, Fr::from(0));
        let entries = run.next_part(vec![[
            Factor::Listed(coefficients),
            Factor::Combination(vec![(self.entry.clone(), vec![Fr::ONE])]),
        ]])?;
        if self.ties_matrix {
            run.assert_zero(rows.hidden - entries.sum);
        }
        Ok(())
    }

    pub fn with_statement<T>(&self, work: impl FnOnce(&Statement) -> T) -> T {
        let mut transcript = Transcript::new("toy");
        transcript.absorb_element("total", &self.total);
        let (matrices, relate) = (std::slice::from_ref(&self.public), &|run: &mut Run| self.relate(run));
        work(&Statement { plan: &self.plan, transcript, matrices, signed: &self.signed, relate })
    }

    pub fn with_prover<T>(&self, work: impl FnOnce(Prover) -> T) -> T {
        self.with_statement(|statement| {
            let own = &Secret::new(&[self.seed; 32], &statement.transcript);
            let knowledge =
                Knowledge { sources: &[self, self], signed_secret: &secret(200), secret: own, vector: None };
            let mut prover = Prover::new(statement, knowledge, &|_, _| ()).unwrap();
            prover.commit().unwrap();
            work(prover)
        })
    }

    pub fn prove(&self) -> Proof {
        self.with_prover(|mut prover| {
            let claim = prover.answer().unwrap();
            prover.open(&claim).unwrap()
        })
    }

    /// What the verifier is left to open.
    pub fn claim(&self, proof: &Proof) -> Claim {
        self.with_statement(|statement| {
            reduce(statement, &proof.points, Messages::Sent(&proof.scalars), None).unwrap()
        })
    }

    pub fn verify(&self, proof: &[u8]) -> Result<(), Error> {
        self.with_statement(|statement| verify(statement, proof, SILENT))
    }

    pub fn accepts(&self, proof: &Proof) -> bool {
        self.verify(&proof.to_bytes()).is_ok()
    }

    pub fn passes(&self) -> bool {
        self.accepts(&self.prove())
    }
}

#[test]
fn honest_proofs_verify_for_any_number_of_rows() {
    for rows in [1, 7, 8, 9, 16, 17, 41] {
        let toy = Toy::new(rows, 0);
        assert_eq!(toy.verify(&toy.prove().to_bytes()), Ok(()), "{rows} rows");
    }
}

/// Prover and verifier share their code, so a challenge or an absorbed message could go without any honest proof
/// failing. Such a change alters the format, and this hash. Every back end must write the same proof.
#[test]
fn the_transcript_is_the_documented_one() {
    on_each_back_end(|name| {
        let proof = Toy::new(20, 0).prove().to_bytes();
        assert_eq!(
            format!("{:x}", Sha256::digest(proof)),
            "0649aa758610962590bc9f96b6218a0fff125f3273e8ff72e7f7493b53011b98",
            "{name}"
        );
    });
}

/// The prover's steps with no executor but itself.
impl Prover<'_> {
    pub fn commit(&mut self) -> Result<(), Error> {
        self.commit_by(&mut crate::alone)
    }

    pub fn answer(&mut self) -> Result<Claim, Error> {
        self.answer_through(&|_, honest| honest)
    }

    pub fn answer_through(&mut self, wrap: crate::argument::worker::Wrap) -> Result<Claim, Error> {
        self.answer_by(&mut crate::alone, wrap)
    }
}

#[test]
fn a_public_factor_has_one_value_for_each_row() {
    let toy = Toy::new(9, 0);
    let fits = |rows| {
        let relate = &|run: &mut Run| {
            let listed = |rows| [(); 2].map(|()| Factor::Listed(vec![Fr::ONE; rows]));
            run.next_part(vec![listed(9), listed(9)])
                .and_then(|_| run.next_part(vec![listed(rows)]))
                .map(drop)
        };
        toy.with_statement(|statement| simulate(&Statement { relate, ..statement.clone() }).is_ok())
    };
    assert_eq!([3, 4, 5].map(fits), [false, true, false]);
}
