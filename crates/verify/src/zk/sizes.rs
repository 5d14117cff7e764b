//! The limits of this scheme, which also bound the work of laying out a proof for hostile terms. Terms that pass
//! have [`Circuits`].

use veridl_dnn::{Course, Recipe};
use veridl_zk::{Error, Limbs, Part, Plan};

use super::parts::{Circuits, LEAST_ROWS, Proved, Role};
use crate::limits::{MAX_SHARD_CELLS, MAX_SHARDS, MAX_TRAINING_CELLS, MAX_ZK_UNITS, MAX_ZK_WORK, TermsError};
use crate::terms::{Sizes, Terms, Training};
use crate::test_terms::TestTerms;

/// The limits that both claims have.
pub fn check_size(recipe: &Recipe, rows: usize) -> Result<(), TermsError> {
    let architecture = &recipe.architecture;
    let units = architecture.hidden.iter().sum::<usize>() + architecture.outputs;
    match rows as u64 * (units + architecture.inputs) as u64 {
        _ if units > MAX_ZK_UNITS => Err(TermsError::TooManyUnits { units }),
        work if work > MAX_ZK_WORK => Err(TermsError::TooMuchWork { work }),
        _ => Circuits::of(recipe, rows).map(drop).map_err(flawed),
    }
}

impl Training {
    /// The terms of a proved training in the usual sizes, for a recipe that has passed [`check_size`].
    #[doc(hidden)]
    pub fn choose(
        recipe: &Recipe,
        rows: usize,
        (momentum, signed_start): (f64, bool),
        test: Option<TestTerms>,
        private_model: bool,
    ) -> Result<Self, TermsError> {
        let (course, limbs) = (Course::new(recipe, rows, momentum)?, Limbs::default());
        test.map_or(Ok(()), |test| test.validate(&recipe.architecture))?;
        let proved =
            Proved { course, signed_start, test_rows: test.map(|test| test.rows), private: private_model };
        let (parts, circuits) = Circuits::parts(recipe, rows, limbs, Some(proved)).map_err(flawed)?;
        check_parts(&parts)?;
        let lowest = |roles: &[Role]| {
            let parts = parts.iter().zip(circuits.roles()).filter(|(_, role)| roles.contains(role));
            parts.map(|(part, _)| part.shard_rows).min().unwrap_or(0)
        };
        let [of_steps, shard_rows, shard_parameters] =
            [&[Role::Steps][..], &[Role::Rows, Role::TestRows], &[Role::Parameters]].map(lowest);
        let (shard_steps, width) = (of_steps / course.batch_size(), Plan::new(parts).map_err(flawed)?.width);
        let Limbs { bits: limb_bits, top_bits } = limbs;
        let sizes = Sizes { limb_bits, top_bits, shard_rows, shard_parameters, shard_steps, width };
        Ok(Self { momentum, test, private_model, sizes })
    }
}

/// The limits of a training, for terms that have passed [`check_size`].
pub(crate) fn check_training(
    terms: &Terms,
    Training { momentum, test, sizes, .. }: Training,
) -> Result<(), TermsError> {
    let course = Course::new(&terms.recipe, terms.rows, momentum)?;
    test.map_or(Ok(()), |test| test.validate(&terms.recipe.architecture))?;
    let heights = sizes.heights(course.batch_size());
    let limbs = (8..=16).contains(&sizes.limb_bits) && (sizes.limb_bits..=16).contains(&sizes.top_bits);
    if !(limbs && heights.iter().all(|height| height.is_power_of_two() && *height >= LEAST_ROWS)) {
        return Err(TermsError::Sizes);
    }
    let (parts, _) = Circuits::signed_parts(terms, sizes).map_err(flawed)?;
    check_parts(&parts)?;
    Plan::with_width(parts, sizes.width).map(drop).or(Err(TermsError::Sizes))
}

fn check_parts(parts: &[Part]) -> Result<(), TermsError> {
    let times = |rows: usize, cells: usize| (rows as u64).saturating_mul(cells as u64);
    let (mut cells, mut shards) = (0u64, 0);
    for Part { circuit, rows, shard_rows, .. } in parts {
        let least = circuit.batches.map_or(LEAST_ROWS, |batches| batches.size.max(LEAST_ROWS));
        if times(least, circuit.terms()) > MAX_SHARD_CELLS {
            return Err(TermsError::StepTooLarge { cells: times(least, circuit.terms()) });
        }
        if times(*shard_rows, circuit.terms()) > MAX_SHARD_CELLS {
            return Err(TermsError::Sizes);
        }
        // The signed cells count too, since every step reads its batch.
        cells = cells.saturating_add(times(*rows, circuit.columns));
        shards += rows.div_ceil(*shard_rows);
    }
    if cells > MAX_TRAINING_CELLS {
        return Err(TermsError::TrainingTooLong { cells });
    }
    if shards > MAX_SHARDS { Err(TermsError::Sizes) } else { Ok(()) }
}

fn flawed(flaw: Error) -> TermsError {
    veridl_dnn::Error::Invalid(flaw.to_string()).into()
}
