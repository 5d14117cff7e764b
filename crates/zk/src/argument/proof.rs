//! A proof: its points, then its scalars. It holds no length, tag or index.

use ark_bls12_381::{Fr, G1Affine};
use veridl_core::defence;
use veridl_core::encoding::Element;
use veridl_kernels::decode_points;

use crate::error::Error;
use crate::layout::Plan;
use crate::opening::Opening;

/// The plan says what stands where.
#[derive(Clone)]
pub struct Proof {
    pub points: Vec<G1Affine>,
    pub scalars: Vec<Fr>,
}

impl Proof {
    pub fn from_bytes(plan: &Plan, mut bytes: &[u8]) -> Result<Self, Error> {
        let length = Error::Length { expected: plan.proof_bytes(), found: bytes.len() };
        if !defence::active("no trailing bytes") {
            bytes = bytes.get(..plan.proof_bytes()).unwrap_or(bytes);
        }
        let split = bytes.split_at_checked(plan.points() * G1Affine::BYTES);
        let (points, scalars) = split.filter(|_| bytes.len() == plan.proof_bytes()).ok_or(length)?;
        let scalars =
            scalars.chunks(Fr::BYTES).map(Fr::from_bytes).collect::<Option<_>>().ok_or(Error::Scalar)?;
        Ok(Self { points: decode_points(points).ok_or(Error::Point)?, scalars })
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        self.points
            .iter()
            .flat_map(Element::to_bytes)
            .chain(self.scalars.iter().flat_map(Element::to_bytes))
            .collect()
    }

    pub fn opening(&self, plan: &Plan) -> Opening<'_> {
        Opening {
            pads: &self.points[plan.opening_pads.clone()],
            points: &self.points[plan.opening_pads.end..],
            scalars: &self.scalars[plan.messages..],
        }
    }
}
