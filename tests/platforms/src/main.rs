//! The work that must come out alike on every platform, with no table reader or command line to compile.

mod extremes;
mod forgery;
#[cfg_attr(target_family = "wasm", path = "node.rs")]
mod host;
mod stored;

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = host::start()?;
    let done = match arguments.split_first().map(|(task, rest)| (task.as_str(), rest)) {
        Some(("verify", folders @ [_, ..])) => folders.iter().try_for_each(|folder| stored::verify(folder)),
        #[cfg(not(target_family = "wasm"))]
        Some(("train", folders @ [_, ..])) => folders.iter().try_for_each(|folder| stored::train(folder)),
        Some(("hostile", [first, end, megabytes, folders @ ..])) => {
            let checked_bytes = megabytes.parse::<u64>()? << 20;
            let mut seeds = first.parse()?..end.parse()?;
            let changed = folders.iter().try_for_each(|folder| stored::change(folder));
            changed.and_then(|()| seeds.try_for_each(|seed| extremes::answer(seed, checked_bytes)))
        }
        _ => Err("usage: platforms verify|train FOLDER... | hostile FIRST END MEGABYTES [FOLDER...]".into()),
    };
    // WebAssembly has nowhere to print what `main` returns.
    done.inspect_err(|error| host::say(&format!("error: {error}")))
}
