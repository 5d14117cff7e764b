//! Valid terms. Every size that a verifier works with follows from them.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use veridl_core::synopsis::Synopsis;
use veridl_dnn::limits::MAX_CELLS;
use veridl_dnn::{Recipe, Schedule};

use crate::files::proof::ProofHead;
use crate::files::version::Version;
use crate::limits::{MAX_PROOF_BYTES, TermsError};
use crate::pairing::layout::Layout;
use crate::scheme::Scheme;
use crate::term_fields::{Distinct, NUMBER_FORMAT, TermFields};
use crate::zk::parts::Circuits;
use crate::{private, zk};

/// The terms of a job, within every limit. They dereference to their [`TermFields`], and are cheap to clone.
#[derive(Clone)]
pub struct Terms {
    fields: TermFields,
    schedule: Option<Schedule>,
    layout: ProofLayout,
}

/// How every proof under some terms is laid out. Code that differs between the schemes matches on this.
#[derive(Clone)]
pub enum ProofLayout {
    /// The circuits and the plan of the `zk` scheme.
    Zk(Arc<Circuits>),
    /// The sizes of a proof in `pairing` or `pairing-basic`.
    Pairing(Arc<Layout>),
}

impl Terms {
    /// Checks the fields, and lays the proof out. Each check bounds the work of the next, so they may be hostile.
    pub fn new(fields: TermFields) -> Result<Self, TermsError> {
        if !fields.fit_their_version() {
            return Err(TermsError::Version(fields.version));
        }
        fields.check_recipe()?;
        fields.check_losses()?;
        let schedule = fields.check_training()?;
        let layout = match (fields.scheme, fields.sizes) {
            (Scheme::Zk, _) => ProofLayout::Zk(zk::sizes::checked_circuits(&fields, schedule)?.into()),
            (Scheme::Pairing | Scheme::PairingBasic, None) => {
                ProofLayout::Pairing(Layout::of(&fields).into())
            }
            (Scheme::Pairing | Scheme::PairingBasic, Some(_)) => return Err(TermsError::Format),
        };
        let distinct_is_possible = match &layout {
            ProofLayout::Zk(_) => fields.distinct == Distinct::default(),
            ProofLayout::Pairing(layout) => layout.distinct_is_possible(fields.recipe.architecture.task),
        };
        if !distinct_is_possible {
            let Distinct { cells, labels } = fields.distinct;
            return Err(TermsError::DistinctValues { cells, labels });
        }
        let terms = Self { fields, schedule, layout };
        match terms.proof_bytes() {
            bytes if bytes > MAX_PROOF_BYTES => {
                Err(TermsError::ProofTooLarge { scheme: terms.scheme, bytes })
            }
            _ => Ok(terms),
        }
    }

    /// The signed fields.
    pub fn fields(&self) -> &TermFields {
        &self.fields
    }

    /// The batch, rate and decay of each step of a proved training.
    pub fn schedule(&self) -> Option<Schedule> {
        self.schedule
    }

    /// The number of steps of a proved training.
    pub fn steps(&self) -> Option<usize> {
        self.schedule.map(|schedule| schedule.steps())
    }

    /// How every proof under these terms is laid out.
    pub fn layout(&self) -> &ProofLayout {
        &self.layout
    }

    /// The circuits and their plan, if the scheme is `zk`.
    pub fn circuits(&self) -> Option<&Circuits> {
        match &self.layout {
            ProofLayout::Zk(circuits) => Some(circuits),
            ProofLayout::Pairing(_) => None,
        }
    }

    /// The length of every proof under these terms.
    pub fn proof_bytes(&self) -> u64 {
        let body = match &self.layout {
            ProofLayout::Zk(circuits) => circuits.plan.proof_bytes(),
            ProofLayout::Pairing(layout) => layout.bytes(),
        };
        (ProofHead::overhead_bytes(self.version) + private::bytes(self)) as u64 + body
    }

    /// The hash of the terms, which is both signed and part of every row's synopsis.
    pub fn synopsis(&self) -> Synopsis {
        match self.version {
            Version::One => Synopsis::of_terms(&self.to_bytes()),
            Version::Two => Synopsis::of_terms_2(&self.to_bytes()),
            Version::Three => Synopsis::of_terms_3(&self.to_bytes()),
        }
    }
}

impl TermFields {
    /// Checks the limits on the recipe and the number of rows. Its work does not grow with the rows or the widths.
    pub fn check_recipe(&self) -> Result<(), TermsError> {
        if self.number_format != NUMBER_FORMAT {
            return Err(TermsError::NumberFormat { found: self.number_format });
        }
        self.recipe.validate(self.rows)?;
        let architecture = &self.recipe.architecture;
        let cells = self.rows as u64 * (architecture.inputs + architecture.outputs) as u64;
        match self.scheme {
            _ if cells > MAX_CELLS => Err(TermsError::TooManyCells { cells }),
            Scheme::Zk => zk::sizes::check_size(self, self.version),
            Scheme::Pairing | Scheme::PairingBasic => Ok(()),
        }
    }

    /// No circuit has the losses of a convolution, and a job without losses has one spelling of the bounds that it lacks.
    fn check_losses(&self) -> Result<(), TermsError> {
        let Recipe { ref architecture, threshold, max_loss, .. } = self.recipe;
        match self.has_losses() {
            true if architecture.convolutions.is_some() => Err(TermsError::LossesOfConvolution),
            false if [threshold, max_loss].map(f64::to_bits) != [0, 0] => Err(TermsError::BoundWithoutLosses),
            _ => Ok(()),
        }
    }

    /// Checks what a proved training adds to a valid recipe, and gives its schedule.
    fn check_training(&self) -> Result<Option<Schedule>, TermsError> {
        let Some(training) = self.training else { return Ok(None) };
        if self.scheme != Scheme::Zk {
            return Err(TermsError::TrainingNeedsZk { scheme: self.scheme });
        }
        let schedule = Schedule::new(&self.recipe, self.rows, training.momentum)?;
        training.test.map_or(Ok(()), |test| test.validate(&self.recipe.architecture))?;
        Ok(Some(schedule))
    }

    /// These fields with the sizes that `setup` signs, if the recipe and the training are within their limits.
    pub fn with_usual_sizes(self) -> Result<Self, TermsError> {
        self.check_recipe()?;
        self.check_losses()?;
        let schedule = self.check_training()?;
        let sizes = match self.scheme {
            Scheme::Zk => zk::sizes::choose(&self, schedule)?,
            Scheme::Pairing | Scheme::PairingBasic => None,
        };
        Ok(Self { sizes, ..self })
    }
}

impl Deref for Terms {
    type Target = TermFields;

    fn deref(&self) -> &TermFields {
        &self.fields
    }
}

// The schedule and the layout follow from the fields, so terms are compared and shown by those.
impl PartialEq for Terms {
    fn eq(&self, other: &Self) -> bool {
        self.fields == other.fields
    }
}

impl fmt::Debug for Terms {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.fields.fmt(f)
    }
}
