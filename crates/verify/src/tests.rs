//! The stored proofs of every scheme, with no prover at hand.

use std::fs;

use veridl_dnn::limits::MAX_ROWS;
use veridl_dnn::{Activation, Loss, Task};

use crate::limits::MAX_PROOF_BYTES;
use crate::*;

const FOLDERS: [(&str, Scheme); 14] = [
    ("1/zk", Scheme::Zk),
    ("1/zk/sigmoid", Scheme::Zk),
    ("1/zk/tanh", Scheme::Zk),
    ("1/pairing", Scheme::Pairing),
    ("1/pairing-basic", Scheme::PairingBasic),
    ("2/convergence", Scheme::Zk),
    ("2/convergence/sigmoid", Scheme::Zk),
    ("2/convergence/tanh", Scheme::Zk),
    ("2/training", Scheme::Zk),
    ("2/training/sigmoid", Scheme::Zk),
    ("2/training/linear", Scheme::Zk),
    ("2/training/committed", Scheme::Zk),
    ("2/private", Scheme::Zk),
    ("2/private/shards", Scheme::Zk),
];

fn stored(folder: &str) -> [Vec<u8>; 4] {
    let read = |name| fs::read(format!("{}/../../tests/formats/{folder}/{name}", env!("CARGO_MANIFEST_DIR")));
    ["owner.pub", "signature.bin", "model.safetensors", "proof.bin"].map(|name| read(name).unwrap())
}

fn check([key, signature, model, proof]: &[Vec<u8>; 4]) -> Result<Verdict, VerifyError> {
    verify_bytes(key, signature, model, proof, &VerifyOptions::requiring(Claim::Convergence), SILENT)
}

#[test]
fn every_stored_proof_is_accepted() {
    for (folder, scheme) in FOLDERS {
        let verdict = check(&stored(folder)).unwrap();
        assert_eq!((verdict.rejection, verdict.terms.scheme), (None, scheme), "{folder}");
        assert!(folder.starts_with(&format!("{}/", verdict.terms.version as u16)), "{folder}");
    }
}

#[test]
fn by_default_only_the_stored_proofs_of_a_training_are() {
    for (folder, _) in FOLDERS {
        let [key, signature, model, proof] = stored(folder);
        let verdict =
            verify_bytes(&key, &signature, &model, &proof, &VerifyOptions::default(), SILENT).unwrap();
        let is_training = folder.starts_with("2/training") || folder.starts_with("2/private");
        assert_eq!(verdict.reason(), (!is_training).then_some(Reason::Claim), "{folder}");
    }
}

/// A verdict depends on this text, and a JSON library may change how it spells very small and very large numbers.
#[test]
fn the_terms_in_a_mark_keep_their_spelling() {
    let mut terms = stored_fields("2/training/linear");
    let recipe = &mut terms.recipe;
    (recipe.learning_rate, recipe.weight_decay, recipe.threshold, recipe.max_loss) =
        (1e-5, 1.5e-7, 1e15, 1e16);
    let text = String::from_utf8(terms.marked_terms()).unwrap();
    let numbers =
        r#""learning_rate":0.00001,"weight_decay":1.5e-7,"threshold":1000000000000000.0,"max_loss":1e+16,"#;
    assert!(text.contains(numbers), "{text}");
}

#[test]
fn a_stored_proof_of_a_private_model_is_accepted_without_it() {
    let options = VerifyOptions { without_model: true, ..VerifyOptions::default() };
    for folder in ["2/private", "2/private/shards"] {
        let files @ [key, signature, _, proof] = &stored(folder);
        let alone = verify_bytes(key, signature, &[], proof, &options, SILENT).unwrap();
        assert_eq!((alone.rejection, alone.has_model), (None, false), "{folder}");
        assert_eq!(alone.model_commitment.unwrap(), check(files).unwrap().model_commitment.unwrap());
    }
}

#[test]
fn the_stored_proofs_of_format_2_have_every_kind_of_circuit() {
    let all = FOLDERS.map(|(folder, _)| stored_terms(folder));
    for &claim in Claim::ALL {
        let own = || all.iter().filter(|terms| terms.sizes.is_some() && terms.claim() == claim);
        let networks = || own().map(|terms| &terms.recipe.architecture);
        for &activation in Activation::ALL {
            assert!(networks().any(|network| network.activation == activation), "{claim}: {activation}");
        }
        let of_classes = Loss::ALL.iter().map(|&loss| (Task::Classify, loss));
        for objective in of_classes.chain([(Task::Regress, Loss::Mse)]) {
            assert!(networks().any(|own| (own.task, own.loss) == objective), "{claim}: {objective:?}");
        }
        let of_both: [fn(&Terms) -> bool; 3] = [
            |terms| terms.initial_weights.is_some(),
            |terms| terms.sizes.unwrap().implied_limbs,
            |terms| terms.sizes.unwrap().shard_rows < terms.rows,
        ];
        let of_training: [fn(&Terms) -> bool; 5] = [
            |terms| terms.is_private(),
            |terms| terms.test().is_some(),
            |terms| terms.rows % terms.recipe.batch_size == 0,
            |terms| terms.sizes.unwrap().shard_steps < terms.steps().unwrap(),
            |terms| terms.recipe.architecture.hidden.is_empty(),
        ];
        let choices = of_both.into_iter().chain(of_training.into_iter().filter(|_| claim == Claim::Training));
        for (index, has) in choices.enumerate() {
            assert!(own().any(has) && !own().all(has), "{claim}: choice {index}");
        }
    }
}

#[test]
fn the_owners_damaged_files_are_errors_and_the_servers_are_rejections() {
    let damaged = |file: usize| {
        let mut files = stored("1/zk");
        files[file].pop();
        check(&files).map(|verdict| verdict.reason())
    };
    assert!(matches!(damaged(0), Err(VerifyError::PublicKey(FileError::Damaged(_)))));
    assert!(matches!(damaged(1), Err(VerifyError::Signature(FileError::Damaged(_)))));
    assert_eq!([damaged(2), damaged(3)], [Ok(Some(Reason::Model)), Ok(Some(Reason::Proof))]);
}

#[test]
fn files_in_the_wrong_order_are_named() {
    let error =
        |order: [usize; 4]| check(&order.map(|file| stored("1/zk")[file].clone())).unwrap_err().to_string();
    assert_eq!(error([1, 0, 2, 3]), "the public key cannot be read: it is a signature, not a public key");
    assert_eq!(error([0, 1, 3, 2]), "the model cannot be read: it is a proof, not a model");
}

#[test]
fn a_stored_proof_has_the_length_and_the_head_that_are_promised() {
    for (folder, _) in FOLDERS {
        let [_, signature, _, proof] = stored(folder);
        assert_eq!(SignedTerms::from_file(&signature).unwrap().terms().proof_bytes(), proof.len() as u64);
        assert_eq!(ProofHead::peek(&proof[..ProofHead::BYTES]), ProofHead::from_file(&proof));
        let head = ProofHead::from_file(&proof).unwrap().to_bytes().len();
        assert_eq!(
            ProofHead::peek(&proof[..crate::Kind::HEADER_BYTES + head - 1]),
            Err(FileError::CUT_SHORT)
        );
    }
}

fn stored_terms(folder: &str) -> Terms {
    SignedTerms::from_file(&stored(folder)[1]).unwrap().terms().clone()
}

fn stored_fields(folder: &str) -> TermFields {
    stored_terms(folder).fields().clone()
}

#[test]
fn stored_terms_fit_32_bits_until_they_grow() {
    let room = i32::MAX as u64;
    for (folder, _) in FOLDERS {
        assert_eq!(stored_terms(folder).check_room(room), Ok(()), "{folder}");
    }
    let grown = |folder, grow: fn(&mut TermFields)| {
        let mut terms = stored_fields(folder);
        grow(&mut terms);
        Terms::new(terms).unwrap().check_room(room)
    };
    for refusal in [
        // Two scalars for each parameter would fill the room, however short the proof.
        grown("1/zk", |terms| terms.recipe.architecture.hidden = vec![6000; 2]).unwrap_err(),
        grown("1/pairing", |terms| terms.rows = MAX_ROWS).unwrap_err(),
    ] {
        assert!(matches!(refusal, FileError::TooLarge { bytes } if bytes > room), "{refusal}");
    }
}

#[test]
fn stored_terms_take_a_second_byte_for_each_index_past_256_values() {
    let mut terms = stored_fields("1/pairing");
    let cells = terms.rows * (terms.recipe.architecture.inputs + terms.recipe.architecture.outputs);
    let [fewer, full, more] = [255, 256, 257].map(|values| {
        terms.distinct.cells = values;
        pairing::layout::Layout::of(&terms).bytes()
    });
    assert_eq!([full - fewer, more - full], [48, 48 + cells as u64]);
}

#[test]
fn stored_terms_may_grow_to_the_most_cells_and_no_further() {
    let mut terms = stored_fields("1/zk");
    terms.rows = MAX_ROWS;
    terms.recipe.architecture.inputs = 256 - terms.recipe.architecture.outputs;
    assert_eq!(terms.check_recipe(), Ok(()));
    terms.recipe.architecture.inputs += 1;
    assert_eq!(Terms::new(terms), Err(TermsError::TooManyCells { cells: 257 << 24 }));
}

#[test]
fn stored_terms_may_grow_to_the_longest_proof_and_no_further() {
    // A distinct value costs 48 bytes, so some numbers of rows and units fill the limit to the byte.
    let mut terms = (0..48 * 48)
        .find_map(|index| {
            let mut terms = stored_fields("1/pairing");
            (terms.rows, terms.recipe.architecture.hidden) = (MAX_ROWS - index / 48, vec![1 + index % 48]);
            (terms.recipe.architecture.inputs, terms.distinct.cells) = (100, 1 << 25);
            let bytes = |terms: &TermFields| Terms::new(terms.clone()).ok().map(|terms| terms.proof_bytes());
            terms.distinct.cells += (MAX_PROOF_BYTES - bytes(&terms)?) as usize / 48;
            (bytes(&terms)? == MAX_PROOF_BYTES).then_some(terms)
        })
        .unwrap();
    terms.distinct.cells += 1;
    assert_eq!(
        Terms::new(terms),
        Err(TermsError::ProofTooLarge { scheme: Scheme::Pairing, bytes: MAX_PROOF_BYTES + 48 })
    );
}
