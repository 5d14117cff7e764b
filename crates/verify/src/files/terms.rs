//! The terms as bytes: the frozen types of each format in `bincode`, whose fixed widths leave a value one spelling.

use bincode::config::{self, Config};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::reader::Reader;
use super::version::Version;
use super::{v1, v2, v3};
use crate::term_fields::TermFields;

/// The terms of the deepest network take about 2,300 bytes, and so do the most convolutions, which are read apart.
const MAX_BYTES: usize = 4096;

/// What the terms of every format start with.
#[derive(Serialize, Deserialize)]
struct Start(#[serde(with = "v1::Terms")] TermFields);

impl TermFields {
    /// Whether their version stores all of these fields. What it left out would be judged by, and never signed.
    pub(crate) fn fit_their_version(&self) -> bool {
        let needs_third = self.recipe.architecture.convolutions.is_some() || !self.has_losses();
        match self.version {
            Version::One => !needs_third && self.training.is_none() && self.sizes.is_none(),
            Version::Two => !needs_third && self.sizes.is_some(),
            Version::Three => true,
        }
    }

    /// The terms as files hold them.
    pub fn to_bytes(&self) -> Vec<u8> {
        let additions = match self.version {
            Version::One => Vec::new(),
            // Terms without sizes are not valid in this format, and get sizes of zero, which are not valid either.
            Version::Two => encode(&v2::Additions {
                training: self.training.map(Into::into),
                sizes: self.sizes.unwrap_or_default(),
            }),
            Version::Three => encode(&v3::Additions::of(self)),
        };
        [encode(&Start(self.clone())), additions].concat()
    }

    /// Reads the terms of a file of this version, and does not check them.
    pub fn read(reader: &mut Reader, version: Version) -> Option<Self> {
        let Start(fields) = decode(reader)?;
        let fields = Self { version, ..fields };
        match version {
            Version::One => Some(fields),
            Version::Two => {
                let v2::Additions { training, sizes } = decode(reader)?;
                Some(Self { training: training.map(Into::into), sizes: Some(sizes), ..fields })
            }
            Version::Three => decode(reader).map(|additions: v3::Additions| additions.add_to(fields)),
        }
    }
}

fn settings() -> impl Config {
    config::standard().with_fixed_int_encoding().with_limit::<MAX_BYTES>()
}

#[allow(clippy::expect_used)]
pub(crate) fn encode(value: &impl Serialize) -> Vec<u8> {
    bincode::serde::encode_to_vec(value, settings()).expect("plain structs and vectors always encode")
}

fn decode<T: DeserializeOwned>(reader: &mut Reader) -> Option<T> {
    let (value, length) = bincode::serde::decode_from_slice(reader.rest(), settings()).ok()?;
    reader.take(1, length).and(Some(value))
}
