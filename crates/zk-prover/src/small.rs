//! The prover's sums of field weights times small integers, eight lanes at a time.

use ark_bls12_381::Fr;
use rayon::prelude::*;
use veridl_kernels::{LANES, Lanes};

/// Packs summed by one task: their running sums stay in the first-level cache.
const BLOCK: usize = 32;

/// Scalars, a whole number of packs of them, in lanes.
pub(crate) fn packed<L: Lanes>(scalars: &[Fr]) -> Vec<L> {
    scalars.as_chunks().0.par_iter().with_min_len(BLOCK).map(|pack| L::from_scalars(*pack)).collect()
}

/// A scalar in the form that multiplies small integers.
pub(crate) fn weight<L: Lanes>(scalar: Fr) -> L::Weight {
    L::run(
        #[inline(always)]
        || L::splat(scalar).weight(),
    )
}

/// One pack of `Σ weight · integers`.
#[inline(always)]
pub(crate) fn pack_of<L: Lanes>(terms: &[(L::Weight, &[i64])], pack: usize) -> L {
    let mut sum = L::small_zero();
    for (weight, integers) in terms {
        L::prefetch(integers.as_ptr().wrapping_add((pack + 16) * LANES));
        L::small_add(&mut sum, weight, &integers.as_chunks().0[pack]);
    }
    L::small_finish(sum)
}

/// `Σ weight · integers`, `length` long. All lengths are whole packs; a short vector goes on with zeros.
pub(crate) fn combine<L: Lanes>(terms: &[(Fr, &[i64])], length: usize) -> Vec<Fr> {
    let weights: Vec<_> =
        terms.par_iter().with_min_len(256).map(|(scalar, _)| weight::<L>(*scalar)).collect();
    let mut combined = vec![Fr::default(); length];
    combined.par_chunks_mut(BLOCK * LANES).enumerate().with_max_len(1).for_each(|(block, out)| {
        L::run(
            #[inline(always)]
            || {
                let out = out.as_chunks_mut::<LANES>().0;
                let mut sums = vec![L::small_zero(); out.len()];
                let packs = |term: usize| {
                    terms
                        .get(term)
                        .and_then(|(_, all)| all.as_chunks().0.get(block * BLOCK..))
                        .unwrap_or_default()
                };
                for (term, weight) in weights.iter().enumerate() {
                    let next = packs(term + 1).as_ptr();
                    for (pack, (sum, integers)) in sums.iter_mut().zip(packs(term)).enumerate() {
                        L::prefetch(next.wrapping_add(pack));
                        L::small_add(sum, weight, integers);
                    }
                }
                for (out, sum) in out.iter_mut().zip(sums) {
                    *out = L::small_finish(sum).to_scalars();
                }
            },
        );
    });
    combined
}

/// `Σ_i weights_i · column_i` for each of the columns that lie one after another in `cells`.
pub(crate) fn weigh_columns<L: Lanes>(weights: &[Fr], cells: &[i64]) -> Vec<Fr> {
    let prepare = |pack: L| {
        L::run(
            #[inline(always)]
            || pack.weight(),
        )
    };
    let prepared: Vec<_> = packed(weights).into_iter().map(prepare).collect();
    let sums = cells.par_chunks(weights.len()).with_max_len(4 * BLOCK).map(|column| {
        L::run(
            #[inline(always)]
            || {
                let mut sum = L::small_zero();
                for (weight, integers) in prepared.iter().zip(column.as_chunks().0) {
                    L::small_add(&mut sum, weight, integers);
                }
                L::small_finish(sum).to_scalars().iter().sum::<Fr>()
            },
        )
    });
    sums.collect()
}

/// Makes a scratch buffer at least `size` long. Reusing one spares each shard a gigabyte of page faults.
pub(crate) fn enlarge<L: Lanes>(arena: &mut Vec<L>, size: usize) {
    if arena.len() < size {
        *arena = Vec::new();
        arena.par_extend(rayon::iter::repeat_n(L::zero(), size));
    }
}
