//! How `train` finishes the job that a killed run began, and never another.

use std::path::Path;

use veridl_prove::{Job, Trail, TrainError, Trained};
use veridl_verify::{Claim, ProofHead};

use super::files::ServerFiles;
use crate::cli::plot;
use crate::failure::Result;
use crate::files::{self, Folder, Outputs, in_the_way, load};

/// What an earlier run of the same job left.
pub struct Kept {
    model: Option<Vec<u8>>,
    /// The proof's head and its length.
    pub proof: Option<(ProofHead, usize)>,
    /// What its finished trail leads to.
    pub trained: Option<Trained>,
}

impl Kept {
    /// Reads the outputs that exist, and refuses any that is plainly not of this job.
    pub fn read(
        folder: &Folder,
        job: &Job,
        files: &ServerFiles,
        plot: Option<&Path>,
        outputs: &Outputs,
    ) -> Result<Self> {
        let (ServerFiles { model, proof, .. }, trail, terms) = (files, files.trail(), job.terms());
        let mut kept = Self { model: None, proof: None, trained: None };
        if outputs.keeps(model) {
            let file = load::model_file(folder, model, Some(&terms.recipe.architecture))?;
            if !veridl_prove::trained_for(job, &file) {
                return Err(in_the_way(model, not_ours(job)));
            }
            kept.model = Some(file);
        }
        if terms.claim() == Claim::Convergence && outputs.keeps(trail) {
            let read = Trail::read(terms, load::trail_file(folder, trail)?).map_err(TrainError::Trail);
            let trained = read.and_then(|mut trail| Trained::from_trail(job, &mut trail)).ok();
            let whole = trained.filter(Trained::is_finished);
            kept.trained = Some(whole.ok_or_else(|| in_the_way(trail, "is not a whole trail of this job"))?);
        }
        if outputs.keeps(proof) {
            let file = load::proof_file(folder, proof, Some(terms))?;
            let head = ProofHead::from_file(&file).ok().filter(|head| head.job_id == terms.job_id);
            let head = head.ok_or_else(|| in_the_way(proof, "is not a proof of this job"))?;
            if terms.claim() == Claim::Convergence && head.trail.is_none() {
                return Err(in_the_way(proof, "binds no trail, so it would fail an audit"));
            }
            kept.proof = Some((head, file.len()));
        }
        if let Some(plot) = plot.filter(|plot| outputs.keeps(plot))
            && !plot::is_of(&files::read(folder, plot, 1 << 10, "")?, terms.job_id)
        {
            return Err(in_the_way(plot, "is not a plot of this job"));
        }
        Ok(kept)
    }

    /// Refuses a model or a proof that is not of this run's result. Only this tells given first weights apart.
    pub fn confirm(&self, job: &Job, trained: &Trained, files: &ServerFiles) -> Result<()> {
        let model = &trained.model_file;
        if self.model.as_ref().is_some_and(|kept| kept != model) {
            return Err(in_the_way(&files.model, not_ours(job)));
        }
        let names =
            |head: ProofHead| head.names(&trained.outcome.last.model, model) && head.trail == trained.trail;
        if self.proof.is_some_and(|(head, _)| !names(head)) {
            return Err(in_the_way(&files.proof, "is the proof of another model or trail"));
        }
        Ok(())
    }
}

fn not_ours(job: &Job) -> &'static str {
    match job.terms().claim() {
        Claim::Convergence => {
            "is not the model that training this job gives; `certify` would prove it as it is"
        }
        _ => "is not the model file that training this job gives",
    }
}
