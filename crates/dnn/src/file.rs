//! The model file: safetensors with `layers.N.weight` and `layers.N.bias`, and nothing else.

use std::collections::HashSet;

use safetensors::tensor::TensorView;
use safetensors::{Dtype, SafeTensors};
use serde::de::{self, Deserializer, IgnoredAny, MapAccess, Visitor};
use veridl_core::foreign::{COPIED_AS_TEXT, SAFETENSORS, binary_format_of};

use crate::architecture::Architecture;
use crate::error::Error;
use crate::model::Model;
use crate::network::{Convolutions, Layers, Shape};

/// The longest header that is parsed. The deepest network's takes under 64 kB; the rest is room for metadata.
const MAX_HEADER: usize = 1 << 20;
const NOTE_KEY: &str = "veridl";
const PICTURE_KEY: &str = "veridl_picture";
const LAYERS_KEY: &str = "veridl_layers";
const SALT_KEY: &str = "veridl_salt";

/// Why a model file was refused. Text from the file is escaped and cut short.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[allow(missing_docs, reason = "the messages explain the fields")]
#[non_exhaustive]
pub enum ModelFileError {
    /// The architecture asked for is itself invalid.
    #[error(transparent)]
    Architecture(#[from] Error),
    /// Not safetensors, or damaged.
    #[error("it is not an intact safetensors file: {0}")]
    Unparsable(String),
    /// A well-known format other than safetensors, or a model that was copied as text.
    #[error("it is {0}")]
    OtherFormat(&'static str),
    /// A layer's weights or biases are absent.
    #[error("it has no tensor {0}")]
    MissingTensor(String),
    /// The state dict of an `nn.Sequential` has too many layers with weights, or too few.
    #[error("it has weights for {found} layers, but this network has {expected}, with its output layer")]
    OtherDepth { found: usize, expected: usize },
    /// There is a tensor that the network has no place for.
    #[error("it has a tensor \"{0}\" that is no part of this network")]
    ExtraTensor(String),
    /// A tensor has another shape than the architecture's.
    #[error("{tensor} has shape {found}, but this network needs {expected:?}")]
    WrongShape { tensor: String, found: String, expected: Vec<usize> },
    /// A tensor is not F64, or when rounding neither F64 nor F32.
    #[error("{tensor} holds {found} numbers, not F64")]
    WrongType { tensor: String, found: String },
    /// A value is in range but between two points of the grid.
    #[error("{tensor} holds {value:?}, which is not a multiple of 2^-24")]
    OffGrid { tensor: String, value: f64 },
    /// A value is too large, or not a number.
    #[error("{tensor} holds {value:?}, which is not inside ±{}", Model::GRID.limit())]
    OutOfRange { tensor: String, value: f64 },
}

impl Model {
    /// The model file: F64 tensors in layer order, without metadata. Equal weights give equal bytes.
    pub fn to_safetensors(&self) -> Vec<u8> {
        self.write(Vec::new())
    }

    /// The model file with metadata, which [`file_note`](Self::file_note) and [`file_salt`](Self::file_salt) read back.
    ///
    /// The tensors of a convolution do not show its stride, padding or pool, so such a network's layers are written too.
    pub fn to_safetensors_with_note(&self, note: &str, salt: Option<&[u8; 32]>) -> Vec<u8> {
        let salt = salt.map(|salt| format!(r#","{SALT_KEY}":"{}""#, hex::encode(salt))).unwrap_or_default();
        let layers = self.architecture.convolutions.as_ref().map(|Convolutions { picture, .. }| {
            format!(r#","{PICTURE_KEY}":"{picture}","{LAYERS_KEY}":"{}""#, self.architecture.layers())
        });
        let layers = layers.unwrap_or_default();
        self.write(vec![format!(
            r#""__metadata__":{{"{NOTE_KEY}":{}{salt}{layers}}}"#,
            serde_json::Value::from(note)
        )])
    }

    /// The `veridl` metadata entry of a model file, if it parses and has one. Anyone can have written it.
    pub fn file_note(bytes: &[u8]) -> Option<String> {
        metadata(bytes, NOTE_KEY)
    }

    /// The `veridl_salt` metadata entry of a private model's file.
    pub fn file_salt(bytes: &[u8]) -> Option<[u8; 32]> {
        hex::FromHex::from_hex(metadata(bytes, SALT_KEY)?).ok()
    }

    /// The picture and the hidden layers that a convolutional network's file names, and its outputs. Nothing is checked.
    pub fn file_layers(bytes: &[u8]) -> Option<(Shape, Layers, usize)> {
        let (picture, layers): (Shape, Layers) =
            (metadata(bytes, PICTURE_KEY)?.parse().ok()?, metadata(bytes, LAYERS_KEY)?.parse().ok()?);
        let last = format!("layers.{}.bias", layers.convolutions.len() + layers.dense.len());
        let outputs = *parse(bytes).ok()?.tensor(&last).ok()?.shape().first()?;
        Some((picture, layers, outputs))
    }

    /// The widths that a dense model's file has, the inputs first. Nothing else about the file is checked.
    ///
    /// `None` for a convolution, since its tensors do not tell the picture, the stride, the padding or the pool.
    pub fn file_widths(bytes: &[u8]) -> Option<Vec<usize>> {
        let file = parse(bytes).ok()?;
        let weights = (0..).map_while(|layer: usize| file.tensor(&format!("layers.{layer}.weight")).ok());
        let shapes: Vec<[usize; 2]> =
            weights.map(|weight| weight.shape().try_into().ok()).collect::<Option<_>>()?;
        let [_, inputs] = *shapes.first()?;
        Some([inputs].into_iter().chain(shapes.iter().map(|[units, _]| *units)).collect())
    }

    /// `entries` are the header's members ahead of the tensors.
    fn write(&self, mut entries: Vec<String>) -> Vec<u8> {
        let mut data = Vec::with_capacity(8 * self.architecture.parameters());
        for (parameter, values) in self.architecture.network().parameters().zip(self.matrices()) {
            let start = data.len();
            data.extend(values.iter().flat_map(|&value| Self::GRID.decode(value).to_le_bytes()));
            let (shape, end) = (parameter.shape(), data.len());
            let entry = format!(
                r#""{parameter}":{{"dtype":"F64","shape":{shape:?},"data_offsets":[{start},{end}]}}"#
            );
            entries.push(entry.replace(' ', ""));
        }
        // Written here, not by the library, so that the bytes cannot change with its version.
        let mut header = format!("{{{}}}", entries.join(",")).into_bytes();
        header.resize(header.len().next_multiple_of(8), b' ');
        [&(header.len() as u64).to_le_bytes()[..], &header, &data].concat()
    }

    /// Reads an untrusted model file, which must hold exactly this architecture's tensors, as F64 on the grid.
    pub fn from_safetensors(architecture: &Architecture, bytes: &[u8]) -> Result<Self, ModelFileError> {
        read(architecture, bytes, false)
    }

    /// As [`from_safetensors`](Self::from_safetensors), but takes F32 too, and rounds to the nearest grid point.
    ///
    /// The tensors may also have the names that an `nn.Sequential` gives them, such as `0.weight` and `3.weight`.
    pub fn from_safetensors_rounded(
        architecture: &Architecture,
        bytes: &[u8],
    ) -> Result<Self, ModelFileError> {
        read(architecture, bytes, true)
    }

    /// No readable model file of this architecture has more bytes, so a caller need not load more.
    pub fn max_file_size(architecture: &Architecture) -> u64 {
        (architecture.parameters() as u64).saturating_mul(8).saturating_add(8 + MAX_HEADER as u64)
    }
}

fn metadata(bytes: &[u8], key: &str) -> Option<String> {
    parse(bytes).ok()?;
    let (_, header) = SafeTensors::read_metadata(bytes).ok()?;
    header.metadata().as_ref()?.get(key).cloned()
}

fn read(architecture: &Architecture, bytes: &[u8], round: bool) -> Result<Model, ModelFileError> {
    architecture.validate()?;
    let file =
        parse(bytes).map_err(|error| other_format(bytes).map_or(error, ModelFileError::OtherFormat))?;
    let (mut entries, mut known) = (Vec::new(), HashSet::new());
    let (network, modules) =
        (architecture.network(), if round { sequential_modules(&file) } else { Vec::new() });
    if !modules.is_empty() && modules.len() != network.depth() {
        return Err(ModelFileError::OtherDepth { found: modules.len(), expected: network.depth() });
    }
    for parameter in network.parameters() {
        let name = match modules.get(parameter.layer) {
            Some(module) => format!("{module}.{}", parameter.kind),
            None => parameter.to_string(),
        };
        entries.extend(values(&tensor(&file, &name, &parameter.shape())?, &name, round)?);
        known.insert(name);
    }
    match file.names().into_iter().filter(|&name| !known.contains(name)).min() {
        Some(extra) => Err(ModelFileError::ExtraTensor(printable(extra))),
        None => Ok(Model::from_parameters(architecture, &entries)?),
    }
}

/// The places of the modules with weights, in order, if the file is the state dict of an `nn.Sequential`.
fn sequential_modules(file: &SafeTensors) -> Vec<usize> {
    let place = |name: &str| name.strip_suffix(".weight")?.parse().ok();
    let mut places: Vec<usize> = file.names().into_iter().filter_map(place).collect();
    places.sort_unstable();
    places
}

fn parse(bytes: &[u8]) -> Result<SafeTensors<'_>, ModelFileError> {
    let header = bytes.first_chunk().map(|&length| u64::from_le_bytes(length));
    if header.is_some_and(|length| length > MAX_HEADER as u64) {
        return Err(unparsable("its header is missing or longer than 1 MiB"));
    }
    if let Some(header) = header.and_then(|length| bytes.get(8..8 + length as usize)) {
        let mut json = serde_json::Deserializer::from_slice(header);
        json.deserialize_map(Entries { file_bytes: bytes.len() }).map_err(unparsable)?;
    }
    SafeTensors::deserialize(bytes).map_err(unparsable)
}

/// What a file that does not parse is instead, if that can be told.
fn other_format(bytes: &[u8]) -> Option<&'static str> {
    // Among weights, one line feed in 256 follows a carriage return by chance.
    let has_only_crlf = || {
        let mut line_ends = bytes.windows(2).filter(|pair| pair.ends_with(b"\n")).peekable();
        line_ends.peek().is_some() && line_ends.all(|pair| pair == b"\r\n")
    };
    match binary_format_of(bytes)? {
        SAFETENSORS => has_only_crlf().then_some(COPIED_AS_TEXT),
        format => Some(format),
    }
}

/// Refuses two kinds of header that the library lets through. With a name listed twice, another loader could
/// run another network. With offsets near 2^64, the library's own sums overflow.
struct Entries {
    file_bytes: usize,
}

#[derive(serde::Deserialize)]
struct Entry {
    data_offsets: (usize, usize),
}

impl<'de> Visitor<'de> for Entries {
    type Value = ();

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a list of tensors")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        let mut names = HashSet::new();
        while let Some(name) = entries.next_key::<String>()? {
            if name == "__metadata__" {
                entries.next_value::<IgnoredAny>()?;
            } else if entries.next_value::<Entry>()?.data_offsets.1 > self.file_bytes {
                return Err(de::Error::custom(format!("{name} lies past the end of the file")));
            }
            if let Some(name) = names.replace(name) {
                return Err(de::Error::custom(format!("{name} is listed twice")));
            }
        }
        Ok(())
    }
}

fn tensor<'a>(file: &SafeTensors<'a>, name: &str, shape: &[usize]) -> Result<TensorView<'a>, ModelFileError> {
    let tensor = file.tensor(name).map_err(|_| ModelFileError::MissingTensor(name.to_owned()))?;
    if tensor.shape() != shape {
        let found = printable(&format!("{:?}", tensor.shape()));
        return Err(ModelFileError::WrongShape { tensor: name.to_owned(), found, expected: shape.to_vec() });
    }
    Ok(tensor)
}

fn values(tensor: &TensorView, name: &str, round: bool) -> Result<Vec<i32>, ModelFileError> {
    let encode = |value: f64| match Model::GRID.encode(value) {
        Some(integer) if round || Model::GRID.decode(integer) == value => Ok(integer),
        Some(_) => Err(ModelFileError::OffGrid { tensor: name.to_owned(), value }),
        None => Err(ModelFileError::OutOfRange { tensor: name.to_owned(), value }),
    };
    let data = tensor.data();
    match tensor.dtype() {
        Dtype::F64 => data.as_chunks().0.iter().map(|&bytes| encode(f64::from_le_bytes(bytes))).collect(),
        Dtype::F32 if round => {
            data.as_chunks().0.iter().map(|&bytes| encode(f32::from_le_bytes(bytes).into())).collect()
        }
        other => Err(ModelFileError::WrongType { tensor: name.to_owned(), found: format!("{other:?}") }),
    }
}

fn unparsable(cause: impl ToString) -> ModelFileError {
    ModelFileError::Unparsable(printable(&cause.to_string()))
}

fn printable(text: &str) -> String {
    text.chars().take(120).flat_map(char::escape_debug).collect()
}
