//! Feedforward networks in exact integers, and their trainer, for VeriDL.
