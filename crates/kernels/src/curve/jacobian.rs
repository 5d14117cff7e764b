//! Eight points in Jacobian coordinates, (X/Z², Y/Z³), all taking the same doublings and additions.
//!
//! The addition is not complete. Where it would be wrong, because the points are equal or opposite, it makes
//! Z zero, and Z then stays zero. So a lane that ends with any other Z is right, provided that no affine operand
//! was the identity, and the caller works out the rest another way.

use std::array::from_fn;

use ark_bls12_381::{Fq, G1Projective};
use ark_ff::Field;

use crate::lanes::{BaseLanes, LANES};

#[derive(Clone, Copy)]
pub struct Jacobian<B> {
    x: B,
    y: B,
    z: B,
}

impl<B: BaseLanes> Jacobian<B> {
    pub fn new([x, y]: [B; 2]) -> Self {
        Self { x, y, z: B::splat(Fq::ONE) }
    }

    /// With M = 3X² and S = 4XY²: X′ = M² − 2S, Y′ = M(S − X′) − 8Y⁴, Z′ = 2YZ.
    #[inline(always)]
    pub fn double(&mut self) {
        let twice = |value: B| value + value;
        let (xx, two_yy) = (self.x.square(), twice(self.y.square()));
        let (m, s) = (twice(xx) + xx, twice(self.x * two_yy));
        self.z = twice(self.y * self.z);
        self.x = m.square() - twice(s);
        self.y = m * (s - self.x) - twice(two_yy.square());
    }

    /// With H = xZ² − X and R = yZ³ − Y: X′ = R² − H³ − 2XH², Y′ = R(XH² − X′) − YH³, Z′ = ZH.
    #[inline(always)]
    pub fn add(&mut self, &[x, y]: &[B; 2]) {
        let zz = self.z.square();
        let (h, r) = (x * zz - self.x, y * self.z * zz - self.y);
        let hh = h.square();
        let (hhh, xhh) = (h * hh, self.x * hh);
        self.z = self.z * h;
        self.x = r.square() - hhh - (xhh + xhh);
        self.y = r * (xhh - self.x) - self.y * hhh;
    }

    /// A lane that went wrong comes out as the identity.
    pub fn to_points(self) -> [G1Projective; LANES] {
        let [x, y, z] = [self.x, self.y, self.z].map(B::to_elements);
        from_fn(|i| G1Projective::new_unchecked(x[i], y[i], z[i]))
    }
}
