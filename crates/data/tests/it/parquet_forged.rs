//! Parquet files put together here byte by byte, most of which no writer would make.

use veridl_data::Options;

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
const LZO: i64 = 3;
/// Encodings.
const PLAIN: i64 = 0;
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
    /// Whether each column says that its dictionary starts at 0, as fastparquet does for none.
    has_dictionary_at_zero: bool,
}

fn forged(rows: i64, pages: Vec<u8>) -> Forged {
    Forged { names: vec!["x".into(), "y".into()], rows, pages, unpacked: 1 << 21, ..Forged::default() }
}

impl Forged {
    fn file(&self) -> Vec<u8> {
        let node = |name: &str, rest: &[(u8, Thrift)]| Struct([&[(4, Binary(name.into()))], rest].concat());
        let mut schema = vec![node("root", &[(5, I32(self.names.len() as i64))])];
        let text = [(1, I32(6)), (3, I32(self.has_nulls.into())), (6, I32(0))];
        schema.extend(self.names.iter().map(|name| node(name, &text)));
        let size = self.pages.len() as i64;
        let chunk = |index: i64| {
            let kinds = [(1, I32(6)), (2, List(vec![I32(PLAIN)])), (4, I32(self.codec)), (5, I64(self.rows))];
            let sizes = [(6, I64(self.unpacked)), (7, I64(size)), (9, I64(4 + index * size))];
            let dictionary = Vec::from_iter(self.has_dictionary_at_zero.then_some((11, I64(0))));
            Struct(vec![(2, I64(0)), (3, Struct([&kinds[..], &sizes, &dictionary].concat()))])
        };
        let chunks = List((0..self.names.len() as i64).map(chunk).collect());
        let group = Struct(vec![(1, chunks), (2, I64(size)), (3, I64(self.rows))]);
        let fields = [(1, I32(1)), (2, List(schema)), (3, I64(self.rows)), (4, List(vec![group]))];
        framed(&self.pages.repeat(self.names.len()), &Struct(fields.into()).bytes())
    }

    #[track_caller]
    fn assert_refused(&self, words: &[&str]) {
        assert_refused(self.file(), &Options::default(), words);
    }
}

fn framed(pages: &[u8], footer: &[u8]) -> Vec<u8> {
    [b"PAR1", pages, footer, &(footer.len() as u32).to_le_bytes(), b"PAR1"].concat()
}

fn any_page(kind: i64, details: (u8, Thrift), data: &[u8]) -> Vec<u8> {
    let header =
        Struct(vec![(1, I32(kind)), (2, I32(data.len() as i64)), (3, I32(data.len() as i64)), details]);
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

#[test]
fn every_row_is_a_row_though_it_looks_like_a_header_a_comment_a_total_or_nothing() {
    let levels = [2, 0, 0, 0, 3, 0b1101_1110];
    let values = plain(&["x", "# a", "x", "# a", "x", "Total"]);
    let pages = page(8, PLAIN, &[&levels[..], &values].concat());
    let file = Forged { has_nulls: true, ..forged(8, pages) }.file();
    let mut prepared = read(&file);
    assert_noted(&prepared.notes, &["2 rows without a label", "line 1, line 6"]);
    assert_eq!((prepared.rows.count(), predict(&mut prepared, &file).rows()), (6, 8));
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
}

#[test]
fn a_long_text_many_times_over_is_refused() {
    let (long, rows) = ("a".repeat(1 << 16), 1 << 20);
    forged(rows, repeated(&long, rows)).assert_refused(&["unpacks past the limit"]);
}

#[test]
fn counts_that_the_bytes_do_not_bear_out_are_damage() {
    let two = plain(&["a", "b"]);
    for (pages, cause) in [
        (page(2, PLAIN, &two), "too few rows"),
        (repeated("a", i32::MAX.into()), "too many"),
        (page(3, PLAIN, &two), ""),
        (any_page(0, (4, I32(77)), &two), "checksum"),
        (page(3, DICTIONARY, &[1, 6, 0]), ""),
        (page(3, PLAIN, &[two.clone(), vec![1, 0, 0, 0, 0xff]].concat()), "UTF-8"),
    ] {
        forged(3, pages).assert_refused(&["Parquet file is damaged", cause]);
    }
    forged(-1, Vec::new()).assert_refused(&["damaged"]);
    let endless = [vec![0x49, 0xfc], varint(i32::MAX as u64)].concat();
    for footer in [endless, vec![0x1c; 1 << 20]] {
        assert_refused(framed(&[], &footer), &Options::default(), &["damaged"]);
    }
}

#[test]
fn a_dictionary_at_offset_zero_is_none() {
    let file = Forged { has_dictionary_at_zero: true, ..forged(3, page(3, PLAIN, &plain(&["a", "b", "a"]))) };
    assert_eq!(read(file.file()).rows, read("x,y\na,a\nb,b\na,a\n").rows);
}

#[test]
fn the_letters_that_end_a_file_may_stand_in_a_cell() {
    assert_eq!(read(forged(3, page(3, PLAIN, &plain(&["PAR1PAR1", "PAR1", "PAR1"]))).file()).rows.count(), 3);
}

#[test]
fn encryption_and_unknown_codecs_are_named() {
    let good = forged(2, page(2, PLAIN, &plain(&["a", "b"])));
    assert_eq!(read(Forged { codec: NONE, ..good.clone() }.file()).rows.count(), 2);
    Forged { codec: LZO, ..good }.assert_refused(&["LZO", "rare kind"]);
    assert_refused(b"PARE\x40\0\0\0sealed\x06\0\0\0PARE", &Options::default(), &["encrypted footer"]);
    assert_eq!(read("PARENT,y\n1,a\n2,b\n").rows.count(), 2);
}
