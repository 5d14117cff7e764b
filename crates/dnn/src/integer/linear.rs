//! The three products of a linear map on a chunk of rows: forward, backward, and the gradient.
//!
//! A picture's *patches* are the matrix with a row for each channel and offset and a column for each position, which
//! holds the input that is read there. A convolution is its weights times the patches. A dense map's patches are its
//! inputs as they stand, so all its rows go through one product.

use ndarray::{Array2, ArrayView1, ArrayViewMut1, Axis};
use veridl_core::windows::{Run, Windows};

use super::product::{Factor, Operand, Sum, Sums};
use crate::network::Linear;

/// `weight · inputs`, rows × units.
pub(super) fn forward(map: Linear, weight: &Operand, inputs: &Operand) -> Sums {
    if map.windows == Windows::POINT {
        Sums::of(inputs.view(), weight.transposed())
    } else if weight.view().is_narrow_with(inputs.view(), map.weight().columns) {
        Sums::Narrow(Patches::new(map).forward(weight, inputs))
    } else {
        Sums::Wide(Patches::new(map).forward(weight, inputs))
    }
}

/// `weightᵀ · signals`, rows × inputs.
pub(super) fn backward(map: Linear, weight: &Operand, signals: &Operand) -> Sums {
    if map.windows == Windows::POINT {
        Sums::of(signals.view(), weight.view())
    } else if weight.view().is_narrow_with(signals.view(), map.filters * map.windows.offsets()) {
        Sums::Narrow(Patches::new(map).backward(weight, signals))
    } else {
        Sums::Wide(Patches::new(map).backward(weight, signals))
    }
}

/// Sets `weight` to `Σ δ·a` and `bias` to `Σ δ·one`, over the rows and the positions.
pub(super) fn gradient(map: Linear, signals: &Operand, inputs: &Operand, one: i32, sums: &mut [Sums; 2]) {
    let ([weight, bias], positions) = (sums, map.windows.positions());
    if map.windows == Windows::POINT {
        weight.set(signals.transposed(), inputs.view());
    } else if signals.view().is_narrow_with(inputs.view(), signals.rows().len() * positions) {
        *weight = Sums::Narrow(Patches::new(map).gradient(signals, inputs));
    } else {
        *weight = Sums::Wide(Patches::new(map).gradient(signals, inputs));
    }
    *bias = Sums::Wide(signals.column_sums(positions, one));
}

/// Moves numbers between one picture and its patches.
struct Patches {
    map: Linear,
    /// All that one channel's patches read. Its positions are counted through those patches, offset after offset.
    runs: Vec<Run>,
}

impl Patches {
    fn new(map: Linear) -> Self {
        let windows = map.windows;
        let of_offset = |offset: usize| {
            let start = offset * windows.positions();
            let moved = move |run: Run| start + run.positions.start..start + run.positions.end;
            windows.runs(offset).map(move |run| Run { place: run.place, positions: moved(run) })
        };
        Self { map, runs: (0..windows.offsets()).flat_map(of_offset).collect() }
    }

    fn zeros<S: Sum>(&self) -> Array2<S> {
        Array2::default((self.map.weight().columns, self.map.windows.positions()))
    }

    fn forward<S: Sum>(&self, weight: &Operand, inputs: &Operand) -> Array2<S> {
        let Linear { units, filters, windows, .. } = self.map;
        let mut sums = Array2::default((inputs.rows().len() * filters, windows.positions()));
        let mut patches = self.zeros();
        for (picture, sums) in inputs.rows().zip(sums.axis_chunks_iter_mut(Axis(0), filters)) {
            self.gather(picture, &mut patches);
            S::set_product(sums, weight.view(), inputs.rearranged(patches.view()));
        }
        sums.into_shape_with_order((inputs.rows().len(), units)).unwrap_or_default()
    }

    fn backward<S: Sum>(&self, weight: &Operand, signals: &Operand) -> Array2<S> {
        let (mut sums, mut patches) =
            (Array2::default((signals.rows().len(), self.map.inputs)), self.zeros());
        for (signals, picture) in self.by_filter(signals).zip(sums.rows_mut()) {
            S::set_product(patches.view_mut(), weight.transposed(), signals);
            self.scatter(&patches, picture);
        }
        sums
    }

    fn gradient<S: Sum>(&self, signals: &Operand, inputs: &Operand) -> Array2<S> {
        let (mut sums, mut patches) =
            (Array2::default((self.map.filters, self.map.weight().columns)), self.zeros());
        for (signals, picture) in self.by_filter(signals).zip(inputs.rows()) {
            self.gather(picture, &mut patches);
            S::add_product(sums.view_mut(), signals, inputs.rearranged(patches.t()));
        }
        sums
    }

    /// Each row's error signals, as filters × positions.
    fn by_filter<'a>(&self, signals: &'a Operand) -> impl Iterator<Item = Factor<'a>> {
        let shape = (self.map.filters, self.map.windows.positions());
        signals
            .rows()
            .flat_map(move |row| row.into_shape_with_order(shape))
            .map(|row| signals.rearranged(row))
    }

    /// Copies a picture into its patches. What reads the padding is left as it is, which is 0.
    fn gather(&self, picture: ArrayView1<f64>, patches: &mut Array2<f64>) {
        let (windows, stride) = (self.map.windows, self.map.windows.across.stride);
        let channels = picture.as_slice().unwrap_or_default().chunks_exact(windows.places());
        let patches = patches.as_slice_mut().unwrap_or_default();
        for (channel, patches) in
            channels.zip(patches.chunks_exact_mut(windows.offsets() * windows.positions()))
        {
            for Run { positions, place } in &self.runs {
                let (to, from) = (&mut patches[positions.clone()], &channel[*place..]);
                match stride {
                    1 => to.copy_from_slice(&from[..to.len()]),
                    _ => to.iter_mut().enumerate().for_each(|(index, to)| *to = from[index * stride]),
                }
            }
        }
    }

    /// Adds each entry of the patches to the place that it stands for.
    fn scatter<S: Sum>(&self, patches: &Array2<S>, picture: ArrayViewMut1<S>) {
        let (windows, stride) = (self.map.windows, self.map.windows.across.stride);
        let channels = picture.into_slice().unwrap_or_default().chunks_exact_mut(windows.places());
        let patches = patches.as_slice().unwrap_or_default();
        for (channel, patches) in channels.zip(patches.chunks_exact(windows.offsets() * windows.positions()))
        {
            for Run { positions, place } in &self.runs {
                let (to, from) = (&mut channel[*place..], &patches[positions.clone()]);
                match stride {
                    1 => to.iter_mut().zip(from).for_each(|(to, &from)| *to += from),
                    _ => from.iter().enumerate().for_each(|(index, &from)| to[index * stride] += from),
                }
            }
        }
    }
}
