//! A seeded share of a table's rows as test rows, with each class in its proportion.

use veridl_dnn::limits::MAX_CLASSES;

use super::label::Label;
use crate::error::{Error, Result};
use crate::options::Split;

/// Keeps the choice apart from the holdout and the shuffle that the same seed gives.
const SEED_TAG: u64 = u64::from_le_bytes(*b"test row");

/// The training rows and the test rows among `rows`, each in file order. The share is of all `labelled` rows, some of
/// which may be held out. The last row of a class is never tested.
pub(super) fn split(
    rows: Vec<usize>,
    labelled: usize,
    label: &Label,
    split: Option<Split>,
) -> Result<(Vec<usize>, Vec<usize>)> {
    let Some(split @ Split { share, seed }) = split else { return Ok((rows, Vec::new())) };
    let wanted = split.rows_of(labelled, "--test-share")?;
    let mut classes = vec![Vec::new(); MAX_CLASSES];
    for place in veridl_dnn::shuffled(rows.len(), seed ^ SEED_TAG) {
        classes[label.class(rows[place])].push(rows[place]);
    }
    // The k-th of a class's n rows stands at (k + ½)/n, so every start of the queue has each class in proportion.
    let mut queue = Vec::new();
    for class in &classes {
        let spare = class.iter().enumerate().take(class.len().saturating_sub(1));
        queue.extend(spare.map(|(k, &row)| ((k as f64 + 0.5) / class.len() as f64, row)));
    }
    queue.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut tested: Vec<usize> = queue.into_iter().take(wanted).map(|(_, row)| row).collect();
    if tested.len() < wanted || rows.len() - wanted < 2 {
        let others = if rows.len() < labelled { " beside the holdout" } else { "" };
        return Err(Error::table(format!(
            "{labelled} rows are too few for --test-share {share}{others}, since training needs two rows and one of \
             each class; lower it, or give test rows with --test"
        )));
    }
    tested.sort_unstable();
    Ok((rows.into_iter().filter(|row| tested.binary_search(row).is_err()).collect(), tested))
}
