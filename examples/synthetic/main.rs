//! Prints a synthetic table as CSV: `cargo run --example synthetic > data.csv`. It can write a folder of pictures too.

mod shapes;
mod table;

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Parser;

/// Print a synthetic table as CSV: made-up flowers or, with --features, numbers of any shape
#[derive(Parser)]
struct Arguments {
    /// Rows to make
    #[arg(long, default_value_t = 600)]
    rows: usize,
    /// Number columns to make
    #[arg(long)]
    features: Option<usize>,
    /// Classes of the label; 0 makes a regression
    #[arg(long, default_value_t = 3, requires = "features")]
    classes: usize,
    /// Write pictures of shapes into this folder, one for each row, and print nothing
    #[arg(long, value_name = "FOLDER", conflicts_with = "features")]
    pictures: Option<PathBuf>,
    /// The same seed gives the same table
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

fn main() -> io::Result<()> {
    let Arguments { rows, features, classes, pictures, seed } = Arguments::parse();
    if let Some(folder) = pictures {
        return shapes::write(&folder, rows, seed).map_err(io::Error::other);
    }
    let csv = match features {
        Some(features) => table::numbers(rows, features, classes, seed),
        None => table::flowers(rows, seed),
    };
    io::stdout().write_all(csv.as_bytes())
}
