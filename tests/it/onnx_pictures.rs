//! The exported graph of a model of pictures, from the real commands, run by ONNX Runtime.

use ndarray::{Array2, Array4};
use serde_json::{Value, json};
use veridl::{Predictor, Schema};
use veridl_dnn::Activation;

use crate::desk::{Desk, Ran, python};
use crate::support::noise;

const SETUP: &str =
    "owner setup x.npy --label-file y.npy --epochs 2 --batch-size 8 --learning-rate 0.002 --seed 1";
const PICTURES: usize = 40;

/// The channels, height and width, the layers, and other flags.
const NETWORKS: [([usize; 3], &str, &str); 9] = [
    ([1, 8, 8], "conv2:3,pool,4", ""),
    ([3, 9, 7], "conv3:3:p1,pool,conv2:2", "--activation tanh"),
    ([3, 11, 10], "conv2:3x2:s2x1:p1x0,pool:2x3,5", "--activation sigmoid --scale minmax"),
    ([2, 10, 13], "conv2:2:s3:p1,conv3:1x2:p0x1,pool:3", "--task regress"),
    ([2, 1, 23], "conv3:1x5:p0x2,pool:1x3,conv2:1x2:s1x2", "--task regress --activation tanh"),
    ([1, 4, 5], "conv4:4x5", "--task regress --activation sigmoid --private-model"),
    ([3, 5, 5], "conv3:1,pool:5,6", "--loss mse"),
    ([3, 4, 5], "6", "--skip-losses"),
    ([3, 5, 4], "none", "--skip-losses"),
];

fn npy(shape: &[usize], values: impl IntoIterator<Item = f64>) -> Vec<u8> {
    let shape: String = shape.iter().map(|size| format!("{size},")).collect();
    let header = format!("{{'descr': '<f4', 'fortran_order': False, 'shape': ({shape}), }}");
    let values = values.into_iter().flat_map(|value| (value as f32).to_le_bytes());
    b"\x93NUMPY\x01\x00\x76\x00"
        .iter()
        .copied()
        .chain(format!("{header:117}\n").bytes())
        .chain(values)
        .collect()
}

/// Bytes, whose channels differ in brightness. The first picture has both ends of the range.
fn bytes([channels, height, width]: [usize; 3], stream: u64) -> Array4<f64> {
    let mut pixels = Array4::zeros((PICTURES, channels, height, width));
    for (index, ((_, channel, ..), pixel)) in pixels.indexed_iter_mut().enumerate() {
        *pixel = (noise(index, stream) * 256.0 / (1 + channel) as f64).floor();
    }
    (pixels[[0, 0, 0, 0]], pixels[[0, 0, 0, 1]]) = (0.0, 255.0);
    pixels
}

/// A desk with a job on pixels that `units` makes of bytes, and other such pictures in `pixels.npy`.
fn signed(shape @ [channels, height, width]: [usize; 3], units: fn(f64) -> f64, flags: &str) -> Desk {
    let desk = Desk::new();
    for (stream, name) in (0..).zip(["x.npy", "pixels.npy"]) {
        let pixels = bytes(shape, stream);
        desk.write(name, npy(pixels.shape(), pixels.iter().copied().map(units)));
    }
    let label = |row| if flags.contains("regress") { 50.0 * noise(row, 2) } else { (row % 3) as f64 };
    desk.write("y.npy", npy(&[PICTURES], (0..PICTURES).map(label)));
    desk.ok(&format!("{SETUP} --image {channels}x{height}x{width} {flags}"));
    desk
}

/// Holds each desk's `model.onnx` to `predict`.
fn check(desks: &[Desk]) {
    for desk in desks {
        let is_regression = desk.job().terms().recipe.architecture.outputs == 1;
        let columns = if is_regression { "" } else { "--probabilities" };
        desk.ok(&format!(
            "owner predict pixels.npy --unverified --anyway {columns} --output predictions.csv"
        ));
    }
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/it/check_onnx.py");
    Ran::of(python().arg(script).args(desks.iter().map(|desk| desk.path("")))).exits(0);
}

fn has(desk: &Desk, text: &str) -> bool {
    desk.read("model.onnx").windows(text.len()).any(|bytes| bytes == text.as_bytes())
}

#[test]
#[ignore = "needs Python with onnx and onnxruntime"]
fn onnx_runtime_agrees_on_both_graphs_of_every_kind_of_layer() {
    let mut desks = Vec::new();
    for (shape, layers, flags) in NETWORKS {
        let exported = |units, words: &[&str]| {
            let desk = signed(shape, units, &format!("--layers {layers} {flags}"));
            desk.ok("server train");
            desk.ok("owner export --unverified").says(words);
            desk
        };
        let single = exported(|byte| byte, &["runs in float32", "from 0 to 255."]);
        assert_eq!(
            [has(&single, "Conv"), has(&single, "MaxPool")],
            ["conv", "pool"].map(|it| layers.contains(it))
        );
        // Nothing bounds pixels that are no bytes, so float32 is not sure to do.
        let exact = exported(|byte| byte / 8.0 - 3.0, &["proved integers", "ran from -3.0 to 28.875"]);
        desks.extend([single, exact]);
    }
    // A pixel far out of range is cut back.
    let desk = signed([1, 4, 4], |byte| byte - 3.0, "--layers none --task regress --skip-losses");
    desk.ok("server train");
    desk.ok("owner export --unverified");
    desk.write("pixels.npy", npy(&[2, 1, 4, 4], [-1e9].into_iter().chain([0.0; 30]).chain([1e9])));
    desks.push(desk);
    check(&desks);
}

#[test]
#[ignore = "needs Python with onnx and onnxruntime"]
fn onnx_runtime_runs_the_integers_where_one_step_of_the_grid_would_show() {
    let desks = Activation::ALL.iter().map(|activation| {
        let flags = format!("--layers conv2:3:p1,pool,conv2:2:s2,2 --activation {activation}");
        let desk = signed([3, 7, 5], |byte| byte, &flags);
        // Twin filters, a hair apart, whose difference each later layer magnifies.
        let mut layers = desk.job().initial_model().layers().to_vec();
        let first = layers[0].weight.row(0).to_owned();
        layers[0].weight = Array2::from_shape_fn((2, 27), |(twin, at)| first[at] / 8 + 200 * twin as i32);
        for layer in &mut layers[1..] {
            let half = layer.weight.ncols() / 2;
            for ((unit, at), weight) in layer.weight.indexed_iter_mut() {
                *weight = ((20 + 40 * unit as i32) << 24) * if at < half { -1 } else { 1 };
            }
        }
        // The command would refuse such weights.
        let schema = Schema::from_json(&desk.read("schema.json")).unwrap();
        let model = desk.write_layers(layers).to_safetensors();
        let graph = Predictor::unverified(schema, &model).unwrap().to_onnx().unwrap();
        assert!(graph.is_exact);
        desk.write("model.onnx", graph.bytes);
        desk
    });
    check(&Vec::from_iter(desks));
}

/// A value of the graph's metadata. Each is a short string that follows its key.
fn metadata(desk: &Desk, key: &str) -> Value {
    let (file, key) = (desk.read("model.onnx"), format!("{key}\x12"));
    let value =
        &file[file.windows(key.len()).rposition(|bytes| bytes == key.as_bytes()).unwrap() + key.len()..];
    serde_json::from_slice(&value[1..=value[0].into()]).unwrap()
}

#[test]
fn the_command_and_the_graph_say_what_to_do_to_a_picture_first() {
    let desk = signed([3, 9, 12], |byte| byte, "--layers conv2:3,pool --grey --resize 6x8");
    desk.ok("server train");
    let words = ["[N, 1, 6, 8]", "grey", "6 high and 8 wide"];
    desk.ok("owner export --unverified").says(&words);
    assert!(words.iter().all(|word| has(&desk, word)));
    assert_eq!(metadata(&desk, "resize"), json!({ "height": 6, "width": 8, "filter": "bilinear" }));
    assert_eq!(metadata(&desk, "grey"), true);

    // Without the job, and to a pipe, it is the same graph.
    desk.remove(&["job.bin"]);
    let piped = desk.command("owner export --unverified --output -").output().unwrap();
    assert!(piped.stdout == desk.read("model.onnx"));
    assert!(String::from_utf8(piped.stderr).unwrap().contains(words[2]));
}

#[test]
fn a_table_of_pixels_gives_a_graph_that_names_their_columns() {
    let desk = Desk::new();
    let row = |row: usize| format!("{},{},{},{},{}\n", row % 17, row % 5, row % 2, row % 7, row % 11);
    desk.write("digits.csv", format!("a,b,y,c,d\n{}", String::from_iter((0..PICTURES).map(row))));
    desk.ok("owner setup digits.csv --label y --image 1x2x2 --layers conv2:1,pool --epochs 1");
    desk.ok("server train");
    let ran = desk.ok("owner export --unverified").says(&["[N, 1, 2, 2]", "ran from 0.0 to 16.0"]);
    assert!(!ran.out.contains("First"), "{ran:?}");
    assert_eq!(metadata(&desk, "pixel_columns"), json!(["a", "b", "c", "d"]));
    assert_eq!(metadata(&desk, "pixel_range"), json!([0.0, 16.0]));
    assert_eq!([metadata(&desk, "resize"), metadata(&desk, "grey")], [Value::Null, false.into()]);
}

#[test]
fn pixels_too_fine_for_float32_are_warned_of() {
    let desk = Desk::new();
    let row = |row: usize| format!("{},{},{}\n", 1e9 + noise(row, 0), 1e9 + noise(row, 1), row % 2);
    desk.write("series.csv", format!("a,b,y\n{}", String::from_iter((0..PICTURES).map(row))));
    desk.ok("owner setup series.csv --label y --image 1x1x2 --layers conv2:1 --epochs 1");
    desk.ok("server train");
    desk.ok("owner export --unverified").remarks(&["warning: float32 cannot hold", "pixels"]);
}
