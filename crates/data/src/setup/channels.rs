//! The scaling of each channel of the pictures.

use super::scale::largest;
use crate::options::{Options, Scale};
use crate::picture::{Moments, Pictures};
use crate::report::{Error, Result};
use crate::schema::{Channel, Filter, Picture};

/// Fits it to the training rows. No pixel is cut back, since pictures have no slips of the hand.
pub(super) fn fit(pictures: &Pictures, training: &[usize], options: &Options) -> Result<Picture> {
    let channels = Moments::of_channels(pictures, training);
    let all = Moments::together(&channels);
    if channels.iter().all(|own| own.min == own.max) {
        let trouble = "every training picture is the same blank, so there is nothing to learn from";
        return Err(Error::ask(trouble, "check how they were saved"));
    }
    let scaling = |own: &Moments| {
        let (centre, spread) = match options.scale {
            Scale::None => (0.0, 1.0),
            Scale::MinMax if all.are_bytes() => (0.0, 255.0),
            _ if own.min == own.max => (own.min, 1.0),
            Scale::MinMax => (own.min, own.max - own.min),
            Scale::Standard => (own.mean, own.deviation()),
        };
        let channel = Channel { centre, spread };
        if spread.is_normal() && [own.min, own.max].iter().all(|&end| channel.apply(end).abs() <= largest()) {
            return Ok(channel);
        }
        let trouble =
            format!("pixels from {:?} to {:?} give no inputs that a network can take", own.min, own.max);
        let is_unscaled = options.scale == Scale::None;
        Err(Error::ask(trouble, if is_unscaled { "use --scale=standard" } else { "scale them yourself" }))
    };
    Ok(Picture {
        shape: pictures.shape,
        channels: channels.iter().map(scaling).collect::<Result<_>>()?,
        range: [all.min, all.max],
        resize: options.resize.map(|_| Filter::Triangle),
        grey: options.grey,
    })
}
