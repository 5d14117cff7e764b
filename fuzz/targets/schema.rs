//! `schema.json`: a schema that reads can be written again, predicted with and exported.
#![no_main]

use veridl::Predictor;
use veridl_data::{Schema, predict};
use veridl_dnn::Model;
use veridl_fuzz::JOBS;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(schema) = Schema::from_json(bytes) else { return };
    assert_eq!(
        Schema::from_json(schema.to_json().as_bytes()).unwrap().canonical_bytes(),
        schema.canonical_bytes()
    );
    let network = schema.network().ok().filter(|network| network.parameters() < 10_000);
    if let Some(model) = network.map(|network| Model::from_seed(network, 1).unwrap()) {
        let _ = Predictor::unverified(schema.clone(), &model.to_safetensors()).unwrap().to_onnx();
        if let Ok(predictions) = predict(&JOBS[0].table[..], &Default::default(), &schema, &model) {
            predictions.write_csv(std::io::sink(), true).unwrap();
        }
    }
});
