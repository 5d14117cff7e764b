//! The choice of a back end, and that the tests run on those that they say they do.

use std::any::type_name;
use std::process::Command;
use std::sync::Mutex;

use crate::back_ends::on_each_back_end;
use crate::{BackEnd, Lanes, WithLanes, dispatch};

/// AVX2 and IFMA. It asks the CPU, not the code under test.
fn has() -> [bool; 2] {
    #[cfg(target_arch = "x86_64")]
    return [
        is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma"),
        is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512ifma"),
    ];
    #[cfg(not(target_arch = "x86_64"))]
    [false; 2]
}

#[test]
fn each_runs_once_under_its_own_name() {
    struct Which;
    impl WithLanes for Which {
        type Output = &'static str;
        fn call<L: Lanes>(self) -> &'static str {
            type_name::<L>()
        }
    }
    let runs = Mutex::new(Vec::new());
    on_each_back_end(|name| runs.lock().unwrap().push((name.to_owned(), dispatch(Which))));
    let ([avx2, ifma], runs) = (has(), runs.into_inner().unwrap());
    let all = [
        (true, "portable", "::portable::"),
        (avx2, "avx2", "::avx2::"),
        (ifma, "ifma", "::avx512::"),
        (true, "ifma's stand-in", "::stand_in::"),
    ];
    let expected: Vec<_> = all.iter().filter(|(runs, ..)| *runs).collect();
    assert_eq!(runs.len(), expected.len());
    for ((name, lanes), (_, expected, module)) in runs.iter().zip(expected) {
        assert!(name == expected && lanes.contains(module), "{name} ran on {lanes}");
    }
}

#[test]
fn a_passing_run_shows_which_ran_and_which_were_skipped() {
    let mut harness = Command::new(std::env::current_exe().unwrap());
    let run = harness.arg("lanes_move_as_named").env_remove("RUST_TEST_NOCAPTURE").output().unwrap();
    let [avx2, ifma] = has().map(|has| if has { "ran" } else { "SKIPPED" });
    assert!(run.status.success());
    let expected = format!("kernel back ends: ran portable, {avx2} avx2, {ifma} ifma");
    assert_eq!(String::from_utf8_lossy(&run.stderr).trim(), expected);
}

#[test]
fn a_name_is_followed_if_the_cpu_has_it() {
    let choose =
        |name, count| BackEnd::choose(name, &BackEnd::ALL[..count]).map_err(|error| error.to_string());
    assert_eq!([1, 2, 3].map(|count| choose("", count)), BackEnd::ALL.map(Ok));
    assert_eq!(["portable", "AVX2", "ifma"].map(|name| choose(name, 3)), BackEnd::ALL.map(Ok));
    let lacking = "VERIDL_KERNELS asks for ifma, and this CPU does not have AVX-512 IFMA";
    assert_eq!(choose("ifma", 2), Err(lacking.into()));
    assert_eq!(
        choose("neon\x1b", 3),
        Err(r#"VERIDL_KERNELS is "neon\u{1b}", which names no kernels"#.into())
    );
}
