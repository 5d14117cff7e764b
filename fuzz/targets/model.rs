//! `model.safetensors`: a model that reads can be written again, and run.
#![no_main]

use veridl_dnn::{Model, evaluate};
use veridl_fuzz::JOBS;
use veridl_prove::FloatCheck;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = (Model::file_note(bytes), veridl_prove::inspect(bytes));
    for job in JOBS.iter().map(|files| &files.job) {
        let recipe = &job.terms().recipe;
        let exact = Model::from_safetensors(&recipe.architecture, bytes).ok();
        let rounded = Model::from_safetensors_rounded(&recipe.architecture, bytes).ok();
        assert!(exact.is_none() || exact == rounded);
        if let Some(model) = rounded {
            assert_eq!(
                Model::from_safetensors(&recipe.architecture, &model.to_safetensors()).as_ref(),
                Ok(&model)
            );
            let _ = evaluate(&model, job.rows(), recipe.learning_rate, recipe.weight_decay);
            let _ = FloatCheck::on_rows(&model, job.initial_model(), job.rows()).map(FloatCheck::flaw);
        }
    }
});
