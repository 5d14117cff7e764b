//! The transport over MPI.

use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::time::{Duration, Instant};
use std::{io, thread};

use mpi::Threading;
use mpi::point_to_point::MatchedReceiveVec;
use mpi::topology::{Process, SimpleCommunicator};
use mpi::traits::{Communicator, Destination, Source};
use veridl_prove::{Transport, assist};

use crate::cli::console::Console;
use crate::cli::words::size;
use crate::failure::{Exit, Failure, Result};

/// Joins the job. On rank 0 it runs `command`, and then dismisses the others however that ended.
pub fn launched(
    ranks: usize,
    console: &Console,
    command: impl FnOnce(Option<&dyn Transport>) -> Result<Exit>,
) -> Result<Exit> {
    let started = mpi::initialize_with_threading(Threading::Funneled);
    let (universe, granted) = started.ok_or_else(|| Failure::new("MPI cannot be started"))?;
    // A rank that fails leaves without finalizing, so that the launcher ends the others and none waits for it.
    let universe = ManuallyDrop::new(universe);
    let world = World { ranks: universe.world(), bytes: Default::default() };
    if world.ranks() != ranks {
        return Err(Failure::new(format_args!("{ranks} ranks were started, and MPI sees {}", world.ranks()))
            .way_out("Use the launcher of the MPI library that this veridl-server was built with."));
    }
    // Not an error: no other thread calls MPI, which most libraries bear, and rank 0 verifies the proof.
    if granted < Threading::Funneled {
        console.warn(format_args!(
            "MPI grants rank {} only MPI_THREAD_SINGLE, and proving runs other threads beside it, so the job may hang or crash. Build or set up the MPI library for MPI_THREAD_FUNNELED.",
            world.ranks.rank()
        ));
    }
    let lost = |error| Failure::new(format_args!("rank {}: {error}", world.ranks.rank()));
    let outcome = if world.ranks.rank() == 0 {
        let outcome = command(Some(&world));
        (1..ranks).try_for_each(|rank| world.send(rank, &[])).map_err(lost)?;
        if let [sent @ (1..), received] = world.bytes.each_ref().map(Cell::get) {
            console.note(format_args!(
                "rank 0 of {ranks} sent {} and received {}.",
                size(sent),
                size(received)
            ));
        }
        outcome
    } else {
        assist(&world).map_err(lost)?;
        Ok(Exit::Yes)
    };
    drop(ManuallyDrop::into_inner(universe));
    outcome
}

struct World {
    ranks: SimpleCommunicator,
    /// Sent, and received.
    bytes: [Cell<usize>; 2],
}

impl World {
    fn process(&self, rank: usize) -> Process<'_> {
        self.ranks.process_at_rank(rank as i32)
    }
}

impl Transport for World {
    fn ranks(&self) -> usize {
        self.ranks.size() as usize
    }

    fn send(&self, rank: usize, message: &[u8]) -> io::Result<()> {
        i32::try_from(message.len())
            .map_err(|_| io::Error::other("a message is past MPI's limit of 2 GiB"))?;
        self.process(rank).send(message);
        self.bytes[0].update(|sent| sent + message.len());
        Ok(())
    }

    fn receive(&self, rank: usize) -> io::Result<Vec<u8>> {
        // A blocking receive spins, and would take a core from rank 0 for as long as it trains.
        let start = Instant::now();
        loop {
            if let Some(matched) = self.process(rank).immediate_matched_probe() {
                let (message, _): (Vec<u8>, _) = matched.matched_receive_vec();
                self.bytes[1].update(|received| received + message.len());
                return Ok(message);
            }
            thread::sleep((start.elapsed() / 100).min(Duration::from_millis(10)));
        }
    }
}
