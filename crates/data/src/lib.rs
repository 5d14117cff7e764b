//! Tables, pictures, schemas and encoded rows for VeriDL.
//!
//! [`prepare`] reads a table in any common spelling, decides what each column is, and gives the rows to train
//! on with a [`Schema`] that records how they were made. [`predict`] reads another table by that schema and
//! runs a model on it. `docs/tables.md` states the rules. Arrays and folders of pictures go through the same two calls,
//! by the rules of `docs/pictures.md`.
//!
//! ```
//! let table = "width;colour;kind\n1,5;red;a\n2,5;Red;b\n4,0;blue;a\n";
//! let prepared = veridl_data::prepare(table.as_bytes(), &veridl_data::Options::default())?;
//! assert_eq!((prepared.rows.count(), prepared.rows.features()), (3, 3));
//! # Ok::<(), veridl_data::Error>(())
//! ```

#![forbid(unsafe_code)]

mod array;
mod cell;
mod encode;
mod input;
mod options;
mod picture;
mod predict;
pub mod report;
mod schema;
mod setup;
mod table;
mod thresholds;
mod values;

pub use input::Source;
pub use options::{
    DateOrder, Decimal, Delimiter, EmptyRows, LineBreaks, Options, Percent, ReadOptions, Scale, Split,
};
pub use picture::{PictureFiles, has_picture_extension};
pub use predict::{Predictions, Score, predict};
pub use report::{Error, Message, Result, Setting, printable};
pub use schema::{Channel, Filter, Picture, Schema};
pub use setup::{ColumnSummary, Holdout, Prepared, TestRows, prepare};
pub use table::{Frame, Series};
pub use veridl_dnn::{Shape, Task};

// How a schema turns cells into inputs, for the ONNX export to build the same steps into a graph.
pub use {
    cell::{BOOLEANS, Missing, Notation, key},
    report::{Notes, listed, quoted},
    schema::{ClassType, Classes, Field, Kind, Names, Scaling, Seen, Target},
    thresholds::FLOAT32_HARMS,
};
