//! The source files of each crate, parsed.

use std::error::Error;
use std::fs;
use std::path::Path;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

pub struct File {
    /// From the top of the workspace.
    pub path: String,
    /// The names that follow `crate` in the path of its module.
    pub module: Vec<String>,
    pub syntax: syn::File,
}

impl File {
    /// The file at `relative` in the crate whose sources are in `root`.
    pub fn parse(root: &str, relative: &str, text: &str) -> Result<Self> {
        let path = format!("{root}/{relative}");
        let mut module: Vec<String> = relative.trim_end_matches(".rs").split('/').map(String::from).collect();
        if matches!(relative, "lib.rs" | "main.rs") || relative.ends_with("/mod.rs") {
            module.pop();
        }
        let syntax = syn::parse_file(text).map_err(|error| format!("{path}: {error}"))?;
        Ok(Self { path, module, syntax })
    }
}

/// The files of one crate.
pub struct Tree {
    pub files: Vec<File>,
}

impl Tree {
    /// Every library of the workspace.
    pub fn all(workspace: &Path) -> Result<Vec<Self>> {
        let mut roots = ["src", "fuzz/src", "python/src", "web/src"].map(String::from).to_vec();
        roots.extend(names(&workspace.join("crates"))?.iter().map(|name| format!("crates/{name}/src")));
        roots.retain(|root| workspace.join(root).is_dir());
        roots.iter().map(|root| Self::read(workspace, root)).collect()
    }

    fn read(workspace: &Path, root: &str) -> Result<Self> {
        let mut files = Vec::new();
        let mut waiting = names(&workspace.join(root))?;
        while let Some(relative) = waiting.pop() {
            let path = workspace.join(root).join(&relative);
            if path.is_dir() {
                waiting.extend(names(&path)?.iter().map(|name| format!("{relative}/{name}")));
            } else if relative.ends_with(".rs") {
                files.push(File::parse(root, &relative, &fs::read_to_string(path)?)?);
            }
        }
        Ok(Self { files })
    }

    /// The file whose module is the longest prefix of `path`.
    pub fn file_of(&self, path: &[String]) -> Option<&File> {
        self.files.iter().filter(|file| path.starts_with(&file.module)).max_by_key(|file| file.module.len())
    }
}

fn names(folder: &Path) -> Result<Vec<String>> {
    let entries = fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()));
    let mut names = entries.collect::<Result<Vec<_>>>()?;
    names.sort();
    Ok(names)
}
