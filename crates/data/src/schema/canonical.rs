//! One byte string for a JSON value, whatever its layout, its key order or the way its floats are printed.

use std::collections::BTreeMap;

use serde_json::Value;

/// A tag byte, and then the content. Lengths and numbers take 8 bytes, little-endian.
pub(super) fn bytes(value: &Value) -> Vec<u8> {
    let word = |tag: u8, word: u64| [tag].into_iter().chain(word.to_le_bytes());
    let string = |text: &String| Vec::from_iter(word(b's', text.len() as u64).chain(text.bytes()));
    match value {
        Value::Null => vec![b'n'],
        Value::Bool(truth) => vec![if *truth { b't' } else { b'f' }],
        Value::Number(number) => match number.as_u64() {
            Some(whole) => word(b'u', whole).collect(),
            None => word(b'd', number.as_f64().unwrap_or_default().to_bits()).collect(),
        },
        Value::String(text) => string(text),
        Value::Array(items) => word(b'a', items.len() as u64).chain(items.iter().flat_map(bytes)).collect(),
        Value::Object(members) => {
            let sorted = BTreeMap::from_iter(members).into_iter();
            let content = sorted.flat_map(|(name, member)| [string(name), bytes(member)].concat());
            word(b'o', members.len() as u64).chain(content).collect()
        }
    }
}
