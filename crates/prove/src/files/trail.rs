//! `trail.bin`: the weights and losses before the first epoch and after each, as a [`Chain`].

use std::fmt;
use std::io::{self, Read, Seek, SeekFrom, Write};

use veridl_core::transcript::Transcript;
use veridl_dnn::Record;
use veridl_dnn::limits::{MAX_EPOCHS, MAX_PARAMETERS};
use veridl_verify::files::reader::Reader;
use veridl_verify::{FileError, JobId, Kind, Losses, Terms, TrailHash, Version};

use super::arrays;
use super::chain::{self, Chain, Hash};
use super::job::Job;

/// The header, the job id, the number of parameters and the salt.
const HEAD_BYTES: usize = Kind::HEADER_BYTES + 16 + 8 + 32;

/// Why a trail cannot be used. The message gives the cause, and is meant to follow the file's name.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the variants")]
pub enum TrailError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    File(#[from] FileError),
    #[error("it is the trail of job {found}, not of job {expected}")]
    OtherJob { found: JobId, expected: JobId },
    #[error("it is unfinished, damaged or too long from epoch {epoch} on")]
    Broken { epoch: usize },
    #[error("it changed while it was being read")]
    Changed,
}

impl TrailError {
    /// Whether the trail itself is at fault, and not the disk or a mix-up of files.
    pub fn is_bad_trail(&self) -> bool {
        match self {
            Self::Io(_) => false,
            Self::File(error) => !error.is_mix_up(),
            _ => true,
        }
    }
}

/// The whole records of a job's trail. Only their losses and digests are held in memory.
pub struct Trail<R> {
    source: R,
    terms: Terms,
    head: Vec<u8>,
    records: Vec<(Losses, Hash)>,
    chain: Chain,
}

impl<R> fmt::Debug for Trail<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trail").field("records", &self.records.len()).finish_non_exhaustive()
    }
}

impl<R: Read + Seek> Trail<R> {
    /// Reads a finished trail of the job with these terms, and checks its hashes. The bytes may be hostile.
    pub fn read(terms: &Terms, mut source: R) -> Result<Self, TrailError> {
        let head = read_head(&mut source)?;
        check_head(terms, &head)?;
        match Self::follow(terms, head, source)? {
            (trail, true) if !trail.records.is_empty() => Ok(trail),
            (trail, _) => Err(TrailError::Broken { epoch: trail.records.len() }),
        }
    }

    /// The whole records after `head`, and whether they are the finished trail.
    fn follow(terms: &Terms, head: Vec<u8>, mut source: R) -> io::Result<(Self, bool)> {
        let (mut chain, mut records) = (Chain::start(&head), Vec::new());
        let length = trail_record_bytes(terms.recipe.architecture.parameters());
        let finished = chain.follow(&mut source, length, terms.recipe.max_epochs + 1, |record, digest| {
            records.extend(read_losses(terms, &mut Reader::new(record)).map(|losses| (losses, digest)));
        })?;
        Ok((Self { source, terms: terms.clone(), head, records, chain }, finished))
    }

    /// The hash that a proof binds.
    pub fn hash(&self) -> TrailHash {
        TrailHash(self.chain.end())
    }

    /// The number of epochs, T. The records are numbered from 0, which holds W0, to T.
    pub fn epochs(&self) -> usize {
        self.records.len().saturating_sub(1)
    }

    /// The losses that each record claims.
    pub fn losses(&self) -> impl Iterator<Item = Losses> {
        self.records.iter().map(|&(losses, _)| losses)
    }

    /// Reads one record again, and makes sure that it is the one that was hashed.
    pub fn record(&mut self, epoch: usize) -> Result<Record, TrailError> {
        let &(Losses { e1, e2, .. }, digest) = self.records.get(epoch).ok_or(TrailError::Broken { epoch })?;
        let architecture = &self.terms.recipe.architecture;
        let mut bytes = vec![0; trail_record_bytes(architecture.parameters())];
        self.source.seek(SeekFrom::Start(trail_bytes(&self.terms, epoch)))?;
        self.source.read_exact(&mut bytes)?;
        if chain::digest(&bytes) != digest {
            return Err(TrailError::Changed);
        }
        let model = arrays::read_model(&mut Reader::new(bytes.get(32..).unwrap_or_default()), architecture)?;
        Ok(Record { epoch, model, e1, e2 })
    }

    /// The first record that only one of two trails has, or that they fill differently. Salts do not count.
    pub(crate) fn first_difference(&self, other: &Self) -> Option<usize> {
        let longest = self.records.len().max(other.records.len());
        (0..longest).find(|&epoch| self.records.get(epoch) != other.records.get(epoch))
    }

    /// Whether this is the trail's record of `epoch`. `None` stands for a run that has ended before it.
    pub(crate) fn holds(&self, epoch: usize, record: Option<&Record>) -> bool {
        self.records.get(epoch).map(|&(_, digest)| digest)
            == record.map(|record| chain::digest(&encode(record)))
    }
}

/// A record holds both loss sums and the weights.
fn trail_record_bytes(parameters: usize) -> usize {
    2 * 16 + 4 * parameters
}

/// The length of a trail with this many records, but for the 32 bytes that end it.
pub(crate) fn trail_bytes(terms: &Terms, records: usize) -> u64 {
    HEAD_BYTES as u64
        + records as u64 * (trail_record_bytes(terms.recipe.architecture.parameters()) as u64 + 32)
}

impl<F: Read + Write + Seek> Trail<F> {
    /// Takes up the whole records that `file` holds, if any. Nothing is written yet.
    pub(crate) fn open(job: &Job, mut file: F) -> Result<Self, TrailError> {
        let terms = job.terms();
        // Derived from a secret, not drawn, so that a lost trail can be made again for a proof that binds it.
        let mut salt = Transcript::new("VeriDL trail salt");
        salt.absorb("blinding", job.data.blinding.as_ref());
        let parameters = (terms.recipe.architecture.parameters() as u64).to_le_bytes();
        let head =
            [&Kind::Trail.header(Version::One)[..], &terms.job_id.0, &parameters, &salt.digest("salt")]
                .concat();
        let found = read_head(&mut file)?;
        if !head.starts_with(&found) {
            check_head(terms, &found)?;
            return Err(FileError::Damaged("its salt is not this job's").into());
        }
        Ok(Self::follow(terms, head, file)?.0)
    }

    /// Writes a record after the last whole one, unless the trail has it already.
    pub(crate) fn push(&mut self, record: &Record) -> io::Result<()> {
        if record.epoch < self.records.len() {
            return Ok(());
        }
        if self.records.is_empty() {
            self.source.rewind()?;
            self.source.write_all(&self.head)?;
        }
        let mut bytes = encode(record);
        let digest = chain::digest(&bytes);
        bytes.extend(self.chain.push(digest));
        self.append(&bytes)?;
        self.records.push((Losses::new(record.e1, record.e2), digest));
        Ok(())
    }

    /// Ends the trail, and leaves the file's position at its end.
    pub(crate) fn finish(&mut self) -> io::Result<()> {
        self.append(&self.hash().0)
    }

    fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.source.seek(SeekFrom::Start(trail_bytes(&self.terms, self.records.len())))?;
        self.source.write_all(bytes)?;
        self.source.flush()
    }
}

/// What a trail says of itself: its job, its whole epochs, and its hash if it is finished.
pub(crate) fn describe_trail(file: &[u8]) -> Result<(JobId, usize, Option<TrailHash>), FileError> {
    let (head, mut rest) = file.split_at_checked(HEAD_BYTES).ok_or(FileError::CUT_SHORT)?;
    let (job_id, parameters) = parse_head(head)?;
    let (mut chain, mut records) = (Chain::start(head), 0usize);
    let finished =
        chain.follow(&mut rest, trail_record_bytes(parameters), MAX_EPOCHS + 1, |_, _| records += 1);
    let epochs = records.checked_sub(1).ok_or(FileError::Damaged("it holds no whole record"))?;
    Ok((job_id, epochs, finished.unwrap_or(false).then_some(TrailHash(chain.end()))))
}

fn encode(record: &Record) -> Vec<u8> {
    let sums = [record.e1, record.e2].map(|loss| loss.sum().to_le_bytes());
    [sums.as_flattened(), &arrays::model_bytes(&record.model)].concat()
}

fn read_losses(terms: &Terms, reader: &mut Reader) -> Option<Losses> {
    let mut loss = || reader.array().map(|sum| terms.loss(u128::from_le_bytes(sum)));
    Some(Losses::new(loss()?, loss()?))
}

/// The head, or as much of it as there is.
fn read_head(source: &mut (impl Read + Seek)) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    source.rewind()?;
    source.take(HEAD_BYTES as u64).read_to_end(&mut head)?;
    Ok(head)
}

fn parse_head(head: &[u8]) -> Result<(JobId, usize), FileError> {
    Kind::Trail.require(head)?;
    let mut reader = Reader::new(head.get(Kind::HEADER_BYTES..).unwrap_or_default());
    let (job_id, parameters) = reader.array().zip(reader.array()).ok_or(FileError::CUT_SHORT)?;
    let parameters =
        usize::try_from(u64::from_le_bytes(parameters)).ok().filter(|&count| count <= MAX_PARAMETERS);
    Ok((JobId(job_id), parameters.ok_or(FileError::Damaged("it counts more parameters than the limit"))?))
}

fn check_head(terms: &Terms, head: &[u8]) -> Result<(), TrailError> {
    match parse_head(head)? {
        (found, _) if found != terms.job_id => Err(TrailError::OtherJob { found, expected: terms.job_id }),
        (_, parameters) if parameters != terms.recipe.architecture.parameters() => {
            Err(FileError::Damaged("it counts other parameters than the terms").into())
        }
        _ => Ok(()),
    }
}
