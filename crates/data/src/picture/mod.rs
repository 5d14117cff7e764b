//! Pictures of one shape, from a folder's files, an array or a table's columns, and the inputs that they give.

mod axes;
mod classes;
mod decode;
mod files;
mod formats;
mod moments;
mod pixels;
mod raster;

pub(crate) use axes::Axes;
pub(crate) use classes::{check_classes, check_layout, class_of};
pub use files::PictureFiles;
pub use formats::has_picture_extension;
pub(crate) use moments::Moments;
pub(crate) use pixels::Pictures;
pub(crate) use raster::Form;
