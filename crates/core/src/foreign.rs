//! Naming a file that was given in another's place, so that the error can say what it is.

/// How much of a file [`format_of`] looks at.
pub const HEAD_BYTES: usize = 64;

/// What a file is when a transfer has converted its line ends or its encoding.
pub const COPIED_AS_TEXT: &str = "damaged, since it was copied as text, which changed its line ends or \
     encoding (copy it again as a binary file; in Git, mark it `binary` in .gitattributes)";

/// What [`format_of`] calls the text that Git keeps in place of a large file.
pub const LFS_POINTER: &str = "a Git LFS pointer to a file that was not fetched (`git lfs pull` does that)";

/// What [`format_of`] calls a model file, intact or not.
pub const SAFETENSORS: &str = "a safetensors model";

const MAGICS: &[(&[u8], &str)] = &[
    (b"version https://git-lfs", LFS_POINTER),
    (b"PAR1\x15", "a Parquet file"),
    (b"PAR1\0", "a Parquet file"),
    (b"ARROW1", "an Arrow (Feather) file"),
    (b"\x89HDF", "an HDF5 file"),
    (b"\x93NUMPY", "a NumPy array"),
    (b"SQLite format 3", "an SQLite database"),
    (b"Obj\x01", "an Avro file"),
    (b"\x80\x02\x8a\x0a", "a PyTorch checkpoint"),
    (b"\x80\x04\x95", "a Python pickle"),
    (b"\x80\x05\x95", "a Python pickle"),
    (b"GGUF\x03", "a GGUF model"),
    (b"$FL2", "an SPSS file"),
    (b"%PDF-", "a PDF document"),
    (b"\x89PNG", "a PNG image"),
    (b"\xff\xd8\xff", "a JPEG image"),
    (b"\0\0\x08\x03", "an IDX file of images"),
    (b"\0\0\x08\x01", "an IDX file of labels"),
    (b"\x1f\x8b\x08", "compressed with gzip"),
    (b"BZh91AY", "compressed with bzip2"),
    (b"\xfd7zXZ", "compressed with xz"),
    (b"\x28\xb5\x2f\xfd", "compressed with Zstandard"),
    (b"PK\x03\x04", "a zip archive, as PyTorch, Keras and Excel files are too"),
    (b"7z\xbc\xaf", "a 7-Zip archive"),
    (b"\xff\xfe\0\0", "UTF-32 text"),
    (b"\0\0\xfe\xff", "UTF-32 text"),
];

/// The words that follow "it is", if the file starts as a well-known format does.
///
/// A model file starts with a length, which may spell anything, so ask only once parsing has failed.
pub fn format_of(file: &[u8]) -> Option<&'static str> {
    match file {
        [_, _, _, 0, 0, 0, 0, 0, b'{', ..] => Some(SAFETENSORS),
        // Protobuf: `ir_version`, then the tag of the producer, the domain, the model's version or the graph.
        [0x08, 3..=31, 0x12 | 0x1a | 0x22 | 0x28 | 0x3a, ..] => Some("an ONNX model"),
        _ => MAGICS.iter().find(|(magic, _)| file.starts_with(magic)).map(|&(_, format)| format),
    }
}

/// As [`format_of`], for a file that should have been binary: a failed download leaves a page in its place.
pub fn binary_format_of(file: &[u8]) -> Option<&'static str> {
    let text = file.get(..HEAD_BYTES).unwrap_or(file).trim_ascii_start().to_ascii_lowercase();
    let is_page = text.starts_with(b"<!doctype html") || text.starts_with(b"<html");
    format_of(file).or(is_page.then_some("an HTML page, saved in place of the download"))
}
