//! Check that an outsourced neural network has converged on the rows you signed.
