//! The side of every rank but 0: it gets a statement, then its own shards, and sends back their results.

use std::collections::HashMap;
use std::io;
use std::ops::Range;

use veridl_dnn::{Architecture, Position, Rows, Schedule, Trainer};
use veridl_verify::files::reader::Reader;
use veridl_verify::statement::{ModelView, Statement};
use veridl_verify::zk::verifier::with_statement;
use veridl_zk_prover::Worker;
use zeroize::Zeroizing;

use super::messages::{Introduction, Request, reply};
use super::owner::SignedCells;
use super::plan_hash::PlanHash;
use super::prover::RowCells;
use super::steps::{StepCells, TakenStep, take};
use crate::files::arrays::{read_model, read_rows, read_test_rows};
use crate::resources::Transport;

const UNREADABLE: &str =
    "it cannot read rank 0's message; run the same release of veridl-server on every host";
const OTHER_PLAN: &str =
    "it lays out the proof unlike rank 0; run the same build of veridl-server on every host";

/// Works for rank 0 on one proof, until it sends an empty message. Failures of the work are rank 0's to report.
pub fn assist(transport: &dyn Transport) -> io::Result<()> {
    let first = transport.receive(0)?;
    if first.is_empty() {
        return Ok(());
    }
    let Some(Introduction { plan, key, signed, head, commitments, model, stepped }) =
        Introduction::read(&first)
    else {
        return serve(transport, |_| Err(UNREADABLE.into()));
    };
    // Under another plan, this rank would spend rank 0's pads on another witness.
    let has_plan = |circuits: &_| PlanHash::of(circuits).is_ok_and(|own| own == plan);
    let Some(circuits) = signed.terms().circuits().filter(|circuits| has_plan(circuits)) else {
        return serve(transport, |_| Err(OTHER_PLAN.into()));
    };
    let private = signed.terms().is_private().then_some(&model);
    let view =
        if private.is_some() { ModelView::Commitments(&commitments) } else { ModelView::Weights(&model) };
    let statement = Statement::new(&key, &signed, view, head);
    with_statement(circuits, &statement, &statement.transcript(), |statement| {
        let (mut worker, mut shards) = (Worker::new(statement), HashMap::<usize, (usize, Rows)>::new());
        let mut next_steps = None;
        serve(transport, |request| match request {
            Request::Briefing(bytes) => {
                worker.brief(bytes).map(|()| Vec::new()).map_err(|error| error.to_string())
            }
            Request::Rows { shard, first, count, bytes } => {
                // They may be training rows too, which rank 0 has checked.
                let rows = read_test_rows(&mut Reader::new(bytes), model.architecture(), count)
                    .or(Err(UNREADABLE))?;
                shards.insert(shard, (first, rows));
                Ok(Vec::new())
            }
            Request::Steps { first, count, bytes } => {
                next_steps = Some(read_steps(model.architecture(), first, count, bytes).ok_or(UNREADABLE)?);
                Ok(Vec::new())
            }
            Request::Work { shard, step, randomness } => {
                if let Some(((start, rows), steps)) = next_steps.take().zip(circuits.steps.as_ref()) {
                    let cells =
                        StepCells::new(steps, &rows, |all| replay(steps.schedule, &start, &rows, all));
                    return worker.run(step, shard, randomness, &cells).map_err(|error| error.to_string());
                }
                let &(first, ref rows) = shards.get(&shard).ok_or(UNREADABLE)?;
                let cells = RowCells::of_part(SignedCells { rows, first }, &stepped, private);
                worker.run(step, shard, randomness, &cells).map_err(|error| error.to_string())
            }
        })
    })
}

/// The trainer's position before a shard of steps, and the rows of their batches.
fn read_steps(
    architecture: &Architecture,
    step: usize,
    count: usize,
    bytes: &[u8],
) -> Option<(Position, Rows)> {
    let reader = &mut Reader::new(bytes);
    let (model, previous) = (read_model(reader, architecture).ok()?, read_model(reader, architecture).ok()?);
    Some((Position { step, model, previous }, read_rows(reader, architecture, count).ok()?))
}

/// Takes these steps, whose batches follow each other in `rows`. Rank 0 has taken them, so only a faulty machine fails
/// here, and the proof's own check finds that.
fn replay(schedule: Schedule, start: &Position, rows: &Rows, steps: Range<usize>) -> Vec<TakenStep> {
    let mut end = 0;
    let next = |step| {
        let first = end;
        end += schedule.batch(step).len();
        first..end
    };
    let batches: Vec<_> = steps.map(next).collect();
    Trainer::new(schedule, start.clone())
        .and_then(|mut trainer| take(&mut trainer, rows, &batches))
        .unwrap_or_default()
}

/// After a failure, every request that asks for a reply gets that failure.
fn serve(
    transport: &dyn Transport,
    mut handle: impl FnMut(Request) -> Result<Vec<u8>, String>,
) -> io::Result<()> {
    let mut failure = None;
    loop {
        let message = Zeroizing::new(transport.receive(0)?);
        if message.is_empty() {
            return Ok(());
        }
        let request = Request::read(&message).ok_or_else(|| io::Error::other(UNREADABLE))?;
        let asks = matches!(request, Request::Work { .. });
        let result = failure.clone().map_or_else(|| handle(request), Err);
        failure = result.as_ref().err().cloned();
        if asks {
            transport.send(0, &reply(result))?;
        }
    }
}
