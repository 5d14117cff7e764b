//! Holds each implementation that this CPU has equal to arkworks.

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

use ark_bls12_381::{Fq, Fr};
use ark_ff::{Field, PrimeField, Zero};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

use crate::back_ends::on_each_back_end;
use crate::{BaseLanes, LANES, Lanes, WithLanes, dispatch};

/// Makes a test that runs a generic function on each back end.
macro_rules! on_each {
    ($($name:ident),*) => {
        mod on_each {
            use super::*;
            $(#[test]
            fn $name() {
                struct Check;
                impl WithLanes for Check {
                    type Output = ();
                    fn call<L: Lanes>(self) {
                        super::$name::<L>(&mut ChaCha8Rng::seed_from_u64(1));
                    }
                }
                on_each_back_end(|_| dispatch(Check));
            })*
        }
    };
}

on_each!(
    scalar_arithmetic,
    coordinate_arithmetic,
    lanes_move_as_named,
    long_dot_products,
    sums_with_integers
);

/// Half are uniform. The rest are at or next to ±2^k, zero, p/2, or a number whose signed limbs are all as large as can be: as
/// values, or in any back end's Montgomery form.
fn element<F: PrimeField>(rng: &mut ChaCha8Rng) -> F {
    let mut below = |bound: u32| u64::from(rng.next_u32() % bound);
    if below(2) == 0 {
        return F::from_le_bytes_mod_order(&from_fn::<u8, 64, _>(|_| below(256) as u8));
    }
    let (bits, two) = (F::MODULUS_BIT_SIZE, F::from(2));
    let limb = [if bits == 255 { 44 } else { 48 }, 52, 64][below(3) as usize];
    let half = F::from_bigint(F::MODULUS_MINUS_ONE_DIV_TWO).unwrap() + F::ONE;
    let place = |index: u64| two.pow([u64::from(limb) * index]);
    let crowded = (1..=u64::from(bits / limb)).map(|index| place(index) * half - place(index - 1)).sum();
    let power = [F::ZERO, two.pow([below(bits)]), place(below(bits.div_ceil(limb))), half, crowded]
        [below(5) as usize];
    let radix = if below(4) == 0 { 0 } else { bits.next_multiple_of(limb) };
    let value = (power + F::from(below(3)) - F::ONE) * half.pow([u64::from(radix)]);
    if below(2) == 0 { value } else { -value }
}

fn elements<F: PrimeField>(rng: &mut ChaCha8Rng) -> [F; LANES] {
    from_fn(|_| element(rng))
}

/// Feeds results back in as operands, so that values which are not fully reduced are tried too.
fn random_walk<F: PrimeField, V: Copy + Add<Output = V> + Sub<Output = V> + Mul<Output = V>>(
    rng: &mut ChaCha8Rng,
    pack: impl Fn([F; LANES]) -> V,
    unpack: impl Fn(V) -> [F; LANES],
    (special, expected): (impl Fn([V; 4]) -> V, impl Fn([F; 4]) -> F),
) {
    for _ in 0..100 {
        let mut pool: [_; 4] = from_fn(|_| elements(rng)).map(|values| (pack(values), values));
        for step in 0..100 {
            let picked: [_; 4] = from_fn(|_| pool[rng.next_u32() as usize % 4]);
            let [(a, x), (b, y), ..] = picked;
            let result = match rng.next_u32() % 6 {
                0 | 1 => (a + b, from_fn(|i| x[i] + y[i])),
                2 | 3 => (a - b, from_fn(|i| x[i] - y[i])),
                4 => (a * b, from_fn(|i| x[i] * y[i])),
                _ => (special(picked.map(|p| p.0)), from_fn(|i| expected(picked.map(|p| p.1[i])))),
            };
            assert_eq!(unpack(result.0), result.1);
            pool[step % 4] = result;
        }
    }
}

fn scalar_arithmetic<L: Lanes>(rng: &mut ChaCha8Rng) {
    let two_products =
        (|[a, b, c, d]: [L; 4]| L::mul_add_mul(&a, &b, &c, &d), |[a, b, c, d]: [Fr; 4]| a * b + c * d);
    random_walk(rng, L::from_scalars, L::to_scalars, two_products);
    for value in [element(rng), element(rng), -Fr::ONE] {
        let multiplier = L::multiplier(value);
        let scaled = (|[a, b, ..]: [L; 4]| a.mul_add(&multiplier, &b), |[a, b, ..]: [Fr; 4]| a * value + b);
        random_walk(rng, L::from_scalars, L::to_scalars, scaled);
    }
}

fn coordinate_arithmetic<L: Lanes>(rng: &mut ChaCha8Rng) {
    let fused = |[a, b, c, d]: [L::Base; 4]| {
        let (mut first, mut product) = (a, a);
        first.set_product(&a.square_minus(&b, &c), &d.difference(&a));
        product.set_product(&first, c.as_factor());
        product.times_minus(&b.difference(&c), &d.square())
    };
    let plain = |[a, b, c, d]: [Fq; 4]| (a.square() - b - c) * (d - a) * c * (b - c) - d.square();
    random_walk(rng, L::Base::from_elements, L::Base::to_elements, (fused, plain));
    for lanes in 0..=u8::MAX {
        let values: [Fq; LANES] = elements(rng);
        let mut negated = L::Base::from_elements(values);
        negated.negate(lanes);
        assert_eq!(
            negated.to_elements(),
            from_fn(|i| if lanes >> i & 1 == 1 { -values[i] } else { values[i] })
        );
    }

    let random = |rng: &mut ChaCha8Rng| from_fn(|_| Fq::from(rng.next_u64()).pow([11]));
    for lane in (0..LANES).cycle().take(400) {
        let (a, mut b): ([Fq; LANES], _) = (random(rng), random(rng));
        // A detour gives the same values in their other spelling, now and then.
        let detour = L::Base::from_elements(elements(rng));
        let pack = |values| L::Base::from_elements(values) + detour - detour;
        assert!(!pack(a).may_be_zero_or_equal(&pack(b)));
        for exception in [a[lane], Fq::zero()] {
            b[lane] = exception;
            let (a, b) = (L::Base::from_elements(a), pack(b));
            assert!(a.may_be_zero_or_equal(&b) && b.may_be_zero_or_equal(&a));
        }
    }
}

fn lanes_move_as_named<L: Lanes>(rng: &mut ChaCha8Rng) {
    let counting = |start: u64, step: u64| from_fn(|i| Fr::from(start + step * i as u64));
    let (even, odd) = L::from_scalars(counting(0, 1)).unzip(&L::from_scalars(counting(8, 1)));
    assert_eq!((even.to_scalars(), odd.to_scalars()), (counting(0, 2), counting(1, 2)));
    assert_eq!(L::run(L::zero).to_scalars(), counting(0, 0));
    for value in (0..200).map(|_| element(rng)) {
        assert_eq!(L::splat(value).to_scalars(), [value; LANES]);
    }

    let values: [Fq; LANES] = elements(rng);
    let mut packed = L::Base::from_elements(values);
    let stored = packed.scatter();
    packed.gather(from_fn(|i| &stored[7 - i]));
    assert_eq!(packed.to_elements(), from_fn(|i| values[7 - i]));
}

/// Operands that repeat push every column the same way, which is what would overflow it.
fn operands<L: Lanes>(rng: &mut ChaCha8Rng, kinds: usize) -> Vec<(L, [Fr; LANES])> {
    let negated = |values: [Fr; LANES]| (L::zero() - L::from_scalars(values), values.map(|value| -value));
    (0..kinds).map(|_| negated(elements(rng))).collect()
}

fn long_dot_products<L: Lanes>(rng: &mut ChaCha8Rng) {
    for (terms, kinds) in
        [(0, 1), (1, 1), (48, 1), (49, 1), (60, 1), (61, 7), (120, 1), (5000, 1), (5000, 30)].repeat(5)
    {
        let operands = operands::<L>(rng, kinds);
        let (mut sum, mut expected) = (L::dot_zero(), [Fr::zero(); LANES]);
        for term in 0..terms {
            let ((a, x), (b, y)) = (operands[term % kinds], operands[term / 3 % kinds]);
            L::dot_add(&mut sum, &a, &b);
            expected = from_fn(|i| expected[i] + x[i] * y[i]);
        }
        assert_eq!((L::zero() - L::dot_finish(&sum)).to_scalars(), expected.map(|value| -value));
    }
}

#[test]
fn dot_products_of_plain_scalars() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let (mixed, largest) = (
        Vec::from_iter((0..999).map(|_| element(rng))),
        vec![Fr::new_unchecked((-Fr::ONE).into_bigint()); 900],
    );
    for (a, b) in [(&mixed[..0], &mixed[..]), (&mixed[1..], &mixed), (&largest, &largest)] {
        assert_eq!(crate::dot(a, b), a.iter().zip(b).map(|(a, b)| a * b).sum());
    }
}

fn sums_with_integers<L: Lanes>(rng: &mut ChaCha8Rng) {
    let limit = 1 << 52;
    let narrow = [0, 1, -1, limit - 1, -limit, limit / 2, -limit / 2, 1 - limit];
    let wide = [i64::MAX, i64::MIN, limit, -limit - 1, 0, -1, i64::MIN + 1, 3 * limit];
    // Sums of these come just under, and just over, what a run of the AVX2 kernel takes at once.
    let edges = [46, 49, 51]
        .map(|bits| [1 << bits, (1 << bits) - 1].map(|size| [size, -size, 1, size, size, 0, -1, 9]));
    for (terms, kinds) in [(0, 1), (1, 1), (4, 4), (32, 1), (257, 1), (3000, 1), (3000, 30)].repeat(2) {
        for style in 0..10 {
            let operands = operands::<L>(rng, kinds);
            let (mut coefficients, mut all, mut expected) = (Vec::new(), Vec::new(), [Fr::zero(); LANES]);
            for &(coefficient, values) in operands.iter().cycle().take(terms) {
                let mut random =
                    |shift| from_fn(|_| rng.next_u64().cast_signed() >> (shift + rng.next_u32() % 40));
                let integers = [&[narrow, wide, random(0), random(24)], edges.as_flattened()].concat()[style];
                coefficients.push(coefficient.coefficient());
                all.push(integers);
                expected = from_fn(|i| expected[i] + values[i] * Fr::from(integers[i]));
            }
            assert_eq!(
                (L::zero() - L::combine(&coefficients, &all)).to_scalars(),
                expected.map(|value| -value)
            );
        }
    }
}
