//! Small crates that show what counts as a circle.

use crate::circles::circles;
use crate::tree::{File, Tree};

#[expect(clippy::unwrap_used, reason = "an example that does not parse fails the test")]
fn circles_in(files: &[(&str, &str)]) -> Vec<String> {
    let files = files.iter().map(|(path, text)| File::parse("src", path, text).unwrap()).collect();
    circles(&Tree { files }).iter().map(|circle| circle.join(" ").replace("src/", "")).collect()
}

#[test]
fn two_files_make_a_circle() {
    let files = [("a.rs", "use crate::b::B;"), ("b.rs", "use super::{a::{self}, c};")];
    assert_eq!(circles_in(&files), ["a.rs b.rs a.rs"]);
}

#[test]
fn three_files_make_a_circle() {
    let files = [("a.rs", "use crate::b::*;"), ("b.rs", "use crate::c as d;"), ("c.rs", "use crate::a::A;")];
    assert_eq!(circles_in(&files), ["a.rs b.rs c.rs a.rs"]);
}

#[test]
fn a_re_export_makes_a_circle() {
    let files = [
        ("m/mod.rs", "mod a; mod b; pub use a::A; pub use b::B;"),
        ("m/a.rs", "use super::B;"),
        ("m/b.rs", ""),
    ];
    assert_eq!(circles_in(&files), ["m/a.rs m/mod.rs m/a.rs"]);
}

#[test]
fn an_inline_path_makes_a_circle() {
    for text in [
        "fn f() { crate::g() }",
        "fn f(_: Vec<super::T>) {}",
        "fn f() { assert!(matches!(x, S { y: crate::Y })) }",
        "macro_rules! m { () => { $crate::g() } }",
        "mod inner { use super::super::T; }",
    ] {
        let files = [("lib.rs", "mod a; fn g() { a::f() }"), ("a.rs", text)];
        assert_eq!(circles_in(&files), ["a.rs lib.rs a.rs"], "{text}");
    }
}

#[test]
fn lists_comments_and_inline_tests_make_none() {
    let files = [
        ("lib.rs", "mod a; mod m; pub use a::A;"),
        (
            "a.rs",
            "/// [`crate::A`]\npub(crate) struct A(crate::m::B); #[cfg(test)] mod tests { use crate::A; }",
        ),
        ("m/mod.rs", "mod b; mod c; pub use b::B;"),
        ("m/b.rs", "pub(in crate::m) struct B;"),
        ("m/c.rs", "use super::B;"),
    ];
    assert_eq!(circles_in(&files), [""; 0]);
}
