//! A prover who changes cells, and carries the change through all that is computed from them.

use std::ops::Range;

use ark_bls12_381::Fr;
use ark_ff::{BigInteger, PrimeField};
use ndarray::{Array2, ArrayView2, ArrayViewMut2};
use veridl_dnn::{Evaluation, Model, Tensors};
use veridl_verify::files::proof::Proof;
use veridl_verify::statement::close;
use veridl_verify::zk::matrices::public_matrices;
use veridl_verify::zk::parts::{Circuits, Role};
use veridl_verify::zk::verifier::with_statement;
use veridl_verify::{Reason, SILENT};
use veridl_zk::{Block, Expr, Plan};
use veridl_zk_prover::Source;

use crate::tests::fixture::Case;
use crate::zk::prover::{RowCells, UpdateCells, prove_from};

/// Adds `by` to one cell of a block.
#[derive(Clone, Debug)]
pub(super) struct Edit {
    block: String,
    unit: usize,
    row: usize,
    by: i64,
}

pub(super) fn edit(block: &str, by: i64) -> Edit {
    Edit { block: block.to_owned(), unit: 0, row: 0, by }
}

impl Edit {
    pub(super) fn in_row(self, row: usize) -> Self {
        Self { row, ..self }
    }

    pub(super) fn in_unit(self, unit: usize) -> Self {
        Self { unit, ..self }
    }
}

pub(super) struct Edited<'a, S> {
    pub(super) honest: S,
    pub(super) edits: &'a [Edit],
}

impl<S: Source> Source for Edited<'_, S> {
    fn fill(&self, block: &Block, rows: Range<usize>, mut cells: ArrayViewMut2<i64>) {
        self.honest.fill(block, rows.clone(), cells.view_mut());
        self.edits
            .iter()
            .filter(|edit| edit.block == block.name() && rows.contains(&edit.row))
            .for_each(|edit| cells[[edit.unit, edit.row - rows.start]] += edit.by);
    }

    fn hidden_matrix(&self, index: usize) -> Option<ArrayView2<'_, i64>> {
        self.honest.hidden_matrix(index)
    }

    fn multiply(&self, left: ArrayView2<i64>, right: ArrayView2<i64>) -> Option<Array2<i64>> {
        self.honest.multiply(left, right)
    }
}

/// Spells the first parameter's remainder modulo the group's order, in as many limbs as there are.
struct Wrapped<'a>(UpdateCells<'a>, &'a Circuits);

impl Source for Wrapped<'_> {
    fn fill(&self, block: &Block, rows: Range<usize>, mut cells: ArrayViewMut2<i64>) {
        self.0.fill(block, rows, cells.view_mut());
        if let Some(piece) = self.1.update.remainder.iter().find(|piece| piece.name == block.name()) {
            let bits = Fr::from(self.0.remainders[0]).into_bigint();
            let limb = (0..piece.bits.unwrap())
                .map(|bit| i64::from(bits.get_bit((piece.shift + bit) as usize)) << bit);
            cells[[0, 0]] = limb.sum();
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Cheat {
    pub(super) edits: Vec<Edit>,
    /// Added to the first weight of W′, in the update's cells and in the second pass.
    pub(super) committed_step: i32,
    pub(super) used_step: i32,
    /// Added to the claimed loss sums.
    pub(super) loss_errors: [u128; 2],
    /// The constraints that the prover leaves out of its circuits.
    pub(super) dropped: Vec<String>,
    /// Whether it counts the padding as rows.
    pub(super) live_padding: bool,
}

pub(super) struct Forgery {
    pub(super) file: Vec<u8>,
    pub(super) losses: [u128; 2],
    /// What the debug checker finds.
    pub(super) broken: Vec<String>,
}

fn broken(case: &Case, claim: &Circuits, sources: [&dyn Source; 2]) -> Vec<String> {
    let broken =
        veridl_zk_prover::broken(&claim.plan, &sources, &public_matrices(&case.model)).unwrap_or_default();
    broken.into_iter().map(|broken| broken.constraint).collect()
}

impl Cheat {
    pub(super) fn editing(edits: impl IntoIterator<Item = Edit>) -> Self {
        Self { edits: edits.into_iter().collect(), ..Self::default() }
    }

    /// The circuits that the prover works with.
    fn claim(&self, case: &Case) -> Circuits {
        let claim = case.job.terms().circuits().unwrap().clone();
        let mut parts = claim.plan.parts().to_vec();
        parts.iter_mut().for_each(|part| part.circuit.rules.retain(|(name, _)| !self.dropped.contains(name)));
        let mut plan = Plan::new(parts).unwrap();
        for shard in plan.shards.iter_mut().filter(|_| self.live_padding) {
            shard.rows.end = shard.rows.start + shard.height;
        }
        Circuits { plan, ..claim }
    }

    /// The values of some expressions in the one shard of rows.
    fn values(&self, case: &Case, claim: &Circuits, stepped: &Model, exprs: &[Expr]) -> Vec<Array2<i64>> {
        let (source, mut values) = (
            Edited { honest: RowCells::new(case.job.rows(), stepped, None), edits: &self.edits },
            Vec::new(),
        );
        let visit = |witness: &veridl_zk_prover::Witness| {
            values.extend(exprs.iter().map(|expr| witness.get(expr).unwrap()));
            Ok(())
        };
        let part = claim.part(Role::Rows).unwrap();
        veridl_zk_prover::inspect(&claim.plan, part, &source, &public_matrices(&case.model), visit).unwrap();
        values
    }

    /// The gradient and W′ that follow from the edited first pass. Its losses mean nothing.
    fn evaluation(&self, case: &Case, claim: &Circuits) -> Evaluation {
        let mut evaluation = case.with_layers(|layers| layers[0].weight.fill(0)).evaluation();
        let layers = claim.summands.as_ref().unwrap().layers.iter();
        let factors: Vec<_> =
            layers.flat_map(|layer| [layer.signals[0].clone(), layer.inputs.clone()]).collect();
        let values = self.values(case, claim, &case.model, &factors);
        for (layer, pair) in evaluation.gradient.layers.iter_mut().zip(values.chunks(2)) {
            let [signals, inputs] = [0, 1].map(|index| pair[index].mapv(i128::from));
            let bias = signals.sum_axis(ndarray::Axis(1)).mapv(|sum| sum << 16);
            *layer = Tensors { weight: signals.dot(&inputs.t()), bias };
        }
        evaluation.stepped = case.model.stepped(&evaluation.gradient, claim.step).unwrap();
        evaluation
    }

    /// What the edits break if they are carried no further than their own circuit.
    pub(super) fn broken_in_place(&self, case: &Case) -> Vec<String> {
        let (claim, evaluation) = (case.job.terms().circuits().unwrap(), case.evaluation());
        let rows =
            Edited { honest: RowCells::new(case.job.rows(), &evaluation.stepped, None), edits: &self.edits };
        let update =
            Edited { honest: UpdateCells::new(claim, case.witness(&evaluation)), edits: &self.edits };
        broken(case, claim, [&rows, &update])
    }

    /// Everything but the proof, which is made only if `proving`.
    pub(super) fn forge(&self, case: &Case, proving: bool) -> Forgery {
        let claim = &self.claim(case);
        let mut evaluation = self.evaluation(case, claim);
        let moved = |by: i32| {
            let mut layers = evaluation.stepped.layers().to_vec();
            layers[0].weight[[0, 0]] += by;
            Model::new(case.model.architecture(), layers).unwrap()
        };
        // An edit to a limb of W′ is carried into the second pass.
        let pieces =
            claim.update.weight.iter().flat_map(|piece| self.edits.iter().map(move |edit| (piece, edit)));
        let carried: i64 = pieces
            .filter(|(piece, edit)| piece.name == edit.block)
            .map(|(piece, edit)| edit.by << piece.shift)
            .sum();
        let (used, committed) = (moved(self.used_step + carried as i32), moved(self.committed_step));
        evaluation.stepped = committed;

        let sums = self.values(case, claim, &used, &claim.summands.as_ref().unwrap().losses);
        let [e1, e2] = [0, 1].map(|pass| (sums[pass].sum() as u128).wrapping_add(self.loss_errors[pass]));
        let rows = Edited { honest: RowCells::new(case.job.rows(), &used, None), edits: &self.edits };
        let update = Edited {
            honest: Wrapped(UpdateCells::new(claim, case.witness(&evaluation)), claim),
            edits: &self.edits,
        };
        let mut forgery =
            Forgery { file: Vec::new(), losses: [e1, e2], broken: broken(case, claim, [&rows, &update]) };
        if proving {
            let statement = case.statement(e1, e2);
            let mut transcript = statement.transcript();
            let body = &prove_from(
                claim,
                &statement,
                case.witness(&evaluation),
                &[&rows, &update],
                &mut transcript,
                Default::default(),
                SILENT,
            )
            .unwrap();
            forgery.file = Proof { head: statement.head(), body, closing: close(transcript) }.to_file();
        }
        forgery
    }

    /// Why the verifier does not take the forged losses as proved.
    pub(super) fn stop(&self, case: &Case) -> Option<Reason> {
        let verdict = case.verify(&self.forge(case, true).file);
        verdict.reason().filter(|_| !verdict.is_proved)
    }

    /// The same for the argument alone, if the verifier's circuits lacked these constraints.
    pub(super) fn stop_without(&self, constraints: &[String], case: &Case) -> Option<Reason> {
        let cheat = Self { dropped: constraints.to_vec(), ..self.clone() };
        let Forgery { file, losses: [e1, e2], .. } = cheat.forge(case, true);
        let (statement, body) = (case.statement(e1, e2), Proof::from_file(&file).unwrap().body);
        with_statement(&cheat.claim(case), &statement, &statement.transcript(), |statement| {
            veridl_zk::verify(statement, body, SILENT).err().map(|_| Reason::Proof)
        })
    }
}
