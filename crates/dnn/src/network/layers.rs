//! The hidden layers as the owner spells them, such as `conv6:5,pool,conv16:5,pool,120,84`.

use std::fmt;
use std::str::FromStr;

use super::convolution::Convolution;
use super::shape::sides;
use crate::error::{Error, require};

/// The hidden layers, whatever they are run on. With none at all, the spelling is `none`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Layers {
    /// The convolutions, which come first.
    pub convolutions: Vec<Convolution>,
    /// The units of each dense layer.
    pub dense: Vec<usize>,
}

impl From<Vec<usize>> for Layers {
    fn from(dense: Vec<usize>) -> Self {
        Self { convolutions: Vec::new(), dense }
    }
}

impl FromStr for Layers {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (mut layers, mut may_pool) = (Self::default(), false);
        let text = text.trim().to_lowercase();
        if text == "none" {
            return Ok(layers);
        }
        for word in text.split(',').map(str::trim) {
            let unknown = || {
                let examples = "120, conv16:3, conv16:1x5:s2:p0x2, pool or pool:1x2";
                Error::Invalid(format!("{word:?} is no layer: write one like {examples}, or none alone"))
            };
            let follows_convolution = std::mem::replace(&mut may_pool, word.starts_with("conv"));
            if let Some(sizes) = word.strip_prefix("conv") {
                require!(
                    layers.dense.is_empty(),
                    "{word:?} follows a dense layer, which has no rows and columns: put the convolutions first"
                );
                layers.convolutions.push(convolution(sizes).ok_or_else(unknown)?);
            } else if let Some(size) = word.strip_prefix("pool") {
                let pool = if size.is_empty() { Some([2, 2]) } else { size.strip_prefix(':').and_then(pair) };
                let misplaced = || Error::Invalid(format!("{word:?} must come right after a convolution"));
                let last = layers.convolutions.last_mut().filter(|_| follows_convolution);
                last.ok_or_else(misplaced)?.pool = pool.ok_or_else(unknown)?;
            } else {
                layers.dense.push(word.parse().map_err(|_| unknown())?);
            }
        }
        Ok(layers)
    }
}

/// What follows `conv`: the filters, the kernel, and then at most one stride and one padding, in either order.
fn convolution(text: &str) -> Option<Convolution> {
    let mut parts = text.split(':');
    let (filters, kernel) = (parts.next()?.parse().ok()?, pair(parts.next()?)?);
    let (mut stride, mut padding) = (None, None);
    for part in parts {
        let (option, size) = match part.split_at_checked(1)? {
            ("s", size) => (&mut stride, size),
            ("p", size) => (&mut padding, size),
            _ => return None,
        };
        if option.replace(pair(size)?).is_some() {
            return None;
        }
    }
    let (stride, padding) = (stride.unwrap_or([1, 1]), padding.unwrap_or([0, 0]));
    Some(Convolution { filters, kernel, stride, padding, pool: [1, 1] })
}

/// A height and a width, or one number for both.
fn pair(text: &str) -> Option<[usize; 2]> {
    match *sides(text)?.as_slice() {
        [both] => Some([both, both]),
        [height, width] => Some([height, width]),
        _ => None,
    }
}

fn spell([height, width]: [usize; 2]) -> String {
    if height == width { height.to_string() } else { format!("{height}x{width}") }
}

/// The shortest spelling, with the pool as a second word.
impl fmt::Display for Convolution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "conv{}:{}", self.filters, spell(self.kernel))?;
        if self.stride != [1, 1] {
            write!(f, ":s{}", spell(self.stride))?;
        }
        if self.padding != [0, 0] {
            write!(f, ":p{}", spell(self.padding))?;
        }
        match self.pool {
            [1, 1] => Ok(()),
            [2, 2] => f.write_str(",pool"),
            pool => write!(f, ",pool:{}", spell(pool)),
        }
    }
}

impl fmt::Display for Layers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let convolutions = self.convolutions.iter().map(Convolution::to_string);
        let words: Vec<String> = convolutions.chain(self.dense.iter().map(usize::to_string)).collect();
        f.write_str(&if words.is_empty() { "none".into() } else { words.join(",") })
    }
}
