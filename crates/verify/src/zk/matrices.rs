//! The matrices that the circuits of training and test rows multiply by. `veridl_zk` knows each by its place in a
//! public or a hidden list, and this is the one file that lays those lists out.

use ndarray::Array2;
use veridl_dnn::{Linear, Model, Network, Parameter};
use veridl_zk::Matrix;

/// One of the two models that the rows are run through.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Weights {
    /// W, the model that is proved.
    Model,
    /// W′, which is W after one more step. It is always hidden.
    Stepped,
}

/// A tensor as a pass reads it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Operand {
    pub(super) parameter: Parameter,
    pub(super) transposed: bool,
}

/// Every tensor, as the forward pass reads it.
fn forward(network: &Network) -> impl Iterator<Item = Operand> {
    network.parameters().map(|parameter| Operand { parameter, transposed: false })
}

/// The operands of the forward pass, and then those of backpropagation, which stops short of the first layer's weights.
fn both_ways(network: &Network) -> impl Iterator<Item = Operand> {
    let backward = |map: Linear| Operand { parameter: map.weight(), transposed: true };
    forward(network).chain(network.maps().skip(1).map(backward))
}

/// The hidden list: W′, and then W if it is private.
pub(super) fn hidden_list(network: &Network, private: bool) -> impl Iterator<Item = (Weights, Operand)> {
    let of_model = both_ways(network).filter(move |_| private).map(|operand| (Weights::Model, operand));
    forward(network).map(|operand| (Weights::Stepped, operand)).chain(of_model)
}

/// Finds the matrices of one model in the lists.
pub(super) fn finder(network: &Network, weights: Weights, private: bool) -> impl Fn(Operand) -> Matrix {
    move |operand| match (weights, private) {
        (Weights::Model, false) => Matrix::Public(place(both_ways(network), operand)),
        (Weights::Model, true) | (Weights::Stepped, _) => {
            Matrix::Hidden(place(hidden_list(network, private), (weights, operand)))
        }
    }
}

/// The place of `item` in `list`. Were it missing, this would be past the end, where no matrix can be read or tied.
pub(super) fn place<T: PartialEq>(list: impl Iterator<Item = T>, item: T) -> usize {
    list.take_while(|other| *other != item).count()
}

fn values(model: &Model, Operand { parameter, transposed }: Operand) -> Array2<i64> {
    let matrix = model.matrix(parameter);
    if transposed { matrix.t().mapv(i64::from) } else { matrix.mapv(i64::from) }
}

/// A model's tensors, in the order of [`Network::parameters`].
pub fn matrices(model: &Model) -> Vec<Array2<i64>> {
    model.matrices().map(|matrix| matrix.mapv(i64::from)).collect()
}

/// The values of the public list.
pub fn public_matrices(model: &Model) -> Vec<Array2<i64>> {
    both_ways(&model.architecture().network()).map(|operand| values(model, operand)).collect()
}

/// The values of the hidden list.
pub fn hidden_matrices(stepped: &Model, private: Option<&Model>) -> Vec<Array2<i64>> {
    let network = stepped.architecture().network();
    let of_each = hidden_list(&network, private.is_some()).filter_map(|(weights, operand)| match weights {
        Weights::Stepped => Some(values(stepped, operand)),
        Weights::Model => Some(values(private?, operand)),
    });
    of_each.collect()
}
