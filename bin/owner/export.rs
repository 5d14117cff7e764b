//! `export`.

use std::path::{Path, PathBuf};

use clap::Args;
use veridl::{FloatCheck, Schema};
use veridl_cli::files::{Access, Outputs, default};
use veridl_cli::words::{name, number, size};
use veridl_cli::{Console, Exit, Failure, Result, load};
use veridl_dnn::Model;

use crate::predict::ModelFiles;

/// Write the model as ONNX, with its scaling and categories inside the graph
#[derive(Args)]
#[command(after_help = "Example:\n  veridl-owner export --output model.onnx")]
pub struct Export {
    /// Where to write the ONNX model
    #[arg(short, long, value_name = "FILE", default_value = default::ONNX)]
    output: PathBuf,
    /// The job, on whose rows the float network is checked [default: job.bin, if it is there]
    #[arg(long, value_name = "FILE")]
    job: Option<PathBuf>,
    #[command(flatten)]
    files: ModelFiles,
}

impl Export {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let job = self.job.as_deref().unwrap_or(Path::new(default::JOB));
        let outputs =
            Outputs::new(&[&self.output], &[job, &self.files.model, &self.files.schema], self.files.force)?;
        let (schema, model) = self.files.load()?;
        if self.job.is_some() || job.symlink_metadata().is_ok() {
            let FloatCheck { integers, floats, .. } = self.check(job, &schema, &model, console)?;
            let [integers, floats] = [integers, floats].map(number);
            console.report(format_args!(
                "The loss on the job's rows is {floats} in floats, and {integers} in integers."
            ));
        } else {
            console.warn(format_args!(
                "there is no {} to check the float network on, and a proof is only about the integer one. \
                 Name the job with --job.",
                default::JOB
            ));
        }

        let onnx =
            veridl::data::to_onnx(&schema, &model).map_err(|error| Failure::of(&self.files.model, error))?;
        onnx.notes.iter().for_each(|note| console.warn(format_args!("{note}.")));
        outputs.write(&[(&self.output, Access::Shared, &onnx.bytes)])?;
        console.report(format_args!(
            "{} ({}). Its metadata names the columns to feed it.\nNext, load it in Python: onnxruntime.InferenceSession({:?})",
            outputs.done(&self.output),
            size(onnx.bytes.len()),
            self.output,
        ));
        Ok(Exit::Yes)
    }

    fn check(&self, path: &Path, schema: &Schema, model: &Model, console: &Console) -> Result<FloatCheck> {
        let _bar = console.progress("checking the float network");
        let job = load::job(path)?;
        if !veridl::is_schema_of(job.terms(), schema) {
            return Err(Failure::of(
                &self.files.schema,
                format_args!("it is not the schema signed in {}", name(path)),
            )
            .way_out("Name the two files of one job with --schema and --job."));
        }
        let cause = match veridl::check_floats(&job, model) {
            Ok(check) if check.passed() => return Ok(check),
            Ok(FloatCheck { integers, floats, .. }) => format!(
                "its loss on the job's rows is {} in floats but {} in integers, so the export would not be the \
                 network that was proved",
                number(floats),
                number(integers),
            ),
            Err(error) => format!("it cannot be run on the job's rows: {error}"),
        };
        Err(Failure::of(&self.files.model, cause)
            .way_out("Do not use it: have the job trained again.")
            .answers_no())
    }
}
