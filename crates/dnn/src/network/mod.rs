//! The one description of a network, which everything that runs a network walks.
//!
//! A [`Network`] lists its layers and their [`Parameter`]s, and holds no numbers. Its passes call a [`Backend`], which
//! says what each operation means: in exact integers, as constraints, as ONNX nodes, or as a bound on rounding errors.
//! An operation that no layer has used before is one more method of the back ends.

mod activation;
mod backend;
mod convolution;
mod description;
mod head;
mod hidden;
mod layers;
mod linear;
mod names;
mod parameter;
mod shape;

pub use activation::{Activation, Form};
pub use backend::{Activated, Activating, Backend, Backward};
pub use convolution::{Convolution, Convolutions};
pub use description::{Network, Pass};
pub use head::{Head, Loss, Task};
pub use layers::Layers;
pub use linear::Linear;
pub use parameter::{Parameter, ParameterKind};
pub use shape::{Shape, sides};
