//! The prover's sums of field coefficients times small integers, eight lanes at a time.

use ark_bls12_381::Fr;
use rayon::prelude::*;
use veridl_kernels::{LANES, Lanes};

/// The packs that one task sums, and the terms that it takes at a time: together they fill the first-level cache.
const BLOCK: usize = 16;
const RUN: usize = 32;
const TERMS_AHEAD: usize = 3;

/// Scalars, a whole number of packs of them, in lanes.
pub(crate) fn packed<L: Lanes>(scalars: &[Fr]) -> Vec<L> {
    scalars.as_chunks().0.par_iter().with_min_len(BLOCK).map(|pack| L::from_scalars(*pack)).collect()
}

/// The sum of the lanes.
pub(crate) fn total<L: Lanes>(pack: L) -> Fr {
    pack.to_scalars().iter().sum()
}

/// A scalar in the form that multiplies small integers.
pub(crate) fn prepare<L: Lanes>(scalar: Fr) -> L::Coefficient {
    L::splat(scalar).coefficient()
}

/// `Σ coefficient · integers`, `length` long. All lengths are whole packs; a short vector is padded with zeros.
pub(crate) fn combine<L: Lanes>(terms: &[(Fr, &[i64])], length: usize) -> Vec<Fr> {
    let scalars: Vec<_> =
        terms.par_iter().with_min_len(64).map(|(scalar, _)| prepare::<L>(*scalar)).collect();
    let mut combined = vec![Fr::default(); length];
    let blocks = combined.par_chunks_mut(BLOCK * LANES).enumerate().with_max_len(2);
    // Each pack's integers of a run of terms. The odd length keeps them out of each other's way in the cache.
    let buffer = || vec![[[0; LANES]; RUN + 1]; BLOCK];
    blocks.for_each_init(buffer, |gathered, (block, out)| {
        L::run(
            #[inline(always)]
            || {
                let out = out.as_chunks_mut::<LANES>().0;
                let mut sums = vec![L::zero(); out.len()];
                let packs = |term: usize| {
                    let all = terms.get(term).and_then(|(_, all)| all.as_chunks().0.get(block * BLOCK..));
                    all.unwrap_or_default()
                };
                for (run, scalars) in scalars.chunks(RUN).enumerate() {
                    for place in 0..scalars.len() {
                        let (own, next) = (packs(run * RUN + place), packs(run * RUN + place + TERMS_AHEAD));
                        for (pack, gathered) in gathered.iter_mut().enumerate().take(out.len()) {
                            L::prefetch(next.as_ptr().wrapping_add(pack));
                            gathered[place] = own.get(pack).copied().unwrap_or_default();
                        }
                    }
                    for (sum, integers) in sums.iter_mut().zip(gathered.iter()) {
                        *sum = *sum + L::combine(scalars, integers);
                    }
                }
                for (out, sum) in out.iter_mut().zip(sums) {
                    *out = sum.to_scalars();
                }
            },
        );
    });
    combined
}

/// `Σ_i on_rows_i · column_i` for each of the columns that lie one after another in `cells`.
pub(crate) fn dot_columns<L: Lanes>(on_rows: &[Fr], cells: &[i64]) -> Vec<Fr> {
    let prepared: Vec<_> = packed(on_rows).into_iter().map(L::coefficient).collect();
    let columns = cells.par_chunks(on_rows.len()).with_max_len(4 * BLOCK);
    columns.map(|column| total(L::combine(&prepared, column.as_chunks().0))).collect()
}
