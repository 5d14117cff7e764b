//! `train`.

use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::Args;
use veridl::protocol::{Losses, ModelHash, ProofHead};
use veridl::{Job, Trained};
use veridl_cli::files::{self, Access, Outputs, default};
use veridl_cli::plot::{self, Curve};
use veridl_cli::words::{count, flag, network, number, size};
use veridl_cli::{Console, Exit, Failure, Result, load};

use crate::{Files, advice, certify};

/// Train until the loss stops improving and the terms hold
#[derive(Args)]
#[command(after_help = "Examples:
  veridl-server train --certify
  veridl-server train job.bin --plot loss.svg")]
pub struct Train {
    /// Also prove that the model meets the terms
    #[arg(long)]
    certify: bool,
    /// Draw the loss and |E1 − E2| by epoch against the terms, as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    files: Files,
}

/// What an earlier run of the same job left.
struct Kept {
    model: Option<(Vec<u8>, Losses)>,
    proof: Option<(ModelHash, usize)>,
}

impl Train {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let files = &self.files;
        let paths = [Some(&*files.model), self.plot.as_deref(), self.certify.then_some(&*files.proof)];
        let outputs =
            Outputs::new(&paths.into_iter().flatten().collect::<Vec<_>>(), &[files.job()], files.force)?;
        let job = load::job(files.job())?;
        let recipe = &job.terms().recipe;
        let kept = self.kept(&job, &outputs)?;

        // A missing plot takes the whole run again, which ends in the same model.
        let needs_plot = self.plot.as_ref().is_some_and(|plot| !outputs.keeps(plot));
        let (model, losses, run) = match kept.model {
            Some((model, losses)) if !needs_plot => (model, losses, None),
            earlier => {
                let (trained, plot) = self.train(&job, console)?;
                if earlier.is_some_and(|(model, _)| model != trained.model_file) {
                    return Err(Outputs::in_the_way(&files.model, NOT_OUR_MODEL));
                }
                let losses = trained.losses();
                (trained.model_file, losses, Some((trained.outcome, plot)))
            }
        };
        if kept.proof.is_some_and(|(proved, _)| proved != ModelHash::of(&model)) {
            return Err(Outputs::in_the_way(&files.proof, "is the proof of another model"));
        }

        let mut contents = vec![(&*files.model, Access::Shared, &model[..])];
        if let Some((outcome, plot)) = &run {
            contents.extend(self.plot.as_deref().map(|path| (path, Access::Shared, plot.as_bytes())));
            console.report(format_args!(
                "Trained a {} for {} on {}:\n  {}",
                network(&recipe.architecture),
                count(outcome.last.epoch, "epoch"),
                count(job.terms().rows, "row"),
                advice::standing(recipe, losses),
            ));
        }
        outputs.write(&contents)?;
        console.report(format_args!("{} ({}).", outputs.done(&files.model), size(model.len())));
        if let Some(plot) = &self.plot {
            console.report(format_args!("{}.", outputs.done(plot)));
        }

        if let Some(missed) = recipe.missed(losses.e1, losses.e2) {
            let changes = advice::changes(recipe, missed, run.as_ref().map(|(outcome, _)| outcome));
            return Err(Failure::of(&files.model, advice::misses(recipe, losses))
                .way_out(changes)
                .answers_no());
        }
        if !self.certify {
            console.report(format_args!(
                "Next, prove it: veridl-server certify{}{}",
                flag("", files.job(), default::JOB),
                flag("--model", &files.model, default::MODEL),
            ));
        } else if let Some((_, bytes)) = kept.proof {
            certify::report_proof(&job, bytes, files, &outputs, console);
        } else {
            let proof = certify::prove(&job, &model, false, files, console)?.proof;
            outputs.write(&[(&files.proof, Access::Shared, &proof)])?;
            certify::report_proof(&job, proof.len(), files, &outputs, console);
        }
        Ok(Exit::Yes)
    }

    /// Reads the outputs that exist, and refuses any that is not of this job.
    fn kept(&self, job: &Job, outputs: &Outputs) -> Result<Kept> {
        let (Files { model, proof, .. }, terms) = (&self.files, job.terms());
        let mut kept = Kept { model: None, proof: None };
        if outputs.keeps(model) {
            let file = load::model_file(model, &terms.recipe.architecture)?;
            let losses =
                veridl::trained_for(job, &file).ok_or_else(|| Outputs::in_the_way(model, NOT_OUR_MODEL))?;
            kept.model = Some((file, losses));
        }
        if outputs.keeps(proof) {
            let file = load::proof_file(proof, terms)?;
            let head = ProofHead::from_file(&file).ok().filter(|head| head.job_id == terms.job_id);
            let head = head.ok_or_else(|| Outputs::in_the_way(proof, "is not a proof of this job"))?;
            kept.proof = Some((head.model_hash, file.len()));
        }
        if let Some(plot) = self.plot.as_ref().filter(|plot| outputs.keeps(plot))
            && !plot::is_of(&files::read(plot, 1 << 10, "")?, terms.job_id)
        {
            return Err(Outputs::in_the_way(plot, "is not a plot of this job"));
        }
        Ok(kept)
    }

    /// The model, and the plot of the way there.
    fn train(&self, job: &Job, console: &Console) -> Result<(Trained, String)> {
        let recipe = &job.terms().recipe;
        let [mut loss, mut gap] =
            [recipe.max_loss, recipe.threshold].map(|bound| Curve { values: Vec::new(), bound });
        let bar = console.progress("training");
        let trained = veridl::train(job, |record| {
            let (e1, change) = (record.e1.to_f64(), record.e1.gap(record.e2).to_f64());
            loss.values.push(e1);
            gap.values.push(change);
            bar.epoch(
                record.epoch,
                recipe.max_epochs,
                format!("loss {}, gap {}", number(e1), number(change)),
            );
            ControlFlow::Continue(())
        });
        let trained = trained.map_err(|error| {
            let rate = number(recipe.learning_rate);
            Failure::of(self.files.job(), format_args!("training diverged at its first step: {error}"))
                .way_out(format_args!(
                    "The owner could sign a job with a lower --learning-rate than {rate}, or with --scale standard."
                ))
                .answers_no()
        })?;
        Ok((trained, plot::draw(job.terms().job_id, &loss, &gap)))
    }
}

const NOT_OUR_MODEL: &str =
    "is not the model that training this job gives; `certify` would prove it as it is";
