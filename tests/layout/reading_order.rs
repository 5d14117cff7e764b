//! `docs/architecture.md` lists every file of the verifier, with today's line counts. `VERIDL_BLESS=1` rewrites those.

use std::collections::BTreeSet;
use std::{env, fs};

use crate::tree::Tree;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
/// The crates that a verifier runs in full. Of `dnn` and `kernels` it runs a part.
const WHOLE: [&str; 3] = ["crates/verify/", "crates/zk/", "crates/core/"];

#[test]
fn the_reading_order_lists_every_file_of_the_verifier_with_its_lines() {
    let path = format!("{ROOT}/docs/architecture.md");
    let page = fs::read_to_string(&path).unwrap();
    let (mut listed, mut total, mut counted) = (BTreeSet::new(), 0, String::new());
    for line in page.lines() {
        let mut cells: Vec<String> = line.split(" | ").map(str::to_owned).collect();
        match cells.as_mut_slice() {
            [folder, files, lines, _] if lines.parse::<usize>().is_ok() && folder.ends_with('`') => {
                let folder = folder.split('`').nth(1).unwrap();
                let (name, within) = folder
                    .split_once('/')
                    .map_or((folder, String::new()), |(name, rest)| (name, format!("{rest}/")));
                let files = files
                    .split('`')
                    .skip(1)
                    .step_by(2)
                    .map(|file| format!("crates/{name}/src/{within}{file}.rs"));
                let count = |file: String| {
                    let text = fs::read_to_string(format!("{ROOT}/{file}")).expect(&file);
                    listed.insert(file);
                    text.lines().count()
                };
                let sum: usize = files.map(count).sum();
                (*lines, total) = (sum.to_string(), total + sum);
            }
            [_, _, lines, _] if lines.starts_with("**") => *lines = format!("**{total}**"),
            _ => {}
        }
        counted += &(cells.join(" | ") + "\n");
    }
    if env::var_os("VERIDL_BLESS").is_some() {
        fs::write(&path, &counted).unwrap();
    } else {
        assert!(counted.lines().eq(page.lines()), "the line counts have changed; run with VERIDL_BLESS=1");
    }

    let is_code = |path: &String| !["/mod.rs", "/lib.rs", "/tests"].iter().any(|part| path.contains(part));
    let files =
        Tree::all(ROOT.as_ref()).unwrap().into_iter().flat_map(|tree| tree.files).map(|file| file.path);
    let files = files.filter(|path| WHOLE.iter().any(|folder| path.starts_with(folder))).filter(is_code);
    assert_eq!(
        files.filter(|path| !listed.contains(path)).collect::<Vec<_>>(),
        [""; 0],
        "these are not listed"
    );
}
