//! The choice among the implementations of the lanes.

use std::sync::OnceLock;

use crate::lanes::WithLanes;
use crate::portable;
#[cfg(target_arch = "x86_64")]
use crate::{avx2, ifma};

/// The environment variable that forces a back end.
const VARIABLE: &str = "VERIDL_KERNELS";

/// An implementation of the lanes. All give the same results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BackEnd {
    /// 64-bit words, on any CPU.
    Portable,
    /// AVX2 with FMA.
    Avx2,
    /// AVX-512 IFMA.
    Ifma,
}

/// Why `VERIDL_KERNELS` cannot be followed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ChoiceError {
    /// No back end has this name.
    #[error("{VARIABLE} is {0:?}, which names no kernels")]
    Unknown(String),
    /// The CPU cannot run it.
    #[error("{VARIABLE} asks for {}, and this CPU does not have {}", .0.name(), .0.instructions())]
    Lacking(BackEnd),
}

#[cfg(any(test, feature = "back-ends"))]
thread_local!(pub(crate) static FORCED: std::cell::Cell<Option<BackEnd>> = const { std::cell::Cell::new(None) });
#[cfg(test)]
thread_local!(pub(crate) static STAND_IN: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });

impl BackEnd {
    /// The slowest first.
    pub const ALL: [Self; 3] = [Self::Portable, Self::Avx2, Self::Ifma];

    /// Its name in `VERIDL_KERNELS`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            Self::Avx2 => "avx2",
            Self::Ifma => "ifma",
        }
    }

    fn instructions(self) -> &'static str {
        match self {
            Self::Portable => "integers",
            Self::Avx2 => "AVX2 with FMA",
            Self::Ifma => "AVX-512 IFMA",
        }
    }

    /// Those that this CPU can run, the slowest first.
    pub fn supported() -> Vec<Self> {
        #[cfg(target_arch = "x86_64")]
        let has = [true, avx2::is_supported(), ifma::is_supported()];
        #[cfg(not(target_arch = "x86_64"))]
        let has = [true, false, false];
        Self::ALL.into_iter().zip(has).filter_map(|(back_end, has)| has.then_some(back_end)).collect()
    }

    /// The one that `VERIDL_KERNELS` names, or the fastest if that is unset or empty.
    pub fn chosen() -> Result<Self, ChoiceError> {
        let name = std::env::var_os(VARIABLE).unwrap_or_default();
        Self::choose(&name.to_string_lossy(), &Self::supported())
    }

    pub(crate) fn choose(name: &str, supported: &[Self]) -> Result<Self, ChoiceError> {
        if name.is_empty() {
            return Ok(supported.last().copied().unwrap_or(Self::Portable));
        }
        match Self::ALL.into_iter().find(|back_end| name.eq_ignore_ascii_case(back_end.name())) {
            Some(named) if supported.contains(&named) => Ok(named),
            Some(named) => Err(ChoiceError::Lacking(named)),
            None => Err(ChoiceError::Unknown(name.to_owned())),
        }
    }

    /// The one that [`dispatch`] uses: the chosen one, or the portable one if the choice cannot be followed.
    pub fn current() -> Self {
        #[cfg(any(test, feature = "back-ends"))]
        if let Some(forced) = FORCED.get() {
            return forced;
        }
        static CURRENT: OnceLock<BackEnd> = OnceLock::new();
        *CURRENT.get_or_init(|| Self::chosen().unwrap_or(Self::Portable))
    }
}

/// Does `work` with the current back end.
pub fn dispatch<W: WithLanes>(work: W) -> W::Output {
    #[cfg(test)]
    if STAND_IN.get() {
        return work.call::<crate::ifma::StandIn>();
    }
    let done = match BackEnd::current() {
        #[cfg(target_arch = "x86_64")]
        BackEnd::Avx2 => avx2::try_call(work),
        #[cfg(target_arch = "x86_64")]
        BackEnd::Ifma => ifma::try_call(work),
        _ => Err(work),
    };
    done.unwrap_or_else(W::call::<portable::Scalars>)
}
