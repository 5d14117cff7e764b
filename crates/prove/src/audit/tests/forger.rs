//! A server that writes any trail it likes, and proves the model at its end honestly.

use std::io::Cursor;

use sha2::{Digest, Sha256};
use veridl_dnn::{AdaptiveSchedule, Model, Record, evaluate, replay_epoch};
use veridl_verify::statement::{ModelView, Statement};
use veridl_verify::*;

use crate::audit::replay::replay;
use crate::dispatch::prove;
use crate::tests::fixture::{Case, loose, rows};
use crate::witness::JobWitness;
use crate::*;

/// Six rows that train for about a hundred epochs, in a few milliseconds.
pub(super) fn job() -> Case {
    let options = SetupOptions { batch_size: Some(2), max_epochs: Some(400), ..loose(Scheme::Pairing, &[3]) };
    Case::new(rows(veridl_dnn::Task::Classify, 6, 3), &SetupOptions { weight_decay: Some(0.05), ..options })
}

/// A record with its true losses.
pub(crate) fn record_of(job: &Job, epoch: usize, model: Model) -> Record {
    let recipe = &job.terms().recipe;
    let losses = evaluate(&model, job.rows(), recipe.learning_rate, recipe.weight_decay).unwrap();
    Record { epoch, model, e1: losses.e1, e2: losses.e2 }
}

/// The record with one weight moved by one step of the grid, and true losses: the smallest fake that there is.
pub(super) fn nudged(job: &Job, record: &Record) -> Record {
    let mut layers = record.model.layers().to_vec();
    layers[0].weight[[0, 0]] += 1;
    record_of(job, record.epoch, Model::new(record.model.architecture(), layers).unwrap())
}

/// Trains, but passes each record through `edit` before going on from it, and stops when its own losses say so.
pub(crate) fn run(job: &Job, mut edit: impl FnMut(Record) -> Record) -> Vec<Record> {
    let mut records = vec![edit(record_of(job, 0, job.initial_model().clone()))];
    let recipe = &job.terms().recipe;
    let mut schedule = AdaptiveSchedule::new(recipe, job.terms().rows, records[0].e1, records[0].e2);
    while schedule.stop().is_none() {
        let record = edit(replay_epoch(recipe, job.rows(), &schedule, records.last().unwrap()).unwrap());
        schedule.observe(record.e1, record.e2);
        records.push(record);
    }
    records
}

/// A run in which these epochs are faked.
pub(super) fn faking(job: &Job, faked: impl Fn(usize) -> bool) -> Vec<Record> {
    run(job, |record| if faked(record.epoch) { nudged(job, &record) } else { record })
}

/// The file, written from `docs/formats.md` and not by the code under test.
pub(crate) fn trail_file(job: &Job, salt: [u8; 32], records: &[Record]) -> Vec<u8> {
    let parameters = (job.terms().recipe.architecture.parameters() as u64).to_le_bytes();
    let mut file = [&b"\x89VERIDL\nTRAI\x01\0"[..], &job.terms().job_id.0, &parameters, &salt].concat();
    let mut link = Sha256::digest(&file);
    for record in records {
        let weights = record.model.layers().iter().flat_map(|layer| layer.weight.iter().chain(&layer.bias));
        let mut bytes = [record.e1.sum().to_le_bytes(), record.e2.sum().to_le_bytes()].concat();
        bytes.extend(weights.flat_map(|weight| weight.to_le_bytes()));
        link = Sha256::digest([link, Sha256::digest(&bytes)].concat());
        file.extend(bytes.into_iter().chain(link));
    }
    file.extend(Sha256::digest([&link[..], b"end"].concat()));
    file
}

/// All that a server sends.
#[derive(Clone)]
pub(crate) struct Delivery {
    pub(crate) model: Vec<u8>,
    pub(crate) proof: Vec<u8>,
    pub(crate) trail: Vec<u8>,
}

impl Delivery {
    /// The last record's model.
    pub(crate) fn of(job: &Job, records: &[Record]) -> Self {
        Self::of_model(job, records, &records.last().unwrap().model)
    }

    /// Any model, with a true proof that binds the trail.
    pub(crate) fn of_model(job: &Job, records: &[Record], model: &Model) -> Self {
        let (trail, file) = (trail_file(job, [3; 32], records), model.to_safetensors());
        let recipe = &job.terms().recipe;
        let evaluation = evaluate(model, job.rows(), recipe.learning_rate, recipe.weight_decay).unwrap();
        let head = ProofHead {
            model_commitment: None,
            score: 0,
            version: job.terms().version,
            reveals_rows: Some(job.terms().scheme.reveals_rows()),
            job_id: job.terms().job_id,
            model_hash: ModelHash::of(&file),
            trail: Some(TrailHash(*trail.last_chunk().unwrap())),
            e1: evaluation.e1.sum(),
            e2: evaluation.e2.sum(),
        };
        let statement = Statement::new(&job.key, &job.signed, ModelView::Weights(model), head);
        Self {
            proof: prove(
                &statement,
                JobWitness { job, model, evaluation: Some(&evaluation), trajectory: None, vector: None },
                Resources::default(),
                SILENT,
            )
            .unwrap(),
            model: file,
            trail,
        }
    }

    pub(crate) fn audit(&self, job: &Job, sample: Sample, against: Option<&[u8]>) -> Audit {
        let trails = (Cursor::new(&self.trail[..]), against.map(Cursor::new));
        audit(job, &self.model, &self.proof, trails, sample, SILENT).unwrap()
    }

    /// The reason and the epoch of the audit's fault.
    pub(super) fn fault(&self, job: &Job, sample: Sample) -> Option<(&'static str, Option<usize>)> {
        self.audit(job, sample, None).fault.map(|fault| (fault.reason(), fault.epoch()))
    }
}

/// The replay alone, with a seed in place of the operating system's draw.
pub(super) fn replayed(job: &Job, records: &[Record], sample: Sample, seed: u64) -> Result<Coverage, Fault> {
    let mut trail = Trail::read(job.terms(), Cursor::new(trail_file(job, [3; 32], records))).unwrap();
    replay(job, &mut trail, sample, seed, SILENT)
}
