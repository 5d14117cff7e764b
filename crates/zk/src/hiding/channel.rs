//! Padded messages, and the relations that the verifier records about them.

use std::ops::Range;

use ark_bls12_381::Fr;
use ark_ff::Field;
use veridl_core::transcript::Transcript;

use super::hidden::Hidden;
use crate::error::{Error, require_equal};

/// What a party knows. Message `k` is padded with pad `k`, so both lists have the same indices.
#[derive(Clone, Copy)]
pub enum Side<'a> {
    Prover { pads: &'a [Fr] },
    Verifier { messages: &'a [Fr] },
}

/// One party's end of a conversation, over its own range of the messages.
pub struct Channel<'a> {
    side: Side<'a>,
    transcript: Transcript,
    unsent: Range<usize>,
    messages: Vec<Fr>,
    zeros: Vec<Hidden>,
    products: Vec<(Vec<[Hidden; 2]>, Hidden)>,
}

/// What a conversation leaves behind.
pub struct Closed {
    /// Every message, padded.
    pub messages: Vec<Fr>,
    /// The verifier accepts if each of these is zero.
    pub zeros: Vec<Hidden>,
    /// The transcript at the end.
    pub transcript: Transcript,
}

/// The number of messages that closing a channel takes after `pairs` pairs were passed to [`Channel::assert_products`].
pub const fn product_messages(pairs: usize) -> usize {
    2 + 2 * pairs
}

impl<'a> Channel<'a> {
    pub fn new(side: Side<'a>, transcript: Transcript, unsent: Range<usize>) -> Self {
        Self { side, transcript, unsent, messages: Vec::new(), zeros: Vec::new(), products: Vec::new() }
    }

    /// The next message. The prover passes the value, the verifier `None`.
    pub fn send(&mut self, value: Option<Fr>) -> Hidden {
        let index = self.unsent.start;
        self.unsent.start += 1;
        // A message past the range is caught by `close`.
        let message = match self.side {
            Side::Prover { pads } => pads.get(index).map(|pad| value.unwrap_or_default() + pad),
            Side::Verifier { messages } => messages.get(index).copied(),
        }
        .unwrap_or_default();
        self.transcript.absorb_element("message", &message);
        self.messages.push(message);
        Hidden { constant: message, pads: vec![(index, -Fr::ONE)] }
    }

    /// The next `count` messages.
    pub fn send_all(&mut self, count: usize, values: Option<Vec<Fr>>) -> Vec<Hidden> {
        let mut values = values.into_iter().flatten();
        (0..count).map(|_| self.send(values.next())).collect()
    }

    /// The next `N` messages.
    pub fn send_array<const N: usize>(&mut self, values: Option<Vec<Fr>>) -> [Hidden; N] {
        let mut values = values.into_iter().flatten();
        std::array::from_fn(|_| self.send(values.next()))
    }

    pub fn challenge(&mut self, label: &'static str) -> Fr {
        self.transcript.challenge(label)
    }

    /// The value of a hidden scalar, on the prover's side.
    pub fn value(&self, hidden: &Hidden) -> Option<Fr> {
        match self.side {
            Side::Prover { pads } => Some(hidden.value(pads)),
            Side::Verifier { .. } => None,
        }
    }

    /// Records the check `zero = 0`.
    pub fn assert_zero(&mut self, zero: Hidden) {
        self.zeros.push(zero);
    }

    /// Records the check `Σ x·y = total`.
    pub fn assert_products(&mut self, pairs: Vec<[Hidden; 2]>, total: Hidden) {
        self.products.push((pairs, total));
    }

    /// Ends the conversation, which must have used exactly its range of messages.
    pub fn close(mut self) -> Result<Closed, Error> {
        if !self.products.is_empty() {
            self.linearise_products();
        }
        require_equal("the place after the last message", self.unsent.end, self.unsent.start)?;
        Ok(Closed { messages: self.messages, zeros: self.zeros, transcript: self.transcript })
    }

    /// Turns all recorded products into linear relations.
    ///
    /// Random coefficients merge them into `Σ x_i·y_i = z`. With `a_i` and `b_i` the pads of two messages still to
    /// come, `Σ (a_i + e·x_i)(b_i + e·y_i) = t0 + e·t1 + e²·Σ x_i·y_i` for every `e`. The prover sends `t0` and
    /// `t1`, gets `e`, and sends `e·x_i` and `e·y_i`. Those padded messages are the two brackets, in the clear,
    /// so the verifier can multiply them.
    fn linearise_products(&mut self) {
        let (mut pairs, mut total) = (Vec::new(), Hidden::default());
        for (group, sum) in std::mem::take(&mut self.products) {
            let coefficient = self.challenge("product weight");
            pairs.extend(group.into_iter().map(|[x, y]| [x * coefficient, y]));
            total = total + sum * coefficient;
        }
        let [t0, t1] = self.send_array(self.cross_terms(&pairs));
        let e = self.challenge("product challenge");
        let mut expanded = t0 + t1 * e + total * e.square();
        for pair in pairs {
            let [left, right] = pair.map(|factor| {
                let factor = factor * e;
                let sent = self.send(self.value(&factor));
                let bracket = sent.constant;
                self.assert_zero(sent - factor);
                bracket
            });
            expanded = expanded - left * right;
        }
        self.assert_zero(expanded);
    }

    /// The prover's `t0 = Σ a_i·b_i` and `t1 = Σ (a_i·y_i + b_i·x_i)`.
    fn cross_terms(&self, pairs: &[[Hidden; 2]]) -> Option<Vec<Fr>> {
        let Side::Prover { pads } = self.side else { return None };
        // The messages t0 and t1 come before those with the pads a_i and b_i.
        let (masks, _) = pads.get(self.unsent.start + 2..)?.as_chunks();
        let (mut t0, mut t1) = (Fr::default(), Fr::default());
        for ([x, y], [a, b]) in pairs.iter().zip(masks) {
            t0 += a * b;
            t1 += y.value(pads) * a + x.value(pads) * b;
        }
        Some(vec![t0, t1])
    }
}
