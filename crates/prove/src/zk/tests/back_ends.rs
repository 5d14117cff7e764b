//! Every back end of the kernels makes the same proof from the same secret.

use veridl_dnn::{Activation, Task};
use veridl_kernels::back_ends::on_each_back_end;
use veridl_verify::{Claim, Scheme};

use super::aids::alone;
use super::mocks::Store;
use crate::SetupOptions;
use crate::tests::fixture::{Case, loose, rows};

/// The shards are high enough for tiles of small integers, and some of those are part padding. A sigmoid has lookups and
/// products that are not small, and a short batch puts padding between the rows.
#[test]
fn each_makes_the_same_proof_of_either_claim() {
    let sigmoid = SetupOptions { activation: Some(Activation::Sigmoid), ..loose(Scheme::Zk, &[2]) };
    let training = SetupOptions {
        claim: Claim::Training,
        epochs: Some(2),
        batch_size: Some(128),
        ..loose(Scheme::Zk, &[3])
    };
    for case in [
        Case::new(rows(Task::Classify, 300, 3), &sigmoid),
        Case::new(rows(Task::Regress, 300, 3), &training).trained().unwrap(),
    ] {
        let store = Store::new([], usize::MAX);
        let proof = alone(&case, &store, None).unwrap();
        on_each_back_end(|name| {
            let again = alone(&case, &store.part(|name| name == "secret", usize::MAX), None).unwrap();
            assert!(again == proof && case.verify(&proof).is_accepted(), "{name}");
        });
    }
}
