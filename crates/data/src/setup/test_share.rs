//! A seeded share of a table's rows as test rows, with each class in its proportion.

use veridl_dnn::limits::MAX_CLASSES;

use super::copies::Copies;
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
    copies: &Copies,
    split: Option<Split>,
) -> Result<(Vec<usize>, Vec<usize>)> {
    let Some(split @ Split { share, seed }) = split else { return Ok((rows, Vec::new())) };
    let wanted = split.rows_of(labelled, "--test-share")?;
    let (firsts, mut classes) =
        (copies.shuffled_firsts(&rows, seed ^ SEED_TAG), vec![Vec::new(); MAX_CLASSES]);
    firsts.iter().for_each(|&row| classes[label.class(row)].push(row));
    // The k-th of a class's n rows stands at (k + ½)/n, so every start of the queue has each class in proportion.
    let mut queue = Vec::new();
    for class in &classes {
        let spare = class.iter().enumerate().take(class.len().saturating_sub(1));
        queue.extend(spare.map(|(k, &row)| ((k as f64 + 0.5) / class.len() as f64, row)));
    }
    queue.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut tested, mut taken, mut spare) = (Vec::new(), 0, 0);
    for (_, row) in queue {
        spare += copies.size(row);
        if copies.fits(row, taken, wanted) {
            taken += copies.size(row);
            tested.push(row);
        }
    }
    if spare < wanted || firsts.len() - tested.len() < 2 {
        let (others, caveat) =
            (if rows.len() < labelled { " beside the holdout" } else { "" }, copies.caveat());
        return Err(Error::table(format!(
            "{labelled} rows are too few for --test-share {share}{others}{caveat}, since training needs two rows and one \
             of each class; lower it, or give test rows with --test"
        )));
    }
    let tested = copies.with_copies(tested);
    Ok((rows.into_iter().filter(|row| tested.binary_search(row).is_err()).collect(), tested))
}
