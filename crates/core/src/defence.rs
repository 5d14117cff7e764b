//! Names the checks that stop a cheating prover, so that a test can show each one to be needed.
//!
//! Without the `attacks` feature, which only dev-dependencies turn on, [`active`] is the constant `true`.

/// Whether the named defence is in place: always, outside a test's call to `without`.
#[cfg(not(feature = "attacks"))]
#[inline(always)]
pub const fn active(_name: &str) -> bool {
    true
}

#[cfg(feature = "attacks")]
pub use removable::{active, without};

#[cfg(feature = "attacks")]
mod removable {
    use std::cell::RefCell;

    thread_local!(static REMOVED: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) });

    /// Whether the named defence is in place: always, outside a test's call to [`without`].
    pub fn active(name: &str) -> bool {
        REMOVED.with_borrow(|removed| !removed.iter().any(|other| other == name))
    }

    /// Runs `attack` with the named defences taken out, on threads of its own so that other tests keep them.
    #[allow(clippy::expect_used)]
    pub fn without<T: Send>(names: &[&str], attack: impl FnOnce() -> T + Send) -> T {
        let names: Vec<String> = names.iter().map(|&name| name.to_owned()).collect();
        let pool = rayon::ThreadPoolBuilder::new().start_handler(move |_| REMOVED.set(names.clone()));
        pool.build().expect("threads for the attack").install(attack)
    }
}
