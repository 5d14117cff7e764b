//! Servers that cheat in a convolution or in its pooling.

use ndarray::s;
use veridl_dnn::{Activation, Model, Task};
use veridl_verify::Reason;

use super::jobs::{BATCH, case, options, sample};
use crate::options::SetupOptions;
use crate::tests::fixture::{Case, assert_stopped};
use crate::zk::tests::cheat::edit;
use crate::zk::tests::training::forger::{Forger, moved, stopped};

const POOL: &str = "pass 1/layer 0/z";

/// Two convolutions on 2 × 4 pixels, of which the first pools three sums.
fn two_layers() -> SetupOptions {
    options("1x2x4", "conv3:1x2:p0x1,pool:1x3,conv2:2:p1")
}

fn regression(options: &SetupOptions) -> Case {
    case(Task::Regress, BATCH, options)
}

/// The same from a first kernel of zeros and a bias of `bias`, so that all sums of the first layer tie.
fn all_tied(count: usize, bias: i32) -> Forger {
    let start = moved(regression(&two_layers()).job.initial_model(), |layers| {
        layers[0].weight.fill(0);
        layers[0].bias.fill(bias);
    });
    Forger::honest(&case(
        Task::Regress,
        count,
        &SetupOptions { init: Some(start.to_safetensors()), ..two_layers() },
    ))
}

/// Moves the pick of a window from its first slot to the second if `by` is 1, and the other way if it is −1.
fn moved_pick(honest: &Forger, (row, unit): (usize, usize), by: i64) -> Forger {
    honest.with_edits(vec![edit(&format!("{POOL}/slot 0/later picks"), by).in_row(row).in_unit(unit)])
}

#[test]
fn the_circuits_cells_give_the_trainers_update_and_no_other_cell_will_do() {
    for &activation in Activation::ALL {
        let case = regression(&SetupOptions { activation: Some(activation), ..two_layers() });
        for (honest, block) in
            case.both_ways().map(|case| Forger::honest(&case)).iter().flat_map(Forger::computed_blocks)
        {
            let [same, changed] = [0, 1].map(|by| honest.with_edits(vec![edit(block, by)]));
            assert!(same.case.model == honest.case.model && same.broken().is_empty());
            assert!(!changed.broken().is_empty(), "{block} is free for {activation}");
        }
    }
}

#[test]
fn a_changed_cell_in_each_block_of_a_pooled_layer() {
    let [committed, implied] = regression(&two_layers()).both_ways().map(|case| Forger::honest(&case));
    let curved =
        Forger::honest(&regression(&SetupOptions { activation: Some(Activation::Tanh), ..two_layers() }));
    let blocks = [
        Vec::from_iter(implied.computed_blocks().filter(|(_, name)| name.contains("layer 0/"))),
        Vec::from_iter(committed.computed_blocks().filter(|(_, name)| name.ends_with("gap/limb 0"))),
        Vec::from_iter(
            curved.computed_blocks().filter(|(_, name)| name.ends_with("largest") || name.ends_with("picks")),
        ),
    ];
    assert_eq!(blocks.each_ref().map(Vec::len), [18, 3, 3]);
    stopped(blocks.concat().into_iter().map(|(honest, block)| {
        let forger = honest.with_edits(vec![edit(block, 1)]);
        assert!(forger.breaks_nothing_else(), "{block}");
        forger
    }));
}

#[test]
fn a_pick_that_is_not_the_first_of_the_largest() {
    let honest = all_tied(BATCH, Model::GRID.one());
    let forger = moved_pick(&honest, (0, 0), 1);
    assert!(forger.case.model != honest.case.model && forger.breaks_nothing_else());
    stopped([forger]);
}

/// In a tie, the picks −1 and 2 add up to 1 and have no gap.
#[test]
fn picks_that_are_not_0_or_1() {
    let honest = all_tied(BATCH, Model::GRID.one());
    let forger = honest.with_edits(vec![edit(&format!("{POOL}/slot 0/later picks"), 2)]);
    assert!(forger.case.model != honest.case.model && forger.breaks_nothing_else());
    stopped([forger]);
}

/// The value 1 for the window, where it should be 0 or the largest sum: with no pick, and with one on a sum of 0.
#[test]
fn a_result_that_no_sum_has() {
    let honest = all_tied(BATCH, 0);
    let [largest, picks] = ["largest", "picks"].map(|block| edit(&format!("{POOL}/{block}"), 1));
    let forgers = [vec![largest.clone()], vec![largest, picks.clone()], vec![picks]]
        .map(|edits| honest.with_edits(edits));
    let causes =
        [" is 0 without a pick", "/slot 0 is picked only without a gap", "/excess/limb 1 is in its table"];
    for (forger, cause) in forgers.iter().zip(causes) {
        assert_eq!(forger.broken(), [format!("{POOL}{cause}")]);
        assert!(forger.breaks_nothing_else());
    }
    stopped(forgers);
}

#[test]
fn a_pick_on_a_row_that_the_batch_does_not_fill() {
    let edits = ["largest", "picks"].map(|block| edit(&format!("{POOL}/{block}"), 1).in_row(BATCH - 1));
    let forger = Forger::honest(&all_tied(BATCH - 1, 0).case.committed()).with_edits(edits.into());
    assert!(forger.breaks_nothing_else());
    stopped([forger]);
}

/// By a pick on a smaller sum, and by a gradient that reads the signals of another slot.
#[test]
fn an_error_signal_sent_to_another_place_in_its_window() {
    let honest = Forger::honest(&regression(&two_layers()));
    let moves = ndarray::indices((BATCH, 6)).into_iter().map(|window| moved_pick(&honest, window, -1));
    let is_clean =
        |forger: &Forger| forger.broken() == [format!("{POOL}/slot 0 is picked only without a gap")];
    let picked =
        moves.into_iter().find(|forger| is_clean(forger) && forger.case.model != honest.case.model).unwrap();
    assert!(picked.breaks_nothing_else());

    let mut swapped = honest.clone();
    swapped.circuits.steps.as_mut().unwrap().layers[0].signals.swap(0, 1);
    let swapped = swapped.carried(|_, _| true);
    assert!(swapped.case.model != honest.case.model && swapped.passes_its_own_circuits());
    let as_signed = Forger { circuits: honest.circuits.clone(), ..swapped.clone() };
    stopped([picked, swapped, as_signed]);
}

#[test]
fn a_kernel_that_is_flipped_in_backprop_alone() {
    let forgers = regression(&two_layers()).both_ways().map(|case| {
        let honest = Forger::honest(&case);
        let kernel = &honest.taken[0].weights[2];
        let by_offset = kernel.clone().into_shape_with_order((2, 3, 4)).unwrap();
        let flipped = by_offset.slice(s![.., .., ..;-1]).to_shape((2, 12)).unwrap().t().to_owned();
        let forger = honest
            .twisted(|twists| twists.in_steps = vec![(kernel.t().to_owned(), flipped)])
            .carried(|_, _| true);
        assert!(forger.case.model != honest.case.model);
        forger
    });
    let [committed, _] = &forgers;
    // A product's limbs come from the flipped kernel, and so only the proof can tell that they are wrong.
    assert!(
        committed
            .clone()
            .without(|name| name == "backprop/layer 0/g equals its limbs")
            .passes_its_own_circuits()
    );
    stopped(forgers);
}

#[test]
fn a_gradient_that_leaves_out_one_position() {
    let honest = Forger::honest(&regression(&two_layers()));
    let forger = honest.clone().carried(|position, positions| position == 0 || position + 1 < positions);
    assert!(forger.case.model != honest.case.model && forger.broken().is_empty());
    stopped([forger]);
}

/// Each pair of networks has the same tensors and as many sums. The server trains and proves the second for the first.
#[test]
fn a_window_that_reads_a_cell_in_the_padding_or_past_the_last_stride() {
    let pairs = [
        [("1x2x4", "conv2:1x3:p0x1"), ("1x1x8", "conv2:1x3:p0x1")],
        [("1x1x5", "conv2:1x2:s2"), ("1x1x5", "conv2:1x2:s3")],
    ];
    stopped(pairs.map(|pair| {
        let [signed, other] = pair.map(|(picture, layers)| regression(&options(picture, layers)));
        let weights = Vec::from_iter(other.model.parameters());
        let model = Model::from_parameters(signed.model.architecture(), &weights).unwrap();
        assert!(model != signed.model);
        let forger = Forger { case: Case { model, ..signed }, ..Forger::honest(&other) };
        assert!(forger.passes_its_own_circuits());
        forger
    }));
}

/// The kernel's tile has three weights and a filler, which changes no sum. The chain holds it to 0 all the same.
#[test]
fn a_kernels_filler_that_is_not_0() {
    let honest = Forger::honest(&regression(&options("1x2x4", "conv1:1x3")));
    let forger = honest.with_edits(vec![edit("step/layers.0.weight/limb 1", 1).in_row(3)]);
    assert!(forger.case.model == honest.case.model && forger.broken().is_empty());
    stopped([forger]);
}

#[test]
fn a_score_under_another_kernel_or_with_a_changed_pick() {
    let tries = [false, true].into_iter().flat_map(|private| sample(private).both_ways()).flat_map(|case| {
        let (honest, other) =
            (Forger::honest(&case), moved(&case.model, |layers| layers[0].weight[[2, 7]] += 1 << 20));
        let picked = Forger { edits: vec![edit("test/layer 0/z/slot 2/later picks", 1)], ..honest.clone() };
        [honest.twisted(|twists| twists.scored_under = Some(other)).stop(), picked.stop()]
    });
    assert_stopped(tries, Reason::Proof);
}
