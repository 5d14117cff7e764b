//! How layers and shapes are spelled, and which layers fit a picture.

use veridl_dnn::{Architecture, Convolution, Layers, Recipe, Shape, Term};

use crate::support::every_convolutional_kind;
use crate::terms::recipe;

fn network(picture: &str, layers: &str) -> Architecture {
    every_convolutional_kind(picture, layers).remove(0)
}

#[test]
fn layers_are_written_back_in_their_shortest_spelling() {
    let layers: Layers = "conv16:1x5:p0x2:s2x3,pool:1x2,120".parse().unwrap();
    let first = Convolution { filters: 16, kernel: [1, 5], stride: [2, 3], padding: [0, 2], pool: [1, 2] };
    assert_eq!(layers, Layers { convolutions: vec![first], dense: vec![120] });
    assert_eq!("none".parse(), Ok(Layers::default()));
    for (given, shortest) in [
        ("conv6:5,pool,conv16:5,pool,120,84", "conv6:5,pool,conv16:5,pool,120,84"),
        (" Conv8:3X3:P1:S2 , POOL:2x2", "conv8:3:s2:p1,pool"),
        ("conv8:3:s1:p0,pool:1,conv4:2×1,pool:3", "conv8:3,conv4:2x1,pool:3"),
        ("50, 50", "50,50"),
        ("None", "none"),
    ] {
        assert_eq!(given.parse::<Layers>().unwrap().to_string(), shortest);
    }
}

#[test]
fn a_word_that_is_no_layer_or_out_of_place_is_quoted() {
    let refusal = |text: &str| text.parse::<Layers>().unwrap_err().to_string();
    let words = "conv conv8 conv:3 conv8:3x conv8:1x2x3 conv8:3:s conv8:3:é1 conv8:3:s2:s2 conv8:3:d2 conv8:-3 pool2 \
                 pool: none 1.5 99999999999999999999999";
    for word in words.split(' ').chain([""]) {
        let error = refusal(&format!("conv1:1,{word}"));
        assert!(error.starts_with(&format!("{word:?} is no layer: write one like")), "{error}");
    }
    for text in ["pool", "conv8:3,pool,pool", "conv8:3,10,pool"] {
        assert_eq!(refusal(text), r#""pool" must come right after a convolution"#);
    }
    assert!(refusal("10,conv8:3").ends_with("put the convolutions first"));
}

#[test]
fn a_shape_is_three_sizes() {
    let shape: Shape = "3X20x 32".parse().unwrap();
    assert_eq!(
        (shape, shape.to_string().as_str()),
        (Shape { channels: 3, height: 20, width: 32 }, "3x20x32")
    );
    for text in ["", "28x28", "1x2x3x4", "0x8x8", "1x8x-8"] {
        assert!(text.parse::<Shape>().unwrap_err().to_string().contains("such as 3x32x32"), "{text}");
    }
}

#[test]
fn lenet_has_the_sizes_of_pytorch() {
    let lenet = network("1x28x28", "conv6:5,pool,conv16:5,pool,120,84");
    let lenet = Architecture { outputs: 10, ..lenet };
    let sizes = lenet.network().maps().map(|map| (map.inputs, map.units)).collect::<Vec<_>>();
    assert_eq!(sizes, [(784, 3456), (864, 1024), (256, 120), (120, 84), (84, 10)]);
    assert_eq!((lenet.validate(), lenet.parameters()), (Ok(()), 44_426));
}

#[test]
fn a_layer_that_does_not_fit_is_named_with_the_cause() {
    let huge = usize::MAX;
    let cases = [
        ("1x8x8", "conv2:3,pool,conv2:4", "layer 2 (conv2:4) does not fit the 3x3 pixels"),
        ("1x1x50", "conv2:3", "does not fit the 1x50 pixels"),
        ("1x1x50", "conv2:1x3,pool", "the pool of layer 1 (conv2:1x3,pool) does not fit the 1x48 sums"),
        ("1x8x8", "conv2:3:p3", "nothing but padding: pad by at most 2x2"),
        ("1x8x8", "conv0:3", "must each be from 1 to"),
        ("1x8x8", "conv2:0x3", "must each be from 1 to"),
        ("1x8x8", "conv2:3:s0", "must each be from 1 to"),
        ("1x8x8", "conv2:3,pool:0", "must each be from 1 to"),
        (
            "1x8x8",
            &format!("conv{huge}:{huge}:s{huge}:p{huge},pool:{huge},conv2:1"),
            "must each be from 1 to",
        ),
        ("1x8x8", &format!("conv2:3:p{huge}"), "nothing but padding"),
        ("1x8x8", "conv1048576:1048576:p1048575", "sums for each picture"),
        ("1x20x20", "conv2:1,pool:5x13", "pools 65 sums, past the limit of 64"),
        ("1x512x512", "conv5:1", "has 1310720 sums for each picture"),
        ("1024x1x1", "conv1:33:p16", "has 1115136 weights in each filter"),
        ("1x1x1", "conv1024:33:p16", "has 1115136 weights on each channel"),
        ("1x512x512", "conv1:9:p4", "has 21233664 numbers to read for each filter"),
        ("64x64x64", "conv128:3:p1,pool", "multiplications for each picture are past the limit"),
        ("1x8x8", &["conv1:1"; 33].join(","), "1 to 32 convolutions, not 33"),
        ("1x8x8", "5", "1 to 32 convolutions, not 0"),
    ];
    for (picture, layers, cause) in cases {
        let architecture = network(picture, layers);
        // The defaults count a network before it is checked.
        assert!(architecture.parameters() > 0 && architecture.network().multiplications() > 0);
        let error = architecture.validate().unwrap_err();
        assert!(
            error.to_string().contains(cause) && error.at_fault() == [Term::Network],
            "{layers}: {error}"
        );
    }
    let other = Architecture { inputs: 65, ..network("1x8x8", "conv2:3") };
    assert_eq!(other.validate().unwrap_err().to_string(), "a picture of 1x8x8 is not 65 inputs");
}

#[test]
fn a_batch_times_the_positions_is_limited_like_the_rows() {
    let validate =
        |batch_size| Recipe { batch_size, ..recipe(network("1x64x64", "conv2:3:p1,pool")) }.validate(9999);
    assert_eq!(validate(4096), Ok(()));
    let error = validate(4097).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the batch size must be from 1 to 4096 with convolutions of this size, not 4097"
    );
    assert_eq!(error.at_fault(), [Term::BatchSize]);
}
