//! The files of a crate can be read in order: none imports, however indirectly, a file that imports it.

mod circles;
mod examples;
mod imports;
mod tree;

use std::path::Path;

use syn::Item;

use crate::circles::circles;
use crate::tree::Tree;

#[expect(clippy::unwrap_used, reason = "a source that cannot be read fails the test")]
fn trees() -> Vec<Tree> {
    Tree::all(Path::new(env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn no_files_import_each_other() {
    let found: Vec<String> = trees().iter().flat_map(circles).map(|circle| circle.join(" -> ")).collect();
    assert!(
        found.is_empty(),
        "These files import each other. Name the file that defines an item, and give what is shared a file of \
         its own.\n{}",
        found.join("\n")
    );
}

#[test]
fn a_mod_rs_only_lists_and_re_exports() {
    let lists = |item: &Item| match item {
        Item::Mod(module) => module.content.is_none(),
        other => matches!(other, Item::Use(_)),
    };
    let is_list = |path: &str| {
        path.ends_with("/mod.rs") || (path.starts_with("crates/") && path.ends_with("/src/lib.rs"))
    };
    let found: Vec<String> = (trees().into_iter().flat_map(|tree| tree.files))
        .filter(|file| is_list(&file.path) && !file.syntax.items.iter().all(lists))
        .map(|file| file.path)
        .collect();
    assert!(found.is_empty(), "These files hold more than `mod x;` and `use`.\n{}", found.join("\n"));
}
