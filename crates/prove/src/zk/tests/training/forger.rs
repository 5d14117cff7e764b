//! A server that trains as it likes, and then proves what it did as well as it can.

use std::ops::Range;

use ndarray::Array2;
use veridl_dnn::{Course, Follower, Layer, Model, Position, Rows};
use veridl_verify::files::proof::Proof;
use veridl_verify::statement::close;
use veridl_verify::zk::network::{matrices, public_matrices};
use veridl_verify::zk::parts::Circuits;
use veridl_verify::zk::verifier::with_statement;
use veridl_verify::{Reason, SILENT};
use veridl_zk::Plan;
use veridl_zk_prover::Source;

use crate::found::Found;
use crate::tests::fixture::Case;
use crate::zk::prover::{RowCells, UpdateCells, prove_from};
use crate::zk::steps::{StepCells, Taken, take};
use crate::zk::tests::cheat::{Edit, Edited};

/// What the server does in one step. It starts as what the terms say.
pub(super) struct Stride {
    /// Its step gives the rate and the decay.
    pub(super) from: Position,
    pub(super) course: Course,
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
    pub(super) taken: Vec<Taken>,
    pub(super) edits: Vec<Edit>,
}

pub(super) fn moved(model: &Model, change: impl FnOnce(&mut [Layer])) -> Model {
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
        let (course, mut taken) = (case.job.terms().course().unwrap(), Vec::new());
        let mut position = Position::start(case.job.initial_model());
        for step in 0..course.steps() {
            let mut stride = Stride {
                from: Position { step, ..position },
                course,
                batch: course.batch(step),
                idle: false,
            };
            plot(step, &mut stride);
            let mut follower = Follower::new(stride.course, stride.from.clone()).unwrap();
            taken.extend(take(&mut follower, &rows, &[stride.batch]).unwrap());
            position = if stride.idle { Position::start(&stride.from.model) } else { follower.position() };
        }
        let (case, circuits) =
            (Case { model: position.model, ..case.clone() }, Circuits::new(case.job.terms()).unwrap());
        Self { case, circuits, rows, taken, edits: Vec::new() }
    }

    pub(super) fn honest(case: &Case) -> Self {
        Self::train(case, |_, _| ())
    }

    /// Shows the signed batch in each step, whichever it read.
    pub(super) fn with_signed_batches(mut self) -> Self {
        let course = self.case.job.terms().course().unwrap();
        (0..).zip(&mut self.taken).for_each(|(step, taken)| taken.batch = course.batch(step));
        self
    }

    /// Makes each update's equation hold, by a remainder as large as that takes.
    pub(super) fn with_fitted_remainders(mut self) -> Self {
        let course = self.case.job.terms().course().unwrap();
        let mut weights: Vec<_> = self.taken.iter().map(|taken| taken.weights.clone()).collect();
        weights.push(matrices(&self.case.model));
        for (step, taken) in self.taken.iter_mut().enumerate() {
            let [model, previous] =
                [step, step.saturating_sub(1)].map(|step| model_of(&self.case.model, &weights[step]));
            let mut follower = Follower::new(course, Position { step, model, previous }).unwrap();
            *taken = take(&mut follower, &self.rows, std::slice::from_ref(&taken.batch)).unwrap().remove(0);
            for ((rest, right), shown) in
                taken.remainders.iter_mut().zip(matrices(follower.model())).zip(&weights[step + 1])
            {
                *rest += &(shown - right).mapv(|error| i128::from(error) << course.shift());
            }
        }
        self
    }

    /// Leaves the constraints that `dropped` names out of the circuit of the steps.
    pub(super) fn without(mut self, dropped: impl Fn(&str) -> bool) -> Self {
        let mut parts = self.circuits.plan.parts().to_vec();
        parts[0].circuit.rules.retain(|(name, _)| !dropped(name));
        self.circuits.plan = Plan::with_width(parts, self.circuits.plan.width).unwrap();
        self
    }

    pub(super) fn steps(&self) -> impl Source {
        let replay = |steps: Range<usize>| self.taken[steps].to_vec();
        Edited {
            honest: StepCells::new(self.circuits.steps.as_ref().unwrap(), &self.rows, replay),
            edits: &self.edits,
        }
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

    /// The proof file. All but the steps is honest about the model that they end in.
    pub(super) fn proof(&self) -> Vec<u8> {
        let (Self { case, circuits, .. }, evaluation) = (self, &self.case.evaluation());
        let (statement, stepped) =
            (&case.statement(evaluation.e1.sum(), evaluation.e2.sum()), &evaluation.stepped);
        let update = UpdateCells::new(circuits, (&case.job, &case.model), evaluation);
        let sources: [&dyn Source; 3] =
            [&self.steps(), &RowCells::new(case.job.rows(), stepped, None), &update];
        let (mut transcript, help) = (statement.transcript(), (Default::default(), SILENT));
        let body = &prove_from(
            circuits,
            (&case.job, Found::of(&case.model, evaluation)),
            statement,
            &sources,
            &mut transcript,
            help,
        )
        .unwrap();
        Proof { head: statement.head(), body, closing: close(transcript) }.to_file()
    }

    /// Why the verifier rejects it.
    pub(super) fn stop(&self) -> Option<Reason> {
        self.case.verify(&self.proof()).reason()
    }

    /// Whether the argument would hold if the verifier had the forger's circuits.
    pub(super) fn passes_its_own_circuits(&self) -> bool {
        let file = self.proof();
        let Proof { head, body, .. } = Proof::from_file(&file).unwrap();
        let statement = &self.case.statement(head.e1, head.e2);
        with_statement(&self.circuits, statement, &statement.transcript(), |statement| {
            veridl_zk::verify(statement, body).is_ok()
        })
    }
}

/// The model of this shape with these matrices.
pub(super) fn model_of(shape: &Model, matrices: &[Array2<i64>]) -> Model {
    moved(shape, |layers| {
        for (layer, [weight, bias]) in layers.iter_mut().zip(matrices.as_chunks().0) {
            *layer = Layer {
                weight: weight.mapv(|value| value as i32),
                bias: bias.column(0).mapv(|value| value as i32),
            };
        }
    })
}
