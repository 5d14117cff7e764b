//! Each step's keywords as the typed options of its command.

use pyo3::PyResult;
use veridl::cli::owner::*;
use veridl::cli::server::{Certify, ServerFiles, Train};
use veridl::cli::verifier::Verify;
use veridl::cli::{Console, Inspect, value};
use veridl::error::{Exit, Failure};
use veridl::files::{Folder, default};

use crate::error::raised;
use crate::keywords::*;

/// Makes a struct. `a, b = reader;` reads those fields from the keywords of their names, and `with` sets the rest.
macro_rules! fill {
    ($given:ident, $options:ident { $($($field:ident),+ = $reader:expr;)* } $(with { $($rest:tt)* })?) => {
        $options { $($($field: $reader($given, stringify!($field))?,)+)* $($($rest)*)? }
    };
}

/// A command with its options, ready to run.
pub type Step = Box<dyn FnOnce(&Folder, &Console) -> Result<Exit, Failure> + Send>;

pub fn step(name: &str, given: &Keywords) -> PyResult<Step> {
    fn ready<T: Send + 'static>(options: T, run: fn(T, &Folder, &Console) -> Result<Exit, Failure>) -> Step {
        Box::new(move |folder, console| run(options, folder, console))
    }
    Ok(match name {
        "setup" => ready(setup(given)?, Setup::run),
        "train" => ready(train(given)?, |train, folder, console| train.run(None, folder, console)),
        "certify" => ready(certify(given)?, |certify, folder, console| certify.run(None, folder, console)),
        "verify" => ready(verify(given)?, Verify::run),
        "audit" => ready(audit(given)?, Audit::run),
        "predict" => ready(predict(given)?, Predict::run),
        "export" => ready(export(given)?, Export::run),
        "inspect" => ready(Inspect { file: file_or("")(given, "file")?, json: true }, Inspect::run),
        _ => return Err(raised(Failure::new(format_args!("there is no step {name}")))),
    })
}

fn setup(given: &Keywords) -> PyResult<Setup> {
    needs(given, "test_sheet", "test")?;
    needs(given, "test_label_file", "test")?;
    needs(given, "anyway", "test")?;
    needs(given, "save_test", "test_share")?;
    let columns = fill!(given, ColumnFlags {
        label, task = parsed;
        drop, categorical, exact, numeric = words;
        scale = or_default;
    });
    let pictures = fill!(given, PictureFlags {
        label_file, test_label_file = file;
        image = sides(str::parse);
        resize = sides(value::height_and_width);
        grey = switch;
    });
    let terms = fill!(given, TermFlags {
        prove, activation, loss, seed = parsed;
        layers = layers;
        hidden = widths;
        learning_rate, weight_decay, threshold, max_loss = by(value::amount);
        batch_size, max_epochs = by(value::positive);
        epochs = by(value::epochs);
        momentum = by(value::below_one);
        private_model, skip_losses = switch;
        init = file;
        scheme = or_default;
    });
    let test = fill!(given, TestFlags {
        test, save_test = file;
        test_sheet = parsed;
        anyway = switch;
        test_share = by(value::share);
        min_score = by(value::score);
    });
    let files = fill!(given, SetupFiles {
        key = file_or(default::KEY);
        job = file_or(default::JOB);
        signature = file_or(default::SIGNATURE);
        schema = file_or(default::SCHEMA);
        holdout_file = file_or(default::HOLDOUT);
        force = switch;
    });
    let (data, holdout) = (file_or("")(given, "table")?, by(value::share)(given, "holdout")?);
    Ok(Setup { data, holdout, columns, pictures, terms, test, spelling: spelling(given)?, files })
}

fn spelling(given: &Keywords) -> PyResult<SpellingFlags> {
    at_most_one(given, &["skip_hidden", "with_hidden"])?;
    at_most_one(given, &["header", "no_header"])?;
    Ok(fill!(given, SpellingFlags {
        sheet, line_breaks, delimiter, encoding, skip_rows, skip_footer, decimal, date_order, percent = parsed;
        skip_hidden, with_hidden, header = switch;
        first_year = by(value::year);
        missing, not_missing = words;
    } with { no_header: switch(given, "no_header")? || truth(given, "header")? == Some(false) }))
}

fn train(given: &Keywords) -> PyResult<Train> {
    Ok(fill!(given, Train { certify = switch; plot = file; } with { files: server_files(given)? }))
}

fn certify(given: &Keywords) -> PyResult<Certify> {
    Ok(fill!(given, Certify { anyway, round = switch; } with { files: server_files(given)? }))
}

fn server_files(given: &Keywords) -> PyResult<ServerFiles> {
    Ok(fill!(given, ServerFiles {
        job, trail, checkpoint = file;
        model = file_or(default::MODEL);
        proof = file_or(default::PROOF);
        no_memory_check, force = switch;
    } with { file: default::JOB.into() }))
}

fn verify(given: &Keywords) -> PyResult<Verify> {
    Ok(fill!(given, Verify {
        proof, model, public_key = file;
        signature = file_or(default::SIGNATURE);
        expect_job = parsed;
        require = or_default;
        max_loss = by(value::amount);
        min_score = by(value::score);
    } with { file: default::PROOF.into(), json: false }))
}

fn audit(given: &Keywords) -> PyResult<Audit> {
    at_most_one(given, &["all", "samples", "confidence"])?;
    Ok(fill!(given, Audit {
        all = switch;
        samples = parsed;
        confidence, faked = by(value::share);
        against = file;
        job = file_or(default::JOB);
        model = file_or(default::MODEL);
        proof = file_or(default::PROOF);
        trail = file_or(default::TRAIL);
    } with { json: false }))
}

fn predict(given: &Keywords) -> PyResult<Predict> {
    Ok(fill!(given, Predict {
        probabilities, clip, anyway = switch;
        keep = words;
        empty_rows = parsed;
        label_file, output = file;
    } with { data: file_or("")(given, "table")?, files: model_files(given)?, spelling: spelling(given)? }))
}

fn export(given: &Keywords) -> PyResult<Export> {
    Ok(fill!(given, Export { output = file_or(default::ONNX); } with { files: model_files(given)? }))
}

fn model_files(given: &Keywords) -> PyResult<ModelFiles> {
    for name in ["verified", "signature", "public_key"] {
        at_most_one(given, &[name, "unverified"])?;
    }
    Ok(fill!(given, ModelFiles {
        model = file_or(default::MODEL);
        schema = file_or(default::SCHEMA);
        proof, job, signature, public_key = file;
        verified, unverified, force = switch;
    }))
}
