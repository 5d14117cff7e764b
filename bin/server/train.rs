//! `train`.

use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::Args;
use veridl::{Job, Trained};
use veridl_cli::files::{self, Access, Outputs, Partial, default};
use veridl_cli::plot::{self, Curve};
use veridl_cli::words::{count, flag, misses, name, network, number, size};
use veridl_cli::{Console, Exit, Failure, Result, load};
use veridl_prove::{Trail, TrailError, TrainError, Transport};
use veridl_verify::{Losses, ModelHash, ProofHead};

use crate::advice;
use crate::files::Files;
use crate::prove::{Prover, report_proof, warn_of_leftover};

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
    model: Option<Vec<u8>>,
    proof: Option<(ProofHead, usize)>,
    /// What its finished trail leads to.
    trained: Option<Trained>,
}

impl Train {
    pub fn run(self, ranks: Option<&dyn Transport>, console: &Console) -> Result<Exit> {
        let files = &self.files;
        warn_of_leftover(files, console);
        let paths = [
            Some(&*files.model),
            self.plot.as_deref(),
            Some(files.trail()),
            self.certify.then_some(&*files.proof),
        ];
        let outputs =
            Outputs::new(&paths.into_iter().flatten().collect::<Vec<_>>(), &[files.job()], files.force)?;
        let job = load::job(files.job())?;
        let recipe = &job.terms().recipe;
        let kept = self.kept(&job, &outputs)?;
        let prover = (self.certify && kept.proof.is_none())
            .then(|| Prover::new(&job, files, ranks, console))
            .transpose()?;
        if ranks.is_some() && !self.certify {
            console.warn("only proving is shared among ranks, so rank 0 trains alone.");
        }

        let (trained, partial) = match kept.trained {
            Some(trained) => (trained, None),
            None => {
                let partial = outputs.partial(files.trail(), &[files.job()])?;
                (self.train(&job, &partial, console)?, Some(partial))
            }
        };
        let (model, losses) = (&trained.model_file, trained.losses());
        if kept.model.is_some_and(|kept| kept != *model) {
            return Err(Outputs::in_the_way(&files.model, NOT_OUR_MODEL));
        }
        if kept
            .proof
            .is_some_and(|(head, _)| (head.model_hash, head.trail) != (ModelHash::of(model), trained.trail))
        {
            return Err(Outputs::in_the_way(&files.proof, "is the proof of another model or trail"));
        }
        self.write(&job, &trained, partial, &outputs, console)?;

        if let Some(missed) = trained.outcome.missed {
            let changes = advice::changes(recipe, missed, &trained.outcome);
            return Err(Failure::of(&files.model, misses(recipe, losses)).way_out(changes).answers_no());
        }
        if let Some(prover) = prover {
            let write = |proof: &[u8]| outputs.write(&[(&files.proof, Access::Shared, proof)]);
            let certified = prover.prove(model, (false, trained.trail), write)?;
            report_proof(&job, certified.proof.len(), files, &outputs, console);
        } else if let Some((_, bytes)) = kept.proof {
            report_proof(&job, bytes, files, &outputs, console);
        } else {
            console.report(format_args!(
                "Next, prove it: veridl-server certify{}{}{}",
                flag("", files.job(), default::JOB),
                flag("--model", &files.model, default::MODEL),
                flag("--trail", files.trail(), default::TRAIL),
            ));
        }
        Ok(Exit::Yes)
    }

    /// Reads the outputs that exist, and refuses any that is not of this job.
    fn kept(&self, job: &Job, outputs: &Outputs) -> Result<Kept> {
        let (Files { model, proof, .. }, trail, terms) = (&self.files, self.files.trail(), job.terms());
        let mut kept = Kept { model: None, proof: None, trained: None };
        if outputs.keeps(model) {
            let file = load::model_file(model, Some(&terms.recipe.architecture))?;
            veridl_prove::trained_for(job, &file).ok_or_else(|| Outputs::in_the_way(model, NOT_OUR_MODEL))?;
            kept.model = Some(file);
        }
        if outputs.keeps(trail) {
            let read = Trail::read(terms, load::trail_file(trail)?).map_err(TrainError::Trail);
            let trained = read.and_then(|mut trail| Trained::from_trail(job, &mut trail)).ok();
            let whole = trained.filter(|trained| trained.trail.is_some());
            kept.trained =
                Some(whole.ok_or_else(|| Outputs::in_the_way(trail, "is not a whole trail of this job"))?);
        }
        if outputs.keeps(proof) {
            let file = load::proof_file(proof, Some(terms))?;
            let head = ProofHead::from_file(&file).ok().filter(|head| head.job_id == terms.job_id);
            let head = head.ok_or_else(|| Outputs::in_the_way(proof, "is not a proof of this job"))?;
            head.trail
                .ok_or_else(|| Outputs::in_the_way(proof, "binds no trail, so it would fail an audit"))?;
            kept.proof = Some((head, file.len()));
        }
        if let Some(plot) = self.plot.as_ref().filter(|plot| outputs.keeps(plot))
            && !plot::is_of(&files::read(plot, 1 << 10, "")?, terms.job_id)
        {
            return Err(Outputs::in_the_way(plot, "is not a plot of this job"));
        }
        Ok(kept)
    }

    fn train(&self, job: &Job, trail: &Partial, console: &Console) -> Result<Trained> {
        let recipe = &job.terms().recipe;
        let mut bar = None;
        let trained = veridl::train(job, trail.file(), |record| {
            let bar = bar.get_or_insert_with(|| {
                if record.epoch > 0 {
                    console.note(format_args!(
                        "going on from epoch {} of {}.",
                        record.epoch,
                        name(trail.path())
                    ));
                }
                console.progress("training")
            });
            let [e1, gap] = [record.e1, record.e1.gap(record.e2)].map(|loss| number(loss.to_f64()));
            bar.epoch(record.epoch, recipe.max_epochs, format!("loss {e1}, gap {gap}"));
            ControlFlow::Continue(())
        });
        trained.map_err(|error| match error {
            TrainError::Trail(TrailError::Io(error)) => files::unwritable(trail.path(), &error),
            TrainError::Trail(error) => Outputs::in_the_way(trail.path(), &error.to_string()),
            error => Failure::of(self.files.job(), error)
                .way_out(format_args!(
                    "The owner could sign a job with a lower --learning-rate than {}, or with --scale standard.",
                    number(recipe.learning_rate)
                ))
                .answers_no(),
        })
    }

    /// Writes the model, the plot and the trail. `partial` is the trail if this run trained.
    fn write(
        &self,
        job: &Job,
        trained: &Trained,
        partial: Option<Partial>,
        outputs: &Outputs,
        console: &Console,
    ) -> Result<()> {
        let (files, recipe) = (&self.files, &job.terms().recipe);
        if partial.is_some() {
            console.report(format_args!(
                "Trained a {} for {} on {}:\n  {}",
                network(&recipe.architecture),
                count(trained.outcome.last.epoch, "epoch"),
                count(job.terms().rows, "row"),
                advice::standing(recipe, trained.losses()),
            ));
        }
        let curve = |bound, value: fn(&Losses) -> f64| Curve {
            values: trained.history.iter().map(value).collect(),
            bound,
        };
        let plot = self.plot.as_deref().map(|path| {
            let loss = curve(recipe.max_loss, |losses| losses.e1.to_f64());
            (
                path,
                plot::draw(
                    job.terms().job_id,
                    &loss,
                    &curve(recipe.threshold, |losses| losses.gap().to_f64()),
                ),
            )
        });
        let mut contents = vec![(&*files.model, Access::Shared, &trained.model_file[..])];
        contents.extend(plot.iter().map(|(path, svg)| (*path, Access::Shared, svg.as_bytes())));
        outputs.write(&contents)?;
        partial.map_or(Ok(()), Partial::finish)?;

        console.report(format_args!("{} ({}).", outputs.done(&files.model), size(trained.model_file.len())));
        plot.iter().for_each(|(path, _)| console.report(format_args!("{}.", outputs.done(path))));
        console
            .report(format_args!("{}, for the owner alone, who can audit it.", outputs.done(files.trail())));
        Ok(())
    }
}

const NOT_OUR_MODEL: &str =
    "is not the model that training this job gives; `certify` would prove it as it is";
