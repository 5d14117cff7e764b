//! Sums the points of many buckets in batches of independent additions.
//!
//! A bucket holds at most one waiting point. The next point to arrive leaves with it as a pair, and their sum
//! arrives again when the batch is done. So a crowded bucket is summed as a tree, batches fill up however unevenly
//! the points fall, the table is read in order, and the sums in use are few enough to stay in the cache.

use std::hint::select_unpredictable;

use super::affine::{Adder, Handle, Pair};
use crate::lanes::Lanes;

/// Pairs that share an inversion: enough to make it cheap, few enough to stay in the second-level cache.
const BATCH: usize = 1024;

/// The sum of each bucket, or `Handle::NONE` if it is empty, given each point with its bucket.
///
/// The sums are new points from index `end` on, and `end` moves past them. Older points are left as they are.
pub fn sum_buckets<L: Lanes>(
    adder: &mut Adder<L>,
    mut terms: &[(u32, Handle)],
    buckets: usize,
    end: &mut usize,
) -> Vec<Handle> {
    let mut batch = Batch::new(buckets);
    let mut places = Places { first: *end, end: *end, free: Vec::new() };
    let mut sums = Vec::new();
    loop {
        batch.len = 0;
        // There are no more of these than a batch holds, and each makes at most one pair.
        batch.take(&sums);
        terms = batch.take(terms);
        if batch.len == 0 {
            *end = places.end;
            return batch.waiting;
        }
        let pairs = &mut batch.pairs[..batch.len];
        places.assign(pairs);
        adder.add(pairs, places.end);
        sums.clear();
        sums.extend(batch.buckets.iter().zip(pairs).map(|(&bucket, pair)| (bucket, pair.sum)));
    }
}

struct Batch {
    /// The point that waits in each bucket, or `Handle::NONE`.
    waiting: Vec<Handle>,
    pairs: Vec<Pair>,
    /// The bucket of each pair.
    buckets: Vec<u32>,
    len: usize,
}

impl Batch {
    fn new(buckets: usize) -> Self {
        Self {
            waiting: vec![Handle::NONE; buckets],
            pairs: vec![Pair::default(); BATCH],
            buckets: vec![0; BATCH],
            len: 0,
        }
    }

    /// Takes points until the batch is full, and returns the rest.
    fn take<'a>(&mut self, mut terms: &'a [(u32, Handle)]) -> &'a [(u32, Handle)] {
        let mut len = self.len;
        while let (Some(pair), &[(bucket, point), ref rest @ ..]) = (self.pairs.get_mut(len), terms) {
            // Whether a point waits is a coin toss, so the pair is written either way and then counted or not.
            let waiting = &mut self.waiting[bucket as usize];
            let paired = *waiting != Handle::NONE;
            (pair.operands, self.buckets[len]) = ([*waiting, point], bucket);
            *waiting = select_unpredictable(paired, Handle::NONE, point);
            len += usize::from(paired);
            terms = rest;
        }
        self.len = len;
        terms
    }
}

/// Where sums are kept: the indices from `first` to `end`. Each sum is an operand once, and then its place is free.
struct Places {
    first: usize,
    end: usize,
    free: Vec<Handle>,
}

impl Places {
    fn assign(&mut self, pairs: &mut [Pair]) {
        let mut free = self.free.len();
        self.free.resize(free + 2 * pairs.len(), Handle::NONE);
        for operand in pairs.iter().flat_map(|pair| pair.operands) {
            self.free[free] = operand;
            free += usize::from(operand.index() >= self.first);
        }
        self.free.truncate(free);
        for pair in pairs {
            pair.sum = self.free.pop().unwrap_or_else(|| {
                self.end += 1;
                Handle::new(self.end - 1)
            });
        }
    }
}
