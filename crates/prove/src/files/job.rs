//! `job.bin`: what the server gets from the owner.

use std::fmt;
use std::sync::OnceLock;

use veridl_core::keys::PublicKey;
use veridl_core::transcript::Transcript;
use veridl_dnn::{Evaluation, Model, Rows, evaluate, score_sum};
use veridl_verify::files::reader::Reader;
use veridl_verify::files::seal;
use veridl_verify::{
    BAD_PUBLIC_KEY, FileError, Kind, Losses, SignedTerms, TermFields, Terms, TermsError, TestScore,
};
use zeroize::Zeroizing;

use super::arrays::{self, little_endian};

/// Signed terms and the rows that go with them. `Debug` shows neither the rows nor their blinding.
#[derive(Clone)]
pub struct Job {
    pub(crate) signed: SignedTerms,
    pub(crate) key: PublicKey,
    pub(crate) data: OwnerData,
    /// What [`check_rows`](Self::check_rows) found.
    pub(crate) rows_are_signed: OnceLock<bool>,
}

/// All that γ binds, and the secret that blinds the commitments to it.
#[derive(Clone)]
pub(crate) struct OwnerData {
    pub(crate) rows: Rows,
    pub(crate) test_rows: Option<Rows>,
    pub(crate) initial_model: Model,
    /// The secret from which a hiding scheme derives the blinding of the owner's commitments.
    pub(crate) blinding: Zeroizing<[u8; 32]>,
}

/// A job was changed after it was signed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the job's rows are not the ones that its owner signed, so it was changed on the way")]
pub struct AlteredRows;

impl Job {
    /// The terms.
    pub fn terms(&self) -> &Terms {
        self.signed.terms()
    }

    /// What the verifier needs: `signed_terms().to_file()` is `signature.bin`.
    pub fn signed_terms(&self) -> &SignedTerms {
        &self.signed
    }

    /// The key under which the terms' signature holds. Only comparing its id shows whose key that is.
    pub fn public_key(&self) -> &PublicKey {
        &self.key
    }

    /// The first weights, W0.
    pub fn initial_model(&self) -> &Model {
        &self.data.initial_model
    }

    /// The rows, in their signed order.
    pub fn rows(&self) -> &Rows {
        &self.data.rows
    }

    /// The rows that are scored, and that no step reads.
    pub fn test_rows(&self) -> Option<&Rows> {
        self.data.test_rows.as_ref()
    }

    /// A model's E1 and E2 on the rows, with the step between them.
    pub(crate) fn evaluate(&self, model: &Model) -> Result<Evaluation, veridl_dnn::Error> {
        let recipe = &self.terms().recipe;
        evaluate(model, &self.data.rows, recipe.learning_rate, recipe.weight_decay)
    }

    /// The same, unless the job has no losses: then nothing is computed.
    pub(crate) fn evaluate_if_proved(&self, model: &Model) -> Result<Option<Evaluation>, veridl_dnn::Error> {
        self.terms().has_losses().then(|| self.evaluate(model)).transpose()
    }

    /// A model's score on the test rows, if there are any.
    pub fn score(&self, model: &Model) -> Result<Option<TestScore>, veridl_dnn::Error> {
        Ok(self.terms().score(self.score_sum(model)?))
    }

    /// The exact sum behind that score, or 0 without test rows.
    pub(crate) fn score_sum(&self, model: &Model) -> Result<u128, veridl_dnn::Error> {
        self.data.test_rows.as_ref().map_or(Ok(0), |rows| score_sum(model, rows))
    }

    /// What blinds the commitment to these weights, if the model is private. Other weights, and the owner's own
    /// commitments, get blinds that are unrelated to it.
    pub(crate) fn salt(&self, model: &Model) -> Option<[u8; 32]> {
        self.terms().is_private().then(|| salted("VeriDL model salt", model, &self.data.blinding))
    }

    /// The file that [`train`](crate::train) writes for weights with these losses.
    pub(crate) fn model_file(&self, model: &Model, losses: Option<Losses>) -> Vec<u8> {
        self.terms().model_file(model, losses, self.salt(model).as_ref())
    }

    /// The file's bytes, wiped when dropped.
    pub fn to_file(&self) -> Zeroizing<Vec<u8>> {
        let (terms, data) = (self.terms(), &self.data);
        let (signed, key) = (self.signed.content(), self.key.to_bytes());
        let initial = terms.initial_weights.map_or(Vec::new(), |_| arrays::model_bytes(&data.initial_model));
        let head: [&[u8]; 4] = [&signed, &key, &data.blinding[..], &initial];
        let tables = || std::iter::once(&data.rows).chain(&data.test_rows);
        let cells: usize = tables().map(|rows| rows.count() * (rows.features() + 1)).sum();
        let length = head.iter().map(|part| part.len()).sum::<usize>() + 4 * cells;
        Zeroizing::new(seal::seal_with(Kind::Job, terms.version, length, |file| {
            head.iter().for_each(|part| file.extend(*part));
            for rows in tables() {
                rows.inputs()
                    .rows()
                    .into_iter()
                    .for_each(|row| file.extend(little_endian(row.iter().copied())));
                file.extend(little_endian((0..rows.count()).map(|row| rows.labels().get(row))));
            }
        }))
    }

    /// Enough of the start of a file for [`peek_terms`](Self::peek_terms).
    pub const HEAD_BYTES: u64 = 1 << 13;

    /// The valid terms that the start of a job's file holds. Neither its checksum nor a signature is checked.
    pub fn peek_terms(head: &[u8]) -> Option<Terms> {
        let version = Kind::Job.require(head).ok()?;
        Terms::new(TermFields::read(&mut Reader::new(head.get(Kind::HEADER_BYTES..)?), version)?).ok()
    }

    /// Reads the file, and checks the terms' signature under the key that it holds.
    pub fn from_file(file: &[u8]) -> Result<Self, FileError> {
        let mut reader = seal::open(Kind::Job, file)?;
        let signed = SignedTerms::read(&mut reader, Kind::Job.require(file)?)?;
        let key = reader.take(1, PublicKey::BYTES).and_then(PublicKey::from_bytes).ok_or(BAD_PUBLIC_KEY)?;
        if !signed.is_signed_by(&key) {
            return Err(FileError::Invalid("its terms are not signed by the key that it holds"));
        }
        let blinding = Zeroizing::new(reader.array().ok_or(FileError::WRONG_LENGTH)?);
        let TermFields { recipe, initial_weights, .. } = signed.terms().fields();
        let given = initial_weights.map(|hash| {
            let model = arrays::read_model(&mut reader, &recipe.architecture)?;
            let other = FileError::Invalid("its initial weights are not the signed ones");
            (initial_hash(signed.terms(), &model, &blinding) == hash).then_some(model).ok_or(other)
        });
        let given = given.transpose()?;
        let rows = arrays::read_rows(&mut reader, &recipe.architecture, signed.terms().rows)?;
        let test_rows = signed.terms().test().map(|test| {
            let rows = arrays::read_test_rows(&mut reader, &recipe.architecture, test.rows)?;
            let other = FileError::Invalid("its test labels do not have the signed spread");
            (rows.labels().spread() == test.spread).then_some(rows).ok_or(other)
        });
        let test_rows = test_rows.transpose()?;
        reader.finish().ok_or(FileError::WRONG_LENGTH)?;
        let seeded = || Model::from_seed(&recipe.architecture, recipe.seed).map_err(TermsError::from);
        let initial_model = given.map_or_else(seeded, Ok)?;
        let data = OwnerData { rows, test_rows, initial_model, blinding };
        Ok(Self { signed, key, data, rows_are_signed: OnceLock::new() })
    }
}

/// What the terms hold of a given W0. A proved training hides those weights, so there the hash is salted.
pub(crate) fn initial_hash(terms: &TermFields, model: &Model, blinding: &[u8; 32]) -> [u8; 32] {
    if terms.training.is_none() {
        return model.sha256();
    }
    salted("VeriDL initial weights", model, blinding)
}

fn salted(purpose: &'static str, model: &Model, blinding: &[u8; 32]) -> [u8; 32] {
    let mut hash = Transcript::new(purpose);
    hash.absorb("blinding", blinding);
    hash.absorb("weights", &model.sha256());
    hash.digest("salted")
}

impl fmt::Debug for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Job").field("terms", self.terms()).finish_non_exhaustive()
    }
}
