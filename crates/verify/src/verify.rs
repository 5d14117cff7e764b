//! The verifier: the terms' signature, the model, the scheme's checks, and last the terms themselves.

use veridl_core::keys::PublicKey;
use veridl_core::progress::Progress;
use veridl_dnn::{Missed, Recipe};

use crate::dispatch;
use crate::files::header::{FileError, Kind};
use crate::files::keys::KeyFile;
use crate::files::proof::{Proof, ProofHead};
use crate::files::reader::Reader;
use crate::given::GivenModel;
use crate::names::{JobId, ModelHash};
use crate::private;
use crate::scheme::Claim;
use crate::score::TestScore;
use crate::signed::SignedTerms;
use crate::statement::{ModelView, Statement, close};
use crate::terms::Terms;
use crate::verdict::{Losses, Rejection, Verdict};

/// What a verifier can ask for beyond the signed terms.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct VerifyOptions {
    /// Accept this job only.
    pub expect_job: Option<JobId>,
    /// Accept only a job with losses. This bound on E1 counts if it is below the signed one.
    pub max_loss: Option<f64>,
    /// Accept only a job whose signed claim includes this one. By default that is a proof of every step. A job
    /// without losses does not include [`Claim::Convergence`].
    pub require: Claim,
    /// Accept only a job with test rows. The model must reach this score on them, if it is above the signed one.
    pub min_score: Option<f64>,
    /// If the terms keep the model private, ignore the model file: the verdict is then about the commitment alone.
    /// Under other terms the file is checked as ever.
    pub without_model: bool,
}

impl VerifyOptions {
    /// No demand but this claim.
    pub fn requiring(claim: Claim) -> Self {
        Self { require: claim, ..Self::default() }
    }
}

/// Why there is no verdict: a file of the owner's cannot be read, or one of the server's has an intact header of
/// another kind or of a newer version.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum VerifyError {
    /// The model is of another kind or version.
    #[error("the model cannot be read: {0}")]
    Model(FileError),
    /// The proof is of another kind or version.
    #[error("the proof cannot be read: {0}")]
    Proof(FileError),
    /// The public key cannot be read. Only `veridl_verify::verify_bytes` reads one.
    #[error("the public key cannot be read: {0}")]
    PublicKey(FileError),
    /// The signature cannot be read. Only `veridl_verify::verify_bytes` reads one.
    #[error("the signature cannot be read: {0}")]
    Signature(FileError),
}

/// [`verify`], on the contents of `owner.pub`, `signature.bin`, `model.safetensors` and `proof.bin`.
///
/// `Ok` is not acceptance: ask [`Verdict::is_accepted`].
pub fn verify_bytes(
    public_key: &[u8],
    signature: &[u8],
    model: &[u8],
    proof: &[u8],
    options: &VerifyOptions,
    progress: Progress,
) -> Result<Verdict, VerifyError> {
    let key = PublicKey::from_file(public_key).map_err(VerifyError::PublicKey)?;
    let signed = SignedTerms::from_file(signature).map_err(VerifyError::Signature)?;
    verify(&key, &signed, model, proof, options, progress)
}

/// Judges a model file and a proof file, which may hold any bytes at all.
///
/// `Ok` is not acceptance: ask [`Verdict::is_accepted`].
pub fn verify(
    key: &PublicKey,
    signed: &SignedTerms,
    model_file: &[u8],
    proof_file: &[u8],
    options: &VerifyOptions,
    progress: Progress,
) -> Result<Verdict, VerifyError> {
    let terms = signed.terms();
    let model_file = Some(model_file).filter(|_| !(options.without_model && terms.is_private()));
    // A bound that is not a number is kept, and no loss meets it.
    let tighter = options.max_loss.filter(|&bound| bound < terms.recipe.max_loss || bound.is_nan());
    let recipe = Recipe { max_loss: tighter.unwrap_or(terms.recipe.max_loss), ..terms.recipe.clone() };

    let authentic = check_terms(key, signed, options);
    if authentic.is_ok() {
        check_kinds(model_file.unwrap_or_default(), proof_file)?;
    }
    let proved = authentic.and_then(|()| {
        let (losses, test) = check_proof(key, signed, model_file, proof_file, progress)?;
        Ok((losses, test.map(|test| test.asking(options.min_score))))
    });
    let (losses, test) = proved.as_ref().ok().copied().unzip();
    let named = ProofHead::peek(proof_file).ok().and_then(|head| head.model_commitment);
    Ok(Verdict {
        is_proved: proved.is_ok(),
        losses: losses.flatten(),
        test: test.flatten(),
        rejection: proved.and_then(|(losses, test)| judge(&recipe, losses, test)).err(),
        terms: terms.clone(),
        key_id: key.id(),
        has_model: model_file.is_some(),
        model_hash: model_file.map_or(ModelHash::NONE, ModelHash::of),
        model_commitment: named.filter(|_| terms.is_private()),
        max_loss: terms.max_loss().and(Some(recipe.max_loss)),
    })
}

fn check_terms(key: &PublicKey, signed: &SignedTerms, options: &VerifyOptions) -> Result<(), Rejection> {
    let terms = signed.terms();
    if terms.key_id != key.id() {
        return Err(Rejection::OtherKey { signer: terms.key_id, given: key.id() });
    }
    if !signed.is_signed_by(key) {
        return Err(Rejection::TermsForged);
    }
    if let Some(expected) = options.expect_job.filter(|&expected| expected != terms.job_id) {
        return Err(Rejection::UnexpectedJob { expected, signed: terms.job_id });
    }
    if !terms.claim().includes(options.require) {
        return Err(Rejection::WeakerClaim { required: options.require, signed: terms.claim() });
    }
    if !terms.has_losses() && (options.max_loss.is_some() || options.require == Claim::Convergence) {
        return Err(Rejection::NoLosses);
    }
    if options.min_score.is_some() && terms.test().is_none() {
        return Err(Rejection::NoTestRows);
    }
    Ok(())
}

fn check_kinds(model_file: &[u8], proof_file: &[u8]) -> Result<(), VerifyError> {
    if let Some(error) = Kind::Proof.require(proof_file).err().filter(FileError::is_mix_up) {
        return Err(VerifyError::Proof(error));
    }
    FileError::instead_of_model(model_file).map_or(Ok(()), |error| Err(VerifyError::Model(error)))
}

/// The losses and the score that a proof file shows, for terms that are known to be signed.
pub fn check_proof(
    key: &PublicKey,
    signed: &SignedTerms,
    model_file: Option<&[u8]>,
    proof_file: &[u8],
    progress: Progress,
) -> Result<(Option<Losses>, Option<TestScore>), Rejection> {
    let terms = signed.terms();
    let proof = Proof::from_file(proof_file);
    // Another job's proof names another model too, for which the model is not to blame.
    if let Some(proved) = proof.iter().map(|proof| proof.head.job_id).find(|&job| job != terms.job_id) {
        return Err(Rejection::OtherJob { proved, signed: terms.job_id });
    }
    let given = GivenModel::read(terms, model_file)?;
    let Proof { head, body, closing } = proof?;
    given.check_named(&head)?;
    if head.version != terms.version || head.reveals_rows == Some(!terms.scheme.reveals_rows()) {
        return Err(Rejection::OtherFormat);
    }
    let mut body = Reader::new(body);
    let commitments = private::read(&mut body, terms)?;
    let (model, model_hash) = match &given {
        GivenModel::Public(model, hash) => (ModelView::Weights(model), *hash),
        GivenModel::Private(_) => (ModelView::Commitments(&commitments), ModelHash::NONE),
    };
    let statement = Statement::new(key, signed, model, ProofHead { model_hash, ..head });
    if statement.head().model_commitment != head.model_commitment {
        return Err(Rejection::OtherCommitments);
    }
    if has_unused_field(terms, &head) {
        return Err(Rejection::UnusedField);
    }
    let mut transcript = statement.transcript();
    dispatch::verify(&statement, body.rest(), &mut transcript, progress)?;
    if close(transcript) != closing {
        return Err(Rejection::ClosingHash);
    }
    let losses = terms.has_losses().then(|| Losses::new(terms.loss(head.e1), terms.loss(head.e2)));
    given.check_bytes(terms, model_file.unwrap_or_default(), losses)?;
    Ok((losses, terms.score(head.score)))
}

/// Whether the head states something that no check under these terms would read.
fn has_unused_field(terms: &Terms, head: &ProofHead) -> bool {
    (terms.is_private() && head.model_hash != ModelHash::NONE)
        || (terms.test().is_none() && head.score != 0)
        || (!terms.has_losses() && (head.e1, head.e2) != (0, 0))
        || (terms.training.is_some() && head.trail.is_some())
}

impl Terms {
    /// The first term that a model with these losses and this score misses.
    pub fn missed(&self, losses: Option<Losses>, test: Option<TestScore>) -> Option<Missed> {
        judge(&self.recipe, losses, test).err().map(|rejection| match rejection {
            Rejection::LossTooHigh { .. } => Missed::LossTooHigh,
            Rejection::ScoreTooLow(_) => Missed::ScoreTooLow,
            _ => Missed::NotConverged,
        })
    }
}

/// The paper's step 4, `|E1 − E2| ≤ θ`, after the tests that the paper lacks: `E1 ≤ max loss`, and the least score.
fn judge(recipe: &Recipe, losses: Option<Losses>, test: Option<TestScore>) -> Result<(), Rejection> {
    let missed = losses.and_then(|losses| Some((recipe.missed(losses.e1, losses.e2)?, losses)));
    match (missed, test.filter(|test| test.missed().is_some())) {
        (None, None) => Ok(()),
        (Some((Missed::LossTooHigh, losses)), _) => {
            Err(Rejection::LossTooHigh { e1: losses.e1.to_f64(), max_loss: recipe.max_loss })
        }
        (_, Some(test)) => Err(Rejection::ScoreTooLow(test)),
        (Some((_, losses)), None) => {
            Err(Rejection::NotConverged { gap: losses.gap().to_f64(), threshold: recipe.threshold })
        }
    }
}
