//! A server that trains as it likes, and then proves what it did as well as it can.

use std::ops::Range;

use ndarray::{Array2, ArrayView2, ArrayViewMut2};
use veridl_core::transcript::Transcript;
use veridl_dnn::{Model, Position, Rows, Schedule, Tensors, Trainer};
use veridl_verify::statement::{ModelView, Statement};
use veridl_verify::zk::matrices::{hidden_matrices, matrices, public_matrices};
use veridl_verify::zk::parts::{ByRole, Circuits, Role};
use veridl_verify::zk::verifier::with_statement;
use veridl_verify::{ModelHash, Reason, SILENT};
use veridl_zk::{Block, Plan, Vector};
use veridl_zk_prover::{Source, Witness};

use crate::tests::fixture::{Case, assert_stopped};
use crate::witness::JobWitness;
use crate::zk::prover::{RowCells, UpdateCells, prove_from};
use crate::zk::steps::{StepCells, TakenStep, take};
use crate::zk::tests::cheat::{Edit, Edited};

/// What the server does in one step. It starts as what the terms say.
pub(super) struct Stride {
    /// Its step gives the rate and the decay.
    pub(super) from: Position,
    pub(super) schedule: Schedule,
    pub(super) batch: Range<usize>,
    /// Whether it leaves the weights as they are.
    pub(super) idle: bool,
}

/// A run, and how it is presented.
#[derive(Clone)]
pub(super) struct Forger {
    pub(super) case: Case,
    /// The circuits that the server works with.
    pub(super) circuits: Circuits,
    /// The rows that the steps read.
    pub(super) rows: Rows,
    pub(super) taken: Vec<TakenStep>,
    /// To the cells of the steps, the test rows and the parameters.
    pub(super) edits: Vec<Edit>,
    pub(super) twists: Twists,
}

/// What the server does besides its training.
#[derive(Clone, Default)]
pub(super) struct Twists {
    /// The rows that it scores, and the weights that it scores them under.
    pub(super) test_rows: Option<Rows>,
    pub(super) scored_under: Option<Model>,
    /// Added to the sum that those give.
    pub(super) score_error: i64,
    /// Added to the sum behind E1.
    pub(super) loss_error: u128,
    /// The weights under a private model's commitments.
    pub(super) committed: Option<Model>,
    /// Added to the first entry of some hidden matrices, on the training rows.
    pub(super) hidden: Vec<(usize, i64)>,
    /// Matrices of the steps as a product reads them, and what it multiplies in their place.
    pub(super) in_steps: Vec<(Array2<i64>, Array2<i64>)>,
}

pub(super) fn moved(model: &Model, change: impl FnOnce(&mut [Tensors<i32>])) -> Model {
    let mut layers = model.layers().to_vec();
    change(&mut layers);
    Model::new(model.architecture(), layers).unwrap()
}

impl Forger {
    /// Trains, with each step as `plot` leaves it. Each remainder is in range, and true of the step that was taken.
    pub(super) fn train(case: &Case, plot: impl Fn(usize, &mut Stride)) -> Self {
        Self::train_on(case, case.job.rows().clone(), plot)
    }

    pub(super) fn train_on(case: &Case, rows: Rows, plot: impl Fn(usize, &mut Stride)) -> Self {
        let (schedule, mut taken) = (case.job.terms().schedule().unwrap(), Vec::new());
        let mut position = Position::start(case.job.initial_model());
        for step in 0..schedule.steps() {
            let mut stride = Stride {
                from: Position { step, ..position },
                schedule,
                batch: schedule.batch(step),
                idle: false,
            };
            plot(step, &mut stride);
            let mut trainer = Trainer::new(stride.schedule, stride.from.clone()).unwrap();
            taken.extend(take(&mut trainer, &rows, &[stride.batch]).unwrap());
            position = if stride.idle { Position::start(&stride.from.model) } else { trainer.position() };
        }
        let (case, circuits) =
            (Case { model: position.model, ..case.clone() }, case.job.terms().circuits().unwrap().clone());
        Self { case, circuits, rows, taken, edits: Vec::new(), twists: Twists::default() }
    }

    pub(super) fn honest(case: &Case) -> Self {
        Self::train(case, |_, _| ())
    }

    pub(super) fn twisted(&self, twist: impl FnOnce(&mut Twists)) -> Self {
        let mut forger = self.clone();
        twist(&mut forger.twists);
        forger
    }

    /// Shows the signed batch in each step, whichever it read.
    pub(super) fn with_signed_batches(mut self) -> Self {
        let schedule = self.case.job.terms().schedule().unwrap();
        (0..).zip(&mut self.taken).for_each(|(step, taken)| taken.batch = schedule.batch(step));
        self
    }

    /// Makes each update's equation hold, by a remainder as large as that takes.
    pub(super) fn with_fitted_remainders(mut self) -> Self {
        let schedule = self.case.job.terms().schedule().unwrap();
        let mut weights: Vec<_> = self.taken.iter().map(|taken| taken.weights.clone()).collect();
        weights.push(matrices(&self.case.model));
        for (step, taken) in self.taken.iter_mut().enumerate() {
            let [model, previous] =
                [step, step.saturating_sub(1)].map(|step| model_of(&self.case.model, &weights[step]));
            let mut trainer = Trainer::new(schedule, Position { step, model, previous }).unwrap();
            *taken = take(&mut trainer, &self.rows, std::slice::from_ref(&taken.batch)).unwrap().remove(0);
            for ((rest, right), shown) in
                taken.remainders.iter_mut().zip(matrices(trainer.model())).zip(&weights[step + 1])
            {
                *rest += &(shown - right).mapv(|error| i128::from(error) << schedule.shift());
            }
        }
        self
    }

    /// Leaves the constraints that `dropped` names out of the circuit of the steps.
    pub(super) fn without(self, dropped: impl Fn(&str) -> bool) -> Self {
        self.without_in(0, dropped)
    }

    /// The same for any part.
    pub(super) fn without_in(mut self, part: usize, dropped: impl Fn(&str) -> bool) -> Self {
        let mut parts = self.circuits.plan.parts().to_vec();
        parts[part].circuit.rules.retain(|(name, _)| !dropped(name));
        self.circuits.plan = Plan::with_width(parts, self.circuits.plan.width).unwrap();
        self
    }

    pub(super) fn steps(&self) -> impl Source {
        let replay = |steps: Range<usize>| self.taken[steps].to_vec();
        let honest = StepCells::new(self.circuits.steps.as_ref().unwrap(), &self.rows, replay);
        let honest = Swapped { honest, hidden: Vec::new(), public: self.twists.in_steps.clone() };
        Edited { honest, edits: &self.edits }
    }

    /// The constraints of the steps that it breaks.
    pub(super) fn broken(&self) -> Vec<String> {
        let broken = veridl_zk_prover::broken(
            &self.circuits.plan,
            &[&self.steps()],
            &public_matrices(&self.case.model),
        );
        broken.unwrap().into_iter().map(|broken| broken.constraint).collect()
    }

    /// Lends `work` what it claims, with its witness and the source of each part. All but the steps follows from
    /// the model that they end in, unless [`Twists`] says otherwise.
    fn with_claims<T>(&self, work: impl FnOnce(&Statement, JobWitness, &[&dyn Source]) -> T) -> T {
        let (Self { case: Case { job, model, .. }, circuits, twists, edits, .. }, evaluation) =
            (self, &self.case.job.evaluate_if_proved(&self.case.model).unwrap());
        let (witness, sums) = (
            self.case.witness_with(evaluation.as_ref()),
            evaluation.as_ref().map(|own| (own.e1.sum(), own.e2.sum())),
        );
        let (stepped, (e1, e2)) = (witness.stepped(), sums.unwrap_or_default());
        let private = job.terms().is_private().then_some(model);
        let mut hidden = hidden_matrices(stepped, private);
        twists.hidden.iter().for_each(|&(matrix, by)| hidden[matrix][[0, 0]] += by);
        let rows = Swapped { honest: RowCells::new(job.rows(), stepped, private), hidden, public: vec![] };

        let scorer = twists.scored_under.as_ref().unwrap_or(model);
        let test = twists.test_rows.as_ref().or(job.test_rows()).map(|rows| Edited {
            honest: Swapped {
                honest: RowCells::new(rows, stepped, private),
                hidden: hidden_matrices(stepped, private.and(Some(scorer))),
                public: matrices(model).into_iter().zip(matrices(scorer)).collect(),
            },
            edits,
        });
        let mut score = twists.score_error;
        if let Some((test, summand)) = test.as_ref().zip(circuits.score.as_ref()) {
            let add = |witness: &Witness| witness.get(summand).map(|values| score += values.sum());
            let part = circuits.part(Role::TestRows).unwrap();
            veridl_zk_prover::inspect(&circuits.plan, part, test, &public_matrices(model), add).unwrap();
        }

        let committed = twists.committed.as_ref().unwrap_or(model);
        let vector = job.salt(committed).map(|salt| veridl_verify::private::vector(committed, &salt));
        let commitments = vector.as_ref().map(Vector::commit);
        let mut statement = self.case.statement(e1 + twists.loss_error, e2);
        statement.score = score as u128;
        if let Some(commitments) = &commitments {
            (statement.model, statement.model_hash) = (ModelView::Commitments(commitments), ModelHash::NONE);
        }
        let witness = JobWitness { vector: vector.as_ref(), ..witness };
        let (steps, update) = (self.steps(), Edited { honest: UpdateCells::new(circuits, witness), edits });
        let test_rows = test.as_ref().map(|test| test as &dyn Source);
        let parameters = circuits.part(Role::Parameters).map(|_| &update as _);
        let sources = ByRole { steps: Some(&steps as _), rows: &rows as _, test_rows, parameters };
        work(&statement, witness, &sources.into_vec())
    }

    fn body(
        &self,
        statement: &Statement,
        witness: JobWitness,
        sources: &[&dyn Source],
    ) -> (Vec<u8>, Transcript) {
        let mut transcript = statement.transcript();
        let body = prove_from(
            &self.circuits,
            statement,
            witness,
            sources,
            &mut transcript,
            Default::default(),
            SILENT,
        );
        (body.unwrap(), transcript)
    }

    /// The sum behind the score that it claims.
    pub(super) fn score(&self) -> u128 {
        self.with_claims(|statement, _, _| statement.score)
    }

    /// The proof file.
    pub(super) fn proof(&self) -> Vec<u8> {
        self.with_claims(|statement, witness, sources| {
            let (body, transcript) = self.body(statement, witness, sources);
            crate::dispatch::file(statement, &body, transcript)
        })
    }

    /// Why the verifier rejects it, given no private model's file.
    pub(super) fn stop(&self) -> Option<Reason> {
        self.case.verify_without_model(&self.proof()).reason()
    }

    /// Whether the argument would hold if the verifier had the forger's circuits.
    pub(super) fn passes_its_own_circuits(&self) -> bool {
        self.with_claims(|statement, witness, sources| {
            let (body, _) = self.body(statement, witness, sources);
            with_statement(&self.circuits, statement, &statement.transcript(), |statement| {
                veridl_zk::verify(statement, &body, SILENT).is_ok()
            })
        })
    }
}

/// Requires each of their proofs to be rejected as one that does not hold.
#[track_caller]
pub(super) fn stopped(forgers: impl IntoIterator<Item = Forger>) {
    assert_stopped(forgers.into_iter().map(|forger| forger.stop()), Reason::Proof);
}

/// Rows under matrices of the forger's choice.
struct Swapped<S> {
    honest: S,
    hidden: Vec<Array2<i64>>,
    /// Each public matrix, and what is multiplied in its place.
    public: Vec<(Array2<i64>, Array2<i64>)>,
}

impl<S: Source> Source for Swapped<S> {
    fn fill(&self, block: &Block, rows: Range<usize>, cells: ArrayViewMut2<i64>) {
        self.honest.fill(block, rows, cells);
    }

    fn hidden_matrix(&self, index: usize) -> Option<ArrayView2<'_, i64>> {
        self.hidden.get(index).map(|matrix| matrix.view())
    }

    fn multiply(&self, left: ArrayView2<i64>, right: ArrayView2<i64>) -> Option<Array2<i64>> {
        let other = self.public.iter().find(|(known, _)| *known == left).map(|(_, other)| other.view());
        self.honest.multiply(other.unwrap_or(left.view()), right)
    }
}

/// The model of this shape with these matrices.
pub(super) fn model_of(shape: &Model, matrices: &[Array2<i64>]) -> Model {
    moved(shape, |layers| {
        for (layer, [weight, bias]) in layers.iter_mut().zip(matrices.as_chunks().0) {
            *layer = Tensors {
                weight: weight.mapv(|value| value as i32),
                bias: bias.column(0).mapv(|value| value as i32),
            };
        }
    })
}
