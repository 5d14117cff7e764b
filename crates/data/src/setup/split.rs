//! A seeded choice of rows to keep from training: a holdout, and test rows with each class in its proportion.

use veridl_dnn::limits::MAX_CLASSES;

use super::copies::Copies;
use super::label::Label;
use crate::options::{Options, Split};
use crate::report::{Error, Message, Result, say};

/// They keep the two choices apart, and both from the shuffle that the same seed gives the training rows.
const HOLDOUT_TAG: u64 = u64::from_le_bytes(*b"hold out");
const TEST_TAG: u64 = u64::from_le_bytes(*b"test row");

/// Where the rows go. The first three lists are in the order of the file.
#[derive(Default)]
pub(super) struct Sides {
    pub training: Vec<usize>,
    pub held_out: Vec<usize>,
    pub tested: Vec<usize>,
    /// The training rows and those without a label, which show what the columns are like too.
    pub known: Vec<usize>,
    /// Those that are written as tables: the held-out rows, and then the tested ones if they are asked for.
    pub spelled: Vec<usize>,
}

impl Sides {
    /// Both shares are of all the labelled rows. The last row of a class always stays in training.
    pub fn draw(rows: usize, label: &Label, copies: &Copies, options: &Options) -> Result<Self> {
        let (training, unlabelled): (Vec<_>, Vec<_>) = (0..rows).partition(|&row| label.has(row));
        let (labelled, mut sides) = (training.len(), Self { training, ..Self::default() });
        let caveat = if copies.count() > 0 { ", with the copies of a row kept together" } else { "" };
        let too_few = |what: Message| Error::table(say!("{} rows are too few for {}", labelled, what));
        if let Some(split @ Split { share, seed }) = options.holdout {
            let drawn = sides.hold_out(split.rows_of(labelled, "holdout")?, seed, label, copies);
            let drawn = drawn.ok_or_else(|| {
                too_few(say!("{}{}; lower it or leave it out", Message::setting("holdout", share), caveat))
            });
            sides.held_out = sides.take(copies.with_copies(drawn?));
        }
        if let Some(split @ Split { share, seed }) = options.test_share {
            let others = options.holdout.map_or("", |_| " beside the holdout");
            let why = "since training needs two rows and one of each class; lower it, or give test rows with --test";
            let drawn = sides.test(split.rows_of(labelled, "test-share")?, seed, label, copies);
            let drawn = drawn.ok_or_else(|| {
                too_few(say!("{}{}{}, ", Message::setting("test-share", share), others, caveat).then(why))
            });
            sides.tested = sides.take(copies.with_copies(drawn?));
        }
        sides.known = [&sides.training[..], &unlabelled].concat();
        sides.spelled =
            [&sides.held_out[..], if options.spell_test_rows { &sides.tested } else { &[] }].concat();
        Ok(sides)
    }

    fn take(&mut self, rows: Vec<usize>) -> Vec<usize> {
        self.training.retain(|row| rows.binary_search(row).is_err());
        rows
    }

    /// The first of each set of copies that is drawn, unless that leaves too few rows on a side.
    fn hold_out(&self, wanted: usize, seed: u64, label: &Label, copies: &Copies) -> Option<Vec<usize>> {
        let (firsts, mut left) =
            (copies.shuffled_firsts(&self.training, seed ^ HOLDOUT_TAG), [0; MAX_CLASSES]);
        self.training.iter().for_each(|&row| left[label.class(row)] += 1);
        let (mut drawn, mut taken) = (Vec::new(), 0);
        for &row in &firsts {
            let (left, size) = (&mut left[label.class(row)], copies.size(row));
            if copies.fits(row, taken, wanted) && *left > size {
                (*left, taken) = (*left - size, taken + size);
                drawn.push(row);
            }
        }
        (taken > 0 && firsts.len() - drawn.len() >= 2).then_some(drawn)
    }

    /// The same for test rows.
    fn test(&self, wanted: usize, seed: u64, label: &Label, copies: &Copies) -> Option<Vec<usize>> {
        let (firsts, mut classes) =
            (copies.shuffled_firsts(&self.training, seed ^ TEST_TAG), vec![vec![]; MAX_CLASSES]);
        firsts.iter().for_each(|&row| classes[label.class(row)].push(row));
        // The k-th of a class's n rows stands at (k + ½)/n, so every start of the queue has each class in proportion.
        let mut queue = Vec::new();
        for class in &classes {
            let spare = class.iter().enumerate().take(class.len().saturating_sub(1));
            queue.extend(spare.map(|(k, &row)| ((k as f64 + 0.5) / class.len() as f64, row)));
        }
        queue.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut drawn, mut taken, mut spare) = (Vec::new(), 0, 0);
        for (_, row) in queue {
            spare += copies.size(row);
            if copies.fits(row, taken, wanted) {
                taken += copies.size(row);
                drawn.push(row);
            }
        }
        (spare >= wanted && firsts.len() - drawn.len() >= 2).then_some(drawn)
    }
}
