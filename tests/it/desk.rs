//! A temporary folder in which to type commands.

use std::collections::BTreeMap;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::{env, fs};

use serde_json::Value;
use tempfile::TempDir;
use veridl::{Job, KeyFile, Model, OwnerOptions, SILENT, SecretKey, SetupOptions};
use veridl_dnn::Tensors;

use crate::synthetic;

/// A quick job, for the tests that are not about one scheme.
pub const SETUP: &str =
    "owner setup data.csv --label species --hidden 6 --max-epochs 60 --threshold 0.01 --scheme pairing";

/// A quick job of the claim `training`: 24 steps on the 60 rows of [`Desk::new`].
pub const SETUP_TRAINING: &str = "owner setup data.csv --label species --hidden 6 --epochs 6 \
                                  --batch-size 16 --learning-rate 0.1 --max-loss 1";

/// A verifier that takes the claim of [`SETUP`] too.
pub const VERIFY: &str = "verifier verify --require convergence";

pub struct Desk(TempDir);

impl Desk {
    pub fn empty() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With a key pair and `data.csv`.
    pub fn new() -> Self {
        let desk = Self::empty();
        desk.write("data.csv", synthetic::flowers(60, 1));
        desk.ok("owner genkey");
        desk
    }

    /// With a job as well.
    pub fn signed() -> Self {
        let desk = Self::new();
        desk.ok(&format!("{SETUP} --seed 1"));
        desk
    }

    /// With a model and its proof as well.
    pub fn certified() -> Self {
        let desk = Self::signed();
        desk.ok("server train --certify");
        desk
    }

    /// `line` is split at spaces, and starts with `owner`, `server` or `verifier`.
    pub fn command(&self, line: &str) -> Command {
        let mut words = line.split(' ').filter(|word| !word.is_empty());
        let mut command = Command::new(binary(words.next().unwrap()));
        command.args(words).current_dir(self.0.path()).stdin(Stdio::null());
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR").env_remove("COLUMNS");
        command
    }

    /// The command under a shell's `ulimit` flags.
    pub fn limited(&self, limits: &str, line: &str) -> Command {
        let inner = self.command(line);
        let mut command = Command::new("sh");
        command.args(["-c", &format!("ulimit {limits} && exec \"$@\""), "sh"]);
        command
            .arg(inner.get_program())
            .args(inner.get_args())
            .current_dir(self.0.path())
            .stdin(Stdio::null());
        command
    }

    /// A copy of one set of the stored files of a format version. Each scheme has a set of its name.
    pub fn stored(version: u16, set: impl std::fmt::Display) -> Self {
        let desk = Self::empty();
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/formats/{version}/{set}"));
        for file in fs::read_dir(folder).unwrap().map(Result::unwrap).filter(|file| file.path().is_file()) {
            desk.write(file.file_name().to_str().unwrap(), fs::read(file.path()).unwrap());
        }
        desk
    }

    pub fn run(&self, line: &str) -> Ran {
        Ran::of(&mut self.command(line))
    }

    #[track_caller]
    pub fn ok(&self, line: &str) -> Ran {
        self.run(line).exits(0)
    }

    /// Checks that a command fails with one error that holds each of `words`, and that no file changes.
    #[track_caller]
    pub fn refuses(&self, line: &str, code: i32, words: &[&str]) -> Ran {
        let before = self.files();
        let ran = self.run(line).exits(code);
        let errors: Vec<_> = ran.err.lines().filter(|line| line.starts_with("error: ")).collect();
        assert!(errors.len() == 1 && words.iter().all(|word| errors[0].contains(word)), "{words:?}: {ran:?}");
        assert!(before == self.files(), "a file changed: {ran:?}");
        ran
    }

    /// The object of `verify --json`, checked against the exit code. Either claim will do, unless `flags` name one.
    #[track_caller]
    pub fn verdict(&self, flags: &str, reason: Option<&str>) -> Value {
        let code = i32::from(reason.is_some());
        let verify = if flags.contains("--require") { "verifier verify" } else { VERIFY };
        let verdict = self.run(&format!("{verify} --json {flags}")).exits(code).json();
        assert_eq!(verdict["reason"].as_str(), reason, "{flags}: {verdict}");
        assert_eq!(verdict["verdict"], if code == 0 { "accept" } else { "reject" });
        let proved = matches!(reason, None | Some("loss-too-high" | "score-too-low" | "not-converged"));
        assert_eq!([verdict["e1"].is_f64(), verdict["e2"].is_f64()], [proved; 2], "{verdict}");
        verdict
    }

    /// Who may read a file.
    pub fn mode(&self, name: &str) -> u32 {
        fs::metadata(self.path(name)).unwrap().permissions().mode() & 0o777
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn remove(&self, names: &[&str]) {
        names.iter().for_each(|name| fs::remove_file(self.path(name)).unwrap());
    }

    pub fn send(&self, names: &[&str], to: &Self) {
        names.iter().for_each(|name| to.write(name, self.read(name)));
    }

    /// Every file in the folder, hidden ones too.
    pub fn files(&self) -> BTreeMap<PathBuf, Vec<u8>> {
        let paths = fs::read_dir(self.0.path()).unwrap().map(|entry| entry.unwrap().path());
        paths.map(|path| (path.clone(), fs::read(path).unwrap_or_default())).collect()
    }

    /// Signs `data.csv` with no trial, for terms that `setup` refuses.
    pub fn sign_untried(&self, set: impl FnOnce(&mut SetupOptions)) {
        let mut options = OwnerOptions::default();
        (options.terms.skip_trial, options.terms.seed) = (true, Some(1));
        set(&mut options.terms);
        let key = SecretKey::from_file(&self.read("owner.key")).unwrap();
        let signed = veridl::setup(&self.read("data.csv")[..], &options, &key, SILENT).unwrap();
        self.write("job.bin", signed.job.to_file());
    }

    pub fn job(&self) -> Job {
        Job::from_file(&self.read("job.bin")).unwrap()
    }

    /// The weights in `model.safetensors`.
    pub fn layers(&self) -> Vec<Tensors<i32>> {
        let architecture = &self.job().terms().recipe.architecture.clone();
        Model::from_safetensors(architecture, &self.read("model.safetensors")).unwrap().layers().to_vec()
    }

    /// Writes `model.safetensors` for the job that is here.
    pub fn write_layers(&self, layers: Vec<Tensors<i32>>) -> Model {
        let model = Model::new(&self.job().terms().recipe.architecture, layers).unwrap();
        self.write("model.safetensors", model.to_safetensors());
        model
    }

    /// How far ONNX Runtime's answers from `model.onnx` lie from `predict`'s, on the file `table`.
    pub fn onnx_difference(&self) -> f64 {
        self.ok("owner predict table --unverified --probabilities --output predictions.csv --force");
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/it/check_onnx.py");
        let ran = Ran::of(python().arg(script).arg(self.0.path()));
        ran.out.split_whitespace().last().and_then(|last| last.parse().ok()).expect(&ran.err)
    }

    /// Writes `model.safetensors` to `name` with each number changed, the last one first.
    pub fn edit_model(&self, name: &str, mut change: impl FnMut(usize, f64) -> f64) {
        let mut file = self.read("model.safetensors");
        let start = 8 + u64::from_le_bytes(*file.first_chunk().unwrap()) as usize;
        for (index, number) in file[start..].as_chunks_mut().0.iter_mut().rev().enumerate() {
            *number = change(index, f64::from_le_bytes(*number)).to_le_bytes();
        }
        self.write(name, file);
    }
}

pub fn binary(role: &str) -> &'static str {
    match role {
        "owner" => env!("CARGO_BIN_EXE_veridl-owner"),
        "server" => env!("CARGO_BIN_EXE_veridl-server"),
        "verifier" => env!("CARGO_BIN_EXE_veridl-verifier"),
        _ => panic!("no binary is called {role}"),
    }
}

/// The folder of public data, which the ignored tests cannot do without.
pub fn public_data() -> PathBuf {
    let folder = env::var_os("VERIDL_DATA").expect("VERIDL_DATA names the folder of public data");
    Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)
}

/// How many seeds, places or moments a test tries: `VERIDL_RUNS`, or as many as CI has time for.
pub fn runs(default: usize) -> usize {
    env::var("VERIDL_RUNS").map_or(default, |runs| runs.parse().unwrap())
}

pub fn python() -> Command {
    Command::new(env::var_os("VERIDL_PYTHON").unwrap_or("python3".into()))
}

#[derive(Debug)]
pub struct Ran {
    pub line: String,
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let Output { status, stdout, stderr } = command.output().unwrap();
        let [out, err] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(!err.contains("panicked"), "{err}");
        Self { line: format!("{:?}", command.get_args()), code: status.code(), out, err }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}\n{}{}", self.line, self.out, self.err);
        self
    }

    /// Checks standard output.
    #[track_caller]
    pub fn says(self, words: &[&str]) -> Self {
        assert!(words.iter().all(|word| self.out.contains(word)), "{words:?} not all in:\n{}", self.out);
        self
    }

    /// Checks standard error.
    #[track_caller]
    pub fn remarks(self, words: &[&str]) -> Self {
        assert!(words.iter().all(|word| self.err.contains(word)), "{words:?} not all in:\n{}", self.err);
        self
    }

    /// Checks that there is one warning, which holds each of `words`.
    #[track_caller]
    pub fn warns(self, words: &[&str]) -> Self {
        let warnings: Vec<_> = self.err.lines().filter(|line| line.starts_with("warning: ")).collect();
        assert!(
            warnings.len() == 1 && words.iter().all(|word| warnings[0].contains(word)),
            "{words:?}: {self:?}"
        );
        self
    }

    #[track_caller]
    pub fn warns_of_nothing(self) -> Self {
        assert!(!self.err.contains("warning"), "{self:?}");
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}
