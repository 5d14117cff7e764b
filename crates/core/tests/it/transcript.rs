use std::collections::HashSet;

use ark_bls12_381::Fr;
use veridl_core::transcript::Transcript;

fn after(protocol: &'static str, messages: &[(&'static str, &[u8])]) -> [u8; 32] {
    let mut transcript = Transcript::new(protocol);
    messages.iter().for_each(|(label, message)| transcript.absorb(label, message));
    transcript.digest("end")
}

#[test]
fn the_digest_depends_on_protocol_labels_order_and_boundaries() {
    let digests = [
        after("p", &[("a", b"xy"), ("b", b"z")]),
        after("q", &[("a", b"xy"), ("b", b"z")]),
        after("p", &[("c", b"xy"), ("b", b"z")]),
        after("p", &[("b", b"z"), ("a", b"xy")]),
        after("p", &[("a", b"x"), ("b", b"yz")]),
        after("p", &[("a", b"xy"), ("b", b"z"), ("b", b"")]),
    ];
    assert_eq!(HashSet::from(digests).len(), digests.len());
    assert_eq!(digests[0], after("p", &[("a", b"xy"), ("b", b"z")]));
}

#[test]
fn challenges_never_repeat_and_follow_what_was_absorbed() {
    let mut seen = HashSet::new();
    for (count, scalar) in [(0, 0), (0, 1), (1, 0)] {
        let mut transcript = Transcript::new("p");
        transcript.absorb_count("count", count);
        transcript.absorb_element("scalar", &Fr::from(scalar));
        seen.extend(transcript.challenges("ρ", 4));
    }
    assert_eq!(seen.len(), 12);
}
