//! `train`.

use std::io;
use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::Args;
use veridl_dnn::Record;
use veridl_prove::{Job, TrailError, TrainError, Trained, Transport};
use veridl_verify::Claim;

use super::files::ServerFiles;
use super::kept::Kept;
use super::prove::{Prover, report_proof, warn_of_leftover};
use crate::advice;
use crate::cli::console::Console;
use crate::cli::plot;
use crate::cli::words::{count, epochs_and_steps, flag, misses, name, network, number, size, standing};
use crate::failure::{Exit, Failure, Result};
use crate::files::{self, Folder, Outputs, Partial, Role, default, in_the_way, load};

/// Train for exactly the signed epochs or, for a job of the claim convergence, until the loss stops improving
#[derive(Args)]
#[command(after_help = "Examples:
  veridl-server train --certify
  veridl-server train job.bin --plot loss.svg")]
pub struct Train {
    /// Also prove the job's claim
    #[arg(long)]
    pub certify: bool,
    /// Draw the losses by epoch against the terms, as SVG
    #[arg(long, value_name = "FILE")]
    pub plot: Option<PathBuf>,
    #[command(flatten)]
    pub files: ServerFiles,
}

impl Train {
    pub fn run(self, ranks: Option<&dyn Transport>, folder: &Folder, console: &Console) -> Result<Exit> {
        let files = &self.files;
        warn_of_leftover(files, folder, console);
        // The job says whether the trail is an output, but an output in the way is the first error.
        let job = load::job(folder, files.job());
        let has_trail = job.as_ref().map_or(true, |job| job.terms().claim() == Claim::Convergence);
        let trail = has_trail.then_some(files.trail());
        let mut paths = vec![&*files.model];
        paths.extend([self.plot.as_deref(), trail, self.certify.then_some(&*files.proof)].iter().flatten());
        let outputs = Outputs::new(folder, &paths, &[files.job()], files.force)?;
        let job = job?;
        let terms = job.terms();
        files.note_needless_trail(terms, console);
        let mut kept = Kept::read(folder, &job, files, self.plot.as_deref(), &outputs)?;
        let prover = (self.certify && kept.proof.is_none())
            .then(|| Prover::new(&job, files, ranks, folder, console))
            .transpose()?;
        if ranks.is_some() && !self.certify {
            console.warn("only proving is shared among ranks, so rank 0 trains alone.");
        }

        console
            .working("checking the rows", |progress| job.check_rows(progress))
            .map_err(|error| load::altered(files.job(), error))?;

        let is_fresh = kept.trained.is_none();
        let mut partial =
            trail.filter(|_| is_fresh).map(|path| outputs.partial(path, &[files.job()])).transpose()?;
        let (trained, unscored) = match kept.trained.take() {
            Some(trained) => (trained, None),
            None => self.train(&job, partial.as_mut(), console)?,
        };
        kept.confirm(&job, &trained, files)?;
        if is_fresh {
            console.report(format_args!(
                "Trained a {} for {} on {}:\n  {}",
                network(&terms.recipe.architecture),
                epochs_and_steps(terms).unwrap_or_else(|| count(trained.outcome.last.epoch, "epoch")),
                count(terms.rows, "row"),
                standing(terms, trained.losses(), trained.test),
            ));
        }
        self.write(&job, &trained, partial, &outputs, console)?;
        folder.vouch_for(&files.model, terms);

        unscored.map_or(Ok(()), Err)?;
        if let Some(missed) = trained.outcome.missed {
            return Err(Failure::of(&files.model, misses(&terms.recipe, trained.losses(), trained.test))
                .way_out(advice::after_run(terms, missed, &trained.outcome))
                .answers_no());
        }
        if let Some(prover) = prover {
            let write = |proof: &[u8]| outputs.write(&[(&files.proof, Role::of_proof(terms), proof)]);
            let certified = prover.prove(&trained.model_file, (false, trained.trail), write)?;
            report_proof(&job, certified.proof.len(), files, &outputs, console);
        } else if let Some((_, bytes)) = kept.proof {
            report_proof(&job, bytes, files, &outputs, console);
        } else {
            console.guide(format_args!(
                "Next, prove it: veridl-server certify{}{}{}",
                flag("", files.job(), default::JOB),
                flag("--model", &files.model, default::MODEL),
                trail.map(|trail| flag("--trail", trail, default::TRAIL)).unwrap_or_default(),
            ));
        }
        Ok(Exit::Yes)
    }

    /// `trail` is `None` for a training of fixed steps. A model without a score comes with the failure that says why.
    fn train(
        &self,
        job: &Job,
        trail: Option<&mut Partial>,
        console: &Console,
    ) -> Result<(Trained, Option<Failure>)> {
        let (file, trail) = trail.map(Partial::file).unzip();
        let mut bar = None;
        let observe = |record: &Record| {
            let bar = bar.get_or_insert_with(|| {
                if let Some(trail) = trail.filter(|_| record.epoch > 0) {
                    console.note(format_args!("going on from epoch {} of {}.", record.epoch, name(trail)));
                }
                console.progress("training")
            });
            let [e1, gap] = [record.e1, record.e1.gap(record.e2)].map(|loss| number(loss.to_f64()));
            let losses = match trail {
                Some(_) => format!("loss {e1}, gap {gap}"),
                None => format!("mean batch loss {e1}"),
            };
            bar.epoch(record.epoch, job.terms().recipe.max_epochs, losses);
            ControlFlow::Continue(())
        };
        let error = match veridl_prove::train(job, file.unwrap_or(&mut io::empty()), observe) {
            Ok(trained) => return Ok((trained, None)),
            Err(error) => error,
        };
        let failure = Failure::of(self.files.job(), &error).answers_no();
        match (error, trail) {
            (TrainError::TestRow { trained, .. }, _) => {
                Ok((*trained, Some(failure.way_out(advice::AFTER_TEST_ROW))))
            }
            (TrainError::Trail(TrailError::Io(error)), Some(trail)) => Err(files::unwritable(trail, &error)),
            (TrainError::Trail(error), Some(trail)) => Err(in_the_way(trail, &error.to_string())),
            _ => Err(failure.way_out(advice::after_divergence(job.terms()))),
        }
    }

    /// Writes the model, the plot and the trail. `partial` is the trail if this run made one.
    fn write(
        &self,
        job: &Job,
        trained: &Trained,
        partial: Option<Partial>,
        outputs: &Outputs,
        console: &Console,
    ) -> Result<()> {
        let files = &self.files;
        let svg = self.plot.as_ref().map(|_| plot::draw(job.terms(), &trained.history, trained.losses()));
        let plot = self.plot.as_deref().zip(svg.transpose().map_err(Failure::new)?);
        let mut contents = vec![(&*files.model, Role::Model, &trained.model_file[..])];
        contents.extend(plot.iter().map(|(path, svg)| (*path, Role::Plot, svg.as_bytes())));
        outputs.write(&contents)?;
        partial.map_or(Ok(()), Partial::finish)?;

        console.guide(format_args!("{} ({}).", outputs.done(&files.model), size(trained.model_file.len())));
        plot.iter().for_each(|(path, _)| console.guide(format_args!("{}.", outputs.done(path))));
        if trained.trail.is_some() {
            let trail = outputs.done(files.trail());
            console.guide(format_args!("{trail}, for the owner alone, who can audit it."));
        }
        Ok(())
    }
}
