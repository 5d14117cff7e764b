//! One file as a viewer shows it, colour profiles aside: upright, on white, and with a byte for each value.

use std::fmt::Display;
use std::io::{Cursor, Read};
use std::panic::{self, AssertUnwindSafe};

use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, RgbImage};
use veridl_core::foreign::binary_format_of;
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::formats::{HEAD_BYTES, Kind, kind_of};
use super::raster::Raster;
use crate::report::{Error, Result};

/// The longest side, which is JPEG's.
const MAX_SIDE: u32 = 65_535;
/// The most that a picture may take, in its file and decoded. Each thread holds one at a time.
const MAX_BYTES: u64 = 1 << 29;
/// What a file of any size may decode to.
const ALWAYS_ALLOWED: u64 = 1 << 26;
/// About the most that a PNG file grows by.
const MAX_GROWTH: u64 = 1 << 10;

const CONVERT: &str = "save it as a plain PNG or JPEG file, or take it out";

/// `None` if the file is no picture.
pub(super) fn decode(path: &str, mut file: impl Read) -> Result<Option<Raster>> {
    let mut bytes = Vec::new();
    file.by_ref().take(HEAD_BYTES).read_to_end(&mut bytes)?;
    let format = match kind_of(path, &bytes) {
        Kind::Read(format) => format,
        Kind::NoPicture => return Ok(None),
        Kind::Unread(name) => return Err(Error::ask(format!("the format {name} is not read here"), CONVERT)),
        Kind::Damaged if bytes.is_empty() => return Err(damaged("it is empty")),
        Kind::Damaged => {
            return Err(damaged(format!(
                "it is {}",
                binary_format_of(&bytes).unwrap_or("in no known format")
            )));
        }
    };
    file.take(MAX_BYTES).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_BYTES {
        return Err(Error::ask(
            format!("the file is past the limit of {} MiB", MAX_BYTES >> 20),
            "save it smaller",
        ));
    }
    let read = || if format == ImageFormat::Jpeg { jpeg(&bytes) } else { other(&bytes, format) };
    let (mut image, orientation) =
        panic::catch_unwind(AssertUnwindSafe(read)).map_err(|_| damaged("its decoder gave up"))??;
    image.apply_orientation(orientation);
    Ok(Some(flattened(image)))
}

fn damaged(cause: impl Display) -> Error {
    let cause = cause.to_string();
    Error::ask(format!("the picture is damaged ({})", cause.trim()), "copy it again, or take it out")
}

/// Refuses a declared size before anything is allocated for it.
fn check_size((width, height): (u32, u32), decoded: u64, file: &[u8]) -> Result<()> {
    let limit = (file.len() as u64 * MAX_GROWTH).clamp(ALWAYS_ALLOWED, MAX_BYTES);
    if decoded == 0 {
        return Err(damaged("it has no pixels"));
    } else if decoded > limit || width.max(height) > MAX_SIDE {
        let limits =
            format!("the limit of {} MiB for a file of its size, or of {MAX_SIDE} on a side", limit >> 20);
        let trouble = format!("the picture declares {height}x{width} pixels, past {limits}");
        return Err(Error::ask(trouble, "save it smaller, or take it out"));
    }
    Ok(())
}

/// `image` would fill a file that is cut short with grey.
fn jpeg(file: &[u8]) -> Result<(DynamicImage, Orientation)> {
    let options = DecoderOptions::default().set_strict_mode(true).jpeg_set_out_colorspace(ColorSpace::RGB);
    let options = options.set_max_width(MAX_SIDE as usize).set_max_height(MAX_SIDE as usize);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(file), options);
    decoder.decode_headers().map_err(damaged)?;
    let (width, height) = decoder.info().map_or((0, 0), |info| (info.width.into(), info.height.into()));
    check_size((width, height), 3 * u64::from(width) * u64::from(height), file)?;
    let orientation = decoder.exif().and_then(|exif| Orientation::from_exif_chunk(exif));
    let image = RgbImage::from_raw(width, height, decoder.decode().map_err(damaged)?);
    let image = image.ok_or_else(|| damaged("it has fewer pixels than it declares"))?;
    Ok((image.into(), orientation.unwrap_or(Orientation::NoTransforms)))
}

fn other(file: &[u8], format: ImageFormat) -> Result<(DynamicImage, Orientation)> {
    let refusal = |error| match error {
        ImageError::Unsupported(_) | ImageError::Limits(_) => {
            Error::ask(format!("this kind of picture is not read here ({error})"), CONVERT)
        }
        _ => damaged(error),
    };
    let mut decoder = ImageReader::with_format(Cursor::new(file), format).into_decoder().map_err(refusal)?;
    check_size(decoder.dimensions(), decoder.total_bytes(), file)?;
    let orientation = decoder.orientation().map_err(refusal)?;
    Ok((DynamicImage::from_decoder(decoder).map_err(refusal)?, orientation))
}

/// A picture with no colour in it gets one channel, since BMP, WebP and palettes store grey as colour.
fn flattened(image: DynamicImage) -> Raster {
    let size = [image.height() as usize, image.width() as usize];
    let was_deep = image.color().bytes_per_pixel() > image.color().channel_count();
    let bytes = if image.color().has_alpha() {
        let on_white = |&[red, green, blue, alpha]: &[u8; 4]| {
            [red, green, blue]
                .map(|value| 255 - ((u32::from(255 - value) * u32::from(alpha) + 127) / 255) as u8)
        };
        image.into_rgba8().as_chunks().0.iter().flat_map(on_white).collect()
    } else if image.color().has_color() {
        image.into_rgb8().into_raw()
    } else {
        return Raster { channels: 1, size, bytes: image.into_luma8().into_raw(), was_deep };
    };
    let raster = Raster { channels: 3, size, bytes, was_deep };
    if raster.has_colour() { raster } else { raster.into_grey() }
}
