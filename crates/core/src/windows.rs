//! Where the windows of a convolution lie on a picture. The trainer and the proof both take it from here.
//!
//! A *place* is a pixel of one input channel, a *position* is a pixel of one output channel, and an *offset* is a pixel of
//! the kernel. Each is numbered row by row. At position `p`, offset `u` reads one place, or else the zero padding.

use std::ops::Range;

use serde::Serialize;

/// One direction of the picture: output `p` reads the inputs `start + stride·p + u`, for each `u` below `kernel`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Slide {
    /// The size of the input in this direction.
    pub inputs: usize,
    /// The size of the output.
    pub outputs: usize,
    /// The size of the kernel.
    pub kernel: usize,
    /// The distance between two windows. At 0, all outputs read the same inputs.
    pub stride: usize,
    /// Where the first window starts. It is negative in the padding.
    pub start: i64,
}

impl Slide {
    const POINT: Self = Self { inputs: 1, outputs: 1, kernel: 1, stride: 1, start: 0 };

    /// The outputs at which an offset lies inside the picture, and the input that the first of them reads.
    fn reach(self, offset: usize) -> (Range<usize>, usize) {
        let (first, stride, outputs) = (self.start + offset as i64, self.stride as u64, self.outputs as u64);
        // The number of outputs that read an input before `input`.
        let before = |input: i64| match u64::try_from(input - first) {
            Ok(0) | Err(_) => 0,
            Ok(_) if stride == 0 => outputs,
            Ok(distance) => distance.div_ceil(stride).min(outputs),
        };
        let (low, high) = (before(0), before(self.inputs as i64));
        (low as usize..high as usize, (first + (low * stride) as i64).max(0) as usize)
    }

    /// Every `step`-th output, from output `first`.
    fn every(self, step: usize, first: usize) -> Self {
        let start = self.start + self.stride as i64 * first as i64;
        Self { outputs: self.outputs / step, stride: self.stride * step, start, ..self }
    }
}

/// The windows of a convolution on one channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Windows {
    /// From row to row.
    pub down: Slide,
    /// Within a row.
    pub across: Slide,
}

/// Positions side by side, at which one offset reads real places. Those are `across.stride` apart.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    /// The positions. There is at least one.
    pub positions: Range<usize>,
    /// The place that the first of them reads.
    pub place: usize,
}

impl Windows {
    /// One place, one offset and one position. With these windows a convolution is a dense layer.
    pub const POINT: Self = Self { down: Slide::POINT, across: Slide::POINT };

    /// The number of places in an input channel.
    pub fn places(self) -> usize {
        self.down.inputs.saturating_mul(self.across.inputs)
    }

    /// The number of positions in an output channel.
    pub fn positions(self) -> usize {
        self.down.outputs.saturating_mul(self.across.outputs)
    }

    /// The number of offsets in a kernel.
    pub fn offsets(self) -> usize {
        self.down.kernel.saturating_mul(self.across.kernel)
    }

    /// All that an offset reads, a row of the output at a time. The positions that are left out read the padding.
    pub fn runs(self, offset: usize) -> impl Iterator<Item = Run> {
        let Self { down, across } = self;
        let ((rows, top), (columns, left)) =
            (down.reach(offset / across.kernel), across.reach(offset % across.kernel));
        let count = if columns.is_empty() { 0 } else { rows.len() };
        (0..count).map(move |row| {
            let first = (rows.start + row) * across.outputs;
            let place = (top + row * down.stride) * across.inputs + left;
            Run { positions: first + columns.start..first + columns.end, place }
        })
    }

    /// The same as [`runs`](Self::runs), as each position with the place that it reads.
    pub fn taps(self, offset: usize) -> impl Iterator<Item = (usize, usize)> {
        let stride = self.across.stride;
        self.runs(offset).flat_map(move |Run { positions, place }| {
            positions.enumerate().map(move |(index, position)| (position, place + index * stride))
        })
    }

    /// The positions that take one slot of each pooling window, as a convolution of their own. Slots are numbered row
    /// by row, and `pool` is the window's height and width.
    pub fn slot(self, [height, width]: [usize; 2], slot: usize) -> Self {
        Self { down: self.down.every(height, slot / width), across: self.across.every(width, slot % width) }
    }

    /// The windows in which each of these positions reads itself.
    pub fn of_result(self) -> Self {
        let itself = |Slide { outputs, .. }| Slide { inputs: outputs, outputs, ..Slide::POINT };
        Self { down: itself(self.down), across: itself(self.across) }
    }

    /// The windows of a bias: the same positions, which all read one number.
    pub fn of_constant(self) -> Self {
        let constant = |slide: Slide| Slide { outputs: slide.outputs, stride: 0, ..Slide::POINT };
        Self { down: constant(self.down), across: constant(self.across) }
    }
}
