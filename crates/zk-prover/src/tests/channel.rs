use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, Field};
use veridl_core::transcript::Transcript;
use veridl_zk::Error;
use veridl_zk::hiding::channel::{Channel, Side, product_messages};

use super::support::{accepted, assert_stopped, scalars};

fn claim_product(channel: &mut Channel, values: Option<[u64; 5]>) {
    let [a, b, c, d, total] = channel.send_array(values.map(|values| values.map(Fr::from).to_vec()));
    channel.assert_products(vec![[a, b], [c, d]], total);
}

#[test]
fn only_true_products_are_accepted() {
    let claim = |total| {
        accepted(5 + product_messages(2), |c, proving| {
            claim_product(c, proving.then_some([2, 3, 5, 7, total]))
        })
    };
    assert!(claim(41));
    assert_stopped([claim(42)]);
}

#[test]
fn errors_in_two_products_do_not_cancel() {
    assert!(!accepted(6 + product_messages(2), |channel, proving| {
        for total in [7, 5] {
            let [a, b, total] = channel.send_array(proving.then(|| [2, 3, total].map(Fr::from).to_vec()));
            channel.assert_products(vec![[a, b]], total);
        }
    }));
}

#[test]
fn a_bracket_cannot_be_chosen_to_fit_a_false_product() {
    let count = 5 + product_messages(2);
    let pads = scalars(1, count);
    let run = |side: Side, values| {
        let mut channel = Channel::new(side, Transcript::new("test"), 0..count);
        claim_product(&mut channel, values);
        channel.close().unwrap()
    };
    let mut messages = run(Side::Prover { pads: &pads }, Some([2, 3, 5, 7, 42])).messages;
    let error = run(Side::Verifier { messages: &messages }, None).zeros.pop().unwrap().value(&pads);
    let correction = error / messages[count - 2];
    messages[count - 1] += correction;
    let zeros = run(Side::Verifier { messages: &messages }, None).zeros;
    assert_stopped([zeros.iter().all(|zero| zero.value(&pads) == Fr::ZERO)]);
}

#[test]
fn a_conversation_uses_exactly_its_messages() {
    for sent in [1, 3] {
        let mut channel =
            Channel::new(Side::Verifier { messages: &[Fr::ONE; 2] }, Transcript::new("test"), 0..2);
        channel.send_all(sent, None);
        assert!(matches!(channel.close(), Err(Error::Mismatch { expected: 2, found, .. }) if found == sent));
    }
}
