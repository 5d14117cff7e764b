//! The shape of a picture, or of what a convolution makes of one.

use std::fmt;
use std::str::FromStr;

use crate::error::Error;

/// Channels of rows of pixels, which are listed in that order, as in PyTorch. A series has the height 1.
///
/// It is spelled `3x32x32`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    /// The channels: 1 for grey, and 3 for colour.
    pub channels: usize,
    /// The rows of a channel.
    pub height: usize,
    /// The pixels of a row.
    pub width: usize,
}

impl Shape {
    /// The pixels of one channel. It saturates.
    pub fn pixels(self) -> usize {
        self.height.saturating_mul(self.width)
    }

    /// The numbers in all channels. It saturates.
    pub fn values(self) -> usize {
        self.channels.saturating_mul(self.pixels())
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}x{}", self.channels, self.height, self.width)
    }
}

impl FromStr for Shape {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match sides(text).as_deref() {
            Some(own @ &[channels, height, width]) if !own.contains(&0) => {
                Ok(Self { channels, height, width })
            }
            _ => Err(Error::Invalid(format!("{text:?} is not channels, height and width, such as 3x32x32"))),
        }
    }
}

/// The numbers in a text such as `3x32x32`.
pub fn sides(text: &str) -> Option<Vec<usize>> {
    text.split(['x', 'X', '×']).map(|side| side.trim().parse().ok()).collect()
}
