//! `owner.key` and `owner.pub`: a key that reads has no other spelling.
#![no_main]

use veridl_core::keys::{PublicKey, SecretKey};
use veridl_fuzz::resealed;
use veridl_prove::inspect;
use veridl_verify::KeyFile;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = inspect(bytes);
    let file = resealed(bytes);
    assert!(SecretKey::from_file(&file).iter().all(|key| *key.to_file() == file));
    assert!(PublicKey::from_file(&file).iter().all(|key| *key.to_file() == file));
});
