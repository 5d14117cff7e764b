//! `veridl-owner`: signs a table, and uses the model that comes back.

mod audit;
mod export;
mod genkey;
mod holdout;
mod in_use;
mod model;
mod origin;
mod predict;
mod program;
mod rerun;
mod setup;
mod summary;
mod table;
mod terms;
mod test_rows;
mod verified;

pub use program::Owner;
