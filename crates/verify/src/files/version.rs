//! The versions of the formats.

/// The newest version of the formats. This build reads every one up to it.
pub const FORMAT_VERSION: u16 = Version::NEWEST as u16;

/// A version of the formats. A job, its signature and its proof have that of their terms, and all else has the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Version {
    /// The claim `convergence`, in sizes that follow from the other terms.
    One = 1,
    /// Either claim in the `zk` scheme, in signed sizes.
    Two = 2,
    /// Every scheme and claim, convolutions, and a training without losses.
    Three = 3,
}

impl Version {
    /// The version in which new jobs are signed.
    pub const NEWEST: Self = Self::Three;
}
