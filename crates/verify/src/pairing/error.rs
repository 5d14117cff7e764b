//! Each way in which a pairing proof fails.

/// The first check that a pairing proof fails, with its step in the paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the variants")]
pub enum PairingError {
    #[error("its length is not the one that the terms call for")]
    Length,
    #[error("it hides the weights, which a pairing proof cannot")]
    HiddenWeights,
    #[error(
        "step 1, the rows: the digests are not the signed number of distinct ones, in order of first use"
    )]
    DigestTable,
    #[error("step 1, the rows: the digests are not those of the rows that the owner signed")]
    RowsSignature,
    #[error("step 1, the rows: a digest is not a point of its group")]
    DigestPoint,
    #[error("step 1, the rows: the labels' digests in G1 and in G2 differ")]
    LabelTwins,
    #[error("step 2, E1: the first layer's sums are not those of this model on the signed rows")]
    FirstSums,
    #[error("step 2, E1: a value of the forward pass is out of range")]
    ForwardRange,
    #[error("step 2, E1: the claimed E1 is not this model's loss")]
    E1,
    #[error("step 3, E2: the error signals do not follow from the signed labels")]
    Signals,
    #[error("step 3, E2: the output layer's gradient does not follow from the signed labels")]
    OutputGradient,
    #[error("step 3, E2: an error signal is out of range")]
    SignalRange,
    #[error("step 3, E2: the first layer's gradient does not follow from the signed rows")]
    FirstGradient,
    #[error("step 3, E2: a weight is out of range after the step")]
    StepRange,
    #[error("step 3, E2: the first layer's sums after the step are not those of the signed rows")]
    SteppedSums,
    #[error("step 3, E2: a value of the forward pass after the step is out of range")]
    SteppedRange,
    #[error("step 3, E2: the claimed E2 is not the loss after the step")]
    E2,
}

pub(super) type Checked<T = ()> = Result<T, PairingError>;

pub(super) fn require(holds: bool, error: PairingError) -> Checked {
    if holds { Ok(()) } else { Err(error) }
}
