//! The spelling of `--layers`: what is read is spelled back as the same layers, and is a network or is refused.
#![no_main]

use veridl_dnn::{Activation, Architecture, Convolutions, Layers, Loss, Shape, Task};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(layers) = text.parse::<Layers>() else { return };
    assert_eq!(layers.to_string().parse::<Layers>().unwrap(), layers);
    let picture = Shape { channels: 3, height: 17, width: 32 };
    let architecture = Architecture {
        inputs: picture.values(),
        convolutions: (!layers.convolutions.is_empty())
            .then(|| Convolutions { picture, layers: layers.convolutions.clone() }),
        hidden: layers.dense.clone(),
        outputs: 2,
        activation: Activation::Relu,
        task: Task::Classify,
        loss: Loss::CrossEntropy,
    };
    if architecture.validate().is_ok() {
        assert_eq!(architecture.layers(), layers);
    }
});
