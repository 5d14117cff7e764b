//! The code page of a file that declares none. Cells are split as bytes and decoded last, so that the guess
//! rests on the whole file while it is still read only once.

use std::borrow::Cow;

use chardetng::EncodingDetector;
use encoding_rs::{
    BIG5, EUC_KR, Encoding, GBK, MACINTOSH, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1254,
};

use super::clues::Expected;
use crate::cell::key;
use crate::words::{Notes, quoted};

/// Plenty for the detector, which is slow.
const SAMPLE_CELLS: usize = 5000;

#[derive(Clone, Copy)]
pub(super) enum Charset {
    /// UTF-8, with any stray byte read as Windows-1252.
    Utf8,
    Legacy(&'static Encoding),
}

impl Charset {
    /// `cells` are those that are not ASCII.
    pub fn detect<'a>(cells: impl Iterator<Item = &'a [u8]>, expected: &Expected, notes: &mut Notes) -> Self {
        let (valid, invalid): (Vec<_>, Vec<_>) = cells.partition(|cell| str::from_utf8(cell).is_ok());
        if let Some(cell) =
            valid.iter().map(|cell| String::from_utf8_lossy(cell)).find(|cell| cell.contains('\u{fffd}'))
        {
            notes.add(format!(
                "some characters are lost, as in {}; check the file's encoding, or --encoding",
                quoted(&cell)
            ));
        }
        let Some(example) = invalid.first() else { return Self::Utf8 };
        let is_mixed = |cell: &[u8]| {
            let lengths = cell
                .utf8_chunks()
                .map(|c| (c.valid().chars().filter(|c| !c.is_ascii()).count(), c.invalid().len()));
            let (good, bad) = lengths.fold((0, 0), |sum, each| (sum.0 + each.0, sum.1 + each.1));
            bad == 1 && good > 1
        };
        let charset = if valid.len() >= invalid.len() || invalid.iter().all(|cell| is_mixed(cell)) {
            Self::Utf8
        } else {
            let mut detector = EncodingDetector::new();
            for cell in invalid.iter().chain(&valid).take(SAMPLE_CELLS) {
                detector.feed(cell, false);
                detector.feed(b" ", false);
            }
            detector.feed(b"", true);
            // A few words mislead the detector; the code page that gives known names and categories is right.
            let known = |&encoding: &&'static Encoding| {
                let keys = invalid.iter().take(200).map(|cell| key(&Self::Legacy(encoding).decode(cell)));
                keys.filter(|key| expected.categories.contains(key) || expected.names.contains(key)).count()
            };
            let guess = detector.guess(None, false);
            let common = [
                MACINTOSH,
                BIG5,
                EUC_KR,
                SHIFT_JIS,
                GBK,
                WINDOWS_1254,
                WINDOWS_1251,
                WINDOWS_1250,
                WINDOWS_1252,
            ];
            Self::Legacy(common.into_iter().chain([guess]).max_by_key(known).unwrap_or(guess))
        };
        let name = match charset {
            Self::Utf8 => "UTF-8 with stray windows-1252 bytes",
            Self::Legacy(encoding) => encoding.name(),
        };
        let example = quoted(&charset.decode(example));
        notes.add(format!(
            "not valid UTF-8, so read as {name}, which gives {example}; if that is wrong, set --encoding"
        ));
        charset
    }

    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        match (self, str::from_utf8(bytes)) {
            (Self::Legacy(encoding), _) => encoding.decode_without_bom_handling(bytes).0,
            (Self::Utf8, Ok(text)) => text.into(),
            (Self::Utf8, Err(_)) => {
                let stray = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
                bytes
                    .utf8_chunks()
                    .flat_map(|chunk| [chunk.valid().into(), stray(chunk.invalid())])
                    .collect::<String>()
                    .into()
            }
        }
    }
}
