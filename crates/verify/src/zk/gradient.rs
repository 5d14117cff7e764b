//! A layer's gradient, which no circuit commits to.
//!
//! For each tensor it is `G[k, j] = Σ_rows δ[k]·x[j]`, where `x` is what the tensor multiplies. Under the
//! coefficients `σ[k]·τ[j]`, all its entries together are one product on each row: `(Σ σ[k]·δ[k])·(Σ τ[j]·x[j])`.

use ark_bls12_381::Fr;
use serde::Serialize;
use veridl_core::fixed::NumberFormat;
use veridl_dnn::{Linear, Parameter, ParameterKind};
use veridl_zk::{Expr, Factor};

/// What one row adds to the gradient of a layer.
#[derive(Clone, Serialize)]
pub struct LayerGradient {
    /// The layer's linear map.
    pub map: Linear,
    /// Its error signals δ.
    pub signals: Expr,
    /// Its inputs.
    pub inputs: Expr,
}

impl LayerGradient {
    /// The two factors of the product. `taus` has the coefficients of the columns of each of the layer's tensors.
    pub(super) fn product(&self, format: NumberFormat, sigma: Vec<Fr>, taus: [Vec<Fr>; 2]) -> [Factor; 2] {
        let inputs = self.map.parameters().map(|parameter| multiplied_by(parameter, &self.inputs, format));
        [
            Factor::Combination(vec![(self.signals.clone(), sigma)]),
            Factor::Combination(inputs.into_iter().zip(taus).collect()),
        ]
    }
}

/// What a tensor multiplies, in a layer with these inputs.
pub(super) fn multiplied_by(parameter: Parameter, inputs: &Expr, format: NumberFormat) -> Expr {
    match parameter.kind {
        ParameterKind::Weight => inputs.clone(),
        ParameterKind::Bias => i128::from(format.one()).into(),
    }
}
