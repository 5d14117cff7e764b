//! The kernels as lanes. Each is one pass over the lanes, from its operands where they lie to its result.

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

use ark_bls12_381::{Fq, FqConfig, Fr, FrConfig};
use ark_ff::{AdditiveGroup, BigInt, MontConfig, PrimeField};

use super::packed::{Coordinates, Packed, Scalars, minus, plus, products, square};
use super::sums::{Long, SCALE, Short};
use crate::lanes::{BaseLanes, LANES, Lanes};
use crate::unrolled::unrolled;

macro_rules! operators {
    ($($operator:ident $method:ident $kernel:ident |$a:ident, $b:ident| $lane:expr),*) => {
        $(#[inline(never)]
        fn $kernel<C: MontConfig<N>, const N: usize>(a: &Packed<C, N>, b: &Packed<C, N>) -> Packed<C, N> {
            Packed::each(
                #[inline(always)]
                |i| {
                    let ($a, $b) = (a.lane(i), b.lane(i));
                    $lane
                },
            )
        }

        impl<C: MontConfig<N>, const N: usize> $operator for Packed<C, N> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                $kernel(&self, &other)
            }
        })*
    };
}

operators!(
    Add add sum |a, b| plus::<C, N>(a, b),
    Sub sub difference |a, b| minus::<C, N>(a, b),
    Mul mul product |a, b| products::<C, N, 1>([[a, b]])
);

impl Lanes for Scalars {
    type Base = Coordinates;
    /// The integer value·2^(64·i + 128) mod r, for word i of a scalar.
    type Multiplier = [[u64; 4]; 4];
    type Dot = [Long; LANES];
    /// w·2^128 and its negative.
    type Coefficient = [[[u64; 4]; 2]; LANES];

    #[inline(always)]
    fn zero() -> Self {
        Self([Fr::ZERO; LANES])
    }

    #[inline(always)]
    fn from_scalars(values: [Fr; LANES]) -> Self {
        Self(values)
    }

    #[inline(always)]
    fn to_scalars(self) -> [Fr; LANES] {
        self.0
    }

    #[inline(always)]
    fn unzip(&self, next: &Self) -> (Self, Self) {
        let both = |i: usize| *[self, next][i / LANES].lane(i % LANES);
        (Self::each(|i| both(2 * i)), Self::each(|i| both(2 * i + 1)))
    }

    fn mul_add_mul(a: &Self, b: &Self, c: &Self, d: &Self) -> Self {
        Self::each(|i| products::<FrConfig, 4, 2>([[a.lane(i), b.lane(i)], [c.lane(i), d.lane(i)]]))
    }

    fn multiplier(value: Fr) -> Self::Multiplier {
        from_fn(|i| (value * SCALE * Fr::new(BigInt(from_fn(|j| (i == j).into())))).into_bigint().0)
    }

    fn mul_add(&self, multiplier: &Self::Multiplier, addend: &Self) -> Self {
        Self::each(|i| {
            let mut sum = Short::default();
            unrolled!(j < 4, { sum.add(&multiplier[j], self.lane(i)[j]) });
            plus::<FrConfig, 4>(&sum.finish(), addend.lane(i))
        })
    }

    fn dot_zero() -> Self::Dot {
        Default::default()
    }

    fn dot_add(sum: &mut Self::Dot, a: &Self, b: &Self) {
        sum.iter_mut().enumerate().for_each(|(i, sum)| sum.add(a.lane(i), b.lane(i)));
    }

    fn dot_finish(sum: &Self::Dot) -> Self {
        Self::each(|i| sum[i].finish())
    }

    fn coefficient(self) -> Self::Coefficient {
        (self * Self::splat(SCALE)).0.map(|scaled| [scaled.0.0, (-scaled).0.0])
    }

    fn combine(coefficients: &[Self::Coefficient], integers: &[[i64; LANES]]) -> Self {
        Self::each(|i| {
            let mut sum = Short::default();
            for (coefficient, integers) in coefficients.iter().zip(integers) {
                sum.add(&coefficient[i][usize::from(integers[i] < 0)], integers[i].unsigned_abs());
            }
            sum.finish()
        })
    }

    /// These lanes are slow enough for memory to keep up.
    #[inline(always)]
    fn prefetch<T>(_: *const T) {}

    #[inline(always)]
    fn run<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
}

impl BaseLanes for Coordinates {
    type Factor = Self;
    type Stored = Fq;

    #[inline(always)]
    fn from_elements(values: [Fq; LANES]) -> Self {
        Self(values)
    }

    #[inline(always)]
    fn to_elements(self) -> [Fq; LANES] {
        self.0
    }

    fn square(self) -> Self {
        Self::each(|i| square(&self.0[i]))
    }

    #[inline(always)]
    fn difference(&self, other: &Self) -> Self {
        difference(self, other)
    }

    #[inline(always)]
    fn as_factor(&self) -> &Self {
        self
    }

    #[inline(never)]
    fn set_product(&mut self, a: &Self, factor: &Self) {
        self.set(
            #[inline(always)]
            |i| products::<FqConfig, 6, 1>([[a.lane(i), factor.lane(i)]]),
        );
    }

    fn square_minus(&self, a: &Self, b: &Self) -> Self {
        Self::each(|i| minus::<FqConfig, 6>(&square(&self.0[i]), &plus::<FqConfig, 6>(a.lane(i), b.lane(i))))
    }

    fn times_minus(&self, factor: &Self, a: &Self) -> Self {
        Self::each(|i| {
            minus::<FqConfig, 6>(&products::<FqConfig, 6, 1>([[self.lane(i), factor.lane(i)]]), a.lane(i))
        })
    }

    fn negate(&mut self, lanes: u8) {
        for (_, value) in self.0.iter_mut().enumerate().filter(|(i, _)| lanes >> i & 1 == 1) {
            value.neg_in_place();
        }
    }

    fn may_be_zero_or_equal(&self, other: &Self) -> bool {
        (0..LANES).map(|i| (self.lane(i)[0], other.lane(i)[0])).any(|(a, b)| a == 0 || b == 0 || a == b)
    }

    #[inline(always)]
    fn gather(&mut self, values: [&Fq; LANES]) {
        self.set(|i| values[i].0.0);
    }

    #[inline(always)]
    fn scatter(&self) -> [Fq; LANES] {
        self.0
    }
}
