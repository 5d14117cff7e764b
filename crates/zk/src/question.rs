//! What the shards of a part are asked, once everything is committed.

use std::borrow::Cow;

use ark_bls12_381::Fr;
use ndarray::Array2;
use veridl_core::transcript::Transcript;

use crate::batch_opening::BatchOpening;
use crate::circuit::forms::{Equations, Form};
use crate::layout::{Plan, Shard};
use crate::lookup::table::Fingerprint;
use crate::stepwise::{LinearSum, StepForms};

/// A value on each row.
#[derive(Clone)]
pub enum Column<'a> {
    /// These public values, followed by zeros.
    Listed(Cow<'a, [Fr]>),
    /// `scale · eq(point, row)`, which is public too.
    Eq(Fr, Vec<Fr>),
    /// A form in the row's terms.
    Terms(Cow<'a, Form>),
}

/// What every shard of a part is asked.
#[derive(Clone)]
pub struct Question<'a> {
    pub plan: &'a Plan,
    /// The statement's public matrices.
    pub matrices: &'a [Array2<i64>],
    /// It has absorbed every commitment and drawn the challenges below.
    pub transcript: Transcript,
    pub fingerprint: Fingerprint,
    pub equations: Equations,
    /// The statement's sum is `Σ_rows Σ_pairs left·right`.
    pub pairs: Vec<[Column<'static>; 2]>,
    /// In a part of steps, the statement's sum is this instead.
    pub steps: StepForms,
    /// What the steps before this part claim of its signed cells. They count towards the sum.
    pub batch_openings: Vec<BatchOpening>,
}

impl Question<'_> {
    /// The statement's pairs on the rows of one shard.
    pub(crate) fn pairs_on(&self, shard: &Shard) -> Vec<[Column<'_>; 2]> {
        self.pairs.iter().map(|pair| pair.each_ref().map(|column| column.on(shard))).collect()
    }

    /// One shard's share of the batch openings.
    pub(crate) fn openings_on(&self, shard: &Shard) -> impl Iterator<Item = LinearSum> {
        let columns = self.plan.circuit(shard).signed_columns;
        self.batch_openings.iter().flat_map(move |opening| opening.on(shard, columns))
    }
}

impl Column<'_> {
    fn on(&self, shard: &Shard) -> Column<'_> {
        match self {
            Self::Listed(values) => {
                let rest = values.get(shard.rows.start..).unwrap_or_default();
                Column::Listed(rest.get(..shard.rows.len()).unwrap_or(rest).into())
            }
            Self::Eq(scale, point) => Column::Eq(*scale, point.clone()),
            Self::Terms(form) => Column::Terms(Cow::Borrowed(form)),
        }
    }
}
