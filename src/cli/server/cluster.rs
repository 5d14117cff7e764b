//! The ranks that an MPI launcher started. Rank 0 runs the command, and the others assist it.

use std::env;

use veridl_prove::Transport;

use crate::cli::console::Console;
use crate::failure::{Exit, Result};

/// Runs `command` on rank 0, or with no transport if no launcher started this process for it.
pub fn run(console: &Console, command: impl FnOnce(Option<&dyn Transport>) -> Result<Exit>) -> Result<Exit> {
    let count = |name| env::var(name).ok()?.parse::<usize>().ok();
    // Only `srun` sets this. A batch script has SLURM_NTASKS, and is one process.
    let tasks = count("SLURM_STEP_NUM_TASKS");
    // Open MPI's launcher, those that speak PMI such as MPICH's, and Slurm's through PMIx.
    let slurm = || env::var_os("PMIX_RANK").and(tasks);
    match (count("OMPI_COMM_WORLD_SIZE").or_else(|| count("PMI_SIZE")).or_else(slurm), tasks) {
        (Some(ranks @ 2..), _) => launched(ranks, console, command),
        // Not an error, since each task may have a job of its own.
        (None, Some(tasks @ 2..)) => {
            let build = if cfg!(feature = "mpi") { "" } else { "install it with `--features mpi` and " };
            console.warn(format_args!(
                "srun started {tasks} tasks without MPI, so each veridl-server does all of its job alone. To share one proof among them, {build}start it with `srun --mpi=pmix`."
            ));
            command(None)
        }
        _ => command(None),
    }
}

#[cfg(feature = "mpi")]
use super::world::launched;

#[cfg(not(feature = "mpi"))]
fn launched(
    ranks: usize,
    _: &Console,
    _: impl FnOnce(Option<&dyn Transport>) -> Result<Exit>,
) -> Result<Exit> {
    Err(crate::failure::Failure::new(format_args!(
        "this veridl-server was built without MPI, so its {ranks} ranks would each do all of the work"
    ))
    .way_out("Install it with `--features mpi`, or start it without mpirun."))
}
