//! What format 3 stores after the terms of format 1, in types of the kind that [`v1`](super::v1) describes.
//!
//! A new term is a field at the end of one of these structs. Each conversion names every field, so none is left out.

use serde::{Deserialize, Serialize};

use super::v2;
use crate::term_fields::{self, TermFields};

#[derive(Serialize, Deserialize)]
pub(super) struct Additions {
    convolutions: Option<Convolutions>,
    training: Option<Training>,
    sizes: Option<Sizes>,
}

impl Additions {
    pub(super) fn of(fields: &TermFields) -> Self {
        Self {
            convolutions: fields.recipe.architecture.convolutions.as_ref().map(Into::into),
            training: fields
                .training
                .map(|own| Training { common: own.into(), skip_losses: own.skip_losses }),
            sizes: fields.sizes.map(Sizes),
        }
    }

    /// Completes the fields that format 1 holds.
    pub(super) fn add_to(self, mut fields: TermFields) -> TermFields {
        let Self { convolutions, training, sizes } = self;
        fields.recipe.architecture.convolutions = convolutions.map(Into::into);
        let training = training
            .map(|Training { common, skip_losses }| term_fields::Training { skip_losses, ..common.into() });
        TermFields { training, sizes: sizes.map(|Sizes(sizes)| sizes), ..fields }
    }
}

#[derive(Serialize, Deserialize)]
struct Training {
    common: v2::Training,
    skip_losses: bool,
}

/// A model file's mark and a private model's commitment hash this too.
#[derive(Serialize, Deserialize)]
pub(crate) struct Convolutions {
    #[serde(with = "Shape")]
    picture: veridl_dnn::Shape,
    layers: Vec<Layer>,
}

impl From<&veridl_dnn::Convolutions> for Convolutions {
    fn from(veridl_dnn::Convolutions { picture, layers }: &veridl_dnn::Convolutions) -> Self {
        Self { picture: *picture, layers: layers.iter().copied().map(Layer).collect() }
    }
}

impl From<Convolutions> for veridl_dnn::Convolutions {
    fn from(Convolutions { picture, layers }: Convolutions) -> Self {
        Self { picture, layers: layers.into_iter().map(|Layer(layer)| layer).collect() }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "veridl_dnn::Shape")]
struct Shape {
    channels: usize,
    height: usize,
    width: usize,
}

#[derive(Serialize, Deserialize)]
struct Layer(#[serde(with = "Convolution")] veridl_dnn::Convolution);

#[derive(Serialize, Deserialize)]
#[serde(remote = "veridl_dnn::Convolution")]
struct Convolution {
    filters: usize,
    kernel: [usize; 2],
    stride: [usize; 2],
    padding: [usize; 2],
    pool: [usize; 2],
}

#[derive(Serialize, Deserialize)]
struct Sizes(#[serde(with = "SizeFields")] term_fields::Sizes);

#[derive(Serialize, Deserialize)]
#[serde(remote = "term_fields::Sizes")]
struct SizeFields {
    limb_bits: u32,
    top_bits: u32,
    implied_limbs: bool,
    shard_rows: usize,
    shard_parameters: usize,
    shard_steps: usize,
    width: usize,
    shard_bare_rows: usize,
    committed_test_limbs: bool,
}
