//! Options about the layers and the losses that do not go together.

use veridl_dnn::Architecture;
use veridl_verify::{Claim, Scheme};

use crate::options::SetupOptions;

/// Why some options cannot all be met.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "the messages explain the variants")]
pub enum Conflict {
    #[error("the hidden layers are given twice, as widths and as layers")]
    HiddenAndLayers,
    #[error("a convolution needs pictures, and the rows have no channels, height and width")]
    NoPicture,
    #[error(
        "the {0} scheme proves only the losses, and those are not proved for a network with a convolution"
    )]
    ConvolutionUnderPairing(Scheme),
    #[error(
        "the claim convergence is about the losses alone, and those are not proved for a network with a convolution"
    )]
    ConvolutionUnderConvergence,
    #[error("the claim convergence is about the losses alone, so without them nothing would be proved")]
    NothingToProve,
    #[error("a {bound} bounds a proved loss, and no loss is proved for a network with a convolution")]
    BoundWithConvolution { bound: LossBound },
    #[error("a {bound} bounds a proved loss, and this job skips its losses")]
    BoundWithoutLosses { bound: LossBound },
}

/// A term that only a job with losses has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LossBound {
    /// On E1.
    #[error("max loss")]
    MaxLoss,
    /// On |E1 − E2|.
    #[error("threshold")]
    Threshold,
}

impl SetupOptions {
    /// Whether the job proves no E1 and E2 for this network.
    pub fn skips_losses(&self, architecture: &Architecture) -> bool {
        self.skip_losses || architecture.convolutions.is_some()
    }

    /// Finds the conflicts that show before the rows are read.
    pub fn check_together(&self) -> Result<(), Conflict> {
        self.check_with(self.names_convolution())
    }

    /// Finds every conflict, given the network that the options and their defaults lead to.
    pub(crate) fn check_for(&self, architecture: &Architecture) -> Result<(), Conflict> {
        if self.names_convolution() && self.picture.is_none() {
            return Err(Conflict::NoPicture);
        }
        self.check_with(architecture.convolutions.is_some())
    }

    fn names_convolution(&self) -> bool {
        self.layers.as_ref().is_some_and(|layers| !layers.convolutions.is_empty())
    }

    fn check_with(&self, has_convolution: bool) -> Result<(), Conflict> {
        let bound =
            self.max_loss.and(Some(LossBound::MaxLoss)).or(self.threshold.and(Some(LossBound::Threshold)));
        let is_weak = self.claim != Claim::Training;
        Err(match bound {
            _ if self.hidden.is_some() && self.layers.is_some() => Conflict::HiddenAndLayers,
            _ if has_convolution && self.scheme != Scheme::Zk => {
                Conflict::ConvolutionUnderPairing(self.scheme)
            }
            _ if has_convolution && is_weak => Conflict::ConvolutionUnderConvergence,
            _ if self.skip_losses && is_weak => Conflict::NothingToProve,
            Some(bound) if has_convolution => Conflict::BoundWithConvolution { bound },
            Some(bound) if self.skip_losses => Conflict::BoundWithoutLosses { bound },
            _ => return Ok(()),
        })
    }
}
