//! What a server gets away with under the claim `convergence`. The threat model states each of these, and must not promise otherwise.

use std::fs;

use veridl::Model;
use veridl_dnn::Tensors;
use veridl_prove::losses_on;

use crate::desk::{Desk, public_data};
use crate::synthetic;

/// Stops after `epochs`, and then moves a factor from the first ReLU layer to the second until the gap is small.
fn quit_early_and_rescale(desk: &Desk, setup: &str, epochs: usize) {
    desk.ok(&format!("{setup} --max-epochs {epochs}"));
    desk.run("server train").exits(1);
    desk.ok(&format!("{setup} --force"));
    desk.ok("server certify --anyway");
    let lazy = desk.verdict("", Some("not-converged"));

    let (job, layers) = (desk.job(), desk.layers());
    let recipe = &job.terms().recipe;
    let rescaled = |factor: f64| {
        let (mut layers, times) =
            (layers.clone(), |by: f64| move |w: i32| (f64::from(w) * by).round() as i32);
        layers[0].weight.mapv_inplace(times(1.0 / factor));
        layers[0].bias.mapv_inplace(times(1.0 / factor));
        layers[1].weight.mapv_inplace(times(factor));
        layers
    };
    // A larger factor lengthens the step inside E2, until it overshoots and E2 comes back up through E1.
    let overshoots = |layers: Vec<Tensors<i32>>| {
        let losses = losses_on(&job, &Model::new(&recipe.architecture, layers).unwrap());
        losses.ok().flatten().is_none_or(|losses| losses.e2.sum() > losses.e1.sum())
    };
    let (mut low, mut high) = (1.0, 32.0);
    for _ in 0..24 {
        let middle = f64::midpoint(low, high);
        *(if overshoots(rescaled(middle)) { &mut high } else { &mut low }) = middle;
    }
    desk.write_layers(rescaled(low));
    desk.ok("server certify --force");
    let accepted = desk.verdict("", None);
    assert!((accepted["e1"].as_f64().unwrap() - lazy["e1"].as_f64().unwrap()).abs() < 1e-4);
    desk.run("owner audit").exits(1);
}

#[test]
fn rescaling_two_layers_meets_the_threshold_without_training() {
    let desk = Desk::new();
    desk.write("data.csv", synthetic::flowers(200, 1));
    quit_early_and_rescale(
        &desk,
        "owner setup data.csv --hidden 8,8 --seed 1 --loss mse --max-loss 0.3 --scheme pairing",
        3,
    );
}

#[test]
#[ignore = "needs VERIDL_DATA"]
fn auto_mpg_is_accepted_after_one_epoch_under_the_default_terms_of_convergence() {
    let desk = Desk::new();
    desk.write("data.csv", fs::read(public_data().join("tables/auto-mpg.data")).unwrap());
    quit_early_and_rescale(&desk, "owner setup data.csv --label mpg --seed 1 --prove convergence", 1);
}

#[test]
fn a_server_can_pass_rows_to_the_verifier_in_the_model() {
    let desk = Desk::new();
    desk.ok("owner setup data.csv --seed 1 --hidden 8,8 --prove convergence");
    desk.ok("server train");
    let row = desk.job().rows().inputs().row(0).to_vec();

    // The metadata is no part of the training, so even a full audit passes.
    let model = desk.write_layers(desk.layers());
    desk.write("model.safetensors", model.to_safetensors_with_note(&format!("{row:?}"), None));
    desk.ok("server certify");
    desk.verdict("", None);
    desk.ok("owner audit --all");
    assert_eq!(Model::file_note(&desk.read("model.safetensors")), Some(format!("{row:?}")));

    // A byte in the low bits of each weight moves it by under 2^-16.
    let bytes: Vec<u8> = row.iter().flat_map(|cell| cell.to_le_bytes()).collect();
    let mut layers = desk.layers();
    layers[1]
        .weight
        .iter_mut()
        .zip(&bytes)
        .for_each(|(weight, &byte)| *weight = *weight & !255 | i32::from(byte));
    desk.write_layers(layers);
    desk.ok("server certify --force");
    desk.verdict("", None);
    assert!(desk.layers()[1].weight.iter().map(|&weight| weight as u8).take(bytes.len()).eq(bytes));
    desk.run("owner audit --all").exits(1);
}
