use std::path::Path;

use ark_bls12_381::{Fq, G1Affine, G2Affine};
use ark_ec::AffineRepr;
use ark_ff::PrimeField;
use blst::{BLST_ERROR, min_sig};
use veridl_core::encoding::Element;
use veridl_core::keys::{PublicKey, SecretKey};
use veridl_core::signature::Signature;
use veridl_core::synopsis::{CIPHERSUITE, Synopsis, hash_to_g1};

fn rows(terms: &[u8], rows: &[&str]) -> Vec<Synopsis> {
    let terms = Synopsis::of_terms(terms);
    rows.iter().enumerate().map(|(index, row)| Synopsis::of_row(&terms, index, [row])).collect()
}

#[test]
#[ignore = "needs VERIDL_DATA"]
fn hashing_to_g1_gives_the_vectors_of_rfc_9380() {
    let data = std::env::var_os("VERIDL_DATA").expect("VERIDL_DATA names the data folder");
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(data);
    let file = std::fs::read(data.join("vectors/rfc9380-bls12381g1-ro.json")).unwrap();
    let suite: serde_json::Value = serde_json::from_slice(&file).unwrap();
    let vectors = suite["vectors"].as_array().unwrap();
    assert_eq!(vectors.len(), 5);
    for vector in vectors {
        let [x, y] = ["x", "y"].map(|name| {
            Fq::from_be_bytes_mod_order(&hex::decode(&vector["P"][name].as_str().unwrap()[2..]).unwrap())
        });
        let [tag, message] = [&suite["dst"], &vector["msg"]].map(|text| text.as_str().unwrap().as_bytes());
        assert_eq!(hash_to_g1(tag, message), G1Affine::new(x, y));
    }
}

#[test]
fn blst_accepts_our_signatures_and_makes_the_same_ones() {
    let key = SecretKey::generate().unwrap();
    let public = min_sig::PublicKey::key_validate(&key.public_key().to_bytes()).unwrap();
    let synopses = rows(b"terms", &["a", "b", "c"]);
    let messages: Vec<&[u8]> = synopses.iter().map(|synopsis| &synopsis.as_bytes()[..]).collect();

    let aggregate =
        min_sig::Signature::from_bytes(&Signature::sign(&key, synopses.clone()).to_bytes()).unwrap();
    let check = |count| {
        aggregate.aggregate_verify(true, &messages[..count], CIPHERSUITE, &vec![&public; count], true)
    };
    assert_eq!((check(3), check(2)), (BLST_ERROR::BLST_SUCCESS, BLST_ERROR::BLST_VERIFY_FAIL));

    let big_endian: Vec<u8> = key.to_bytes().iter().rev().copied().collect();
    let theirs = min_sig::SecretKey::from_bytes(&big_endian).unwrap().sign(messages[0], CIPHERSUITE, &[]);
    assert_eq!(Signature::sign(&key, [synopses[0]]).to_bytes(), theirs.compress());
}

#[test]
fn a_signature_holds_for_its_key_terms_rows_and_order_only() {
    let [key, other] = [(); 2].map(|()| SecretKey::generate().unwrap());
    let signature = Signature::sign(&key, rows(b"terms", &["a", "b"]));
    assert!(signature.verify(&key.public_key(), rows(b"terms", &["a", "b"])));
    assert!(!signature.verify(&other.public_key(), rows(b"terms", &["a", "b"])));
    assert!(!signature.verify(&key.public_key(), rows(b"other terms", &["a", "b"])));
    for changed in [&["b", "a"][..], &["a"], &["a", "a"], &["a", "b", "b"]] {
        assert!(!signature.verify(&key.public_key(), rows(b"terms", changed)));
    }
    assert!(!Signature::sign(&key, []).verify(&key.public_key(), []));
}

#[test]
fn commitments_are_tied_to_their_terms_and_order() {
    let synopsis =
        |terms: &[u8], parts: [&str; 2]| Synopsis::of_commitments(&Synopsis::of_terms(terms), parts);
    assert_ne!(synopsis(b"terms", ["a", "b"]), synopsis(b"terms", ["b", "a"]));
    assert_ne!(synopsis(b"terms", ["a", "b"]), synopsis(b"other", ["a", "b"]));
}

#[test]
fn the_identity_is_no_public_key_since_it_accepts_anything() {
    let forge = || {
        let key = PublicKey::from_bytes(&G2Affine::zero().to_bytes())?;
        Some(
            Signature::from_bytes(&G1Affine::zero().to_bytes())?.verify(&key, rows(b"anything", &["at all"])),
        )
    };
    assert_ne!(forge(), Some(true), "the attack succeeds");
    assert_eq!(forge(), None);
}

#[test]
fn a_secret_key_is_reduced_not_zero_and_never_shown() {
    let key = SecretKey::generate().unwrap();
    assert_eq!(SecretKey::from_bytes(&key.to_bytes()).unwrap().public_key(), key.public_key());
    assert!(SecretKey::from_bytes(&[0; 32]).is_none() && SecretKey::from_bytes(&[0xff; 32]).is_none());
    assert_eq!(format!("{key:?}"), "SecretKey(redacted)");
}

#[test]
fn a_derived_secret_depends_on_key_purpose_and_context() {
    let [key, other] = [(); 2].map(|()| SecretKey::generate().unwrap());
    let secret = key.derive("salt", b"job");
    assert_eq!(secret, key.derive("salt", b"job"));
    assert!(
        ![other.derive("salt", b"job"), key.derive("pad", b"job"), key.derive("salt", b"job 2")]
            .contains(&secret)
    );
    assert_ne!(key.public_key().id(), other.public_key().id());
}

#[test]
fn each_kind_of_synopsis_hashes_its_documented_prefix() {
    use sha2::{Digest, Sha256};
    let terms = Synopsis::of_terms(b"terms");
    let hash = |parts: &[&[u8]]| <[u8; 32]>::from(Sha256::digest(parts.concat()));
    assert_eq!(*terms.as_bytes(), hash(&[b"VeriDL terms\0terms"]));
    let row = hash(&[b"VeriDL row\0", terms.as_bytes(), &7u64.to_le_bytes(), b"ab"]);
    assert_eq!(*Synopsis::of_row(&terms, 7, ["a", "b"]).as_bytes(), row);
    let commitments = hash(&[b"VeriDL commitments\0", terms.as_bytes(), b"ab"]);
    assert_eq!(*Synopsis::of_commitments(&terms, ["a", "b"]).as_bytes(), commitments);
}
