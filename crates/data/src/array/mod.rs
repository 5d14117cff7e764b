//! Arrays of typed numbers: NumPy's `.npy` and `.npz`, and IDX.

mod elements;
mod header;
mod npz;

pub(crate) use elements::Array;
pub(crate) use header::{Element, is_array, spelled};
pub(crate) use npz::{Archive, is_npz};
