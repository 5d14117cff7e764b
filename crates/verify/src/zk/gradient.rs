//! A layer's gradient, which no circuit commits to.
//!
//! For each tensor it is `G[k, j] = Σ_rows δ[k]·x[j]`, where `x` is what the tensor multiplies. Under the
//! coefficients `σ[k]·τ[j]`, all its entries together are one product on each row: `(Σ σ[k]·δ[k])·(Σ τ[j]·x[j])`.
//! A convolution has one such product at each position too, where `x` is the patch that the position reads.

use ark_bls12_381::Fr;
use serde::Serialize;
use veridl_core::fixed::NumberFormat;
use veridl_core::windows::Windows;
use veridl_dnn::{Linear, Parameter, ParameterKind};
use veridl_zk::{Expr, Factor, Patches};

/// What one row adds to the gradient of a layer.
#[derive(Clone, Serialize)]
pub struct LayerGradient {
    /// The layer's linear map.
    pub map: Linear,
    /// Its error signals δ, for each slot of its pooling windows. Without pooling there is one slot.
    pub signals: Vec<Expr>,
    /// Its inputs.
    pub inputs: Expr,
}

impl LayerGradient {
    /// The two factors of a dense layer's product. `taus` has the coefficients of the columns of each of the layer's tensors.
    pub(super) fn product(&self, format: NumberFormat, sigma: Vec<Fr>, taus: [Vec<Fr>; 2]) -> [Factor; 2] {
        let inputs = self.map.parameters().map(|parameter| multiplied_by(parameter, &self.inputs, format));
        [
            Factor::Combination(self.signals.iter().map(|own| (own.clone(), sigma.clone())).collect()),
            Factor::Combination(inputs.into_iter().zip(taus).collect()),
        ]
    }

    /// The two factors of each slot's product. `taus` has each tensor's coefficients for its channels and for its offsets.
    pub(super) fn patches(
        &self,
        format: NumberFormat,
        sigma: &[Fr],
        taus: &[[Vec<Fr>; 2]; 2],
    ) -> impl Iterator<Item = [Vec<Patches>; 2]> {
        self.signals.iter().enumerate().map(move |(slot, signals)| {
            let windows = self.map.windows.slot(self.map.pool, slot);
            let of_tensor = |(parameter, [on_channels, on_offsets]): (_, [Vec<Fr>; 2])| Patches {
                expr: multiplied_by(parameter, &self.inputs, format),
                windows: windows_of(parameter, windows),
                on_channels,
                on_offsets,
            };
            let inputs = self.map.parameters().into_iter().zip(taus.clone()).map(of_tensor);
            [vec![Patches::of_result(signals.clone(), windows, sigma.to_vec())], inputs.collect()]
        })
    }
}

/// What a tensor multiplies, in a layer with these inputs.
pub(super) fn multiplied_by(parameter: Parameter, inputs: &Expr, format: NumberFormat) -> Expr {
    match parameter.kind {
        ParameterKind::Weight => inputs.clone(),
        ParameterKind::Bias => i128::from(format.one()).into(),
    }
}

/// The windows through which a tensor reads what it multiplies, in a layer with these windows.
pub(super) fn windows_of(parameter: Parameter, windows: Windows) -> Windows {
    match parameter.kind {
        ParameterKind::Weight => windows,
        ParameterKind::Bias => windows.of_constant(),
    }
}
