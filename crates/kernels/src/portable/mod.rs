//! Lanes for any CPU: eight elements in arkworks' form, side by side.

mod lanes;
mod packed;
mod sums;

pub use packed::Scalars;
pub use sums::{IntegerSum, dot};
