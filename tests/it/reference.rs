//! The proved losses and weights against float64 code that shares nothing with this project.

use veridl::Scheme;

use crate::desk::{Desk, Ran, public_data, python};
use crate::synthetic::{self, Dice};

/// Each task and loss, with its number of classes.
const GOALS: [(&str, &str, usize); 3] =
    [("classify", "mse", 3), ("classify", "cross-entropy", 3), ("regress", "mse", 0)];

#[test]
#[ignore = "needs VERIDL_DATA and Python"]
fn proved_losses_match_the_float_reference() {
    for activation in ["relu", "sigmoid", "tanh"] {
        for (task, loss, classes) in GOALS {
            let desk = Desk::new();
            desk.write("data.csv", synthetic::numbers(120, 6, classes, 5));
            let terms = format!(
                "--activation {activation} --loss {loss} --task {task} --learning-rate 0.1 --weight-decay 0.002"
            );
            let setup = format!(
                "owner setup data.csv --scale none --hidden 9,7 --seed 1 --prove convergence --force {terms}"
            );
            desk.ok(&setup);
            desk.ok("server train");
            let mut dice = Dice::new(3);
            desk.edit_model("random.safetensors", |_, _| {
                (dice.bell() * 2f64.powi(23)).round() / 2f64.powi(24)
            });

            for model in ["model.safetensors", "random.safetensors"] {
                let mut reference = python();
                reference.arg(public_data().join("../tools/reference.py")).args([model, "data.csv"]);
                let reference =
                    Ran::of(reference.args(terms.split(' ')).current_dir(desk.path("."))).exits(0).json();
                for scheme in Scheme::ALL {
                    desk.ok(&format!("{setup} --scheme {scheme} --max-loss 1000 --threshold 1000"));
                    desk.ok(&format!("server certify --force --model {model}"));
                    let proved = desk.verdict(&format!("--model {model}"), None);
                    let [[e1, e2], [r1, r2]] = [&proved, &reference]
                        .map(|losses| ["e1", "e2"].map(|name| losses[name].as_f64().unwrap()));
                    let slack = 0.01 * (r1 - r2).abs();
                    let close = (e1 - r1).abs().max((e2 - r2).abs()) <= 1e-4 + slack;
                    let same_gap = ((e1 - e2) - (r1 - r2)).abs() <= 1e-5 + slack;
                    assert!(close && same_gap, "{scheme} {model} {terms}: {proved} against {reference}");
                }
            }
        }
    }
}

#[test]
#[ignore = "needs VERIDL_DATA and Python"]
fn a_proved_training_ends_where_float64_does() {
    for activation in ["relu", "sigmoid", "tanh"] {
        for (task, loss, classes) in GOALS {
            let desk = Desk::new();
            desk.write("data.csv", synthetic::numbers(120, 6, classes, 5));
            let terms = format!("--activation {activation} --loss {loss} --task {task} --weight-decay 0.002");
            desk.ok(&format!(
                "owner setup data.csv --scale none --hidden 9,7 --seed 1 --prove training --epochs 25 --max-loss 9 {terms}"
            ));
            desk.ok("server train --certify");
            desk.verdict("--require training", None);

            let job = veridl::Job::from_file(&desk.read("job.bin")).unwrap();
            let (rows, recipe) = (job.rows(), &job.terms().recipe);
            let inputs: Vec<Vec<i32>> = rows.inputs().rows().into_iter().map(|row| row.to_vec()).collect();
            let labels: Vec<i32> = (0..rows.count()).map(|row| rows.labels().get(row)).collect();
            let momentum = job.terms().training.unwrap().momentum;
            let network = &recipe.architecture;
            let recipe = serde_json::json!({
                "architecture": {
                    "outputs": network.outputs,
                    "activation": network.activation.to_string(),
                    "task": network.task.to_string(),
                    "loss": network.loss.to_string(),
                },
                "learning_rate": recipe.learning_rate,
                "weight_decay": recipe.weight_decay,
                "batch_size": recipe.batch_size,
                "max_epochs": recipe.max_epochs,
            });
            desk.write("run.json", serde_json::json!({ "recipe": recipe, "momentum": momentum, "inputs": inputs, "labels": labels }).to_string());
            desk.write("first.safetensors", job.initial_model().to_safetensors());
            let mut script = python();
            script.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/it/float_training.py"));
            let share = Ran::of(script.arg(public_data().join("../tools")).current_dir(desk.path(".")))
                .exits(0)
                .json();
            println!("{terms}: {share}");
            assert!(share.as_f64().unwrap() <= 0.03, "{terms}: {share}");
        }
    }
}
