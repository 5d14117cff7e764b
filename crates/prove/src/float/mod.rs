//! Whether the weights, run in float32 by other software, are still the integer network.
//!
//! These checks round as the CPU and libm do, so their last bits may differ between machines.
//! `docs/model.md` gives the limits, and says what they cover.

mod check;
mod estimate;
mod everywhere;
mod network;
mod pass;
#[cfg(test)]
mod tests;
mod windows;

pub use check::FloatCheck;
pub use everywhere::float32_suffices;
