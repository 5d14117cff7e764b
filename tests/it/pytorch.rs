//! A network with convolutions is PyTorch's: in training, in `predict`, and in its first weights.

use std::process::Command;

use serde_json::{Value, json};
use veridl_dnn::{Architecture, Rows, predict, shuffled};

use crate::desk::{Desk, Ran};
use crate::synthetic;

const ROWS: usize = 72;
const SEED: u64 = 1;

/// The picture, the layers, the activation, the loss and the classes, of which a regression has none.
const CASES: [(&str, &str, &str, &str, usize); 11] = [
    ("1x8x8", "conv4:3,pool,8", "relu", "cross-entropy", 3),
    ("2x7x6", "conv3:3:s2:p1,conv4:2", "relu", "mse", 3),
    ("2x7x9", "conv3:3x2:p1x0,pool:3x2,conv4:2:s1x2:p1,6", "relu", "mse", 0),
    ("3x5x5", "conv4:3:p2,pool,6", "sigmoid", "cross-entropy", 3),
    ("1x6x7", "conv4:2x3:s2x1,pool:1x2", "sigmoid", "mse", 3),
    ("2x1x21", "conv4:1x5:p0x2,pool:1x2,5", "sigmoid", "mse", 0),
    ("1x9x9", "conv3:3:p1,pool,conv4:3:p1,pool", "tanh", "cross-entropy", 3),
    ("2x1x24", "conv3:1x4:s1x3,conv3:1x2,pool:1x3", "tanh", "mse", 3),
    ("4x4x4", "conv5:1,conv3:4,4", "tanh", "mse", 0),
    ("1x4x5", "none", "relu", "cross-entropy", 3),
    ("2x3x3", "7,5", "relu", "mse", 0),
];

/// What `pytorch.py` needs to build a job's network and to follow its schedule.
fn describe(desk: &Desk, picture: [usize; 3]) -> Value {
    let job = desk.job();
    let (rows, recipe) = (job.rows(), &job.terms().recipe);
    let Architecture { outputs, activation, task, loss, .. } = recipe.architecture;
    json!({
        "picture": picture,
        "layers": recipe.architecture.layers().to_string(),
        "outputs": outputs,
        "activation": activation.to_string(),
        "task": task.to_string(),
        "loss": loss.to_string(),
        "learning_rate": recipe.learning_rate,
        "weight_decay": recipe.weight_decay,
        "momentum": job.terms().training.unwrap().momentum,
        "batch_size": recipe.batch_size,
        "epochs": recipe.max_epochs,
        "inputs": Vec::from_iter(rows.inputs()),
        "labels": Vec::from_iter((0..ROWS).map(|row| rows.labels().get(row))),
        "lines": shuffled(ROWS, SEED),
    })
}

#[test]
#[ignore = "needs PyTorch in VERIDL_TORCH_PYTHON"]
fn pytorch_trains_and_runs_the_same_network() {
    let python =
        std::env::var_os("VERIDL_TORCH_PYTHON").expect("VERIDL_TORCH_PYTHON names a Python with PyTorch");
    let trained = CASES.map(|(picture, layers, activation, loss, classes)| {
        let (desk, shape) = (Desk::new(), picture.parse::<veridl_dnn::Shape>().unwrap());
        desk.write("data.csv", synthetic::numbers(ROWS, shape.values(), classes, 5));
        let task = if classes == 0 { "regress" } else { "classify" };
        let setup = format!(
            "owner setup data.csv --image {picture} --scale none --layers {layers} --activation {activation} \
             --loss {loss} --task {task} --epochs 12 --batch-size 16 --weight-decay 0.01 --seed {SEED} --force"
        );
        desk.ok(&setup);
        desk.ok("server train --force");
        desk.ok("owner predict data.csv --unverified --probabilities --output predictions.csv");
        desk.write("first.safetensors", desk.job().initial_model().to_safetensors());
        desk.write("run.json", describe(&desk, [shape.channels, shape.height, shape.width]).to_string());
        (desk, setup)
    });

    let mut script = Command::new(python);
    script.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/it/pytorch.py"));
    let reports = Ran::of(script.args(trained.iter().map(|(desk, _)| desk.path(".")))).exits(0).json();

    for (case, (desk, setup)) in trained.iter().enumerate() {
        let [share, difference] = ["share", "difference"].map(|name| reports[case][name].as_f64().unwrap());
        println!("{:?}: {share:.5} of the distance, and answers within {difference:.5}", CASES[case]);
        assert!(share <= 0.03 && difference <= 1e-3, "{setup}: {share}, {difference}");

        desk.ok(&format!("{setup} --init sequential.safetensors"));
        let job = desk.job();
        let ours = predict(job.initial_model(), job.rows().inputs()).unwrap();
        let theirs = reports[case]["sequential"].as_array().unwrap();
        assert_eq!(ours.len(), theirs.len());
        for (&ours, theirs) in ours.iter().zip(theirs) {
            assert!((Rows::GRID.decode(ours) - theirs.as_f64().unwrap()).abs() <= 1e-3, "{setup}");
        }
    }
}
