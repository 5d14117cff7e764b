//! How fast this CPU runs the kernels, for estimates and benchmarks.

use std::hint::black_box;
use std::ops::Mul;
use std::time::Instant;

use ark_bls12_381::{Fq, Fr};

use crate::dispatch::dispatch;
use crate::lanes::{BaseLanes, LANES, Lanes, WithLanes};
use crate::portable;

/// The seconds that one thread takes for one product.
#[derive(Clone, Copy, Debug)]
pub struct Pace {
    /// Of two scalars, with the current back end.
    pub scalar: f64,
    /// Of two coordinates.
    pub coordinate: f64,
    /// Of two coordinates in the portable lanes, which stands for all code that uses no vectors.
    pub portable: f64,
}

impl Pace {
    /// It takes some milliseconds.
    pub fn measure() -> Self {
        let ([scalar, coordinate], [_, portable]) =
            (dispatch(Products), Products.call::<portable::Scalars>());
        Self { scalar, coordinate, portable }
    }
}

/// The median of several timings, which an interruption does not move.
pub fn typical_seconds(mut work: impl FnMut()) -> f64 {
    let mut timings = [(); 15].map(|()| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64()
    });
    *timings.select_nth_unstable_by(7, f64::total_cmp).1
}

struct Products;

impl WithLanes for Products {
    type Output = [f64; 2];

    fn call<L: Lanes>(self) -> [f64; 2] {
        [products::<L, _>(L::splat(Fr::from(3))), products::<L, _>(L::Base::splat(Fq::from(3)))]
    }
}

fn products<L: Lanes, T: Copy + Mul<Output = T>>(factor: T) -> f64 {
    const PACKS: usize = 16;
    const TURNS: usize = 64;
    let mut packs = [factor; PACKS];
    let seconds = typical_seconds(|| {
        L::run(
            #[inline(always)]
            || {
                for _ in 0..TURNS {
                    for pack in black_box(&mut packs) {
                        *pack = *pack * factor;
                    }
                }
            },
        );
    });
    seconds / (TURNS * PACKS * LANES) as f64
}
