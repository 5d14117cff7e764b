//! Unpacks one page, and stops at a given size whatever the page claims.

use std::io::Read;

use flate2::bufread::MultiGzDecoder;
use lz4_flex::block::{DecompressError, decompress_into};
use parquet::basic::CompressionCodec;
use ruzstd::decoding::StreamingDecoder;

use super::cursor::Cursor;

/// Why a page gave no bytes.
pub(super) enum Failure {
    Damaged,
    TooLong,
    UnknownCodec,
}

use Failure::{Damaged, TooLong, UnknownCodec};

pub(super) fn unpack(codec: CompressionCodec, mut packed: &[u8], most: usize) -> Result<Vec<u8>, Failure> {
    let mut page = Vec::new();
    match codec {
        // A page of nulls alone may have nothing to pack.
        _ if packed.is_empty() => {}
        CompressionCodec::SNAPPY => page = snappy(packed, most)?,
        CompressionCodec::GZIP => append(MultiGzDecoder::new(packed), &mut page, most)?,
        CompressionCodec::ZSTD => {
            while !packed.is_empty() {
                append(StreamingDecoder::new(&mut packed).map_err(|_| Damaged)?, &mut page, most)?;
            }
        }
        // This first byte asks for a window of up to 1 GiB, which the standard does not allow.
        CompressionCodec::BROTLI if packed.starts_with(&[0x11]) => return Err(Damaged),
        CompressionCodec::BROTLI => {
            append(brotli_decompressor::Decompressor::new(packed, 4096), &mut page, most)?;
        }
        CompressionCodec::LZ4 => page = hadoop_lz4(packed, most).map_or_else(|| lz4(packed, most), Ok)?,
        CompressionCodec::LZ4_RAW => page = lz4(packed, most)?,
        _ => return Err(UnknownCodec),
    }
    Ok(page)
}

fn append(stream: impl Read, page: &mut Vec<u8>, most: usize) -> Result<(), Failure> {
    stream.take((most - page.len()) as u64 + 1).read_to_end(page).map_err(|_| Damaged)?;
    if page.len() > most { Err(TooLong) } else { Ok(()) }
}

fn snappy(packed: &[u8], most: usize) -> Result<Vec<u8>, Failure> {
    match snap::raw::decompress_len(packed).map_err(|_| Damaged)? {
        // Three bytes stand for 64 at most.
        length if length / 22 > packed.len() => Err(Damaged),
        length if length > most => Err(TooLong),
        _ => snap::raw::Decoder::new().decompress_vec(packed).map_err(|_| Damaged),
    }
}

/// A block does not say how long it will be, so it is tried with more and more room.
fn lz4(packed: &[u8], most: usize) -> Result<Vec<u8>, Failure> {
    let mut room = packed.len().max(1);
    loop {
        room = room.saturating_mul(4).min(most);
        let mut page = vec![0; room];
        match decompress_into(packed, &mut page) {
            Ok(length) => {
                page.truncate(length);
                return Ok(page);
            }
            Err(DecompressError::OutputTooSmall { .. }) if room < most => {}
            Err(DecompressError::OutputTooSmall { .. }) => return Err(TooLong),
            Err(_) => return Err(Damaged),
        }
    }
}

/// Spark writes frames: the unpacked length, then blocks behind their own lengths until it is reached. Other
/// writers use the same codec's name for one bare block.
fn hadoop_lz4(packed: &[u8], most: usize) -> Option<Vec<u8>> {
    let (mut input, mut page) = (Cursor(packed), Vec::new());
    while !input.0.is_empty() {
        let end =
            page.len().checked_add(u32::from_be_bytes(input.array()?) as usize).filter(|&end| end <= most)?;
        while page.len() < end {
            let length = u32::from_be_bytes(input.array()?);
            page.extend(lz4(input.take(length.into())?, end - page.len()).ok()?);
        }
    }
    Some(page)
}
