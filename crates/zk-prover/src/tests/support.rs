//! What the tests of this crate share.

use ark_bls12_381::Fr;
use ark_ff::AdditiveGroup;
use veridl_core::transcript::Transcript;
use veridl_zk::hiding::channel::{Channel, Side};

use crate::secret::Secret;

pub fn secret(seed: u8) -> Secret {
    Secret::new(&[seed; 32], &Transcript::new("test"))
}

/// Seeded, uniform scalars.
pub fn scalars(seed: usize, count: usize) -> Vec<Fr> {
    secret(0).scalars("test", seed, count)
}

/// Runs a conversation of `count` messages as the prover, then as the verifier, who is not told `proving`.
/// Says whether the verifier's relations hold on the pads, which is what the opening would show.
pub fn accepted(count: usize, converse: impl Fn(&mut Channel, bool)) -> bool {
    let pads = scalars(99, count);
    let run = |side, proving| {
        let mut channel = Channel::new(side, Transcript::new("test"), 0..count);
        converse(&mut channel, proving);
        channel.close().unwrap()
    };
    let messages = run(Side::Prover { pads: &pads }, true).messages;
    run(Side::Verifier { messages: &messages }, false).zeros.iter().all(|zero| zero.value(&pads) == Fr::ZERO)
}

/// Takes whether each try of an attack got through. With a patch of `tests/removals` applied, all of them do.
#[track_caller]
pub fn assert_stopped(tries: impl IntoIterator<Item = bool>) {
    let tries: Vec<bool> = tries.into_iter().collect();
    assert!(tries.contains(&false), "the attack succeeds");
    assert!(!tries.contains(&true), "some tries get through: {tries:?}");
}
