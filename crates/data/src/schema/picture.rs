//! What a schema holds of pictures: their shape, how they are brought to it, and how a pixel becomes an input.

use veridl_dnn::Shape;

/// A row's inputs are the pixels of one picture, by channel, row and column.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Picture {
    /// The shape that the network takes.
    pub shape: Shape,
    /// The scaling of each channel.
    pub channels: Vec<Channel>,
    /// The least and the greatest pixel of the training rows.
    pub range: [f64; 2],
    /// How a picture of another size is brought to this one. Without a filter it is refused.
    pub resize: Option<Filter>,
    /// Whether colour is turned into grey.
    pub grey: bool,
}

/// input = (pixel − centre) / spread. A pixel of a picture's file is from 0 to 255, and that of an array is as stored.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Channel {
    /// The pixel that gives the input 0.
    pub centre: f64,
    /// The difference between two pixels whose inputs differ by 1.
    pub spread: f64,
}

impl Channel {
    /// The input for a pixel.
    pub fn apply(self, pixel: f64) -> f64 {
        (pixel - self.centre) / self.spread
    }
}

/// How a picture is resized.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Filter {
    /// Linear, over a window that grows as the picture shrinks. Pillow calls it `BILINEAR`.
    Triangle,
}
