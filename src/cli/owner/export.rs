//! `export`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::Args;
use veridl_data::say;
use veridl_prove::{FloatCheck, losses_on};

use super::in_use;
use super::model::ModelFiles;
use crate::cli::console::Console;
use crate::cli::words::{misses, name, number, size};
use crate::failure::{Exit, Failure, Result};
use crate::files::{Folder, Role, default, is_dash, load};
use crate::onnx::Onnx;
use crate::predictor::{Predictor, PredictorError};

/// Verify the model, and write it as ONNX, with its scaling and categories inside the graph
#[derive(Args)]
#[command(after_help = "Example:\n  veridl-owner export --output model.onnx")]
pub struct Export {
    /// Where to write the ONNX model; - is standard output
    #[arg(short, long, value_name = "FILE", default_value = default::ONNX)]
    pub output: PathBuf,
    #[command(flatten)]
    pub files: ModelFiles,
}

impl Export {
    pub fn run(self, folder: &Folder, console: &Console) -> Result<Exit> {
        let files = &self.files;
        let output = Some(&*self.output).filter(|path| !is_dash(path));
        if output.is_none() && io::stdout().is_terminal() {
            return Err(Failure::new("an ONNX model is not text, and standard output is a terminal")
                .way_out("Send it to a pipe or a file."));
        }
        let job = files.job.as_deref().unwrap_or(Path::new(default::JOB));
        let outputs = files.outputs(folder, output, &[])?;
        let used = in_use::predictor(files, folder, console)?;
        let checked = if files.job.is_some() || folder.has(job) {
            Some(self.check_on(job, &used, folder, console)?)
        } else {
            used.check_floats(None).map_err(|error| self.refused(job, error))?;
            console.warn(say!(
                "there is no {} to run the float network on, and a proof is only about the integer one. \
                 Name the job with --job.",
                default::JOB
            ));
            None
        };

        let onnx = used.to_onnx().map_err(|error| Failure::of(&files.model, error))?;
        onnx.notes.iter().for_each(|note| console.warn(format_args!("{note}.")));
        let Some(path) = output else {
            console.note(agreement(checked, &onnx));
            console.data(&onnx.bytes);
            return Ok(Exit::Yes);
        };
        outputs.write(&[(path, Role::Graph, &onnx.bytes)])?;
        console.report(agreement(checked, &onnx));
        let holds = match onnx.preparation {
            Some(_) => "the classes and each channel's scaling",
            None => "the categories and each column's range. Its metadata names the columns to feed it",
        };
        console.guide(format_args!(
            "{} ({}), which only you can read: it holds {holds}.\nNext, load it in Python: onnxruntime.InferenceSession({path:?})",
            outputs.done(path),
            size(onnx.bytes.len()),
        ));
        Ok(Exit::Yes)
    }

    /// All that takes the job's rows.
    fn check_on(
        &self,
        path: &Path,
        used: &Predictor,
        folder: &Folder,
        console: &Console,
    ) -> Result<FloatCheck> {
        let bar = console.progress("checking the float network");
        let job = load::job(folder, path)?;
        let check = used.check_floats(Some(&job)).map_err(|error| self.refused(path, error))?;
        let losses = losses_on(&job, used.model());
        drop(bar);
        let (recipe, model) = (&job.terms().recipe, name(&self.files.model));
        let cause = match losses {
            Ok(losses) => {
                let test = job.score(used.model()).ok().flatten();
                job.terms().missed(losses, test).map(|_| misses(recipe, losses, test))
            }
            Err(error) => Some(format!("it misses the terms: in the step to E2, {error}")),
        };
        if let Some(cause) = cause {
            console.warn(format_args!("a verifier would reject {model}, since {cause}."));
        }
        Ok(check)
    }

    fn refused(&self, job: &Path, error: PredictorError) -> Failure {
        match error {
            PredictorError::OtherSchema => {
                Failure::of(&self.files.schema, format_args!("it is not the schema signed in {}", name(job)))
                    .way_out("Name the two files of one job with --schema and --job.")
            }
            error => Failure::of(&self.files.model, error)
                .way_out("Do not use it: have the job trained again.")
                .answers_no(),
        }
    }
}

/// How near the weights and the graph are to `predict`, and what a graph of pictures must be fed for that.
fn agreement(check: Option<FloatCheck>, onnx: &Onnx) -> String {
    let measured = check.map(|check| {
        format!(
            "As float32, the weights answer within {} of `predict` on the job's rows.\n",
            number(check.difference)
        )
    });
    let graph = match (onnx.is_exact, &onnx.preparation) {
        (true, _) => {
            "Float32 is not sure to stay within 0.01 on every row, so the graph runs the proved integers, in float64."
        }
        (false, None) => {
            "The graph runs in float32, which is sure to stay within 0.01 of `predict` on every row."
        }
        (false, Some(_)) => {
            "The graph runs in float32, which is sure to stay within 0.01 of `predict` on all pixels from 0 to 255."
        }
    };
    let preparation = onnx.preparation.as_ref().map(|text| format!("\n{text}"));
    measured.unwrap_or_default() + graph + &preparation.unwrap_or_default()
}
