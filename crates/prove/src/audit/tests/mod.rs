//! Servers that cheat on the way to a model, and hostile trails.

mod cheats;
mod comparison;
pub(crate) mod forger;
mod trail;
