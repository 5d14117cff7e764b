//! One picture of bytes, and how it is brought to the shape of all the others.

use image::imageops::{self, FilterType};
use image::{ImageBuffer, Luma, Pixel, Rgb};
use veridl_dnn::Shape;
use veridl_dnn::limits::MAX_WIDTH;

use crate::report::{Error, Result};
use crate::schema::{Filter, Picture};

/// The most pixels that a picture may have between the two passes of a resizing.
const MAX_BETWEEN: usize = 1 << 25;

/// Grey, or red, green and blue. A pixel's channels are side by side.
pub(super) struct Raster {
    pub channels: usize,
    /// The height and the width.
    pub size: [usize; 2],
    pub bytes: Vec<u8>,
    /// Whether its file had more than a byte for each value.
    pub was_deep: bool,
}

/// What pictures are to become.
#[derive(Clone, Copy)]
pub(crate) struct Form {
    /// The size that they are all resized to, and the filter.
    pub resize: Option<([usize; 2], Filter)>,
    pub grey: bool,
    /// The shape that a model takes, if there is one yet.
    pub model: Option<Shape>,
}

impl Form {
    /// That of a model's pictures. If the user said `anyway`, a grey model takes colour too.
    pub fn of(picture: &Picture, anyway: bool) -> Self {
        let Shape { channels, height, width } = picture.shape;
        let resize = picture.resize.map(|filter| ([height, width], filter));
        Self { resize, grey: picture.grey || (anyway && channels == 1), model: Some(picture.shape) }
    }

    /// Refuses a size that no network takes, before a picture is brought to it.
    pub fn checked(self) -> Result<Self> {
        match self.resize {
            Some(([height, width], _)) if height.saturating_mul(width) > MAX_WIDTH => {
                let trouble = format!("{height}x{width} pixels are past the limit of {MAX_WIDTH} inputs");
                Err(Error::ask(trouble, "lower --resize"))
            }
            _ => Ok(self),
        }
    }

    /// What becomes of pictures of this shape, be it a model's or not.
    pub(super) fn shape(self, own: Shape) -> Shape {
        let [height, width] = self.resize.map_or([own.height, own.width], |(size, _)| size);
        let channels = if self.grey { 1 } else { self.model.map_or(own.channels, |model| model.channels) };
        Shape { channels, height, width }
    }

    /// The picture keeps a single channel even for a model of three.
    pub(super) fn apply(self, mut raster: Raster) -> Result<Raster> {
        let is_for_grey = self.model.is_some_and(|model| model.channels == 1);
        if is_for_grey && !self.grey && raster.has_colour() {
            let trouble = "it is in colour, and the model was set up on grey pictures";
            return Err(Error::ask(trouble, "say --anyway to turn it grey"));
        } else if is_for_grey || self.grey {
            raster = raster.into_grey();
        }
        match (self.resize, self.model) {
            (Some((size, filter)), _) if size != raster.size => raster.resized(size, filter),
            (_, Some(Shape { height, width, .. })) if [height, width] != raster.size => {
                let [high, wide] = raster.size;
                let trouble = format!("it has {high}x{wide} pixels, and the model takes {height}x{width}");
                Err(Error::ask(trouble, "bring it to that size, or set up the job with --resize"))
            }
            _ => Ok(raster),
        }
    }
}

impl Raster {
    pub fn has_colour(&self) -> bool {
        self.channels == 3
            && self.bytes.as_chunks().0.iter().any(|[red, green, blue]| red != green || red != blue)
    }

    /// By Rec. 601, rounded as Pillow does. `image` has Rec. 709.
    pub fn into_grey(self) -> Self {
        if self.channels == 1 {
            return self;
        }
        let grey = |pixel: &[u8; 3]| {
            let [red, green, blue] = pixel.map(u32::from);
            ((19_595 * red + 38_470 * green + 7_471 * blue + (1 << 15)) >> 16) as u8
        };
        Self { channels: 1, bytes: self.bytes.as_chunks().0.iter().map(grey).collect(), ..self }
    }

    fn resized(self, size: [usize; 2], Filter::Triangle: Filter) -> Result<Self> {
        let Self { channels, size: [height, width], was_deep, .. } = self;
        let bytes = match channels {
            _ if width.saturating_mul(size[0]) > MAX_BETWEEN => None,
            1 => self.resized_as::<Luma<u8>>(size),
            _ => self.resized_as::<Rgb<u8>>(size),
        };
        let too_wide =
            || Error::ask(format!("its {height}x{width} pixels are too wide to resize"), "save it smaller");
        Ok(Self { channels, size, bytes: bytes.ok_or_else(too_wide)?, was_deep })
    }

    fn resized_as<P: Pixel<Subpixel = u8> + 'static>(self, [height, width]: [usize; 2]) -> Option<Vec<u8>> {
        let image = ImageBuffer::<P, _>::from_raw(self.size[1] as u32, self.size[0] as u32, self.bytes)?;
        Some(imageops::resize(&image, width as u32, height as u32, FilterType::Triangle).into_raw())
    }
}
