//! A file in memory. Its bytes stay outside Python's heap, and are wiped when it goes.

use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use veridl::cli::isolated;
use veridl::error::Failure;
use veridl::files::{Held, Role, default, held};
use veridl::{KeyFile, SecretKey};

use crate::error::raised;

/// Each class in Python, with its files' role and default name.
fn kind(class: &str) -> PyResult<(Role, &'static str)> {
    Ok(match class {
        "SecretKey" => (Role::SecretKey, default::KEY),
        "PublicKey" => (Role::PublicKey, default::PUBLIC_KEY),
        "Job" => (Role::Job, default::JOB),
        "Signature" => (Role::Signature, default::SIGNATURE),
        "Schema" => (Role::Schema, default::SCHEMA),
        "Holdout" => (Role::Rows, default::HOLDOUT),
        "Model" => (Role::Model, default::MODEL),
        "Trail" => (Role::Trail, default::TRAIL),
        "Proof" => (Role::Proof, default::PROOF),
        "Onnx" => (Role::Graph, default::ONNX),
        _ => return Err(raised(Failure::new(format_args!("there is no kind of file {class}")))),
    })
}

/// The bytes of one file.
#[pyclass(frozen, module = "veridl._native")]
pub(crate) struct File(pub Held);

#[pymethods]
impl File {
    #[staticmethod]
    fn default_name(class: &str) -> PyResult<&'static str> {
        Ok(kind(class)?.1)
    }

    #[staticmethod]
    fn load(python: Python, class: &str, path: PathBuf) -> PyResult<Self> {
        let (role, _) = kind(class)?;
        python.detach(|| isolated(None, || held::open(role, &path))).map(Self).map_err(raised)
    }

    #[staticmethod]
    fn of_bytes(python: Python, class: &str, bytes: &[u8]) -> PyResult<Self> {
        let (role, name) = kind(class)?;
        python
            .detach(|| isolated(None, || held::take(role, bytes.to_vec(), Path::new(name))))
            .map(Self)
            .map_err(raised)
    }

    #[staticmethod]
    fn new_secret_key() -> PyResult<Self> {
        let key = SecretKey::generate().map_err(|error| raised(Failure::new(error)))?;
        Ok(Self(Held::new(Role::SecretKey, key.to_file().to_vec())))
    }

    fn public_key(&self) -> PyResult<Self> {
        let key = SecretKey::from_file(self.0.as_ref()).map_err(|error| raised(Failure::new(error)))?;
        Ok(Self(Held::new(Role::PublicKey, key.public_key().to_file().to_vec())))
    }

    fn __bytes__<'py>(&self, python: Python<'py>) -> Bound<'py, PyBytes> {
        PyBytes::new(python, self.0.as_ref())
    }

    fn __len__(&self) -> usize {
        self.0.as_ref().len()
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.0.as_ref() == other.0.as_ref()
    }
}

/// The bytes of a `.npy` file, which the step that reads them will check.
#[pyfunction]
pub fn array(file: &[u8]) -> File {
    File(Held::new(Role::Rows, file.to_vec()))
}

/// Writes all of these files or none.
#[pyfunction]
pub fn save(python: Python, files: Vec<(PathBuf, PyRef<File>)>, force: bool) -> PyResult<()> {
    let files: Vec<_> = files.into_iter().map(|(path, file)| (path, file.0.clone())).collect();
    python.detach(|| held::save(&files, force)).map_err(raised)
}
