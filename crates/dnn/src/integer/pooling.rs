//! Max pooling of rounded sums, and the way back for their error signals.

use ndarray::Array2;

use crate::network::Linear;

/// For each row and pooling window, the unit whose sum was kept. A layer that does not pool has none.
pub(crate) struct Picks(Option<Array2<u32>>);

/// The largest of each window of `sums`, rows × outputs. Of equal sums, the first is picked, row by row.
pub(super) fn pool(map: Linear, sums: Array2<i32>) -> (Array2<i32>, Picks) {
    if map.slots() == 1 {
        return (sums, Picks(None));
    }
    let ([high, wide], width) = (map.pool, map.windows.across.outputs);
    let slots: Vec<usize> = (1..map.slots()).map(|slot| slot / wide * width + slot % wide).collect();
    // A channel's height is a whole number of windows, so the channels can be taken as one tall picture.
    let tops = (0..map.units).step_by(high * width);
    let corners: Vec<usize> = tops.flat_map(|top| (top..top + width).step_by(wide)).collect();
    let shape = (sums.nrows(), corners.len());
    let (mut largest, mut picks) = (Array2::zeros(shape), Array2::zeros(shape));
    for ((sums, largest), picks) in sums.rows().into_iter().zip(largest.rows_mut()).zip(picks.rows_mut()) {
        for ((&corner, largest), pick) in corners.iter().zip(largest).zip(picks) {
            // One maximum, without a branch: by the sum, and then by the earlier unit.
            let rank = |unit: usize| i64::from(sums[unit]) << 32 | i64::from(!(unit as u32));
            let best = slots.iter().fold(rank(corner), |best, slot| best.max(rank(corner + slot)));
            (*largest, *pick) = ((best >> 32) as i32, !(best as u32));
        }
    }
    (largest, Picks(Some(picks)))
}

impl Picks {
    /// Gives each window's error signal to the sum that was kept, and 0 to the others: rows × units.
    pub(super) fn unpool(&self, map: Linear, signals: Array2<i32>) -> Array2<i32> {
        let Some(picks) = &self.0 else { return signals };
        let mut all = Array2::zeros((signals.nrows(), map.units));
        for ((mut all, signals), picks) in all.rows_mut().into_iter().zip(signals.rows()).zip(picks.rows()) {
            picks.iter().zip(signals).for_each(|(&unit, &signal)| all[unit as usize] = signal);
        }
        all
    }
}
