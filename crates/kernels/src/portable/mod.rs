//! Lanes for any CPU: eight elements in arkworks' form, side by side.

mod lanes;
mod narrow;
mod packed;
mod sums;

pub use packed::Scalars;
pub use sums::{IntegerSum, dot};
