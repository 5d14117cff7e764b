//! The schema as a whole: what it says, and how it is written and read.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde_json::Value;
use veridl_core::foreign::binary_format_of;
use veridl_dnn::limits::MAX_WIDTH;
use veridl_dnn::{Architecture, Model, Rows, Task};

use super::check::{self, require};
use super::contents::{Contents, Field, Kind};
use super::picture::Picture;
use super::stored::Stored;
use crate::cell::{Edition, Missing};
use crate::options::{DateOrder, Scale};
use crate::report::{Error, Result};
use crate::values::Reader;

const FORMAT: &str = "veridl-schema";
const VERSION: u64 = 4;
/// The last version without pictures. A table's schema is still written in it.
const TABLE_VERSION: u64 = 3;

/// A table's columns with their categories and scaling, and the network that they feed.
///
/// It tells much about the rows (means, ranges, categories), so it is not for the server or the verifier.
#[derive(Clone, Debug, PartialEq)]
pub struct Schema(pub(crate) Contents);

impl Schema {
    pub(crate) fn new(
        columns: Vec<Field>,
        picture: Option<Picture>,
        reader: &Reader,
        scale: Scale,
    ) -> Result<Self> {
        let schema = Self(Contents {
            format: FORMAT.into(),
            version: if picture.is_some() { VERSION } else { TABLE_VERSION },
            job_id: None,
            salt: hex::encode([0; 32]),
            network: None,
            scale,
            has_header: reader.table.has_header,
            conventions: reader.conventions(),
            missing: reader.options.missing.clone(),
            not_missing: reader.options.not_missing.clone(),
            picture,
            columns,
        });
        let unusable = |problem| Error::ask(format!("the table cannot be used: {problem}"), "see --drop");
        schema.check().map(|()| schema).map_err(unusable)
    }

    /// The number of inputs that a row becomes.
    pub fn inputs(&self) -> usize {
        let of_columns = || self.0.columns.iter().map(|field| field.kind.inputs()).sum();
        self.picture().map_or_else(of_columns, |picture| picture.shape.values())
    }

    /// The picture that a row's inputs are the pixels of, if they are.
    pub fn picture(&self) -> Option<&Picture> {
        self.0.picture.as_ref()
    }

    /// The number of classes, or 1 for a regression.
    pub fn outputs(&self) -> usize {
        self.label_field().kind.outputs()
    }

    /// Whether the label is a class or a number.
    pub fn task(&self) -> Task {
        if self.classes().is_empty() { Task::Regress } else { Task::Classify }
    }

    /// The name of the label column.
    pub fn label(&self) -> &str {
        &self.label_field().name
    }

    /// The classes in the order of the outputs, as the owner spelled them. Empty for a regression.
    pub fn classes(&self) -> &[String] {
        self.label_field().kind.names().0
    }

    /// How large a regression's labels may be, in the network's units.
    pub fn label_size(&self) -> f64 {
        if self.0.scale == Scale::None { Rows::GRID.limit().into() } else { 1.0 }
    }

    /// Every column of the table, in order.
    pub fn columns(&self) -> &[Field] {
        &self.0.columns
    }

    /// Whether its pictures came in no table, so that it names no column for their pixels.
    pub(crate) fn has_unnamed_pixels(&self) -> bool {
        self.picture().is_some() && self.0.columns.iter().all(|field| field.kind != Kind::Pixel)
    }

    /// The columns of a table of its rows. Pixels without a name are `pixel_0` and so on, behind the label.
    pub(crate) fn table_columns(&self) -> Cow<'_, [Field]> {
        if !self.has_unnamed_pixels() {
            return self.columns().into();
        }
        let pixel = |place| Field { name: format!("pixel_{place}"), kind: Kind::Pixel, seen: None };
        self.columns().iter().cloned().chain((0..self.inputs()).map(pixel)).collect()
    }

    /// How its numbers were scaled.
    pub fn scale(&self) -> Scale {
        self.0.scale
    }

    /// The order of day and month that its dates showed.
    pub fn date_order(&self) -> Option<DateOrder> {
        self.0.conventions.date_order
    }

    /// Which spellings of a cell it knows.
    pub(crate) fn edition(&self) -> Edition {
        if self.0.version == 1 { Edition::First } else { Edition::Second }
    }

    /// What counts as a missing cell in a column.
    pub fn missing(&self, column: &str) -> Missing {
        Missing::new(column, &self.0.missing, &self.0.not_missing, self.edition())
    }

    pub(crate) fn label_index(&self) -> usize {
        self.0.columns.iter().position(|field| field.kind.outputs() > 0).unwrap_or(0)
    }

    /// The label column.
    pub fn label_field(&self) -> &Field {
        &self.0.columns[self.label_index()]
    }

    /// Sets the secret that keeps the schema's hash from being matched against guesses. It is zero until then.
    pub fn set_salt(&mut self, salt: [u8; 32]) {
        self.0.salt = hex::encode(salt);
    }

    /// Records the network that these columns feed. Fails if it does not fit them, or is past a limit.
    pub fn set_network(&mut self, network: Architecture) -> Result<()> {
        self.check_network(&network).map_err(Error::Model)?;
        self.0.network = Some(network);
        Ok(())
    }

    /// What [`set_network`](Self::set_network) recorded: the architecture to read the model file with.
    pub fn network(&self) -> Result<&Architecture> {
        let none = || Error::schema("the schema names no network; use the one that setup wrote");
        self.0.network.as_ref().ok_or_else(none)
    }

    /// Records which job the schema belongs to.
    pub fn set_job_id(&mut self, job_id: String) {
        self.0.job_id = Some(job_id);
    }

    /// The job that the schema says it belongs to. Only its hash in the signed terms proves that.
    pub fn job_id(&self) -> Option<&str> {
        self.0.job_id.as_deref()
    }

    /// What must hold of a schema read from a file, so that nothing later has to doubt it.
    fn check(&self) -> std::result::Result<(), String> {
        let has_salt = hex::decode(&self.0.salt).is_ok_and(|salt| salt.len() == 32);
        require(has_salt, "its salt is not 32 bytes in hexadecimal")?;
        check::columns(&self.0.columns)?;
        require((1..=MAX_WIDTH).contains(&self.inputs()), "it has no inputs, or too many")?;
        check::picture(self.picture(), &self.0.columns)?;
        require(self.picture().is_none() || self.0.version > TABLE_VERSION, "its version has no pictures")?;
        self.0.network.as_ref().map_or(Ok(()), |network| self.check_network(network))
    }

    fn check_network(&self, network: &Architecture) -> std::result::Result<(), String> {
        network.validate().map_err(|error| error.to_string())?;
        require(self.fits(network), "its network does not fit its columns")
    }

    fn fits(&self, network: &Architecture) -> bool {
        (network.inputs, network.outputs, network.task) == (self.inputs(), self.outputs(), self.task())
            && network
                .convolutions
                .as_ref()
                .is_none_or(|own| Some(own.picture) == self.picture().map(|it| it.shape))
    }

    /// Fails unless the model has the network that these columns feed.
    pub fn check_model(&self, model: &Model) -> Result<()> {
        let network = model.architecture();
        let is_it = self.fits(network) && self.0.network.as_ref().is_none_or(|own| own == network);
        let problem = "the model is not the network that the schema describes; use the two files of one job";
        require(is_it, problem).map_err(Error::Model)
    }

    /// The bytes to hash: everything but the job id, salt included, whatever the layout of the JSON.
    pub fn canonical_bytes(&self) -> Vec<u8> {
        let stored = Stored(Contents { job_id: None, ..self.0.clone() });
        // Plain structs with string keys always serialise.
        canonical(&serde_json::to_value(stored).unwrap_or_default())
    }

    /// The text of `schema.json`.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(&Stored(self.0.clone())).unwrap_or_default() + "\n"
    }

    /// Reads and checks `schema.json`.
    pub fn from_json(bytes: &[u8]) -> Result<Self> {
        let unusable = |problem: String| {
            Error::schema(format!("not a usable schema: {problem}; use the one that setup wrote"))
        };
        let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
        let value: Value = serde_json::from_slice(bytes).map_err(|error| match binary_format_of(bytes) {
            Some(format) => unusable(format!("it is {format}")),
            None => unusable(format!("it is not JSON ({error})")),
        })?;
        match (value["format"].as_str(), value["version"].as_u64()) {
            (Some(FORMAT), Some(1..=VERSION)) => {}
            (Some(FORMAT), Some(newer @ 1..)) => {
                let message =
                    format!("the schema has format version {newer}, newer than {VERSION}; update VeriDL");
                return Err(Error::schema(message));
            }
            _ => return Err(unusable("it is JSON of another kind".into())),
        }
        let Stored(contents) = serde_json::from_slice(bytes).map_err(|error| unusable(error.to_string()))?;
        let schema = Self(contents);
        schema.check().map_err(unusable)?;
        Ok(schema)
    }
}

/// One byte string for a JSON value, whatever its layout, its key order or the way its floats are printed.
///
/// A tag byte, and then the content. Lengths and numbers take 8 bytes, little-endian.
fn canonical(value: &Value) -> Vec<u8> {
    let word = |tag: u8, word: u64| [tag].into_iter().chain(word.to_le_bytes());
    let string = |text: &String| Vec::from_iter(word(b's', text.len() as u64).chain(text.bytes()));
    match value {
        Value::Null => vec![b'n'],
        Value::Bool(truth) => vec![if *truth { b't' } else { b'f' }],
        Value::Number(number) => match number.as_u64() {
            Some(whole) => word(b'u', whole).collect(),
            None => word(b'd', number.as_f64().unwrap_or_default().to_bits()).collect(),
        },
        Value::String(text) => string(text),
        Value::Array(items) => {
            word(b'a', items.len() as u64).chain(items.iter().flat_map(canonical)).collect()
        }
        Value::Object(members) => {
            let sorted = BTreeMap::from_iter(members).into_iter();
            let content = sorted.flat_map(|(name, member)| [string(name), canonical(member)].concat());
            word(b'o', members.len() as u64).chain(content).collect()
        }
    }
}
