//! A proof: its points, then its scalars. It holds no length, tag or index.

use std::ops::Range;

use ark_bls12_381::{Fr, G1Affine};
use rayon::prelude::*;
use veridl_core::encoding::Element;
use veridl_core::progress::{Progress, Stage};
use veridl_kernels::decode_points;

use crate::error::Error;
use crate::layout::Plan;
use crate::opening::Opening;

/// How many points one thread decodes between two reports.
const BATCH: usize = 256;

/// The [`Plan`] gives the place of each commitment and each message in these lists.
#[derive(Clone)]
pub struct Proof {
    pub points: Vec<G1Affine>,
    pub scalars: Vec<Fr>,
}

impl Proof {
    pub fn read(plan: &Plan, bytes: &[u8], progress: Progress) -> Result<Self, Error> {
        let length = Error::Length { expected: plan.proof_bytes(), found: bytes.len() };
        let split = bytes.split_at_checked(plan.points().saturating_mul(G1Affine::BYTES));
        let (points, scalars) = split.filter(|_| bytes.len() as u64 == plan.proof_bytes()).ok_or(length)?;
        let scalars =
            scalars.chunks(Fr::BYTES).map(Fr::from_bytes).collect::<Option<_>>().ok_or(Error::Scalar)?;
        let stage = Stage::start(progress, "reading the proof", plan.points());
        let batches = points.par_chunks(BATCH * G1Affine::BYTES);
        let batches = batches.map(|batch| decode_points(batch).inspect(|points| stage.advance(points.len())));
        Ok(Self { points: batches.collect::<Option<Vec<_>>>().ok_or(Error::Point)?.concat(), scalars })
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let points = self.points.iter().flat_map(Element::to_bytes);
        points.chain(self.scalars.iter().flat_map(Element::to_bytes)).collect()
    }

    pub fn opening(&self, plan: &Plan) -> Result<Opening<'_>, Error> {
        Ok(Opening {
            pads: share(&self.points, plan.opening_pads.clone())?,
            points: share(&self.points, plan.opening_pads.end..plan.points())?,
            scalars: share(&self.scalars, plan.messages..plan.scalars())?,
        })
    }
}

/// The points or scalars at some places of the plan.
pub(super) fn share<T>(all: &[T], places: Range<usize>) -> Result<&[T], Error> {
    let short = Error::TooFew { what: "points or scalars", least: places.end, found: all.len() };
    all.get(places).ok_or(short)
}
