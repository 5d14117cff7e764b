//! The limits of format 3, against the convolutional networks that they are meant for and against hostile ones.

use veridl_dnn::{Activation, Architecture, Convolutions, Layers, Loss, Recipe, Task};

use super::recipes::{recipe, sized};
use crate::limits::TermsError;
use crate::term_fields::Training;
use crate::terms::Terms;
use crate::test_terms::TestTerms;

pub(super) fn terms(
    picture: &str,
    layers: &str,
    [rows, batch_size, max_epochs]: [usize; 3],
) -> Result<Terms, TermsError> {
    let Layers { convolutions: layers, dense: hidden } = layers.parse().unwrap();
    let convolutions = Convolutions { picture: picture.parse().unwrap(), layers };
    let (inputs, convolutions) = (convolutions.picture.values(), Some(convolutions));
    let (activation, task, loss) = (Activation::Relu, Task::Classify, Loss::CrossEntropy);
    let architecture = Architecture { inputs, convolutions, hidden, outputs: 10, activation, task, loss };
    let test = Some(TestTerms { rows: 10_000, min_score: None, units: Default::default(), spread: 0 });
    let training = Training { momentum: 0.875, test, private_model: false, skip_losses: true };
    let recipe = Recipe { batch_size, max_epochs, threshold: 0.0, max_loss: 0.0, ..recipe(architecture) };
    sized(recipe, rows, Some(training))
}

pub(super) const CIFAR: &str = "conv32:3:p1,pool,conv64:3:p1,pool,128";

#[test]
fn five_epochs_of_lenet_fit_a_page() {
    let terms = terms("1x28x28", "conv6:5,pool,conv16:5,pool,120,84", [60_000, 256, 5]).unwrap();
    assert_eq!(terms.check_room(i32::MAX as u64), Ok(()));
    assert!(terms.proof_bytes() < 50_000_000, "{}", terms.proof_bytes());
}

#[test]
fn a_small_cifar_network_may_train_for_long() {
    assert_eq!(terms("3x32x32", CIFAR, [50_000, 64, 30]).err(), None);
}

#[test]
fn test_rows_commit_their_limbs_if_a_pass_is_long_beside_the_training() {
    let limbs = [500, 50_000].map(|rows| {
        let sizes = terms("3x32x32", CIFAR, [rows, 64, 5]).unwrap().sizes.unwrap();
        (sizes.implied_limbs, sizes.committed_test_limbs)
    });
    assert_eq!(limbs, [(true, true), (true, false)]);
}

/// The network has few parameters, so only its multiplications show the work.
#[test]
fn implied_limbs_on_test_rows_that_would_keep_the_verifier_busy() {
    let mut fields = terms("1x64x64", "conv4:31:p15,pool:8", [8, 8, 1]).unwrap().fields().clone();
    let sizes = fields.sizes.as_mut().unwrap();
    (sizes.shard_rows, sizes.committed_test_limbs) = (8, false);
    let refusal = Terms::new(fields).expect_err("the attack succeeds");
    assert!(refusal.to_string().contains("for implied limbs"), "{refusal}");
}

#[test]
fn kernels_that_would_keep_the_verifier_busy() {
    let mut fields = terms("1x64x64", "conv1:63:p31,pool:8", [8, 8, 1]).unwrap().fields().clone();
    fields.sizes.as_mut().unwrap().shard_steps = 1;
    let mut refusal = |steps| {
        fields.recipe.max_epochs = steps;
        Terms::new(fields.clone()).err()
    };
    let most = (1 << 32) / (64 * 64 * 63 * 63_u64);
    assert_eq!(refusal(most as usize), None);
    let refusal = refusal(most as usize + 1).expect("the attack succeeds");
    assert!(refusal.to_string().contains("places that the convolutions read"), "{refusal}");
}

/// Few sums and few inputs, but 64 slots that each go over all weights.
#[test]
fn pools_that_would_fill_the_verifiers_memory() {
    let refusal =
        terms("1x1x1", "conv128:1,conv256:8:p7,pool:8", [8, 8, 1]).expect_err("the attack succeeds");
    assert!(matches!(refusal, TermsError::PoolsTooLarge { .. }), "{refusal}");
    let within = terms("1x1x1", "conv32:1,conv120:8:p7,pool:8", [8, 8, 1]).unwrap();
    assert!(within.check_room(i32::MAX as u64).is_err());
}

#[test]
fn more_commitments_than_32_bits_can_count() {
    let mut fields = terms("3x32x32", CIFAR, [50_000, 64, 30]).unwrap().fields().clone();
    fields.sizes.as_mut().unwrap().width = 256;
    let refusal = Terms::new(fields).unwrap_err();
    assert!(refusal.to_string().contains("number of commitments"), "the attack succeeds: {refusal}");
}

#[test]
fn pools_that_would_keep_the_verifier_busy() {
    let mut fields = terms("1x1x1", "conv32:1,conv120:8:p7,pool:8", [8, 8, 1]).unwrap().fields().clone();
    (fields.recipe.max_epochs, fields.sizes.as_mut().unwrap().shard_steps) = (5000, 1);
    let refusal = Terms::new(fields).expect_err("the attack succeeds");
    assert!(refusal.to_string().contains("under pools"), "{refusal}");
}
