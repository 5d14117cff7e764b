//! The terms as format 1 stores them. These types are frozen: never add, remove, rename or reorder anything in them.
//!
//! Each is a `remote` definition, from which serde generates the conversions to and from the live type. Those name
//! every field and variant, so a live type that changes no longer compiles, and cannot change the stored bytes.
//!
//! A file holds the fields in this order, a `usize` in 8 bytes, and a variant as its position. The names are for the
//! mark of a model file, which hashes the recipe as JSON.

use serde::{Deserialize, Serialize};
use veridl_core::keys;

use super::version::Version;
use crate::{names, scheme, term_fields};

#[derive(Serialize, Deserialize)]
#[serde(remote = "term_fields::TermFields")]
pub(super) struct Terms {
    #[serde(with = "JobId")]
    job_id: names::JobId,
    #[serde(with = "KeyId")]
    key_id: keys::KeyId,
    #[serde(with = "Scheme")]
    scheme: scheme::Scheme,
    number_format: [u32; 2],
    rows: usize,
    #[serde(with = "Recipe")]
    recipe: veridl_dnn::Recipe,
    initial_weights: Option<[u8; 32]>,
    schema_hash: [u8; 32],
    #[serde(with = "Distinct")]
    distinct: term_fields::Distinct,
    // A file's header names this.
    #[serde(skip, default = "first_version")]
    version: Version,
    // The later formats store these two after the others.
    #[serde(skip)]
    training: Option<term_fields::Training>,
    #[serde(skip)]
    sizes: Option<term_fields::Sizes>,
}

fn first_version() -> Version {
    Version::One
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "names::JobId")]
struct JobId([u8; 16]);

#[derive(Serialize, Deserialize)]
#[serde(remote = "keys::KeyId")]
struct KeyId([u8; 16]);

#[derive(Serialize, Deserialize)]
#[serde(remote = "scheme::Scheme")]
enum Scheme {
    Pairing,
    PairingBasic,
    Zk,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "veridl_dnn::Recipe")]
pub(crate) struct Recipe {
    #[serde(with = "Architecture")]
    architecture: veridl_dnn::Architecture,
    learning_rate: f64,
    weight_decay: f64,
    threshold: f64,
    max_loss: f64,
    batch_size: usize,
    max_epochs: usize,
    seed: u64,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "veridl_dnn::Architecture")]
struct Architecture {
    inputs: usize,
    // Format 3 stores these after the others.
    #[serde(skip)]
    convolutions: Option<veridl_dnn::Convolutions>,
    hidden: Vec<usize>,
    outputs: usize,
    #[serde(with = "Activation")]
    activation: veridl_dnn::Activation,
    #[serde(with = "Task")]
    task: veridl_dnn::Task,
    #[serde(with = "Loss")]
    loss: veridl_dnn::Loss,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "veridl_dnn::Activation", rename_all = "kebab-case")]
enum Activation {
    Relu,
    Sigmoid,
    Tanh,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "veridl_dnn::Task", rename_all = "kebab-case")]
enum Task {
    Classify,
    Regress,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "veridl_dnn::Loss", rename_all = "kebab-case")]
enum Loss {
    Mse,
    CrossEntropy,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "term_fields::Distinct")]
struct Distinct {
    cells: usize,
    labels: usize,
}
