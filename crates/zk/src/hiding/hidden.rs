//! Scalars that only the prover knows.

use std::iter::Sum;
use std::ops::{Add, Mul, Sub};

use ark_bls12_381::Fr;

/// A scalar known to the verifier only as `constant + Σ coefficient · pad`.
#[derive(Clone, Debug, Default)]
pub struct Hidden {
    pub constant: Fr,
    /// Pad indices and their coefficients. An index may repeat.
    pub pads: Vec<(usize, Fr)>,
}

impl Hidden {
    /// The scalar itself, for one who knows the pads.
    pub fn value(&self, pads: &[Fr]) -> Fr {
        let terms = self.pads.iter().filter_map(|(index, coefficient)| Some(pads.get(*index)? * coefficient));
        self.constant + terms.sum::<Fr>()
    }
}

impl From<Fr> for Hidden {
    fn from(constant: Fr) -> Self {
        Self { constant, pads: Vec::new() }
    }
}

impl<T: Into<Hidden>> Add<T> for Hidden {
    type Output = Self;

    fn add(mut self, other: T) -> Self {
        let other = other.into();
        self.constant += other.constant;
        self.pads.extend(other.pads);
        self
    }
}

impl<T: Into<Hidden>> Sub<T> for Hidden {
    type Output = Self;

    fn sub(self, other: T) -> Self {
        self + other.into() * Fr::from(-1)
    }
}

impl Mul<Fr> for Hidden {
    type Output = Self;

    fn mul(mut self, factor: Fr) -> Self {
        self.constant *= factor;
        for (_, coefficient) in &mut self.pads {
            *coefficient *= factor;
        }
        self
    }
}

impl Sum for Hidden {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}
