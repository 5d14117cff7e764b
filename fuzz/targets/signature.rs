//! `signature.bin`: any terms can be sized, and only the owner's own file is accepted.
#![no_main]

use veridl_fuzz::{Files, resealed};
use veridl_verify::SignedTerms;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = resealed(bytes);
    if let Ok(signed) = SignedTerms::from_file(&file) {
        assert!(signed.to_file() == file && veridl_prove::Needs::of(signed.terms()).memory_bytes > 0);
        let files = Files::named_by(&file);
        assert_eq!(files.accepts(&signed, &files.proof), signed == *files.job.signed_terms());
    }
});
