//! Arguments, files and output, where there is an operating system.

use std::error::Error;

/// Gives the arguments.
pub fn start() -> Result<Vec<String>, Box<dyn Error>> {
    Ok(std::env::args().skip(1).collect())
}

pub fn read(path: &str) -> Result<Vec<u8>, Box<dyn Error>> {
    std::fs::read(path).map_err(|error| format!("{path}: {error}").into())
}

pub fn say(line: &str) {
    println!("{line}");
}
