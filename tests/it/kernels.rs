//! `VERIDL_KERNELS`.

use veridl_kernels::BackEnd;

use crate::desk::{Desk, Ran, VERIFY};

fn with(desk: &Desk, kernels: &str, line: &str) -> Ran {
    Ran::of(desk.command(line).env("VERIDL_KERNELS", kernels))
}

#[test]
fn each_that_the_cpu_has_proves_and_verifies_and_any_other_is_refused() {
    let desk = Desk::certified();
    for back_end in BackEnd::ALL {
        let certify = with(&desk, back_end.name(), "server certify --force");
        if BackEnd::supported().contains(&back_end) {
            certify.exits(0);
            with(&desk, back_end.name(), VERIFY).exits(0);
        } else {
            certify.exits(2).remarks(&[back_end.name(), "this CPU does not have", "Unset it"]);
        }
    }
    let before = desk.files();
    for line in ["owner genkey --force", "server certify --force", "verifier verify"] {
        with(&desk, "sse\x1b[2J", line).exits(2).remarks(&["VERIDL_KERNELS", "sse\\u{1b}", "portable"]);
    }
    assert!(desk.files() == before);
    with(&desk, "", VERIFY).exits(0);
}
