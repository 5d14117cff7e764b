//! The pages of one column in one row group, unpacked and checked on their way to the crate's decoders.

use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::{CompressionCodec, Encoding, Type};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::Result as ParquetResult;
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::serialized_reader::SerializedPageReader;

use super::codec::{self, Failure};
use super::cursor::Cursor;
use super::damage::{damaged, unwrapped, wrapped};
use super::encodings;
use crate::error::{Error, Result};
use crate::table::budget::Budget;

const MAX_PAGE_BYTES: u64 = 256 << 20;
/// What the crate keeps for each entry of a dictionary, at most.
const ENTRY_BYTES: u64 = 32;

pub(super) struct Pages {
    packed: SerializedPageReader<Bytes>,
    codec: CompressionCodec,
    budget: Arc<Budget>,
    /// The whole bytes of one value, if all have as many.
    width: Option<u64>,
    has_nulls: bool,
    has_dictionary: bool,
    /// What the footer promises is still to come.
    rows: u64,
    bytes: u64,
}

impl Pages {
    pub fn new(file: &Bytes, chunk: &ColumnChunkMetaData, rows: usize, budget: &Arc<Budget>) -> Result<Self> {
        let stored = chunk.clone().into_builder().set_compression_codec(CompressionCodec::UNCOMPRESSED);
        let packed = stored
            .build()
            .and_then(|stored| SerializedPageReader::new(Arc::new(file.clone()), &stored, rows, None));
        let column = chunk.column_descr();
        let width = match column.physical_type() {
            Type::BOOLEAN => Some(0),
            Type::INT32 | Type::FLOAT => Some(4),
            Type::INT64 | Type::DOUBLE => Some(8),
            Type::INT96 => Some(12),
            Type::FIXED_LEN_BYTE_ARRAY => Some(column.type_length().unsigned_abs().into()),
            Type::BYTE_ARRAY => None,
        };
        Ok(Self {
            packed: packed.map_err(unwrapped)?,
            codec: chunk.compression_codec(),
            budget: budget.clone(),
            width,
            has_nulls: column.max_def_level() > 0,
            has_dictionary: false,
            rows: rows as u64,
            bytes: chunk.uncompressed_size().unsigned_abs(),
        })
    }

    fn next_page(&mut self) -> Result<Option<Page>> {
        while let Some(mut page) = self.packed.get_next_page().map_err(unwrapped)? {
            // The crate would take an empty page for the end of the column.
            if page.is_dictionary_page() || page.num_values() > 0 {
                self.open(&mut page)?;
                return Ok(Some(page));
            }
        }
        Ok(None)
    }

    fn open(&mut self, page: &mut Page) -> Result<()> {
        let count = u64::from(page.num_values());
        if page.is_data_page() {
            self.rows = self.rows.checked_sub(count).ok_or_else(|| damaged("a column has too many rows"))?;
        }
        match page {
            Page::DictionaryPage { buf, .. } => {
                *buf = self.unpack(buf)?;
                encodings::growth(Encoding::PLAIN, buf, count, self.width).ok_or_else(short)?;
                self.has_dictionary = true;
                self.budget.spend(count * ENTRY_BYTES)
            }
            Page::DataPage { buf, encoding, def_level_encoding, .. } => {
                *buf = self.unpack(buf)?;
                let levels = match Cursor(buf).array().map(u32::from_le_bytes) {
                    _ if !self.has_nulls => 0..0,
                    Some(length) if *def_level_encoding == Encoding::RLE => 4..4 + length as usize,
                    _ => return Err(damaged("a page does not say which cells are null")),
                };
                self.check_values(buf, levels, encoding, count)
            }
            Page::DataPageV2 {
                buf,
                encoding,
                rep_levels_byte_len,
                def_levels_byte_len,
                is_compressed,
                ..
            } => {
                let start = *rep_levels_byte_len as usize;
                let levels = start..start + *def_levels_byte_len as usize;
                if *is_compressed {
                    let head = buf.get(..levels.end).ok_or_else(short)?;
                    *buf = [head, &self.unpack(&buf.slice(levels.end..))?].concat().into();
                }
                self.check_values(buf, levels, encoding, count)
            }
        }
    }

    fn unpack(&mut self, packed: &Bytes) -> Result<Bytes> {
        if self.codec == CompressionCodec::UNCOMPRESSED {
            return Ok(packed.clone());
        }
        let most = self.bytes.min(MAX_PAGE_BYTES);
        let page = codec::unpack(self.codec, packed, most as usize).map_err(|failure| match failure {
            Failure::Damaged => damaged("a page cannot be unpacked"),
            Failure::TooLong if most == self.bytes => damaged("a column is longer than the footer says"),
            Failure::TooLong => Error::table(format!(
                "a page of this Parquet file unpacks past the limit of {} MiB; save it with smaller row groups",
                MAX_PAGE_BYTES >> 20
            )),
            Failure::UnknownCodec => Error::table(format!(
                "this Parquet file is compressed with {}, which cannot be read here; save it with snappy or zstd",
                self.codec
            )),
        })?;
        self.bytes -= page.len() as u64;
        Ok(page.into())
    }

    /// `levels` is the part of the page that marks the nulls. The values follow it.
    fn check_values(
        &self,
        page: &mut Bytes,
        levels: std::ops::Range<usize>,
        encoding: &mut Encoding,
        rows: u64,
    ) -> Result<()> {
        let (marks, data) = page.get(levels.clone()).zip(page.get(levels.end..)).ok_or_else(short)?;
        let count = if self.has_nulls { encodings::present(marks, rows).ok_or_else(short)? } else { rows };
        if count == 0 {
            // Writers differ in how they encode no values.
            *encoding = Encoding::PLAIN;
            page.truncate(levels.end);
            return Ok(());
        }
        if matches!(encoding, Encoding::PLAIN_DICTIONARY | Encoding::RLE_DICTIONARY) && !self.has_dictionary {
            return Err(damaged("a column's dictionary is missing"));
        }
        self.budget.spend(encodings::growth(*encoding, data, count, self.width).ok_or_else(short)?)
    }
}

fn short() -> Error {
    damaged("a page does not hold the values that it claims")
}

impl Iterator for Pages {
    type Item = ParquetResult<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> ParquetResult<Option<Page>> {
        self.next_page().map_err(wrapped)
    }

    fn peek_next_page(&mut self) -> ParquetResult<Option<PageMetadata>> {
        self.packed.peek_next_page()
    }

    fn skip_next_page(&mut self) -> ParquetResult<()> {
        self.packed.skip_next_page()
    }
}
