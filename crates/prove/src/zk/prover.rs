//! The prover of the `zk` scheme: what it feeds to the circuits.

use std::io::ErrorKind;
use std::ops::Range;

use ndarray::{Array2, ArrayView2, ArrayViewMut2};
use veridl_core::transcript::Transcript;
use veridl_dnn::{Model, Rows, exact_product};
use veridl_verify::Progress;
use veridl_verify::statement::Statement;
use veridl_verify::zk::matrices::{hidden_matrices, public_matrices};
use veridl_verify::zk::parts::{ByRole, Circuits, Role};
use veridl_verify::zk::update::Update;
use veridl_verify::zk::verifier::{absorb, with_statement};
use veridl_zk::{Block, Error};
use veridl_zk_prover::{Knowledge, LoadAnswer, Round, Source};

use super::checkpoint::SavedEntries;
use super::coordinator::Coordinator;
use super::owner::{self, InitialCells, SignedCells};
use super::plan_hash::PlanHash;
use super::steps::{StepCells, limb};
use crate::certify_error::CertifyError;
use crate::resources::Resources;
use crate::witness::JobWitness;

/// Training or test rows, with W′ for the second pass, and W if that is private.
pub(super) struct RowCells<'a> {
    signed: SignedCells<'a>,
    hidden: Vec<Array2<i64>>,
}

impl<'a> RowCells<'a> {
    pub(super) fn new(rows: &'a Rows, stepped: &Model, private: Option<&Model>) -> Self {
        Self::of_part(SignedCells { rows, first: 0 }, stepped, private)
    }

    pub(super) fn of_part(signed: SignedCells<'a>, stepped: &Model, private: Option<&Model>) -> Self {
        Self { signed, hidden: hidden_matrices(stepped, private) }
    }
}

impl Source for RowCells<'_> {
    fn fill(&self, block: &Block, rows: Range<usize>, cells: ArrayViewMut2<i64>) {
        self.signed.fill(block, rows, cells);
    }

    fn hidden_matrix(&self, index: usize) -> Option<ArrayView2<'_, i64>> {
        self.hidden.get(index).map(|matrix| matrix.view())
    }

    fn multiply(&self, left: ArrayView2<i64>, right: ArrayView2<i64>) -> Option<Array2<i64>> {
        exact_product(left, right)
    }
}

/// The cells of the update inside E2: each parameter's new value `w′`, its remainder `r` and its old value `w`.
/// A job without losses has only the last.
pub(super) struct UpdateCells<'a> {
    update: &'a Update,
    pub(super) weights: Vec<i128>,
    pub(super) remainders: Vec<i128>,
    /// Empty unless the model is private.
    model: Vec<i128>,
    pub(super) initial: InitialCells<'a>,
}

impl<'a> UpdateCells<'a> {
    pub(super) fn new(circuits: &'a Circuits, witness: JobWitness<'a>) -> Self {
        let JobWitness { job, model, evaluation, .. } = witness;
        let (mut weights, mut remainders) = (Vec::new(), Vec::new());
        let network = model.architecture().network();
        let tensors = evaluation.into_iter().flat_map(|evaluation| {
            network.parameters().zip(evaluation.gradient.matrices()).zip(evaluation.stepped.matrices())
        });
        for ((parameter, sums), stepped) in tensors {
            let equation = circuits.step.equation(parameter);
            for ((&sum, &current), &next) in sums.iter().zip(model.matrix(parameter)).zip(stepped) {
                weights.push(next.into());
                remainders.push(equation.remainder(sum, current, current, next.into()) + equation.next() / 2);
            }
        }
        let model =
            if job.terms().is_private() { model.parameters().map(i128::from).collect() } else { Vec::new() };
        Self {
            update: &circuits.update,
            weights,
            remainders,
            model,
            initial: InitialCells(job.initial_model()),
        }
    }
}

impl Source for UpdateCells<'_> {
    fn fill(&self, block: &Block, rows: Range<usize>, mut cells: ArrayViewMut2<i64>) {
        self.initial.fill(block, rows.clone(), cells.view_mut());
        let Update { weight, remainder, model, .. } = self.update;
        for (pieces, values) in [(weight, &self.weights), (remainder, &self.remainders), (model, &self.model)]
        {
            let Some(piece) = pieces.iter().find(|piece| piece.name == block.name()) else { continue };
            for (cell, value) in cells.iter_mut().zip(&values[rows.start..]) {
                *cell = limb(piece, *value);
            }
        }
    }
}

/// Runs `work` on the honest source of each part.
pub(crate) fn with_sources<T>(
    circuits: &Circuits,
    witness: JobWitness,
    work: impl FnOnce(&[&dyn Source]) -> T,
) -> T {
    let JobWitness { job, model, trajectory, .. } = witness;
    let training = circuits.steps.as_ref().zip(trajectory);
    let steps = training.map(|(steps, trajectory)| StepCells::along(steps, trajectory));
    let cells = |rows| RowCells::new(rows, witness.stepped(), job.terms().is_private().then_some(model));
    let test_rows = job.test_rows().map(cells);
    let parameters = circuits.part(Role::Parameters).map(|_| UpdateCells::new(circuits, witness));
    let sources = ByRole::<&dyn Source> {
        steps: steps.as_ref().map(|steps| steps as _),
        rows: &cells(job.rows()),
        test_rows: test_rows.as_ref().map(|rows| rows as _),
        parameters: parameters.as_ref().map(|parameters| parameters as _),
    };
    work(&sources.into_vec())
}

/// Makes the body of a proof from these sources, and leaves `transcript` as a verifier will.
pub(crate) fn prove_from(
    circuits: &Circuits,
    statement: &Statement,
    witness: JobWitness,
    sources: &[&dyn Source],
    transcript: &mut Transcript,
    resources: Resources,
    progress: Progress,
) -> Result<Vec<u8>, CertifyError> {
    let plan = PlanHash::of(circuits).map_err(|error| CertifyError::Witness(error.to_string()))?;
    let (saved, secret) = SavedEntries::open(resources.checkpoint, transcript, plan)?;
    let signed_secret = &owner::secret(witness.job.terms(), &witness.job.data.blinding);
    let knowledge = Knowledge { sources, signed_secret, secret: &secret, vector: witness.vector };
    let mut coordinator = Coordinator::new(circuits, plan, statement, witness, &saved, resources.transport);
    let mut failure = None;
    let mut run = |round: &mut Round| {
        failure = coordinator.run(round).err();
        failure.as_ref().map_or(Ok(()), |_| Err(Error::Abandoned))
    };
    let progress = &|done, total| progress("proving", done, total);
    let load_answer: LoadAnswer =
        &|shard| saved.load(&SavedEntries::name(veridl_zk_prover::ShardTask::Answer, shard));
    let saved_answers = resources.checkpoint.and(Some(load_answer));
    let body = with_statement(circuits, statement, transcript, |statement| {
        veridl_zk_prover::prove(statement, knowledge, &mut run, saved_answers, progress)
    });
    let body = body.map_err(|error| match (failure, error) {
        (Some(failure), _) => failure,
        (None, Error::Abandoned) => CertifyError::Checkpoint(ErrorKind::NotFound),
        (None, error) => CertifyError::Witness(error.to_string()),
    })?;
    absorb(transcript, &body);
    veridl_zk_prover::measure::lap("verifying");
    Ok(body)
}

/// The debug checker: the first constraint that the prover's own witness breaks, if there is one.
pub(crate) fn first_broken(witness: JobWitness) -> Option<String> {
    let (circuits, matrices) = (witness.job.terms().circuits()?, public_matrices(witness.model));
    let broken = with_sources(circuits, witness, |sources| {
        veridl_zk_prover::broken(&circuits.plan, sources, &matrices)
    })
    .ok()?;
    broken.first().map(ToString::to_string)
}
