//! The claim `convergence` in signed sizes, beside its jobs of format 1.

use veridl_dnn::Task;
use veridl_verify::{Rejection, SILENT, Scheme, Sizes, TermsError, Version};

use crate::options::SetupOptions;
use crate::setup::settle;
use crate::tests::fixture::{Case, assert_stopped, loose, refusal, rows};

#[test]
fn the_format_and_the_implied_limbs_are_signed() {
    let [old, new] = Case::small(Scheme::Zk).both_ways();
    let sizes = new.job.terms().sizes;
    let committed = sizes.map(|sizes| Sizes { implied_limbs: false, ..sizes });
    for (case, sizes) in [(old, sizes), (new.clone(), None), (new, committed)] {
        let case = case.with_terms(|terms| (terms.version, terms.sizes) = (Version::Three, sizes));
        assert_eq!(case.verify(b"").rejection, Some(Rejection::TermsForged));
    }
}

#[test]
fn any_valid_sizes_are_proved() {
    let case = Case::new(rows(Task::Classify, 21, 3), &loose(Scheme::Zk, &[3, 2]));
    for (implied_limbs, limb_bits, top_bits) in [(true, 8, 9), (true, 16, 16), (false, 11, 14)] {
        let case = case.clone().resized(|sizes| {
            *sizes =
                Sizes { implied_limbs, limb_bits, top_bits, shard_rows: 8, shard_parameters: 16, ..*sizes }
        });
        let proof = case.proof();
        assert!(case.verify(&proof).is_accepted() && proof.len() as u64 == case.job.terms().proof_bytes());
    }
}

#[test]
fn sizes_that_mean_nothing_are_refused() {
    let (case, pairing) = (Case::small(Scheme::Zk), Case::small(Scheme::Pairing));
    type Change = fn(&mut Sizes);
    let changes: [(Change, &str); 5] = [
        (|sizes| sizes.shard_steps = 8, "steps in a shard must be from 0 to 0, not 8"),
        (|sizes| sizes.shard_rows = 0, "rows in a shard"),
        (|sizes| sizes.shard_rows = 1 << 40, "cells in a shard"),
        (|sizes| sizes.limb_bits = 0, "bits of a limb must be from 8 to 16, not 0"),
        (|sizes| sizes.width = 0, "commitment"),
    ];
    for (change, words) in changes {
        let refusal = refusal(&case, |terms| change(terms.sizes.as_mut().unwrap())).unwrap();
        assert!(refusal.to_string().contains(words), "{refusal}");
    }
    assert_eq!(refusal(&pairing, |terms| terms.sizes = case.job.terms().sizes), Some(TermsError::Format));
}

#[test]
fn implied_limbs_that_would_keep_the_verifier_busy() {
    let case = Case::new(rows(Task::Regress, 6, 3), &loose(Scheme::Zk, &[]));
    let refused = |implied_limbs, shards: usize| {
        refusal(&case, |terms| {
            (terms.recipe.architecture.inputs, terms.recipe.architecture.hidden) = (1021, vec![512]);
            terms.rows = 8 * shards;
            terms.sizes = terms.sizes.map(|sizes| Sizes { implied_limbs, shard_rows: 8, ..sizes });
        })
    };
    // The network has 523,777 parameters, and the first shard does not count.
    let most = (1 << 32) / 523_777 + 1;
    assert_eq!([refused(true, most), refused(false, most + 1)], [None, None]);
    let is_for_the_work = |error| matches!(error, TermsError::Sizes { what, .. } if what.contains("implied"));
    assert_stopped([refused(true, most + 1).map(is_for_the_work)], true);
}

#[test]
fn a_rerun_of_setup_knows_its_job() {
    let (table, init) = (rows(Task::Classify, 6, 3), Some(Case::small(Scheme::Zk).model_file()));
    let options = SetupOptions { init, ..loose(Scheme::Zk, &[3]) };
    let job = Case::new(table.clone(), &options).job;
    assert_eq!(job.terms().initial_weights, Some(job.initial_model().sha256()));
    let matches = |seed| {
        let options = SetupOptions { job_id: Some(job.terms().job_id), seed, ..options.clone() };
        settle(table.clone(), &options, [7; 32], &job.key, SILENT).unwrap().matches(&job)
    };
    assert_eq!([options.seed, Some(6)].map(matches), [true, false]);
}
