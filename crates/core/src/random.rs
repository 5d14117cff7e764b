//! Secrets from the operating system.

use zeroize::Zeroizing;

/// The operating system gave no randomness.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the operating system gave no randomness ({0}); try again, or on another machine")]
pub struct NoRandomness(getrandom::Error);

/// `N` fresh random bytes, wiped when dropped.
pub fn secret<const N: usize>() -> Result<Zeroizing<[u8; N]>, NoRandomness> {
    let mut bytes = Zeroizing::new([0; N]);
    getrandom::fill(bytes.as_mut()).map_err(NoRandomness)?;
    Ok(bytes)
}
