//! A server that cheats in the passes of its last step, and carries the change through to the model.

use ndarray::{Array2, s};
use veridl_core::fixed::round_shift;
use veridl_dnn::{Rows, UpdateRule};
use veridl_verify::zk::gradient::LayerGradient;
use veridl_verify::zk::network::{INPUTS, LABELS};
use veridl_zk_prover::Witness;

use super::forger::{Forger, model_of};
use crate::zk::tests::cheat::Edit;

impl Forger {
    /// Makes these edits, and the last update from the cells that follow.
    pub(super) fn with_edits(&self, edits: Vec<Edit>) -> Self {
        Self { edits, ..self.clone() }.carried(|_, _| true)
    }

    /// Makes the last update from the cells of that step. A gradient has only those of a slot's positions that `counts`
    /// admits, given their number. All steps must be in one shard.
    pub(super) fn carried(mut self, counts: fn(usize, usize) -> bool) -> Self {
        let (steps, mut sums) = (self.circuits.steps.as_ref().unwrap(), Vec::new());
        let last = steps.schedule.steps() - 1;
        let first_row = last * steps.schedule.batch_size();
        let visit = |witness: &Witness| {
            sums.extend(steps.layers.iter().flat_map(|layer| gradient(witness, layer, first_row, counts)));
            Ok(())
        };
        veridl_zk_prover::inspect(&self.circuits.plan, 0, &self.steps(), &[], visit).unwrap();

        let UpdateRule { rate, decay, momentum, shift, .. } = steps.schedule.step(last);
        let mut model: Vec<Array2<i64>> = Vec::new();
        for (matrix, sums) in sums.into_iter().enumerate() {
            let [before, now] =
                [last.saturating_sub(1), last].map(|step| self.taken[step].weights[matrix].mapv(i128::from));
            let exact = sums * rate + &now * [decay, 0][matrix % 2] - (&now - before) * momentum;
            let change = exact.mapv(|exact| round_shift(exact, shift));
            self.taken[last].remainders[matrix] = exact - change.mapv(|change| change << shift);
            model.push((now - change).mapv(|weight| weight as i64));
        }
        self.case.model = model_of(&self.case.model, &model);
        self
    }

    /// The blocks of the passes. A change to any other is one of the weights, the remainders or the batch.
    pub(super) fn computed_blocks(&self) -> impl Iterator<Item = (&Self, &str)> {
        let names = self.circuits.plan.parts()[0].circuit.blocks().map(|block| block.name());
        let names = names.filter(|name| !name.starts_with("step/") && ![INPUTS, LABELS].contains(name));
        names.map(move |name| (self, name))
    }

    /// Whether it would get through without the constraints that it breaks, of which there must be some.
    pub(super) fn breaks_nothing_else(&self) -> bool {
        let broken = self.broken();
        !broken.is_empty()
            && self.clone().without(|name| broken.iter().any(|own| own == name)).passes_its_own_circuits()
    }
}

/// The gradient of a layer's weights and of its biases, over the rows from `first_row` on.
fn gradient(
    witness: &Witness,
    LayerGradient { map, signals, inputs }: &LayerGradient,
    first_row: usize,
    counts: fn(usize, usize) -> bool,
) -> [Array2<i128>; 2] {
    let values = |expr| witness.get(expr).unwrap().slice(s![.., first_row..]).mapv(i128::from);
    let (inputs, [mut weight, mut bias]) =
        (values(inputs), map.parameters().map(|tensor| Array2::zeros((tensor.units, tensor.columns))));
    for (slot, signals) in signals.iter().map(values).enumerate() {
        let windows = map.windows.slot(map.pool, slot);
        let (positions, offsets) = (windows.positions(), windows.offsets());
        for ((filter, column), sum) in weight.indexed_iter_mut() {
            for (position, place) in windows.taps(column % offsets).filter(|&(own, _)| counts(own, positions))
            {
                let input = inputs.row(column / offsets * windows.places() + place);
                *sum += signals.row(filter * positions + position).dot(&input);
            }
        }
        for (unit, signals) in
            signals.outer_iter().enumerate().filter(|(unit, _)| counts(unit % positions, positions))
        {
            bias[[unit / positions, 0]] += signals.sum() * i128::from(Rows::GRID.one());
        }
    }
    [weight, bias]
}
