//! The commands of the three programs. The binaries run them on files, and the Python package on its objects.
//!
//! This crate serves those two only, and may change in any release. The library is `veridl`.

#![forbid(unsafe_code)]

mod own_folder;
mod owner;
mod server;
mod verifier;

pub use owner::Owner;
pub use server::Server;
pub use verifier::Verifier;
