//! Where an array keeps the channels of its pictures.

use veridl_dnn::Shape;

use crate::array::spelled;
use crate::report::{Error, Message, Result, say};

/// An axis of more than this is not taken for channels unless the user says so.
const USUAL_CHANNELS: usize = 4;

/// How the elements of one row of an array make a picture.
#[derive(Clone, Copy)]
pub(crate) struct Axes {
    pub shape: Shape,
    /// Whether the channels are the last axis, as in Pillow, and not the first, as in PyTorch.
    pub has_channels_last: bool,
}

impl Axes {
    /// Those with which rows of these `sides` are pictures of this shape. Axes of length 1 do not count, and a single
    /// axis lists the pixels as a table would. Where both orders fit, the channels come first, as the shape is spelled.
    pub fn matching(sides: &[usize], shape: Shape) -> Option<Self> {
        let Shape { channels, height, width } = shape;
        let long = |sides: &[usize]| Vec::from_iter(sides.iter().copied().filter(|&side| side != 1));
        let is_first = sides == [shape.values()] || long(sides) == long(&[channels, height, width]);
        (is_first || long(sides) == long(&[height, width, channels]))
            .then_some(Self { shape, has_channels_last: !is_first })
    }

    /// Those that the sides show by themselves. It asks if they could be read in two ways.
    pub fn evident(sides: &[usize]) -> Result<Self> {
        let axes = |channels, height, width, has_channels_last| Self {
            shape: Shape { channels, height, width },
            has_channels_last,
        };
        let rows = format!("the array's rows are {}", spelled(sides));
        match *sides {
            [height, width] => Ok(axes(1, height, width, false)),
            [a, b, c] => {
                match (a <= USUAL_CHANNELS, c <= USUAL_CHANNELS, [axes(a, b, c, false), axes(c, a, b, true)])
                {
                    (true, false, [first, _]) => Ok(first),
                    (false, true, [_, last]) => Ok(last),
                    (.., both) => {
                        let [first, last] = both.map(|axes| Message::setting("image", axes.shape));
                        let ways = match a == b && b == c {
                            true => say!("put them first, and say {}", first),
                            false => say!("say {} if they come first, or {} if last", first, last),
                        };
                        Err(Error::ask(format!("{rows}, which does not show where the channels are"), ways))
                    }
                }
            }
            _ => Err(Error::ask(
                rows,
                "a picture has a height, a width and at most one more axis, of channels",
            )),
        }
    }

    /// The place among a row's elements of each pixel, by channel, row and column.
    pub(super) fn order(self) -> impl Iterator<Item = usize> {
        let (channels, pixels) = (self.shape.channels, self.shape.pixels());
        (0..channels * pixels)
            .map(move |at| if self.has_channels_last { at % pixels * channels + at / pixels } else { at })
    }
}
