//! The rule for halving and stopping, on made-up losses.

use veridl_dnn::{AdaptiveSchedule, ExactLoss, Loss, Recipe, Stop};

use crate::support::classifier;
use crate::terms::recipe;

/// So many that a stall is five epochs.
const ROWS: usize = 1_000_000;

/// The state after epochs with these E1, each with E2 = E1 − `gap`. W0's loss is 1 and the max loss ¼.
fn after(recipe: &Recipe, rows: usize, losses: &[f64], gap: f64) -> AdaptiveSchedule {
    let exact = |loss: f64| ExactLoss::new(Loss::Mse, 1, (loss * 2f64.powi(33)) as u128);
    let mut schedule = AdaptiveSchedule::new(recipe, rows, exact(1.0), exact(1.0 - gap));
    for &loss in losses {
        assert_eq!(schedule.stop(), None, "stopped before {loss}");
        schedule.observe(exact(loss), exact(loss - gap));
    }
    schedule
}

fn decision(losses: &[f64], gap: f64) -> (Option<Stop>, f64) {
    let schedule = after(&recipe(classifier(1, &[])), ROWS, losses, gap);
    (schedule.stop(), schedule.learning_rate())
}

#[test]
fn meeting_the_terms_is_not_enough_to_stop() {
    assert_eq!(decision(&[0.2, 0.19, 0.18, 0.17, 0.16, 0.15], 0.0), (None, 0.1));
    assert_eq!(decision(&[0.2, 0.1999, 0.1998, 0.1997, 0.1996, 0.1995], 0.0), (Some(Stop::Converged), 0.1));
}

#[test]
fn only_a_noisy_stall_above_the_threshold_halves_the_step() {
    assert_eq!(decision(&[0.2, 0.21, 0.2, 0.21, 0.2], 1e-3), (None, 0.1));
    assert_eq!(decision(&[0.2, 0.21, 0.2, 0.21, 0.2, 0.1999], 1e-3), (None, 0.05));
    assert_eq!(decision(&[0.2, 0.21, 0.2, 0.21, 0.2, 0.1999, 0.21, 0.2], 1e-3), (None, 0.05));
    assert_eq!(decision(&[0.2, 0.1999, 0.1998, 0.1997, 0.1996, 0.1995], 1e-3), (None, 0.1));
}

#[test]
fn a_plateau_above_the_max_loss_keeps_its_step() {
    assert_eq!(decision(&[0.4, 0.41, 0.4, 0.41, 0.4, 0.41, 0.4], 0.0), (None, 0.1));
}

#[test]
fn a_repeated_record_halves_the_step_until_it_vanishes() {
    assert_eq!(decision(&[1.0, 1.0, 0.5], 0.0), (None, 0.025));
    assert_eq!(decision(&[1.0; 20], 0.0).0, Some(Stop::StepVanished));
}

#[test]
fn a_small_table_waits_for_more_epochs() {
    let losses: Vec<f64> = (0..51).map(|epoch| 0.2 - 1e-6 * f64::from(epoch)).collect();
    let recipe = recipe(classifier(1, &[]));
    assert_eq!(after(&recipe, 100, &losses, 0.0).stop(), Some(Stop::Converged));
    assert_eq!(
        after(&Recipe { max_epochs: 7, ..recipe }, 100, &losses[..7], 0.0).stop(),
        Some(Stop::MaxEpochs)
    );
}
