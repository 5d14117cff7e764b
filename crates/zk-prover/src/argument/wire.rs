//! Values on their way between a prover and its own workers or checkpoint.
//!
//! Points are neither compressed nor checked, which would cost more than making them. No verifier reads these bytes,
//! and a wrong one gives a proof that does not verify.

use ark_serialize::{CanonicalDeserialize, CanonicalSerialize};
use veridl_zk::Error;

pub(super) fn put<T: CanonicalSerialize>(values: &[T]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(values.first().map_or(0, T::uncompressed_size) * values.len());
    // Writing to a `Vec` cannot fail.
    let _ = values.iter().try_for_each(|value| value.serialize_uncompressed(&mut bytes));
    bytes
}

pub(super) fn take<T: CanonicalDeserialize>(bytes: &mut &[u8], count: usize) -> Result<Vec<T>, Error> {
    let mut values = Vec::with_capacity(count);
    for found in 0..count {
        let short = |_| Error::TooFew { what: "values of a shard's work", least: count, found };
        values.push(T::deserialize_uncompressed_unchecked(&mut *bytes).map_err(short)?);
    }
    Ok(values)
}
