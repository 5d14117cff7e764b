//! The model file.

use safetensors::tensor::TensorView;
use safetensors::{Dtype, SafeTensors};
use veridl_dnn::{Model, ModelFileError};

use crate::support::{Random, classifier, every_convolutional_kind, regression};

type Tensor = (&'static str, Dtype, Vec<usize>, Vec<u8>);

fn doubles(name: &'static str, shape: &[usize], values: &[f64]) -> Tensor {
    (name, Dtype::F64, shape.to_vec(), values.iter().flat_map(|value| value.to_le_bytes()).collect())
}

/// A file as another program would write it: the weights 1 and −½, and `rest`.
fn foreign(rest: &[Tensor]) -> Vec<u8> {
    serialize(&[&[doubles("layers.0.weight", &[1, 2], &[1.0, -0.5])], rest].concat())
}

fn serialize(tensors: &[Tensor]) -> Vec<u8> {
    let views = tensors
        .iter()
        .map(|(name, kind, shape, data)| (*name, TensorView::new(*kind, shape.clone(), data).unwrap()));
    safetensors::serialize(views, Some([("format".to_owned(), "pt".to_owned())].into())).unwrap()
}

fn bias(value: f64) -> Tensor {
    doubles("layers.0.bias", &[1], &[value])
}

fn refusal(rest: &[Tensor]) -> String {
    Model::from_safetensors(&regression(2, &[]), &foreign(rest)).unwrap_err().to_string()
}

#[test]
fn a_model_survives_its_file() {
    let architecture = classifier(3, &[2; 11]);
    let model = Random::new(1).model(&architecture, 31);
    let (plain, noted) = (model.to_safetensors(), model.to_safetensors_with_note("a \"b\"\n", None));
    assert_eq!((Model::file_note(&plain), Model::file_note(&noted).as_deref()), (None, Some("a \"b\"\n")));
    for bytes in [plain, noted] {
        assert_eq!(Model::from_safetensors(&architecture, &bytes).as_ref(), Ok(&model));
        assert_eq!(
            SafeTensors::deserialize(&bytes).unwrap().tensor("layers.0.weight").unwrap().shape(),
            [2, 3]
        );
        assert!(bytes.len() as u64 <= Model::max_file_size(&architecture));
    }
}

#[test]
fn another_programs_file_is_read() {
    let model = Model::from_safetensors(&regression(2, &[]), &foreign(&[bias(2f64.powi(-24))])).unwrap();
    let layer = &model.layers()[0];
    assert_eq!((layer.weight.as_slice().unwrap(), layer.bias[0]), (&[1 << 24, -(1 << 23)][..], 1));
}

#[test]
fn each_fault_is_named() {
    assert_eq!(refusal(&[]), "it has no tensor layers.0.bias");
    assert_eq!(refusal(&[bias(0.1)]), "layers.0.bias holds 0.1, which is not a multiple of 2^-24");
    for value in [128.0, -128.0, 1e300, f64::INFINITY, f64::NAN] {
        assert_eq!(
            refusal(&[bias(value)]),
            format!("layers.0.bias holds {value:?}, which is not inside ±128")
        );
    }
    let matrix = doubles("layers.0.bias", &[1, 1], &[0.0]);
    assert_eq!(refusal(&[matrix]), "layers.0.bias has shape [1, 1], but this network needs [1]");
    assert_eq!(
        refusal(&[("layers.0.bias", Dtype::F32, vec![1], vec![0; 4])]),
        "layers.0.bias holds F32 numbers, not F64"
    );
    let extra = doubles("\x1b[2J", &[0], &[]);
    assert_eq!(
        refusal(&[bias(0.0), extra]),
        r#"it has a tensor "\u{1b}[2J" that is no part of this network"#
    );
}

#[test]
fn the_rounding_read_takes_floats_of_both_sizes() {
    let read = |tensor| Model::from_safetensors_rounded(&regression(2, &[]), &foreign(&[tensor]));
    for tensor in [bias(0.1), ("layers.0.bias", Dtype::F32, vec![1], 0.1f32.to_le_bytes().to_vec())] {
        assert_eq!(read(tensor).unwrap().layers()[0].bias[0], 1_677_722);
    }
    assert!(matches!(read(bias(128.0 - 1e-9)), Err(ModelFileError::OutOfRange { .. })));
    assert!(matches!(
        read(("layers.0.bias", Dtype::I64, vec![1], vec![0; 8])),
        Err(ModelFileError::WrongType { .. })
    ));
}

#[test]
fn a_convolution_has_the_four_dimensions_of_pytorch() {
    let architecture = every_convolutional_kind("2x6x7", "conv3:2x4,pool,conv5:1,4").remove(0);
    let model = Random::new(1).model(&architecture, 31);
    let bytes = model.to_safetensors();
    let file = SafeTensors::deserialize(&bytes).unwrap();
    let shapes =
        [0, 1, 2].map(|layer| file.tensor(&format!("layers.{layer}.weight")).unwrap().shape().to_vec());
    assert_eq!(shapes, [vec![3, 2, 2, 4], vec![5, 3, 1, 1], vec![4, 20]]);
    assert_eq!(Model::from_safetensors(&architecture, &bytes), Ok(model));
    assert_eq!(Model::file_widths(&bytes), None);

    let turned = every_convolutional_kind("2x7x6", "conv3:4x2,pool,conv5:1,4").remove(0);
    assert_eq!(
        Model::from_safetensors(&turned, &bytes).unwrap_err().to_string(),
        "layers.0.weight has shape [3, 2, 2, 4], but this network needs [3, 2, 4, 2]"
    );
}

#[test]
fn first_weights_may_have_the_names_of_a_sequential() {
    let tensors = [
        doubles("2.weight", &[1, 1], &[1.0]),
        doubles("2.bias", &[1], &[2.0]),
        doubles("10.weight", &[1, 1], &[3.0]),
        doubles("10.bias", &[1], &[4.0]),
    ];
    let (bytes, architecture) = (serialize(&tensors), regression(1, &[1]));
    let model = Model::from_safetensors_rounded(&architecture, &bytes).unwrap();
    assert!(model.parameters().eq([1, 2, 3, 4].map(|value| value << 24)));
    // A proved model has one spelling.
    assert!(matches!(Model::from_safetensors(&architecture, &bytes), Err(ModelFileError::MissingTensor(_))));

    let refusal = |hidden, tensors| {
        Model::from_safetensors_rounded(&regression(1, hidden), &serialize(tensors)).unwrap_err().to_string()
    };
    assert_eq!(
        refusal(&[], &tensors),
        "it has weights for 2 layers, but this network has 1, with its output layer"
    );
    assert_eq!(refusal(&[1], &tensors[..3]), "it has no tensor 10.bias");
    assert_eq!(refusal(&[2], &tensors), "2.weight has shape [1, 1], but this network needs [2, 1]");
}

#[test]
fn damage_never_gives_the_same_model() {
    let architecture = classifier(2, &[2]);
    let model = Random::new(2).model(&architecture, 24);
    let bytes = model.to_safetensors();
    let read = |bytes: &[u8]| Model::from_safetensors(&architecture, bytes);
    for length in 0..bytes.len() {
        assert!(matches!(read(&bytes[..length]), Err(ModelFileError::Unparsable(_))));
    }
    assert!(matches!(read(&[&bytes[..], &[0]].concat()), Err(ModelFileError::Unparsable(_))));
    for bit in 0..8 * bytes.len() {
        let mut flipped = bytes.clone();
        flipped[bit / 8] ^= 1 << (bit % 8);
        assert_ne!(read(&flipped).map(|other| other.sha256()), Ok(model.sha256()), "bit {bit}");
    }
    let padded = model.to_safetensors_with_note(&"x".repeat(1 << 20), None);
    assert!(matches!(read(&padded), Err(ModelFileError::Unparsable(_))));
}

fn with_header(entries: &[String], data: &[u8]) -> Result<Model, ModelFileError> {
    let header = format!("{{{}}}", entries.join(","));
    let file = [&(header.len() as u64).to_le_bytes(), header.as_bytes(), data].concat();
    Model::from_safetensors(&regression(1, &[]), &file)
}

fn entry(name: &str, kind: &str, shape: &[u64], [start, end]: [u64; 2]) -> String {
    format!(r#""{name}":{{"dtype":"{kind}","shape":{shape:?},"data_offsets":[{start},{end}]}}"#)
}

#[test]
fn a_tensor_listed_twice_is_refused() {
    let weight = |offsets| entry("layers.0.weight", "F64", &[1, 1], offsets);
    let entries = [weight([8, 16]), weight([0, 8]), entry("layers.0.bias", "F64", &[1], [8, 16])];
    assert!(with_header(&entries[1..], &[0; 16]).is_ok());
    assert!(
        with_header(&entries, &[0; 16]).unwrap_err().to_string().contains("layers.0.weight is listed twice")
    );
}

#[test]
fn offsets_that_add_up_to_an_overflow_are_refused() {
    let size = (1 << 61) - 1;
    let entries: Vec<_> =
        (0..8).map(|i| entry(&i.to_string(), "U8", &[size], [i * size, (i + 1) * size])).collect();
    assert!(with_header(&entries, &[]).unwrap_err().to_string().contains("past the end of the file"));
}
