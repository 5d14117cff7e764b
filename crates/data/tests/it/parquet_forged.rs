//! Parquet files put together here byte by byte, most of which no writer would make.

use ruzstd::encoding::{CompressionLevel, compress_to_vec};
use veridl_data::Options;

use crate::files::gzip;
use crate::support::*;

use Thrift::{Binary, I32, I64, List, Struct};

#[derive(Clone)]
enum Thrift {
    I32(i64),
    I64(i64),
    Binary(Vec<u8>),
    List(Vec<Thrift>),
    Struct(Vec<(u8, Thrift)>),
}

fn varint(value: u64) -> Vec<u8> {
    if value < 0x80 { vec![value as u8] } else { [vec![value as u8 | 0x80], varint(value >> 7)].concat() }
}

impl Thrift {
    fn kind(&self) -> u8 {
        match self {
            I32(_) => 5,
            I64(_) => 6,
            Binary(_) => 8,
            List(_) => 9,
            Struct(_) => 12,
        }
    }

    fn bytes(&self) -> Vec<u8> {
        match self {
            I32(value) | I64(value) => varint((value << 1 ^ value >> 63) as u64),
            Binary(bytes) => [varint(bytes.len() as u64), bytes.clone()].concat(),
            List(items) => {
                let head = [vec![0xf0 | items[0].kind()], varint(items.len() as u64)];
                head.into_iter().chain(items.iter().map(Self::bytes)).flatten().collect()
            }
            Struct(fields) => {
                let field = |(id, value): &(u8, Self)| [vec![value.kind(), 2 * id], value.bytes()].concat();
                fields.iter().flat_map(field).chain([0]).collect()
            }
        }
    }
}

/// Codecs.
const NONE: i64 = 0;
const SNAPPY: i64 = 1;
const GZIP: i64 = 2;
const LZO: i64 = 3;
const HADOOP_LZ4: i64 = 5;
const ZSTD: i64 = 6;
/// Encodings.
const PLAIN: i64 = 0;
const DELTA_LENGTHS: i64 = 6;
const DELTA_STRINGS: i64 = 7;
const DICTIONARY: i64 = 8;

/// Columns of text that all have the same pages.
#[derive(Clone, Default)]
struct Forged {
    names: Vec<String>,
    rows: i64,
    pages: Vec<u8>,
    codec: i64,
    unpacked: i64,
    has_nulls: bool,
    /// How many groups lie above the first column.
    depth: usize,
    more: Vec<(u8, Thrift)>,
}

fn forged(rows: i64, pages: Vec<u8>) -> Forged {
    Forged { names: vec!["x".into(), "y".into()], rows, pages, unpacked: 1 << 21, ..Forged::default() }
}

impl Forged {
    fn file(&self) -> Vec<u8> {
        let node = |name: &str, rest: &[(u8, Thrift)]| Struct([&[(4, Binary(name.into()))], rest].concat());
        let mut schema = vec![node("root", &[(5, I32(self.names.len() as i64))])];
        schema.resize(1 + self.depth, node("deep", &[(3, I32(0)), (5, I32(1))]));
        let text = [(1, I32(6)), (3, I32(self.has_nulls.into())), (6, I32(0))];
        schema.extend(self.names.iter().map(|name| node(name, &text)));
        let size = self.pages.len() as i64;
        let chunk = |index: i64| {
            let kinds = [(1, I32(6)), (2, List(vec![I32(PLAIN)])), (4, I32(self.codec)), (5, I64(self.rows))];
            let sizes = [(6, I64(self.unpacked)), (7, I64(size)), (9, I64(4 + index * size))];
            Struct(vec![(2, I64(0)), (3, Struct([&kinds[..], &sizes].concat()))])
        };
        let chunks = List((0..self.names.len() as i64).map(chunk).collect());
        let group = Struct(vec![(1, chunks), (2, I64(size)), (3, I64(self.rows))]);
        let fields = [(1, I32(1)), (2, List(schema)), (3, I64(self.rows)), (4, List(vec![group]))];
        framed(&self.pages.repeat(self.names.len()), &Struct([&fields[..], &self.more].concat()).bytes())
    }

    #[track_caller]
    fn assert_refused(&self, words: &[&str]) {
        assert_refused(self.file(), &Options::default(), words);
    }
}

fn framed(pages: &[u8], footer: &[u8]) -> Vec<u8> {
    [b"PAR1", pages, footer, &(footer.len() as u32).to_le_bytes(), b"PAR1"].concat()
}

/// Its header claims the most bytes that it can.
fn any_page(kind: i64, details: (u8, Thrift), data: &[u8]) -> Vec<u8> {
    let header =
        Struct(vec![(1, I32(kind)), (2, I32(i32::MAX.into())), (3, I32(data.len() as i64)), details]);
    [&header.bytes(), data].concat()
}

fn page(count: i64, encoding: i64, data: &[u8]) -> Vec<u8> {
    any_page(0, (5, Struct(vec![(1, I32(count)), (2, I32(encoding)), (3, I32(3)), (4, I32(3))])), data)
}

fn dictionary(count: i64, data: &[u8]) -> Vec<u8> {
    any_page(2, (7, Struct(vec![(1, I32(count)), (2, I32(PLAIN))])), data)
}

fn plain(texts: &[&str]) -> Vec<u8> {
    texts.iter().flat_map(|text| [&(text.len() as u32).to_le_bytes(), text.as_bytes()].concat()).collect()
}

/// So many copies of one text.
fn repeated(text: &str, rows: i64) -> Vec<u8> {
    let run = [vec![1], varint(2 * rows as u64), vec![0]].concat();
    [dictionary(1, &plain(&[text])), page(rows, DICTIONARY, &run)].concat()
}

/// So many numbers, all `value`, as steps of no bits.
fn level(count: u64, value: u64) -> Vec<u8> {
    [1 << 31, 1, count, 2 * value, 0, 0].into_iter().flat_map(varint).collect()
}

#[test]
fn every_row_is_a_row_though_it_looks_like_a_header_a_comment_a_total_or_nothing() {
    let levels = [2, 0, 0, 0, 3, 0b1101_1110];
    let values = plain(&["x", "# a", "x", "# a", "x", "Total"]);
    let pages = [page(0, PLAIN, &[]), page(8, PLAIN, &[&levels[..], &values].concat())].concat();
    let file = Forged { has_nulls: true, ..forged(8, pages) }.file();
    let mut prepared = read(&file);
    assert_noted(&prepared.notes, &["2 rows without a label", "line 1, line 6"]);
    assert_eq!((prepared.rows.count(), predict(&mut prepared, &file).rows()), (6, 8));
}

#[test]
fn spark_frames_its_lz4() {
    let values = plain(&["a", "b", "a", "b"]);
    let length = |bytes: &[u8]| (bytes.len() as u32).to_be_bytes().to_vec();
    let frame = |part: &[u8]| {
        let blocks = part.chunks(9).map(lz4_flex::block::compress).flat_map(|block| [length(&block), block]);
        [length(part), blocks.flatten().collect()].concat()
    };
    for packed in [[frame(&values[..7]), frame(&values[7..])].concat(), lz4_flex::block::compress(&values)] {
        let file = Forged { codec: HADOOP_LZ4, ..forged(4, page(4, PLAIN, &packed)) }.file();
        assert_eq!(read(file).rows, read("x,y\na,a\nb,b\na,a\nb,b\n").rows);
    }
}

#[test]
fn a_deep_schema_is_a_nested_column_and_needs_no_stack() {
    let three = forged(2, page(2, PLAIN, &plain(&["a", "b"])));
    let three = Forged { names: ["w", "x", "y"].map(String::from).into(), depth: 200_000, ..three };
    assert_noted(&read(three.file()).notes, &["nested", "\"deep\""]);
    let two = Forged { names: three.names[1..].into(), ..three.clone() };
    two.assert_refused(&["only one column", "add a column"]);
    Forged { names: three.names[2..].into(), ..three }.assert_refused(&["no column", "nested"]);
}

#[test]
fn tables_past_the_limits_are_refused_unread() {
    let wide = |columns: usize, rows| Forged {
        names: vec!["x".into(); columns],
        ..forged(rows, repeated("a", rows))
    };
    wide(2, (1 << 24) + 1).assert_refused(&["limit of 16777216 rows"]);
    wide(257, 1 << 24).assert_refused(&["4294967296 cells"]);
    Forged { unpacked: 99, ..wide(200, 1 << 24) }.assert_refused(&["unpacks past the limit of 256 MiB"]);
    Forged { unpacked: 1 << 40, ..wide(2, 9) }.assert_refused(&["unpacks past the limit"]);
    let nodes = [vec![0x29, 0xfc], varint(1 << 21), vec![0; (1 << 21) + 1]].concat();
    assert_refused(framed(&[], &nodes), &Options::default(), &["columns", "limit of 1048576"]);
}

#[test]
fn a_long_text_many_times_over_is_refused() {
    let (long, rows) = ("a".repeat(1 << 16), 1 << 20);
    forged(rows, repeated(&long, rows)).assert_refused(&["unpacks past the limit"]);
    let prefixes = [level(rows as u64, 1 << 16), level(rows as u64, 0)].concat();
    forged(rows, page(rows, DELTA_STRINGS, &prefixes)).assert_refused(&["unpacks past the limit"]);
}

#[test]
fn a_cell_may_be_no_longer_than_a_row_of_text() {
    let packed = snap::raw::Encoder::new().compress_vec(&plain(&[&"a".repeat((64 << 20) + 1)])).unwrap();
    let huge = Forged { codec: SNAPPY, unpacked: 65 << 20, ..forged(1, page(1, PLAIN, &packed)) };
    huge.assert_refused(&["\"x\"", "limit of 64 MiB"]);
}

#[test]
fn a_page_is_unpacked_no_further_than_the_footer_says() {
    let zeros = vec![0; 1 << 22];
    for (codec, packed) in [
        (SNAPPY, snap::raw::Encoder::new().compress_vec(&zeros).unwrap()),
        (GZIP, gzip(&zeros)),
        (HADOOP_LZ4, lz4_flex::block::compress(&zeros)),
        (ZSTD, compress_to_vec(&zeros[..], CompressionLevel::Fastest)),
    ] {
        Forged { codec, ..forged(9, page(9, PLAIN, &packed)) }
            .assert_refused(&["longer than the footer says"]);
    }
    let claim = Forged { codec: SNAPPY, ..forged(9, page(9, PLAIN, &varint(u32::MAX.into()))) };
    claim.assert_refused(&["damaged", "cannot be unpacked"]);
}

#[test]
fn counts_that_the_bytes_do_not_bear_out_are_damage() {
    let (two, most) = (plain(&["a", "b"]), i32::MAX.into());
    for (pages, cause) in [
        (page(2, PLAIN, &two), "too few rows"),
        (page(most, PLAIN, &two), "too many rows"),
        (page(3, PLAIN, &two), "does not hold"),
        (dictionary(most, &two), "does not hold"),
        (page(3, DELTA_LENGTHS, &level(1 << 40, 0)), "does not hold"),
        (page(3, DELTA_LENGTHS, &level(3, 9)), "does not hold"),
        (page(3, DELTA_STRINGS, &[level(3, 0), level(1 << 40, 0)].concat()), "does not hold"),
        (any_page(0, (4, I32(77)), &two), "checksum"),
        (page(3, DICTIONARY, &[1, 6, 0]), "dictionary is missing"),
        (page(3, PLAIN, &[two.clone(), vec![1, 0, 0, 0, 0xff]].concat()), "another type"),
    ] {
        forged(3, pages).assert_refused(&["Parquet file is damaged", cause]);
    }
    forged(-1, Vec::new()).assert_refused(&["damaged", "counts of rows"]);
    let endless = [vec![0x49, 0xfc], varint(i32::MAX as u64)].concat();
    for footer in [endless, vec![0x1c; 1 << 20]] {
        assert_refused(framed(&[], &footer), &Options::default(), &["damaged", "footer"]);
    }
}

#[test]
fn encryption_and_unknown_codecs_are_named() {
    let good = forged(2, page(2, PLAIN, &plain(&["a", "b"])));
    assert_eq!(read(Forged { codec: NONE, ..good.clone() }.file()).rows.count(), 2);
    Forged { codec: LZO, ..good.clone() }.assert_refused(&["LZO", "snappy or zstd"]);
    Forged { more: vec![(8, Struct(Vec::new()))], ..good }.assert_refused(&["encrypted"]);
    assert_refused(b"PARE\x40\0\0\0sealedPARE", &Options::default(), &["encrypted"]);
    assert_eq!(read("PARENT,y\n1,a\n2,b\n").rows.count(), 2);
}
