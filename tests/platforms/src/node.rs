//! Arguments, files and output in WebAssembly, which `run.mjs` supplies.
#![allow(unsafe_code, reason = "there is no other way to import a function")]

use std::error::Error;

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// Fetches a file, or for an empty path the arguments with one on each line, and gives the length.
    fn fetch(path: *const u8, length: usize) -> usize;
    /// Copies out what was fetched.
    fn copy(to: *mut u8);
    fn print(line: *const u8, length: usize);
}

/// Has panics reported, and gives the arguments.
pub fn start() -> Result<Vec<String>, Box<dyn Error>> {
    std::panic::set_hook(Box::new(|panic| say(&panic.to_string())));
    Ok(String::from_utf8(read("")?)?.lines().map(String::from).collect())
}

/// A missing file ends the run in `run.mjs`.
pub fn read(path: &str) -> Result<Vec<u8>, Box<dyn Error>> {
    // SAFETY: the host reads within `path`.
    let mut bytes = vec![0; unsafe { fetch(path.as_ptr(), path.len()) }];
    // SAFETY: it writes as many bytes as it has just named.
    unsafe { copy(bytes.as_mut_ptr()) };
    Ok(bytes)
}

pub fn say(line: &str) {
    // SAFETY: the host reads within `line`.
    unsafe { print(line.as_ptr(), line.len()) };
}
