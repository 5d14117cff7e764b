//! The prover of the `zk` scheme: what it feeds to the circuits.

use std::io::ErrorKind;
use std::ops::Range;

use ndarray::{Array2, ArrayView2, ArrayViewMut2};
use veridl_core::transcript::Transcript;
use veridl_dnn::{Evaluation, Model, Rows, exact_product};
use veridl_verify::Progress;
use veridl_verify::statement::Statement;
use veridl_verify::zk::matrices::{hidden_matrices, public_matrices};
use veridl_verify::zk::parts::Circuits;
use veridl_verify::zk::update::Update;
use veridl_verify::zk::verifier::{absorb, with_statement};
use veridl_zk::{Block, Error};
use veridl_zk_prover::{Knowledge, Round, Shelf, Source};

use super::checkpoint::Saved;
use super::crew::Crew;
use super::owner::{self, InitialCells, SignedCells};
use super::plan_hash::PlanHash;
use super::steps::{StepCells, limb};
use crate::aids::Aids;
use crate::certify_error::CertifyError;
use crate::files::job::Job;
use crate::found::Found;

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

/// `w′`, the remainder `r`, and `w` of each parameter.
pub(super) struct UpdateCells<'a> {
    update: &'a Update,
    pub(super) weights: Vec<i128>,
    pub(super) remainders: Vec<i128>,
    /// Empty unless the model is private.
    model: Vec<i128>,
    pub(super) initial: InitialCells<'a>,
}

impl<'a> UpdateCells<'a> {
    pub(super) fn new(claim: &'a Circuits, (job, model): (&'a Job, &Model), evaluation: &Evaluation) -> Self {
        let (mut weights, mut remainders) = (Vec::new(), Vec::new());
        let network = model.architecture().network();
        let tensors =
            network.parameters().zip(evaluation.gradient.matrices()).zip(evaluation.stepped.matrices());
        for ((parameter, sums), stepped) in tensors {
            let equation = claim.step.equation(parameter);
            for ((&sum, &current), &next) in sums.iter().zip(model.matrix(parameter)).zip(stepped) {
                weights.push(next.into());
                remainders.push(equation.remainder(sum, current, current, next.into()) + equation.next() / 2);
            }
        }
        let model =
            if job.terms().is_private() { model.parameters().map(i128::from).collect() } else { Vec::new() };
        Self { update: &claim.update, weights, remainders, model, initial: InitialCells(job.initial_model()) }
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
pub(super) fn with_sources<T>(
    claim: &Circuits,
    job: &Job,
    Found { model, evaluation, route, .. }: Found,
    work: impl FnOnce(&[&dyn Source]) -> T,
) -> T {
    let steps = claim.steps.as_ref().zip(route).map(|(steps, route)| StepCells::along(steps, route));
    let private = job.terms().is_private().then_some(model);
    let tables = std::iter::once(job.rows()).chain(job.test_rows());
    let tables: Vec<_> = tables.map(|rows| RowCells::new(rows, &evaluation.stepped, private)).collect();
    let update = UpdateCells::new(claim, (job, model), evaluation);
    let steps = steps.iter().map(|steps| steps as &dyn Source);
    let tables = tables.iter().map(|rows| rows as &dyn Source);
    work(&steps.chain(tables).chain([&update as &dyn Source]).collect::<Vec<_>>())
}

pub(crate) fn prove(
    job: &Job,
    statement: &Statement,
    found: Found,
    transcript: &mut Transcript,
    help: (Aids, Progress),
) -> Result<Vec<u8>, CertifyError> {
    let claim = Circuits::new(job.terms()).map_err(|error| CertifyError::Witness(error.to_string()))?;
    with_sources(&claim, job, found, |sources| {
        prove_from(&claim, (job, found), statement, sources, transcript, help)
    })
}

pub(super) fn prove_from(
    claim: &Circuits,
    (job, found): (&Job, Found),
    statement: &Statement,
    sources: &[&dyn Source],
    transcript: &mut Transcript,
    (aids, progress): (Aids, Progress),
) -> Result<Vec<u8>, CertifyError> {
    let plan = PlanHash::of(claim).map_err(|error| CertifyError::Witness(error.to_string()))?;
    let (saved, secret) = Saved::open(aids.checkpoint, transcript, plan)?;
    let signed_secret = &owner::secret(job.terms(), &job.blinding);
    let knowledge = Knowledge { sources, signed_secret, secret: &secret, vector: found.vector };
    let (mut crew, mut failure) =
        (Crew::new((job, found, claim), (plan, statement), &saved, aids.transport), None);
    let mut run = |round: &mut Round| {
        failure = crew.run(round).err();
        failure.as_ref().map_or(Ok(()), |_| Err(Error::Abandoned))
    };
    let progress = &|done, total| progress("proving", done, total);
    let shelf: Shelf = &|shard| saved.load(&Saved::name(veridl_zk_prover::Step::Answer, shard));
    let body = with_statement(claim, statement, transcript, |statement| {
        veridl_zk_prover::prove_with(
            statement,
            knowledge,
            (&mut run, aids.checkpoint.and(Some(shelf))),
            progress,
        )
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
pub(crate) fn first_broken(job: &Job, found: Found) -> Option<String> {
    let claim = Circuits::new(job.terms()).ok()?;
    let check = |sources: &[&dyn Source]| {
        veridl_zk_prover::broken(&claim.plan, sources, &public_matrices(found.model))
    };
    let broken = with_sources(&claim, job, found, check).ok()?;
    broken.first().map(ToString::to_string)
}
