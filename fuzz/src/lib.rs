//! What the fuzz targets share: the jobs of `tests/formats` and of `fuzz/run`, and a forger's way past the checksums.

use std::path::Path;
use std::sync::LazyLock;

use sha2::{Digest, Sha256};
use veridl_data::{Options, Schema, Source, prepare, printable};
use veridl_prove::Job;
use veridl_verify::{Claim, SILENT, Scheme, SignedTerms, VerifyOptions, verify};

/// One job's files.
pub struct Files {
    pub job: Job,
    pub model: Vec<u8>,
    pub proof: Vec<u8>,
    pub trail: Vec<u8>,
    pub schema: Vec<u8>,
    pub table: Vec<u8>,
}

/// A job of each scheme, and last the one of the claim `training` that `fuzz/run` makes.
pub static JOBS: LazyLock<Vec<Files>> = LazyLock::new(|| {
    let stored = Scheme::ALL.iter().map(|scheme| format!("../tests/formats/1/{scheme}"));
    stored.chain(["corpus/training".into()]).map(Files::of).collect()
});

impl Files {
    fn of(folder: String) -> Self {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
        let read = |name| std::fs::read(folder.join(name)).unwrap();
        Self {
            job: Job::from_file(&read("job.bin")).unwrap(),
            model: read("model.safetensors"),
            proof: read("proof.bin"),
            // A proved training has none.
            trail: std::fs::read(folder.join("trail.bin")).unwrap_or_default(),
            schema: read("schema.json"),
            table: read("synthetic.csv"),
        }
    }

    /// The job whose id follows the header of `file`, or else the first.
    pub fn named_by(file: &[u8]) -> &'static Self {
        let named = |files: &&Self| file.get(14..30) == Some(&files.job.terms().job_id.0);
        JOBS.iter().find(named).unwrap_or(&JOBS[0])
    }

    /// Whether the job's model is accepted with this signature and proof. A private one has no file to fall back on.
    pub fn accepts(&self, signed: &SignedTerms, proof: &[u8]) -> bool {
        let mut options = VerifyOptions::requiring(Claim::Convergence);
        options.without_model = true;
        let verdict = verify(self.job.public_key(), signed, &self.model, proof, &options, SILENT);
        verdict.is_ok_and(|verdict| verdict.is_accepted())
    }
}

/// Checks that `setup` gives rows and a schema that can be read again, or a refusal, and that all its words are printable.
pub fn check_setup(source: Source, options: &Options) {
    match prepare(source, options) {
        Ok(prepared) => {
            assert!(prepared.notes.iter().all(|note| printable(note) == **note));
            assert_eq!(
                Schema::from_json(prepared.schema.to_json().as_bytes()).unwrap().inputs(),
                prepared.rows.features()
            );
        }
        Err(error) => assert_eq!(printable(&error.to_string()), error.to_string()),
    }
}

/// libFuzzer's hook stops at any panic, but some readers catch those of the crates that they call. One that is not caught
/// still stops the search.
pub fn allow_caught_panics() {
    std::panic::set_hook(Box::new(|_| ()));
}

/// The file with its checksum made to match.
pub fn resealed(file: &[u8]) -> Vec<u8> {
    let content = &file[..file.len().saturating_sub(32)];
    [content, &Sha256::digest(content)[..]].concat()
}
