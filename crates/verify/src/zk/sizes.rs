//! The limits of this scheme, which also bound the work of laying out a proof for hostile terms. Terms that pass
//! have [`Circuits`].

use veridl_dnn::{Recipe, Schedule};
use veridl_zk::{Error, Limbs, Part, Plan};

use super::parts::{Circuits, LEAST_ROWS, Role};
use crate::limits::{
    MAX_IMPLIED_WORK, MAX_SHARD_CELLS, MAX_SHARDS, MAX_TRAINING_CELLS, MAX_ZK_UNITS, MAX_ZK_WORK, TermsError,
};
use crate::terms::{Sizes, Terms, Training};
use crate::test_terms::TestTerms;

/// Limbs are implied if that leaves the verifier one parameter to go over for this many cells at most. Within
/// [`MAX_TRAINING_CELLS`], that keeps to [`MAX_IMPLIED_WORK`].
const CELLS_PER_WORK: u64 = MAX_TRAINING_CELLS / MAX_IMPLIED_WORK;
/// Or if it leaves no more than this, which takes some hundredths of a second.
const SLIGHT_WORK: u64 = 1 << 20;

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
    /// The terms of a proved training, for a recipe that has passed [`check_size`].
    #[doc(hidden)]
    pub fn new(
        (recipe, rows): (&Recipe, usize),
        momentum: f64,
        test: Option<TestTerms>,
        private_model: bool,
    ) -> Result<Self, TermsError> {
        Schedule::new(recipe, rows, momentum)?;
        test.map_or(Ok(()), |test| test.validate(&recipe.architecture))?;
        Ok(Self { momentum, test, private_model })
    }
}

/// The usual sizes, for terms that have passed [`check_size`] and whose training, if any, is from [`Training::new`].
///
/// The claim `convergence` gets none if it is past the limits of format 2, since format 1 can still hold it.
pub fn choose(terms: &Terms) -> Result<Option<Sizes>, TermsError> {
    let limbs = Limbs { implied: true, ..Limbs::default() };
    let (mut parts, circuits) = Circuits::usual_parts(terms, limbs).map_err(flawed)?;
    let cells = match check_parts(&parts) {
        Err(_) if terms.training.is_none() => return Ok(None),
        checked => checked?,
    };
    let lowest = |roles: &[Role]| {
        let parts = parts.iter().zip(circuits.roles()).filter(|(_, role)| roles.contains(role));
        parts.map(|(part, _)| part.shard_rows).min().unwrap_or(0)
    };
    let [of_steps, shard_rows, shard_parameters] =
        [&[Role::Steps][..], &[Role::Rows, Role::TestRows], &[Role::Parameters]].map(lowest);
    let shard_steps = terms.schedule().map_or(0, |schedule| of_steps / schedule.batch_size());
    let implied_limbs = implied_work(terms, shard_rows) <= (cells / CELLS_PER_WORK).max(SLIGHT_WORK);
    // The heights are the same either way, and the width is not.
    if !implied_limbs {
        (parts, _) = Circuits::usual_parts(terms, Limbs::default()).map_err(flawed)?;
    }
    let (Limbs { bits: limb_bits, top_bits, .. }, width) = (limbs, Plan::new(parts).map_err(flawed)?.width);
    Ok(Some(Sizes { limb_bits, top_bits, implied_limbs, shard_rows, shard_parameters, shard_steps, width }))
}

/// With implied limbs, the verifier goes over the parameters for each shard of training or test rows, and not once.
fn implied_work(terms: &Terms, shard_rows: usize) -> u64 {
    let tables = std::iter::once(terms.rows).chain(terms.test().map(|test| test.rows));
    let more: usize = tables.map(|rows| rows.saturating_sub(1) / shard_rows).sum();
    more as u64 * terms.recipe.architecture.parameters() as u64
}

/// The limits of format 2, for terms that have passed [`check_size`].
pub(crate) fn check_signed(terms: &Terms, sizes: Sizes) -> Result<(), TermsError> {
    if let Some(Training { momentum, test, private_model }) = terms.training {
        Training::new((&terms.recipe, terms.rows), momentum, test, private_model)?;
    }
    let is_height = |height: usize| height.is_power_of_two() && height >= LEAST_ROWS;
    let steps = match terms.schedule() {
        Some(schedule) => is_height(sizes.shard_steps.saturating_mul(schedule.batch_size())),
        None => sizes.shard_steps == 0,
    };
    let limbs = (8..=16).contains(&sizes.limb_bits) && (sizes.limb_bits..=16).contains(&sizes.top_bits);
    if !(limbs && steps && is_height(sizes.shard_rows) && is_height(sizes.shard_parameters)) {
        return Err(TermsError::Sizes);
    }
    let (parts, _) = Circuits::signed_parts(terms, sizes).map_err(flawed)?;
    // Its advice is about a training.
    check_parts(&parts).map_err(|error| terms.training.map_or(TermsError::Sizes, |_| error))?;
    if sizes.implied_limbs && implied_work(terms, sizes.shard_rows) > MAX_IMPLIED_WORK {
        return Err(TermsError::Sizes);
    }
    Plan::with_width(parts, sizes.width).map(drop).or(Err(TermsError::Sizes))
}

/// Gives the cells in all. Implied limbs count as cells, since the prover holds them and looks them up.
fn check_parts(parts: &[Part]) -> Result<u64, TermsError> {
    let times = |rows: usize, cells: usize| (rows as u64).saturating_mul(cells as u64);
    let (mut cells, mut shards) = (0u64, 0);
    for Part { circuit, rows, shard_rows, .. } in parts {
        let least = circuit.batches.map_or(LEAST_ROWS, |batches| batches.size.max(LEAST_ROWS));
        if times(least, circuit.values_per_row()) > MAX_SHARD_CELLS {
            return Err(TermsError::StepTooLarge { cells: times(least, circuit.values_per_row()) });
        }
        if times(*shard_rows, circuit.values_per_row()) > MAX_SHARD_CELLS {
            return Err(TermsError::Sizes);
        }
        // The signed cells count too, since every step reads its batch.
        cells = cells.saturating_add(times(*rows, circuit.columns + circuit.implied_units()));
        shards += rows.div_ceil(*shard_rows);
    }
    if cells > MAX_TRAINING_CELLS {
        return Err(TermsError::TrainingTooLong { cells });
    }
    if shards > MAX_SHARDS { Err(TermsError::Sizes) } else { Ok(cells) }
}

fn flawed(flaw: Error) -> TermsError {
    veridl_dnn::Error::Invalid(flaw.to_string()).into()
}
