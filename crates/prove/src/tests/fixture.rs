//! Small synthetic jobs.

use std::fmt::Debug;

use ndarray::Array2;
use sha2::{Digest, Sha256};
use veridl_core::keys::SecretKey;
use veridl_dnn::{Evaluation, Labels, Loss, Model, Rows, Task, Tensors};
use veridl_verify::statement::{ModelView, Statement};
use veridl_verify::*;

use crate::dispatch::prove;
use crate::trajectory::Trajectory;
use crate::witness::JobWitness;
use crate::*;

/// Synthetic rows with inputs within ±2, a quarter of them zero. Labels repeat: three classes, or five values.
pub(crate) fn rows(task: Task, count: usize, features: usize) -> Rows {
    let inputs = Array2::from_shape_fn((count, features), |(row, column)| {
        let hash = Sha256::digest(format!("{row} {column}"));
        if hash[0] < 64 { 0 } else { i32::from(i16::from_le_bytes([hash[1], hash[2]])) * 4 + 1 }
    });
    let labels = match task {
        Task::Classify => Labels::Classes((0..count as u32).map(|row| row % 3).collect()),
        Task::Regress => {
            Labels::Values((0..count as i32).map(|row| (row / 2 % 5 - 1) * (Rows::GRID.one() / 3)).collect())
        }
    };
    Rows::new(inputs, labels).unwrap()
}

/// A verifier that takes a proof of either claim.
pub(crate) fn either_claim() -> VerifyOptions {
    VerifyOptions::requiring(Claim::Convergence)
}

/// Terms of convergence that any model within the number range meets. They are signed untried, so a job may diverge.
pub(crate) fn loose(scheme: Scheme, hidden: &[usize]) -> SetupOptions {
    SetupOptions {
        hidden: Some(hidden.to_vec()),
        loss: Some(Loss::Mse),
        weight_decay: Some(0.01),
        threshold: Some(1e9),
        max_loss: Some(1e9),
        seed: Some(5),
        scheme,
        claim: Claim::Convergence,
        skip_trial: true,
        ..SetupOptions::default()
    }
}

/// A job, its owner's key, and a model to prove.
#[derive(Clone)]
pub(crate) struct Case {
    pub(crate) key: SecretKey,
    pub(crate) job: Job,
    pub(crate) model: Model,
}

impl Case {
    /// A job under a new key. The model is W0 with biases added.
    pub(crate) fn new(rows: Rows, options: &SetupOptions) -> Self {
        Self::signed_by(SecretKey::generate().unwrap(), rows, options)
    }

    pub(crate) fn signed_by(key: SecretKey, rows: Rows, options: &SetupOptions) -> Self {
        let job = setup(rows, options, [7; 32], &key, SILENT).unwrap().job;
        Self { key, model: job.initial_model().clone(), job }.with_layers(|layers| {
            for layer in layers {
                layer
                    .bias
                    .indexed_iter_mut()
                    .for_each(|(unit, bias)| *bias = 3_000_001 - (unit as i32 % 4) * 1_234_567);
            }
        })
    }

    /// Six rows of three inputs and three classes, and one hidden layer.
    pub(crate) fn small(scheme: Scheme) -> Self {
        Self::new(rows(Task::Classify, 6, 3), &loose(scheme, &[3]))
    }

    pub(crate) fn with_layers(&self, edit: impl FnOnce(&mut [Tensors<i32>])) -> Self {
        let mut layers = self.model.layers().to_vec();
        edit(&mut layers);
        Self { model: Model::new(self.model.architecture(), layers).unwrap(), ..self.clone() }
    }

    /// The same signatures, on other valid terms.
    pub(crate) fn with_terms(&self, change: impl FnOnce(&mut TermFields)) -> Self {
        let mut case = self.clone();
        case.job.signed.terms = Terms::new(changed(self.job.terms(), change)).unwrap();
        case
    }

    /// The same signatures, on rows that a server has put in the place of the owner's.
    pub(crate) fn with_rows(&self, order: &[usize]) -> Self {
        let mut case = self.clone();
        (case.job.data.rows, case.job.rows_are_signed) = (self.job.rows().select(order), Default::default());
        case
    }

    pub(crate) fn model_file(&self) -> Vec<u8> {
        let Ok(losses) = losses_on(&self.job, &self.model) else { return self.model.to_safetensors() };
        let (e1, e2) = losses.map_or((0, 0), |losses| (losses.e1.sum(), losses.e2.sum()));
        self.model_file_claiming(e1, e2)
    }

    /// The file that goes with a proof of these loss sums. A forger would mark it with them, true or not.
    fn model_file_claiming(&self, e1: u128, e2: u128) -> Vec<u8> {
        let terms = self.job.terms();
        let losses = terms.has_losses().then(|| Losses::new(terms.loss(e1), terms.loss(e2)));
        match terms.claim() {
            Claim::Training => self.job.model_file(&self.model, losses),
            _ => self.model.to_safetensors(),
        }
    }

    fn model_file_for(&self, proof: &[u8]) -> Vec<u8> {
        ProofHead::peek(proof)
            .map_or_else(|_| self.model_file(), |head| self.model_file_claiming(head.e1, head.e2))
    }

    pub(crate) fn evaluation(&self) -> Evaluation {
        self.job.evaluate(&self.model).unwrap()
    }

    pub(crate) fn certify(&self, anyway: bool) -> Result<Certified, CertifyError> {
        certify(
            &self.job,
            &self.model_file(),
            &CertifyOptions { anyway, ..CertifyOptions::default() },
            SILENT,
        )
    }

    /// What the honest prover writes. For a public model with losses, that is before it checks its own work.
    pub(crate) fn proof(&self) -> Vec<u8> {
        if self.job.terms().is_private() || !self.job.terms().has_losses() {
            return self.certify(true).unwrap().proof;
        }
        self.proof_of(&self.evaluation())
    }

    pub(crate) fn proof_of(&self, claims: &Evaluation) -> Vec<u8> {
        let trajectory = Trajectory::follow(&self.job, SILENT).unwrap().map(|(trajectory, _)| trajectory);
        let witness = JobWitness { trajectory: trajectory.as_ref(), ..self.witness(claims) };
        prove(&self.statement(claims.e1.sum(), claims.e2.sum()), witness, Resources::default(), SILENT)
            .unwrap()
    }

    pub(crate) fn witness<'a>(&'a self, evaluation: &'a Evaluation) -> JobWitness<'a> {
        self.witness_with(Some(evaluation))
    }

    pub(crate) fn witness_with<'a>(&'a self, evaluation: Option<&'a Evaluation>) -> JobWitness<'a> {
        JobWitness { job: &self.job, model: &self.model, evaluation, trajectory: None, vector: None }
    }

    /// That the model, taken as public, has these loss sums and its true score, with no trail.
    pub(crate) fn statement(&self, e1: u128, e2: u128) -> Statement<'_> {
        let (key, signed, model_hash) =
            (&self.job.key, &self.job.signed, ModelHash::of(&self.model_file_claiming(e1, e2)));
        let score = self.job.score_sum(&self.model).unwrap();
        Statement {
            key,
            signed,
            model: ModelView::Weights(&self.model),
            model_hash,
            trail: None,
            e1,
            e2,
            score,
        }
    }

    pub(crate) fn verify(&self, proof: &[u8]) -> Verdict {
        self.verify_files(
            &self.model_file_for(proof),
            proof,
            &VerifyOptions::requiring(self.job.terms().claim()),
        )
        .unwrap()
    }

    /// A public model's file is checked all the same.
    pub(crate) fn verify_without_model(&self, proof: &[u8]) -> Verdict {
        let mut options = VerifyOptions::requiring(self.job.terms().claim());
        options.without_model = true;
        self.verify_files(&self.model_file_for(proof), proof, &options).unwrap()
    }

    pub(crate) fn verify_files(
        &self,
        model: &[u8],
        proof: &[u8],
        options: &VerifyOptions,
    ) -> Result<Verdict, VerifyError> {
        verify(self.job.public_key(), self.job.signed_terms(), model, proof, options, SILENT)
    }
}

/// The file with its content edited and its checksum made to match, as a forger would leave it.
pub(crate) fn resealed(file: &[u8], edit: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut file = file[..file.len() - 32].to_vec();
    edit(&mut file);
    let checksum = Sha256::digest(&file);
    [&file, &checksum[..]].concat()
}

/// A copy of the terms' fields, with a change.
pub(crate) fn changed(terms: &Terms, change: impl FnOnce(&mut TermFields)) -> TermFields {
    let mut fields = terms.fields().clone();
    change(&mut fields);
    fields
}

/// A job's or a signature's file with `fields`, valid or not, in the place of its `terms`.
pub(crate) fn with_fields(file: &[u8], terms: &Terms, fields: &TermFields) -> Vec<u8> {
    resealed(file, |file| {
        let start = [Kind::of(file).unwrap().header(fields.version), fields.to_bytes()].concat();
        file.splice(..Kind::HEADER_BYTES + terms.to_bytes().len(), start);
    })
}

/// Why a signature file is refused once its terms are changed, if it is for those terms.
pub(crate) fn refusal(case: &Case, change: impl FnOnce(&mut TermFields)) -> Option<TermsError> {
    let (file, terms) = (case.job.signed.to_file(), case.job.terms());
    match SignedTerms::from_file(&with_fields(&file, terms, &changed(terms, change))) {
        Err(FileError::Terms(error)) => Some(error),
        _ => None,
    }
}

/// Takes what stopped each try of an attack. With a patch of `tests/removals` applied, nothing does.
#[track_caller]
pub(crate) fn assert_stopped<T: Debug + PartialEq>(tries: impl IntoIterator<Item = Option<T>>, by: T) {
    let tries: Vec<Option<T>> = tries.into_iter().collect();
    assert!(tries.iter().any(Option::is_some), "the attack succeeds");
    assert!(tries.iter().all(|stop| stop.as_ref() == Some(&by)), "stopped by {tries:?}, not by {by:?}");
}
