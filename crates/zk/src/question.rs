//! What the shards of a part are asked, once everything is committed.

use std::borrow::Cow;

use ark_bls12_381::Fr;
use ndarray::Array2;
use veridl_core::transcript::Transcript;

use crate::circuit::forms::{Equations, Form};
use crate::layout::{Plan, Shard};
use crate::linear::Linear;
use crate::loan::Loan;
use crate::lookup::table::Fingerprint;
use crate::stepwise::Sums;

/// A value on each row.
#[derive(Clone)]
pub enum Column<'a> {
    /// Public, going on with zeros.
    Listed(Cow<'a, [Fr]>),
    /// Public too: this scale times `eq` of the row and a point.
    Eq(Fr, &'a [Fr]),
    Terms(Cow<'a, Form>),
}

/// What every shard of a part is asked.
#[derive(Clone)]
pub struct Question<'a> {
    pub plan: &'a Plan,
    /// The statement's public matrices.
    pub matrices: &'a [Array2<i64>],
    /// Has absorbed every commitment and drawn the challenges below.
    pub transcript: Transcript,
    pub fingerprint: Fingerprint,
    pub equations: Equations,
    /// The statement's sum is over the products of these pairs, and over the part's rows.
    pub products: Vec<[Column<'static>; 2]>,
    /// In a part of steps, it is this instead.
    pub steps: Sums,
    /// What the steps before this part claim of its signed cells. It counts towards the sum.
    pub loans: Vec<Loan>,
}

impl Question<'_> {
    pub(crate) fn lent_by<'s>(&'s self, shard: &'s Shard) -> impl Iterator<Item = Linear> + 's {
        self.loans.iter().flat_map(|loan| loan.on(shard, self.plan.circuit(shard).signed_columns))
    }
}

impl Column<'_> {
    /// The column on the rows of one shard.
    pub(crate) fn on(&self, shard: &Shard) -> Column<'_> {
        match self {
            Self::Listed(values) => {
                let rest = values.get(shard.rows.start..).unwrap_or_default();
                Column::Listed(rest.get(..shard.rows.len()).unwrap_or(rest).into())
            }
            Self::Eq(scale, point) => Column::Eq(*scale, point),
            Self::Terms(form) => Column::Terms(Cow::Borrowed(form)),
        }
    }
}
