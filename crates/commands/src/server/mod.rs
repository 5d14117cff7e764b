//! `veridl-server`: trains a job's model, and proves the job's claim.

mod advice;
mod certify;
mod cluster;
mod files;
mod kept;
mod program;
mod prove;
mod train;
#[cfg(feature = "mpi")]
mod world;

pub use program::Server;
