//! Which files are pictures.

use image::ImageFormat;

const READ: [&str; 10] = ["png", "jpg", "jpeg", "jpe", "jfif", "bmp", "dib", "tif", "tiff", "webp"];
/// A camera's raw files start as TIFF does, and would give their thumbnail.
const UNREAD: [&str; 29] = [
    "gif", "heic", "heif", "avif", "jxl", "jp2", "j2k", "svg", "psd", "ico", "tga", "pbm", "pgm", "ppm",
    "pnm", "dcm", "exr", "hdr", "qoi", "dds", "pcx", "cr2", "cr3", "nef", "arw", "dng", "raf", "orf", "rw2",
];

/// How much of a file [`kind_of`] looks at.
pub(super) const HEAD_BYTES: u64 = 32;

pub(super) enum Kind {
    Read(ImageFormat),
    /// A picture in the format of this name.
    Unread(String),
    /// It is named as a picture, and starts as none does.
    Damaged,
    NoPicture,
}

fn extension(path: &str) -> String {
    path.rsplit_once('.').map_or(String::new(), |(_, extension)| extension.to_ascii_lowercase())
}

/// Whether a file is named as pictures are, in a format that is read here or in another.
pub fn has_picture_extension(path: &str) -> bool {
    READ.iter().chain(&UNREAD).any(|known| *known == extension(path))
}

/// The content counts for more than the name, since many a `.jpg` is a PNG.
pub(super) fn kind_of(path: &str, head: &[u8]) -> Kind {
    use ImageFormat::{Avif, Bmp, Gif, Jpeg, Png, Tiff, WebP};
    let (extension, is_named) = (extension(path), has_picture_extension(path));
    let is_unread = UNREAD.contains(&&*extension);
    match image::guess_format(head) {
        Ok(format @ (Png | Jpeg | WebP)) => Kind::Read(format),
        _ if is_unread => Kind::Unread(extension.to_ascii_uppercase()),
        Ok(Tiff) => Kind::Read(Tiff),
        // A text may start with "BM" too.
        Ok(Bmp) if is_named || head.get(6..10) == Some(&[0; 4]) => Kind::Read(Bmp),
        Ok(format) if is_named || matches!(format, Gif | Avif) => {
            Kind::Unread(format!("{format:?}").to_uppercase())
        }
        _ if matches!(head.get(4..12), Some(b"ftypheic" | b"ftypheix" | b"ftypmif1")) => {
            Kind::Unread("HEIC".into())
        }
        _ if is_named => Kind::Damaged,
        _ => Kind::NoPicture,
    }
}
