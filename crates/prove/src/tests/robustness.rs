//! The paper's robustness experiments, and some lazier servers, on rows of Adult. `examples/robustness.sh` runs it.

use std::collections::HashMap;
use std::fmt::Write;
use std::ops::ControlFlow;
use std::path::Path;
use std::{env, fs, io};

use rayon::prelude::*;
use veridl_dnn::{Activation, Evaluation, Model, Record, Rows, Tensors, shuffled};
use veridl_verify::files::proof::Proof;
use veridl_verify::statement::{ModelView, Statement};
use veridl_verify::*;

use super::fixture::Case;
use crate::audit::tests::forger::{Delivery, record_of, run};
use crate::dispatch::prove;
use crate::witness::JobWitness;
use crate::*;

pub(crate) const HIDDEN: [usize; 2] = [10, 10];

/// What `verify` must do with a server's files.
#[derive(Clone, Copy, PartialEq)]
enum Expect {
    Accept,
    Reject,
    /// The proof is true, so only the terms can reject it. The audit must.
    Either,
}

/// One server's name, whether `verify` accepted it, and whether it passed the default audit.
struct Trial {
    server: String,
    expect: Expect,
    accepted: bool,
    audited: Option<bool>,
}

pub(crate) fn compressions(case: &Case, seed: u64) -> Vec<(String, Case)> {
    let weights = |layers: &mut [Tensors<i32>]| layers.iter().map(|layer| layer.weight.len()).sum::<usize>();
    // Each layer gets the finest power-of-two step at which its largest weight fits so many bits.
    let cut = |bits: u32| {
        let cut = case.with_layers(|layers| {
            for Tensors { weight, .. } in layers {
                let top = weight.iter().map(|w| 33 - w.unsigned_abs().leading_zeros()).max().unwrap();
                let step = 1 << top.saturating_sub(bits);
                weight.mapv_inplace(|w| w / step * step);
            }
        });
        (format!("weights cut to {bits} bits"), cut)
    };
    let pruned = case.with_layers(|layers| {
        let (order, percent) = (shuffled(weights(layers), seed), 10 + seed as usize % 16);
        let all = layers.iter_mut().flat_map(|layer| &mut layer.weight);
        all.zip(&order).filter(|(_, rank)| **rank < order.len() * percent / 100).for_each(|(w, _)| *w = 0);
    });
    vec![cut(8), cut(16), ("10% to 25% of the weights pruned".into(), pruned)]
}

/// The network that a machine computes when 1% of its hidden neurons, and at least one, give random output.
pub(crate) fn byzantine(case: &Case, seed: u64) -> Case {
    let units = HIDDEN.iter().sum::<usize>();
    case.with_layers(|layers| {
        for unit in shuffled(units, seed).into_iter().take(units.div_ceil(100)) {
            let mut weights = layers[unit / HIDDEN[0]].weight.row_mut(unit % HIDDEN[0]);
            let noise = shuffled(1 << 10, seed + 1).into_iter().map(|value| (value as i32 - 512) << 16);
            weights.iter_mut().zip(noise).for_each(|(weight, noise)| *weight = noise);
        }
    })
}

fn forgeries(honest: &Case, proof: &[u8], seed: u64) -> Vec<(&'static str, Vec<u8>)> {
    let (faulty, right) = (byzantine(honest, seed), honest.evaluation());
    let wrong = faulty.evaluation();
    assert!(wrong.e1 != right.e1 && wrong.e2 != right.e2);
    let statement = honest.statement(wrong.e1.sum(), wrong.e2.sum());
    let faulty_proof = prove(
        &Statement { model: ModelView::Weights(&faulty.model), ..statement },
        JobWitness { model: &faulty.model, ..honest.witness(&wrong) },
        Resources::default(),
        SILENT,
    );
    let right_proof = Proof::from_file(proof).unwrap();
    let head = ProofHead { e1: wrong.e1.sum(), ..right_proof.head };
    vec![
        ("1% of the neurons give random output", faulty_proof.unwrap()),
        ("a wrong E1, with the right proof", Proof { head, ..right_proof }.to_file()),
        (
            "a wrong E1, with a proof made to match",
            honest.proof_of(&Evaluation { e1: wrong.e1, ..right.clone() }),
        ),
        ("a wrong E2", honest.proof_of(&Evaluation { e2: wrong.e2, ..right })),
    ]
}

/// The trails of servers that save work.
fn lazy(honest: &Case, records: &[Record]) -> Vec<(&'static str, Vec<Record>)> {
    let job = &honest.job;
    let ending_in = |case: Case| ending_in(job, records, case.model);
    let zero = honest.with_layers(|layers| layers.iter_mut().for_each(|layer| layer.weight.fill(0)));
    let zero = zero.with_layers(|layers| layers.iter_mut().for_each(|layer| layer.bias.fill(0)));
    let half = honest.with_rows(&(0..job.terms().rows / 2).collect::<Vec<_>>()).job;
    let mut on_half = Vec::new();
    veridl_dnn::train(&job.terms().recipe, half.rows(), job.initial_model().clone(), |record| {
        on_half.push(record_of(job, record.epoch, record.model.clone()));
        ControlFlow::Continue(())
    })
    .unwrap();
    vec![
        ("stops after one epoch", records[..2].to_vec()),
        ("trains on half of the rows", on_half),
        ("an all-zero model", ending_in(zero.clone())),
        ("a saturated model", ending_in(zero.with_layers(|layers| layers[2].bias[0] = 60 << 24))),
    ]
}

fn ending_in(job: &Job, records: &[Record], model: Model) -> Vec<Record> {
    let last = records.len() - 1;
    [&records[..last], &[record_of(job, last, model)]].concat()
}

/// One seed's trials for each scheme. Schemes with the same rows share their training.
fn run_of(adult: &Rows, seed: u64) -> Vec<Vec<Trial>> {
    let mut trained = HashMap::new();
    let on_scheme = |&scheme| {
        let count = if scheme == Scheme::PairingBasic { 100 } else { 1000 };
        let rows = adult.select(&shuffled(adult.count(), seed)[..count]);
        let (hidden, activation) = (Some(HIDDEN.to_vec()), Some(Activation::Sigmoid));
        let case = Case::new(
            rows,
            &SetupOptions {
                hidden,
                activation,
                seed: Some(seed),
                scheme,
                claim: Claim::Convergence,
                ..Default::default()
            },
        );
        let finished =
            |records: &[Record]| Case { model: records.last().unwrap().model.clone(), ..case.clone() };
        let (records, lazy) = trained.entry(count).or_insert_with(|| {
            let records = run(&case.job, |record| record);
            (records.clone(), lazy(&finished(&records), &records))
        });
        trials(&finished(records), records, lazy, seed)
    };
    Scheme::ALL.iter().map(on_scheme).collect()
}

fn trials(honest: &Case, records: &[Record], lazy: &[(&str, Vec<Record>)], seed: u64) -> Vec<Trial> {
    let job = &honest.job;
    let audited = |server: &str, expect, delivery: &Delivery| {
        let audit = delivery.audit(job, Sample::default(), None);
        assert!(audit.verdict.losses.is_some(), "{server}: the proof is true");
        let (accepted, audited) = (audit.verdict.is_accepted(), Some(audit.is_passed()));
        Trial { server: server.into(), expect, accepted, audited }
    };
    let forged = |server: String, case: &Case, proof: &[u8]| {
        let verdict = case.verify(proof);
        assert!(verdict.losses.is_none(), "{server}: it is the proof that must fail, not the terms");
        Trial { server, expect: Expect::Reject, accepted: verdict.is_accepted(), audited: None }
    };
    let delivery = Delivery::of(job, records);
    let mut trials = vec![audited("honest", Expect::Accept, &delivery)];
    for (server, proof) in forgeries(honest, &delivery.proof, seed) {
        trials.push(forged(server.into(), honest, &proof));
    }
    for (name, compressed) in compressions(honest, seed) {
        // Renamed for the compressed model, so that more than the file's hash has to catch it.
        let proof = Proof::from_file(&delivery.proof).unwrap();
        let head = ProofHead { model_hash: ModelHash::of(&compressed.model_file()), ..proof.head };
        let renamed = Proof { head, ..proof }.to_file();
        assert_eq!(compressed.verify(&delivery.proof).reason(), Some(Reason::Model));
        trials.push(forged(format!("{name}, the original's proof"), &compressed, &renamed));
        let fresh = Delivery::of(job, &ending_in(job, records, compressed.model));
        trials.push(audited(&format!("{name}, a fresh proof"), Expect::Either, &fresh));
    }
    for (server, records) in lazy {
        trials.push(audited(server, Expect::Either, &Delivery::of(job, records)));
    }
    trials
}

pub(crate) fn adult() -> Rows {
    let folder = env::var_os("VERIDL_DATA").expect("VERIDL_DATA names the folder of public data");
    let adult = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(folder).join("adult/adult.data");
    let adult = io::BufReader::new(fs::File::open(adult).unwrap());
    veridl_data::prepare(adult, &Default::default()).unwrap().rows
}

pub(crate) fn runs() -> u64 {
    env::var("VERIDL_RUNS").map_or(1, |runs| runs.parse().unwrap())
}

#[test]
#[ignore = "needs VERIDL_DATA"]
fn the_robustness_table() {
    let (adult, runs) = (adult(), runs());
    let results: Vec<_> = (1..=runs).into_par_iter().map(|seed| run_of(&adult, seed)).collect();
    let mut table = format!("Of {runs} runs: accepted by `verify`, and passed by `audit`.\n\n| server |");
    Scheme::ALL.iter().for_each(|scheme| write!(table, " `{scheme}`: verify | audit |").unwrap());
    table += &format!("\n|---|{}", "--:|".repeat(2 * Scheme::ALL.len()));
    for (line, first) in results[0][0].iter().enumerate() {
        write!(table, "\n| {} |", first.server).unwrap();
        for scheme in 0..Scheme::ALL.len() {
            let count =
                |test: fn(&Trial) -> bool| results.iter().filter(|run| test(&run[scheme][line])).count();
            let passed = first.audited.map(|_| count(|trial| trial.audited == Some(true)).to_string());
            write!(table, " {} | {} |", count(|trial| trial.accepted), passed.unwrap_or_default()).unwrap();
        }
    }
    println!("{table}");
    for trial in results.iter().flatten().flatten() {
        let honest = trial.expect == Expect::Accept;
        assert!(trial.accepted == honest || trial.expect == Expect::Either, "verify: {}", trial.server);
        assert!(trial.audited.is_none_or(|passed| passed == honest), "audit: {}", trial.server);
    }
}
