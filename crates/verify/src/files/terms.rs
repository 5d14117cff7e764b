//! The terms as bytes: the frozen types of each format in `bincode`, whose fixed widths leave a value one spelling.

use bincode::config::{self, Config};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::header::Version;
use super::reader::Reader;
use super::{v1, v2};
use crate::term_fields::TermFields;

/// The terms of the deepest network take about 2,300 bytes.
const MAX_BYTES: usize = 4096;

/// What the terms of every format start with.
#[derive(Serialize, Deserialize)]
struct Start(#[serde(with = "v1::Terms")] TermFields);

impl TermFields {
    /// The format of the job's files: the first that can hold its terms.
    pub fn version(&self) -> Version {
        if self.training.is_some() || self.sizes.is_some() { Version::Two } else { Version::One }
    }

    /// The terms as files hold them.
    pub fn to_bytes(&self) -> Vec<u8> {
        let additions = match self.version() {
            Version::One => Vec::new(),
            // A training without sizes is not valid, and gets sizes of zero, which are not valid either.
            Version::Two => encode(&v2::Additions {
                training: self.training.map(Into::into),
                sizes: self.sizes.unwrap_or_default(),
            }),
        };
        [encode(&Start(self.clone())), additions].concat()
    }

    /// Reads the terms of a file of this version, and does not check them.
    pub fn read(reader: &mut Reader, version: Version) -> Option<Self> {
        let Start(fields) = decode(reader)?;
        match version {
            Version::One => Some(fields),
            Version::Two => {
                let v2::Additions { training, sizes } = decode(reader)?;
                Some(Self { training: training.map(Into::into), sizes: Some(sizes), ..fields })
            }
        }
    }
}

fn settings() -> impl Config {
    config::standard().with_fixed_int_encoding().with_limit::<MAX_BYTES>()
}

#[allow(clippy::expect_used)]
fn encode(value: &impl Serialize) -> Vec<u8> {
    bincode::serde::encode_to_vec(value, settings()).expect("plain structs and vectors always encode")
}

fn decode<T: DeserializeOwned>(reader: &mut Reader) -> Option<T> {
    let (value, length) = bincode::serde::decode_from_slice(reader.rest(), settings()).ok()?;
    reader.take(1, length).and(Some(value))
}
