//! The encoding of a text file. Cells are split as bytes and decoded last, so that the guess rests on the whole file
//! while it is still read only once.

use chardetng::EncodingDetector;
use encoding_rs::{Encoding, UTF_8};

use crate::report::{Error, Message, Notes, Result, quoted, say};

/// Plenty for the detector, which is slow.
const SAMPLE_CELLS: usize = 5000;
/// What Python calls some encodings, each with its WHATWG label.
const ALIASES: &str = "utf-8-sig=utf-8 utf_8=utf-8 utf16=utf-16 latin-1=latin1 cp932=shift_jis cp936=gbk \
                       cp949=euc-kr mac-roman=macintosh macroman=macintosh";

pub(super) fn by_label(label: &str) -> Result<&'static Encoding> {
    let alias = format!("{}=", label.to_ascii_lowercase());
    let standard = ALIASES.split(' ').find_map(|pair| pair.strip_prefix(&alias)).unwrap_or(label);
    let unknown = say!("--encoding {} is unknown; try utf-8, utf-16le, windows-1252 or gbk", quoted(label));
    Encoding::for_label_no_replacement(standard.as_bytes()).ok_or_else(|| Error::table(unknown))
}

/// `cells` are those that are not ASCII.
pub(super) fn guess(cells: Vec<&[u8]>, notes: &mut Notes) -> Result<&'static Encoding> {
    let (valid, invalid): (Vec<_>, Vec<_>) = cells.into_iter().partition(|cell| str::from_utf8(cell).is_ok());
    let mut texts = valid.iter().map(|cell| String::from_utf8_lossy(cell));
    if let Some(cell) = texts.clone().find(|text| text.contains('\u{fffd}')).map(|text| quoted(&text)) {
        notes.add(say!("some characters are lost, as in {}; check the encoding, or --encoding", cell));
    }
    let Some(example) = invalid.first() else { return Ok(UTF_8) };
    let mut detector = EncodingDetector::new();
    detector.feed(&invalid[..invalid.len().min(SAMPLE_CELLS)].join(&b' '), true);
    let encoding = detector.guess(None, false);
    let (name, example) = (encoding.name(), quoted(&encoding.decode_without_bom_handling(example).0));
    // A few cells of any code page are valid UTF-8 by chance.
    if let Some(other) = texts.next().filter(|_| 4 * valid.len() > invalid.len()).map(|text| quoted(&text)) {
        let trouble = format!("{other} is UTF-8 and {example} is not, as in joined files");
        let ways = say!("save the whole file in one encoding, or say --encoding=utf-8 or ");
        return Err(Error::ask(trouble, ways.then(Message::setting("encoding", name))));
    }
    notes.add(say!("not UTF-8, so read as {}, which gives {}; --encoding changes that", name, example));
    Ok(encoding)
}
