//! PyTorch's `nn.Conv2d` with the `nn.MaxPool2d` after it, and what fits a picture.

use veridl_core::windows::{Slide, Windows};

use super::shape::Shape;
use crate::error::{Error, require};
use crate::limits::{MAX_CONVOLUTIONS, MAX_POOL, MAX_READS, MAX_WIDTH};

/// A convolution with its pooling. Each pair is a height and a width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Convolution {
    /// The channels that it gives.
    pub filters: usize,
    /// The size of a filter.
    pub kernel: [usize; 2],
    /// The distance between two places of a filter.
    pub stride: [usize; 2],
    /// The zeros on each side of the picture.
    pub padding: [usize; 2],
    /// The windows of which only the largest sum is kept. `[1, 1]` is no pooling.
    pub pool: [usize; 2],
}

/// The layers with which a convolutional network starts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Convolutions {
    /// What the network's inputs are the pixels of.
    pub picture: Shape,
    /// At least one layer, input side first.
    pub layers: Vec<Convolution>,
}

impl Convolution {
    /// Its windows on an input of this shape. The positions that no whole pooling window covers are left out.
    pub(super) fn windows(self, input: Shape) -> Windows {
        let [down, across] = self.sides(input).map(|(inputs, kernel, stride, padding, pool)| {
            let room = inputs.saturating_add(padding.saturating_mul(2)).checked_sub(kernel);
            let all = room.and_then(|room| room.checked_div(stride)).map_or(0, |last| last.saturating_add(1));
            let outputs = all - all.checked_rem(pool).unwrap_or(all);
            Slide { inputs, outputs, kernel, stride, start: (padding as i64).wrapping_neg() }
        });
        Windows { down, across }
    }

    /// The input, the kernel, the stride, the padding and the pool: down, and then across.
    fn sides(self, input: Shape) -> [(usize, usize, usize, usize, usize); 2] {
        let Self { kernel, stride, padding, pool, .. } = self;
        [
            (input.height, kernel[0], stride[0], padding[0], pool[0]),
            (input.width, kernel[1], stride[1], padding[1], pool[1]),
        ]
    }

    /// What it gives for an input of this shape, after pooling. A side is 0 if the layer does not fit.
    pub fn output(self, input: Shape) -> Shape {
        let (Windows { down, across }, [high, wide]) = (self.windows(input), self.pool);
        Shape {
            channels: self.filters,
            height: down.outputs / high.max(1),
            width: across.outputs / wide.max(1),
        }
    }

    fn validate(self, number: usize, input: Shape) -> Result<(), Error> {
        let Self { filters, kernel, stride, padding, pool } = self;
        let (name, Shape { height, width, .. }) = (format!("layer {number} ({self})"), input);
        let mut sizes = [kernel, stride, pool].into_iter().flatten().chain([filters]);
        require!(
            [Network],
            sizes.all(|size| (1..=MAX_WIDTH).contains(&size)),
            "in {name}, the filters, the kernel, the stride and the pool must each be from 1 to {MAX_WIDTH}"
        );
        require!(
            [Network],
            padding[0] < kernel[0] && padding[1] < kernel[1],
            "in {name}, some windows would hold nothing but padding: pad by at most {}x{}",
            kernel[0] - 1,
            kernel[1] - 1
        );
        let slots = pool[0].saturating_mul(pool[1]);
        require!([Network], slots <= MAX_POOL, "{name} pools {slots} sums, past the limit of {MAX_POOL}");
        let sums = Self { pool: [1, 1], ..self }.output(input);
        require!(
            [Network],
            sums.values() > 0,
            "{name} does not fit the {height}x{width} pixels that come before it: use a smaller kernel, padding, \
             or less pooling before it"
        );
        require!(
            [Network],
            self.output(input).values() > 0,
            "the pool of {name} does not fit the {}x{} sums that come before it: use a smaller pool, or none",
            sums.height,
            sums.width
        );
        let offsets = kernel[0].saturating_mul(kernel[1]);
        let filter = offsets.saturating_mul(input.channels);
        let (sparser, smaller) = ("a larger stride or smaller pictures", "a smaller kernel");
        let counts = [
            (sums.values(), "sums for each picture", MAX_WIDTH, sparser),
            (filter, "weights in each filter", MAX_WIDTH, smaller),
            (offsets.saturating_mul(filters), "weights on each channel", MAX_WIDTH, smaller),
            (filter.saturating_mul(sums.pixels()), "numbers to read for each filter", MAX_READS, sparser),
        ];
        for (count, what, limit, remedy) in counts {
            require!(
                [Network],
                count <= limit,
                "{name} has {count} {what}, past the limit of {limit}: use {remedy}"
            );
        }
        Ok(())
    }
}

impl Convolutions {
    /// Each layer with the shape of its input.
    pub fn with_inputs(&self) -> impl Iterator<Item = (Convolution, Shape)> {
        let next = |shape: &mut Shape, layer: &Convolution| {
            Some((*layer, std::mem::replace(shape, layer.output(*shape))))
        };
        self.layers.iter().scan(self.picture, next)
    }

    /// What the last layer gives.
    pub fn output(&self) -> Shape {
        self.layers.iter().fold(self.picture, |shape, layer| layer.output(shape))
    }

    /// Checks that the picture has `inputs` values, and that each layer fits what comes before it and the limits.
    pub(crate) fn validate(&self, inputs: usize) -> Result<(), Error> {
        let (picture, count) = (self.picture, self.layers.len());
        require!(picture.values() == inputs, "a picture of {picture} is not {inputs} inputs");
        require!(
            [Network],
            (1..=MAX_CONVOLUTIONS).contains(&count),
            "a convolutional network has 1 to {MAX_CONVOLUTIONS} convolutions, not {count}"
        );
        (1..).zip(self.with_inputs()).try_for_each(|(number, (layer, input))| layer.validate(number, input))
    }
}
