//! One byte string for a JSON value, whatever its layout, its key order or the way its floats are printed.

use serde_json::Value;

/// Appends a tag byte, then the content. Lengths and numbers take 8 bytes, little-endian.
pub(super) fn write(value: &Value, out: &mut Vec<u8>) {
    match value {
        Value::Null => out.push(b'n'),
        Value::Bool(truth) => out.push(if *truth { b't' } else { b'f' }),
        Value::Number(number) => match number.as_u64() {
            Some(whole) => word(b'u', whole, out),
            None => word(b'd', number.as_f64().unwrap_or_default().to_bits(), out),
        },
        Value::String(text) => string(text, out),
        Value::Array(items) => {
            word(b'a', items.len() as u64, out);
            items.iter().for_each(|item| write(item, out));
        }
        Value::Object(members) => {
            word(b'o', members.len() as u64, out);
            let mut members: Vec<_> = members.iter().collect();
            members.sort_by_key(|&(name, _)| name);
            for (name, member) in members {
                string(name, out);
                write(member, out);
            }
        }
    }
}

fn word(tag: u8, word: u64, out: &mut Vec<u8>) {
    out.push(tag);
    out.extend(word.to_le_bytes());
}

fn string(text: &str, out: &mut Vec<u8>) {
    word(b's', text.len() as u64, out);
    out.extend(text.as_bytes());
}
