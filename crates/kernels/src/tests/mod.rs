//! Holds every kernel equal to arkworks.

mod back_ends;
mod curve;
mod lanes;
