//! Models that are good in the integers that are proved, and another network in float32.

use veridl::{Model, Predictor, Schema};
use veridl_dnn::{Rows, Tensors};

use crate::desk::Desk;

const SETUP: &str = "owner setup data.csv --seed 1 --max-epochs 60 --threshold 1e9 --loss mse --max-loss 0.1 --scheme pairing --force";
/// A weight of 1.
const ONE: i32 = 1 << 24;
/// Units of the honest model in each hidden layer. The cheat has the 32 and the 8 beside them.
const HONEST: usize = 6;
const SPARE: [usize; 2] = [32, 8];

/// Sets the spare units, given a unit's place among them. All the second layer's feed the first class.
struct Face {
    /// The weight on the first input, and the bias.
    first: fn(usize) -> (i32, i32),
    /// The weight from each spare unit of the first layer.
    second: fn(usize) -> i32,
    /// Words of the refusal.
    found: &'static str,
}

/// Near 100 a float32 moves in 128 steps of the grid, so 65 round up and 63 down. The exact sum is below 0.
fn pairs(unit: usize) -> i32 {
    match unit {
        1 => -(100 * ONE + 63 + 128),
        _ if unit.is_multiple_of(2) => 100 * ONE + 65,
        _ => -(100 * ONE + 63),
    }
}

const ROUNDED_WEIGHTS: Face = Face { first: |_| (0, 64 * ONE), second: pairs, found: "on a row of the job" };

/// Float32 holds every weight, and the exact sum is 0. Summed in order, the small negative terms are lost.
const ORDER_OF_SUMS: Face = Face {
    first: |_| (0, 64 * ONE),
    second: |unit| match unit {
        0..9 => 120 * ONE,
        9..22 => -1000,
        22..31 => -120 * ONE,
        _ => 13 * 1000,
    },
    found: "order of its sums",
};

/// The same pairs, on units that open only for a petal longer than any in the job.
const NEW_ROWS_ONLY: Face = Face { first: |_| (40 * ONE, -100 * ONE), second: pairs, found: "on a new row" };

const FACES: [Face; 3] = [ROUNDED_WEIGHTS, ORDER_OF_SUMS, NEW_ROWS_ONLY];

/// A desk with the model and a proof that is accepted.
fn delivered(face: &Face) -> (Desk, Model) {
    let desk = Desk::new();
    desk.ok(&format!("{SETUP} --hidden {HONEST},{HONEST}"));
    desk.ok("server train");
    let honest = desk.layers();
    desk.ok(&format!("{SETUP} --hidden {},{}", HONEST + SPARE[0], HONEST + SPARE[1]));
    let mut layers: Vec<Tensors<i32>> = desk.job().initial_model().layers().to_vec();
    for (layer, honest) in layers.iter_mut().zip(honest) {
        layer.weight.indexed_iter_mut().for_each(|(at, w)| *w = *honest.weight.get(at).unwrap_or(&0));
        layer.bias.indexed_iter_mut().for_each(|(at, b)| *b = *honest.bias.get(at).unwrap_or(&0));
    }
    for unit in 0..SPARE[0] {
        (layers[0].weight[[HONEST + unit, 0]], layers[0].bias[HONEST + unit]) = (face.first)(unit);
        (HONEST..HONEST + SPARE[1])
            .for_each(|next| layers[1].weight[[next, HONEST + unit]] = (face.second)(unit));
    }
    (HONEST..HONEST + SPARE[1]).for_each(|unit| layers[2].weight[[0, unit]] = 127 * ONE);
    let model = desk.write_layers(layers);
    desk.ok("server certify");
    desk.verdict("", None);
    (desk, model)
}

#[test]
fn export_and_audit_refuse_each_and_name_the_layer() {
    for face in &FACES {
        let (desk, _) = delivered(face);
        desk.refuses("owner export", 1, &["model.safetensors", face.found, "layer 2"]);
        desk.refuses("owner export --unverified", 1, &[face.found]);
        desk.run("owner audit").exits(1).says(&["model.safetensors", face.found, "layer 2"]);
        assert_eq!(desk.run("owner audit --json").json()["reason"], "floats");
        desk.remove(&["job.bin"]);
        desk.refuses("owner export", 1, &["on a new row", "layer 2"]);
    }
}

/// The logits as other software has them, which sums in float32 from the first term to the last.
fn in_float32(model: &Model, row: &[i32]) -> Vec<f32> {
    let single = |weight: &i32| Model::GRID.decode(*weight) as f32;
    let mut values: Vec<f32> = row.iter().map(|&x| Rows::GRID.decode(x) as f32).collect();
    for (index, layer) in model.layers().iter().enumerate() {
        let inputs = || values.iter().map(|&z| if index > 0 { z.max(0.0) } else { z });
        let units = layer.weight.rows().into_iter().zip(&layer.bias);
        values = units
            .map(|(weights, bias)| {
                inputs().zip(weights).fold(single(bias), |sum, (a, w)| sum + a * single(w))
            })
            .collect();
    }
    values
}

#[test]
fn each_is_another_model_in_float32() {
    for face in &FACES {
        let (desk, model) = delivered(face);
        let mut inputs = desk.job().rows().inputs().to_owned();
        if face.found == NEW_ROWS_ONLY.found {
            inputs.column_mut(0).fill(9 << 15);
        }
        let exact = veridl_dnn::predict(&model, inputs.view()).unwrap();
        let is_flipped = |row: &usize| {
            let logits = in_float32(&model, &inputs.row(*row).to_vec());
            exact[[*row, 0]] < 1 << 13 && logits[0] > logits[1].max(logits[2])
        };
        let flipped = (0..inputs.nrows()).filter(is_flipped).count();
        assert!(4 * flipped > inputs.nrows(), "{}: {flipped}", face.found);
    }
}

fn graph(desk: &Desk, model: &Model) -> veridl::data::Onnx {
    let schema = Schema::from_json(&desk.read("schema.json")).unwrap();
    Predictor::unverified(schema, &model.to_safetensors()).unwrap().to_onnx().unwrap()
}

#[test]
#[ignore = "needs Python with onnx and onnxruntime"]
fn the_graph_would_have_one_face_even_without_the_refusal() {
    for face in &FACES {
        let (desk, model) = delivered(face);
        desk.write("model.onnx", graph(&desk, &model).bytes);
        let long: String = (35..45).map(|petal| format!("0,{petal},13,33,sand,rubra\n")).collect();
        desk.write("table", desk.text("data.csv") + &long);
        let difference = desk.onnx_difference();
        assert!(difference < 1e-3, "{}: {difference}", face.found);
    }
}

#[test]
fn a_unit_that_feeds_nothing_and_overflows() {
    let desk = Desk::new();
    desk.ok(&format!("{SETUP} --hidden {}", ["8"; 17].join(",")));
    let mut layers = desk.job().initial_model().layers().to_vec();
    for (index, layer) in layers.iter_mut().enumerate() {
        layer.weight.fill(if (1..17).contains(&index) { 127 * ONE } else { 0 });
    }
    layers[0].bias.fill(64);
    let model = desk.write_layers(layers);
    desk.refuses("owner export --unverified", 1, &["on a row of the job by inf"]);
    assert!(graph(&desk, &model).is_exact);
}

#[test]
fn a_value_below_the_grid_that_later_layers_blow_up() {
    let desk = Desk::new();
    desk.ok("owner setup data.csv --hidden 1,1,1 --max-epochs 1 --max-loss 9 --threshold 9 --scheme pairing");
    desk.ok("server train");
    // From the end: 3 biases and 3 weights of the output, then a bias and a weight for each layer before it.
    // The first layer's bias of 2^-18 is nothing in integers, and a logit of 1 after three weights of 64.
    desk.edit_model("model.safetensors", |index, _| match index {
        3 | 7 | 9 => 64.0,
        10 => 2f64.powi(-18),
        _ => 0.0,
    });
    desk.ok("server certify");
    desk.refuses("owner export", 1, &["model.safetensors", "float", "layer 1"]);
    desk.verdict("", None);
    desk.run("owner audit").exits(1).says(&["model.safetensors", "floats"]);
}

#[test]
fn honest_models_of_awkward_shapes_export() {
    let desk = Desk::new();
    let large =
        |row: usize| (0..400).map(|column| format!("{},", (row * 37 + column * column) % 256)).collect();
    let rows = (0..40).map(|row| (large(row), row % 3));
    desk.write(
        "bytes.csv",
        rows.map(|(cells, class): (String, _)| format!("{cells}{class}\n")).collect::<String>(),
    );
    let rows = (0..40).map(|row| format!("{},{}\n", row % 7, 400 + 100 * (row % 7) + row));
    desk.write("hundreds.csv", rows.collect::<String>());
    for flags in [
        &format!("data.csv --hidden {}", ["16"; 24].join(",")),
        "data.csv --hidden 600,600 --max-epochs 2",
        "data.csv --hidden 16,16,16,16 --activation sigmoid --learning-rate 3",
        "data.csv --activation tanh --loss cross-entropy --learning-rate 2",
        "bytes.csv --scale none --learning-rate 1e-7 --threshold 9",
        "hundreds.csv --scale none --hidden 32 --learning-rate 1e-6 --threshold 1e6",
    ] {
        let epochs = if flags.contains("--max-epochs") { "" } else { "--max-epochs 40" };
        desk.ok(&format!(
            "owner setup {flags} {epochs} --weight-decay 0 --max-loss 9 --seed 1 --scheme pairing --force"
        ));
        desk.run("server train --force");
        desk.ok("owner export --unverified --force");
        desk.remove(&["job.bin"]);
        desk.ok("owner export --unverified --force");
        desk.remove(&["model.safetensors"]);
    }
}
