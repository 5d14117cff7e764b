//! The limits of the `zk` scheme, which also bound the work of laying out a proof for hostile terms.

use std::ops::RangeInclusive;

use veridl_dnn::{Recipe, Schedule};
use veridl_zk::{Limbs, Part};

use super::parts::{Circuits, LEAST_ROWS, Parts, Role};
use crate::limits::{
    MAX_IMPLIED_WORK, MAX_SHARD_CELLS, MAX_SHARDS, MAX_TRAINING_CELLS, MAX_ZK_UNITS, MAX_ZK_WORK, TermsError,
};
use crate::term_fields::{Sizes, TermFields};

/// `setup` implies limbs if the proof has at least this many cells for each unit of [`implied_work`]. Within
/// [`MAX_TRAINING_CELLS`], that keeps to [`MAX_IMPLIED_WORK`].
const CELLS_PER_WORK: u64 = MAX_TRAINING_CELLS / MAX_IMPLIED_WORK;
/// It also implies them if the work is no more than this, which takes some hundredths of a second.
const SLIGHT_WORK: u64 = 1 << 20;

/// Checks the limits on a valid recipe that bound the size of its circuits.
pub(crate) fn check_size(recipe: &Recipe, rows: usize) -> Result<(), TermsError> {
    let architecture = &recipe.architecture;
    let units = architecture.network().units();
    match rows as u64 * (units + architecture.inputs) as u64 {
        _ if units > MAX_ZK_UNITS => Err(TermsError::TooManyUnits { units }),
        work if work > MAX_ZK_WORK => Err(TermsError::TooMuchWork { work }),
        _ => Ok(()),
    }
}

/// The circuits of fields whose recipe and training have been checked, if their sizes are within the limits.
pub(crate) fn checked_circuits(
    fields: &TermFields,
    schedule: Option<Schedule>,
) -> Result<Circuits, TermsError> {
    let sizes = match (fields.sizes, schedule) {
        (Some(sizes), _) => sizes,
        (None, None) => return Parts::new(fields, None, Limbs::default())?.lay_out(None),
        // The circuits of format 1 would prove the weaker claim.
        (None, Some(_)) => return Err(TermsError::Format),
    };
    let Sizes { limb_bits, top_bits, implied_limbs, shard_rows, shard_parameters, shard_steps, width } =
        sizes;
    check_range("bits of a limb", limb_bits.into(), 8..=16)?;
    check_range("bits of a top limb", top_bits.into(), limb_bits.into()..=16)?;
    if schedule.is_none() {
        check_range("steps in a shard", shard_steps as u64, 0..=0)?;
    }
    let mut parts =
        Parts::new(fields, schedule, Limbs { bits: limb_bits, top_bits, implied: implied_limbs })?;
    for (role, part) in &mut parts.list {
        part.shard_rows = match role {
            Role::Steps => shard_steps.saturating_mul(fields.recipe.batch_size),
            Role::Rows | Role::TestRows => shard_rows,
            Role::Parameters => shard_parameters,
        };
        if !part.shard_rows.is_power_of_two() || part.shard_rows < LEAST_ROWS {
            let expected = format!("a power of two from {LEAST_ROWS} up");
            return Err(TermsError::Sizes {
                what: "rows in a shard",
                expected,
                found: part.shard_rows as u64,
            });
        }
    }
    count_cells(&parts, schedule.is_some())?;
    if implied_limbs {
        let work = implied_work(fields, shard_rows);
        check_range("parameters read again for implied limbs", work, 0..=MAX_IMPLIED_WORK)?;
    }
    parts.lay_out(Some(width))
}

/// The sizes that `setup` signs, for fields whose recipe and training have been checked.
///
/// The claim `convergence` gets none if it is past the limits of format 2, since format 1 can still hold it.
pub(crate) fn choose(fields: &TermFields, schedule: Option<Schedule>) -> Result<Option<Sizes>, TermsError> {
    let mut parts = Parts::new(fields, schedule, Limbs { implied: true, ..Limbs::default() })?;
    let cells = match count_cells(&parts, schedule.is_some()) {
        Err(_) if schedule.is_none() => return Ok(None),
        counted => counted?,
    };
    let least_height = |roles: &[Role]| {
        let parts = parts.list.iter().filter(|(role, _)| roles.contains(role));
        parts.map(|(_, part)| part.shard_rows).min().unwrap_or(0)
    };
    let shard_rows = least_height(&[Role::Rows, Role::TestRows]);
    let shard_parameters = least_height(&[Role::Parameters]);
    let shard_steps = least_height(&[Role::Steps]) / fields.recipe.batch_size;
    let implied_limbs = implied_work(fields, shard_rows) <= (cells / CELLS_PER_WORK).max(SLIGHT_WORK);
    // Committed limbs leave the heights as they are, but they count towards the width.
    if !implied_limbs {
        parts = Parts::new(fields, schedule, Limbs::default())?;
    }
    let (Limbs { bits: limb_bits, top_bits, .. }, width) =
        (Limbs::default(), parts.lay_out(None)?.plan.width);
    Ok(Some(Sizes { limb_bits, top_bits, implied_limbs, shard_rows, shard_parameters, shard_steps, width }))
}

/// With implied limbs, the verifier goes over the parameters for each shard of training or test rows, and not once.
/// This counts the parameters that it goes over again.
fn implied_work(fields: &TermFields, shard_rows: usize) -> u64 {
    let tables = std::iter::once(fields.rows).chain(fields.test().map(|test| test.rows));
    let later_shards: usize = tables.map(|rows| rows.saturating_sub(1) / shard_rows).sum();
    later_shards as u64 * fields.recipe.architecture.parameters() as u64
}

/// The cells in all, if the parts are within the limits of format 2. The refusal of a training says what to change.
///
/// Implied limbs count as cells, since the prover holds them and looks them up.
fn count_cells(parts: &Parts, is_training: bool) -> Result<u64, TermsError> {
    let times = |rows: usize, cells: usize| (rows as u64).saturating_mul(cells as u64);
    let (mut cells, mut shards) = (0u64, 0);
    for (_, Part { circuit, rows, shard_rows, .. }) in &parts.list {
        let least = circuit.batches.map_or(LEAST_ROWS, |batches| batches.size.max(LEAST_ROWS));
        if is_training && times(least, circuit.values_per_row()) > MAX_SHARD_CELLS {
            return Err(TermsError::StepTooLarge { cells: times(least, circuit.values_per_row()) });
        }
        check_range("cells in a shard", times(*shard_rows, circuit.values_per_row()), 0..=MAX_SHARD_CELLS)?;
        // The signed cells count too, since every step reads its batch.
        cells = cells.saturating_add(times(*rows, circuit.columns + circuit.implied_units()));
        shards += rows.div_ceil(*shard_rows) as u64;
    }
    if is_training && cells > MAX_TRAINING_CELLS {
        return Err(TermsError::TrainingTooLong { cells });
    }
    check_range("cells of a proof", cells, 0..=MAX_TRAINING_CELLS)?;
    check_range("shards of a proof", shards, 0..=MAX_SHARDS).and(Ok(cells))
}

fn check_range(what: &'static str, found: u64, range: RangeInclusive<u64>) -> Result<(), TermsError> {
    let refusal =
        || TermsError::Sizes { what, expected: format!("from {} to {}", range.start(), range.end()), found };
    range.contains(&found).then_some(()).ok_or_else(refusal)
}
