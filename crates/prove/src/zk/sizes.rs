//! How large a checkpoint grows.

use super::claim::plan;
use crate::terms::Terms;

impl Terms {
    /// What a full checkpoint holds, but for each entry's frame. The scheme must be `zk`.
    #[doc(hidden)]
    pub fn zk_checkpoint_bytes(&self) -> u64 {
        plan(self).results_bytes()
    }
}
