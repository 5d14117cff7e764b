//! The limits of the `zk` scheme, which also bound the work of laying out a proof for hostile terms.

use std::ops::RangeInclusive;

use veridl_dnn::{Linear, Network, Schedule};
use veridl_zk::{Limbs, Part};

use super::parts::{Circuits, LEAST_ROWS, Parts, Role};
use crate::files::version::Version;
use crate::limits::{
    MAX_COMMITMENTS, MAX_IMPLIED_WORK, MAX_POOLED_WORK, MAX_POOLED_WORK_IN_ALL, MAX_SHARDS, MAX_WINDOW_WORK,
    MAX_ZK_WORK, TermsError, ZkLimits,
};
use crate::term_fields::{Sizes, TermFields};

/// `setup` implies limbs if the proof has at least this many cells for each unit of [`implied_work`].
const CELLS_PER_WORK: u64 = 64;
/// It also implies them if the work is no more than this, which takes some hundredths of a second.
const SLIGHT_WORK: u64 = 1 << 20;

/// Checks the limits of a format on a valid recipe, which bound the size of its circuits.
pub(crate) fn check_size(fields: &TermFields, version: Version) -> Result<(), TermsError> {
    let (architecture, limit) = (&fields.recipe.architecture, ZkLimits::of(version).units);
    let network = architecture.network();
    let (units, pooled) = (network.units(), pooled_work(&network));
    match fields.rows as u64 * (units as u64 + architecture.inputs as u64) {
        _ if units > limit => Err(TermsError::TooManyUnits { units, limit }),
        _ if pooled > MAX_POOLED_WORK => Err(TermsError::PoolsTooLarge { work: pooled }),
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
        // Terms that sign no sizes have those of format 1, and its limits.
        (None, None) => {
            check_size(fields, Version::One)?;
            let limbs = Limbs::default();
            return Parts::new(fields, None, limbs, limbs, ZkLimits::of(Version::One))?.lay_out(None);
        }
        // The circuits of format 1 would prove the weaker claim.
        (None, Some(_)) => return Err(TermsError::Format),
    };
    check_range("bits of a limb", sizes.limb_bits.into(), 8..=16)?;
    check_range("bits of a top limb", sizes.top_bits.into(), sizes.limb_bits.into()..=16)?;
    let mut parts = parts_with_limbs(fields, schedule, sizes)?;
    check_unused(fields, &parts, sizes)?;
    for (role, part) in &mut parts.list {
        part.shard_rows = match role {
            Role::Steps => sizes.shard_steps.saturating_mul(fields.recipe.batch_size),
            Role::Rows if !fields.has_losses() => sizes.shard_bare_rows,
            Role::Rows | Role::TestRows => sizes.shard_rows,
            Role::Parameters => sizes.shard_parameters,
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
    let commitments = count_cells(fields, &parts)? / sizes.width.max(1) as u64;
    check_range("commitments", commitments, 0..=MAX_COMMITMENTS)?;
    if sizes.implied_limbs && !sizes.committed_test_limbs {
        let work = implied_work(fields, sizes.shard_rows);
        check_range("multiplications done again for implied limbs", work, 0..=MAX_IMPLIED_WORK)?;
    }
    let network = fields.recipe.architecture.network();
    let shards = schedule.map_or(0, |schedule| schedule.steps().div_ceil(sizes.shard_steps) as u64);
    let pooled = pooled_work(&network) * shards;
    check_range(
        "inputs and weights under pools, over all shards of steps,",
        pooled,
        0..=MAX_POOLED_WORK_IN_ALL,
    )?;
    let work = window_work(&network) * shards;
    check_range("places that the convolutions read, over all shards of steps,", work, 0..=MAX_WINDOW_WORK)?;
    parts.lay_out(Some(sizes.width))
}

/// The sizes that `setup` signs, for fields whose recipe and training have been checked.
///
/// The claim `convergence` gets none if it is past the limits on them, since the sizes of format 1 may still hold it.
pub(crate) fn choose(fields: &TermFields, schedule: Option<Schedule>) -> Result<Option<Sizes>, TermsError> {
    let Limbs { bits: limb_bits, top_bits, .. } = Limbs::default();
    let implied = Sizes { limb_bits, top_bits, implied_limbs: true, ..Sizes::default() };
    let mut parts = parts_with_limbs(fields, schedule, implied)?;
    let cells = match count_cells(fields, &parts) {
        Err(_) if schedule.is_none() => return Ok(None),
        counted => counted?,
    };
    let mut sizes = with_heights(fields, &parts, implied);
    let affordable = (cells / CELLS_PER_WORK).clamp(SLIGHT_WORK, MAX_IMPLIED_WORK);
    if implied_work(fields, sizes.shard_rows) > affordable {
        // Without losses the work is all the test rows', so the steps can keep their implied limbs.
        (sizes.implied_limbs, sizes.committed_test_limbs) = (!fields.has_losses(), !fields.has_losses());
        // Committed limbs leave the heights as they are, but they count towards the width.
        parts = parts_with_limbs(fields, schedule, sizes)?;
    }
    Ok(Some(Sizes { width: parts.lay_out(None)?.plan.width, ..sizes }))
}

/// The parts with the limbs of `sizes`, in shards of the usual height.
fn parts_with_limbs(
    fields: &TermFields,
    schedule: Option<Schedule>,
    sizes: Sizes,
) -> Result<Parts, TermsError> {
    let limbs = Limbs { bits: sizes.limb_bits, top_bits: sizes.top_bits, implied: sizes.implied_limbs };
    let test_limbs = Limbs { implied: limbs.implied && !sizes.committed_test_limbs, ..limbs };
    Parts::new(fields, schedule, limbs, test_limbs, ZkLimits::of(fields.version))
}

/// `sizes` with the heights of these parts, and 0 for each part that is absent.
fn with_heights(fields: &TermFields, parts: &Parts, sizes: Sizes) -> Sizes {
    let least = |roles: &[Role]| {
        let parts = parts.list.iter().filter(|(role, _)| roles.contains(role));
        parts.map(|(_, part)| part.shard_rows).min().unwrap_or(0)
    };
    let (shard_rows, shard_bare_rows) = match fields.has_losses() {
        true => (least(&[Role::Rows, Role::TestRows]), 0),
        false => (least(&[Role::TestRows]), least(&[Role::Rows])),
    };
    let (shard_parameters, shard_steps) =
        (least(&[Role::Parameters]), least(&[Role::Steps]) / fields.recipe.batch_size);
    Sizes { shard_rows, shard_bare_rows, shard_parameters, shard_steps, ..sizes }
}

/// A size that shapes nothing must be 0, so that the terms have one spelling.
fn check_unused(fields: &TermFields, parts: &Parts, sizes: Sizes) -> Result<(), TermsError> {
    let usual = with_heights(fields, parts, sizes);
    let has_choice = sizes.implied_limbs && !fields.has_losses() && fields.test().is_some();
    let uses = [
        ("steps in a shard", sizes.shard_steps, usual.shard_steps > 0),
        ("scored rows in a shard", sizes.shard_rows, usual.shard_rows > 0),
        ("bare rows in a shard", sizes.shard_bare_rows, usual.shard_bare_rows > 0),
        ("parameters in a shard", sizes.shard_parameters, usual.shard_parameters > 0),
        ("parts with limbs of their own", sizes.committed_test_limbs.into(), has_choice),
    ];
    let mut unused = uses.into_iter().filter(|(_, _, is_used)| !is_used);
    unused.try_for_each(|(what, size, _)| check_range(what, size as u64, 0..=0))
}

/// With implied limbs, the verifier goes back through a pass for each shard of the losses or the score, and not once.
/// This counts the multiplications that it does again. Bare rows have no pass.
fn implied_work(fields: &TermFields, shard_rows: usize) -> u64 {
    let tables =
        fields.has_losses().then_some(fields.rows).into_iter().chain(fields.test().map(|test| test.rows));
    let later_shards: usize = tables.map(|rows| rows.saturating_sub(1) / shard_rows).sum();
    later_shards as u64 * fields.recipe.architecture.network().multiplications()
}

/// In each shard of steps, the verifier goes over every offset at every position of a convolution. A large kernel makes
/// that far more than the shard's cells.
fn window_work(network: &Network) -> u64 {
    let windows = network.maps().filter(|map| map.is_convolution).map(|map| map.windows);
    windows.map(|windows| windows.positions() as u64 * windows.offsets() as u64).sum()
}

/// Each slot of a pooling window is a convolution of its own, over all the layer's inputs and weights. Channels count
/// with their fillers.
pub(crate) fn pooled_work(network: &Network) -> u64 {
    let of_layer = |map: Linear| {
        let weights =
            map.filters as u64 * map.windows.offsets() as u64 * map.channels.next_power_of_two() as u64;
        map.slots() as u64 * (map.inputs as u64 + weights)
    };
    network.maps().filter(|map| map.slots() > 1).map(of_layer).sum()
}

/// The cells in all, if the parts are within the limits on signed sizes. The refusal of a training says what to change.
///
/// Implied limbs count as cells, since the prover holds them and looks them up.
fn count_cells(fields: &TermFields, parts: &Parts) -> Result<u64, TermsError> {
    let (limits, is_training) = (ZkLimits::of(fields.version), fields.training.is_some());
    let times = |rows: usize, cells: usize| (rows as u64).saturating_mul(cells as u64);
    let (mut cells, mut shards) = (0u64, 0);
    for (_, Part { circuit, rows, shard_rows, .. }) in &parts.list {
        let least = circuit.batches.map_or(LEAST_ROWS, |batches| batches.size.max(LEAST_ROWS));
        let [least, shard] = [least, *shard_rows].map(|rows| times(rows, circuit.values_per_row()));
        if is_training && least > limits.shard_cells {
            return Err(TermsError::StepTooLarge { cells: least, limit: limits.shard_cells });
        }
        check_range("cells in a shard", shard, 0..=limits.shard_cells)?;
        // The signed cells count too, since every step reads its batch.
        cells = cells.saturating_add(times(*rows, circuit.columns + circuit.implied_units()));
        shards += rows.div_ceil(*shard_rows) as u64;
    }
    if is_training && cells > limits.cells {
        return Err(TermsError::TrainingTooLong { cells, limit: limits.cells });
    }
    check_range("cells of a proof", cells, 0..=limits.cells)?;
    check_range("shards of a proof", shards, 0..=MAX_SHARDS).and(Ok(cells))
}

fn check_range(what: &'static str, found: u64, range: RangeInclusive<u64>) -> Result<(), TermsError> {
    let refusal =
        || TermsError::Sizes { what, expected: format!("from {} to {}", range.start(), range.end()), found };
    range.contains(&found).then_some(()).ok_or_else(refusal)
}
