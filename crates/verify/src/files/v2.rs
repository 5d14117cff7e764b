//! What format 2 stores after the terms of format 1. These types are frozen, in the way that [`v1`](super::v1) describes.

use serde::{Deserialize, Serialize};

use crate::{term_fields, test_terms};

#[derive(Serialize, Deserialize)]
pub(super) struct Additions {
    pub(super) training: Option<Training>,
    #[serde(with = "Sizes")]
    pub(super) sizes: term_fields::Sizes,
}

/// serde cannot see a `remote` type inside an `Option`, so this one is converted by hand.
#[derive(Serialize, Deserialize)]
pub(super) struct Training {
    momentum: f64,
    test: Option<Test>,
    private_model: bool,
}

impl From<term_fields::Training> for Training {
    fn from(training: term_fields::Training) -> Self {
        let term_fields::Training { momentum, test, private_model, skip_losses: _ } = training;
        Self { momentum, test: test.map(Test), private_model }
    }
}

impl From<Training> for term_fields::Training {
    fn from(Training { momentum, test, private_model }: Training) -> Self {
        Self { momentum, test: test.map(|Test(test)| test), private_model, skip_losses: false }
    }
}

#[derive(Serialize, Deserialize)]
struct Test(#[serde(with = "TestTerms")] test_terms::TestTerms);

#[derive(Serialize, Deserialize)]
#[serde(remote = "test_terms::TestTerms")]
struct TestTerms {
    rows: usize,
    min_score: Option<f64>,
    #[serde(with = "Units")]
    units: test_terms::Units,
    spread: u128,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "test_terms::Units")]
struct Units {
    logarithmic: bool,
    clipped: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "term_fields::Sizes")]
struct Sizes {
    limb_bits: u32,
    top_bits: u32,
    implied_limbs: bool,
    shard_rows: usize,
    shard_parameters: usize,
    shard_steps: usize,
    width: usize,
    // Only a job without losses has these two.
    #[serde(skip)]
    shard_bare_rows: usize,
    #[serde(skip)]
    committed_test_limbs: bool,
}
