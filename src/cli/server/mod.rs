//! `veridl-server`: trains a job's model, and proves the job's claim.

mod certify;
pub(super) mod cluster;
mod files;
mod kept;
mod prove;
mod train;
#[cfg(feature = "mpi")]
mod world;

pub use certify::Certify;
pub use files::ServerFiles;
pub use train::Train;
