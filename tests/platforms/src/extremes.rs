//! Seeded terms at the edge of the limits, and what the verifier makes of them. Every platform must print the same.

use std::error::Error;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};
use veridl_core::keys::SecretKey;
use veridl_dnn::{Activation, Architecture, Convolutions, Layers, Loss, Recipe, Task};
use veridl_verify::{
    Distinct, FileError, Scheme, SignedTerms, Sizes, TermFields, Terms, TestTerms, Training, Version,
};

use crate::forgery;
use crate::host::say;

/// How often the terms are made larger.
const TRIES: usize = 40;

/// Grows the least terms in one size at a time, and keeps each step that leaves them valid.
///
/// The first line has four fields: the seed with the steps that were kept, the sizes of the last terms, the verifier's
/// memory, and how they read. The second is the verdict on a forgery under the last terms within `checked_bytes`,
/// if even the least are not past that.
pub fn answer(seed: u64, checked_bytes: u64) -> Result<(), Box<dyn Error>> {
    let mut dice = Dice(ChaCha8Rng::seed_from_u64(seed));
    let key = SecretKey::from_bytes(&[1; 32]).ok_or("no key")?;
    let mut terms = Terms::new(dice.least_terms(&key, seed)?)?;
    let is_small = |terms: &Terms| terms.verifier_bytes(1) <= checked_bytes;
    let (mut checked, mut kept) = (is_small(&terms).then(|| terms.clone()), String::new());
    let mut was_small = checked.is_some();
    for _ in 0..TRIES {
        let grown = Terms::new(dice.grow(terms.fields().clone()));
        kept.push(if grown.is_ok() { '+' } else { '.' });
        if let Ok(grown) = grown {
            terms = grown;
            was_small = was_small && is_small(&terms);
            if was_small {
                checked = Some(terms.clone());
            }
        }
    }
    // Without its commitments, which could take gigabytes.
    let read = match SignedTerms::from_file(&forgery::signed(&terms, &key, 0).to_file()) {
        Err(FileError::TooLarge { .. }) => "too large".into(),
        Err(error) => error.to_string(),
        Ok(_) => "it is read".into(),
    };
    say(&format!("{seed} {kept}\t{}\t{}\t{read}", sizes(&terms), terms.verifier_bytes(1)));
    if let Some(terms) = checked {
        say(&format!("{seed} forged\t{}\t{:?}", sizes(&terms), forgery::verdict(&terms, &key)?.rejection));
    }
    Ok(())
}

fn sizes(terms: &Terms) -> String {
    let (network, parameters) = (&terms.recipe.architecture, terms.recipe.architecture.parameters());
    let layers =
        network.convolutions.as_ref().map(|own| format!(" on {} through {}", own.picture, network.layers()));
    let layers = layers.unwrap_or_default();
    format!(
        "{} of {}{layers} in format {}, {} rows, {parameters} parameters, {} steps: {} bytes",
        terms.scheme,
        terms.claim(),
        terms.version as u16,
        terms.rows,
        terms.steps().unwrap_or(0),
        terms.proof_bytes(),
    )
}

/// Draws only 32-bit numbers, which a `usize` holds everywhere.
struct Dice(ChaCha8Rng);

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        self.0.next_u32() as usize % count
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    fn toss(&mut self) -> bool {
        self.below(2) == 0
    }

    fn least_terms(&mut self, key: &SecretKey, seed: u64) -> Result<TermFields, Box<dyn Error>> {
        let (task, loss, outputs) = self.pick(&[
            (Task::Classify, Loss::Mse, 2),
            (Task::Classify, Loss::CrossEntropy, 2),
            (Task::Regress, Loss::Mse, 1),
        ]);
        let (hidden, activation) = (vec![1; self.pick(&[0, 1, 1, 1, 2, 2])], self.pick(Activation::ALL));
        let recipe = Recipe {
            architecture: Architecture {
                inputs: 1,
                convolutions: None,
                hidden,
                outputs,
                activation,
                task,
                loss,
            },
            learning_rate: self.pick(&[0.1, 1e-15]),
            weight_decay: 0.5,
            threshold: 1.0,
            max_loss: 1.0,
            batch_size: 1,
            max_epochs: 1,
            seed: 0,
        };
        let mut terms =
            TermFields::new("0".repeat(32).parse()?, key.public_key().id(), Scheme::Zk, 1, recipe);
        let is_regression = task == Task::Regress;
        let limb_bits = self.pick(&[8, 12, 16]);
        let sizes = Sizes {
            limb_bits,
            top_bits: self.pick(&[limb_bits, 16]),
            implied_limbs: self.toss(),
            shard_rows: 8 << self.below(8),
            shard_parameters: 8 << self.below(14),
            shard_steps: 0,
            width: 256 << self.below(8),
            ..Sizes::default()
        };
        match self.below(8) {
            0 => {
                terms.scheme = self.pick(&[Scheme::Pairing, Scheme::PairingBasic]);
                terms.distinct = Distinct { cells: 1, labels: is_regression.into() };
            }
            1 | 2 => {}
            3 | 4 => terms.sizes = Some(sizes),
            _ => {
                let test = TestTerms {
                    rows: 1,
                    min_score: None,
                    units: Default::default(),
                    spread: is_regression.into(),
                };
                let (test, private_model) = (self.toss().then_some(test), self.toss());
                terms.training = Some(Training { momentum: 0.5, test, private_model, skip_losses: false });
                terms.sizes = Some(Sizes { shard_steps: 8, ..sizes });
                terms.initial_weights = self.toss().then_some([0; 32]);
            }
        }
        // Half of the seeds keep to the earlier formats, and the others' trainings have no losses.
        match (seed % 2, terms.training.is_some(), terms.sizes) {
            (0, _, sizes) => terms.version = if sizes.is_some() { Version::Two } else { Version::One },
            (_, true, Some(sizes)) => self.drop_losses(&mut terms, sizes)?,
            _ => {}
        }
        Ok(terms)
    }

    /// Makes it a training without losses, of a network that most often has a convolution.
    fn drop_losses(&mut self, terms: &mut TermFields, sizes: Sizes) -> Result<(), Box<dyn Error>> {
        terms.training.iter_mut().for_each(|training| training.skip_losses = true);
        (terms.recipe.threshold, terms.recipe.max_loss) = (0.0, 0.0);
        let has_parameters = terms.is_private() || terms.initial_weights.is_some();
        terms.sizes = Some(Sizes {
            shard_bare_rows: sizes.shard_rows,
            shard_rows: sizes.shard_rows * usize::from(terms.test().is_some()),
            shard_parameters: sizes.shard_parameters * usize::from(has_parameters),
            ..sizes
        });
        let layers = self.pick(&["none", "conv1:1", "conv1:2:p1,pool", "conv1:3:s2:p2,conv1:2"]);
        let (layers, picture) = (layers.parse::<Layers>()?.convolutions, "1x1x1".parse()?);
        terms.recipe.architecture.convolutions =
            (!layers.is_empty()).then_some(Convolutions { picture, layers });
        Ok(())
    }

    /// Enlarges the picture or one convolution. A kernel's padding grows with it, so that it still fits.
    fn grow_convolutions(
        &mut self,
        Convolutions { picture, layers }: &mut Convolutions,
        count: impl Fn(&mut usize),
    ) {
        let (layer, side) = (self.below(layers.len()), self.below(2));
        let layer = &mut layers[layer];
        match self.below(7) {
            0 => count(&mut picture.channels),
            1 => count(&mut picture.height),
            2 => count(&mut picture.width),
            3 => count(&mut layer.filters),
            4 => count(&mut layer.stride[side]),
            5 => count(&mut layer.pool[side]),
            _ => {
                count(&mut layer.kernel[side]);
                layer.padding[side] = layer.kernel[side] - 1;
            }
        }
    }

    /// Multiplies one size by a power of two, now and then a huge one. A size that need not be such a power also
    /// moves by one, either way.
    fn grow(&mut self, mut terms: TermFields) -> TermFields {
        let (bits, nudge) = (self.pick(&[1, 2, 3, 4, 6, 8, 10, 12, 16, 31]), self.pick(&[-1, 0, 0, 1]));
        let power = |size: &mut usize| *size = ((*size as u64) << bits).min(1 << 31) as usize;
        let count = |size: &mut usize| {
            power(size);
            *size = size.saturating_add_signed(nudge);
        };
        loop {
            let TermFields { scheme, rows, recipe, distinct, training, sizes, .. } = &mut terms;
            let Recipe { architecture: network, batch_size, max_epochs, .. } = recipe;
            if let Some(convolutions) = &mut network.convolutions
                && self.toss()
            {
                self.grow_convolutions(convolutions, count);
                network.inputs = convolutions.picture.values();
                return terms;
            }
            let (depth, layer) = (network.hidden.len(), self.below(network.hidden.len().max(1)));
            match (self.below(15), training, sizes) {
                (0 | 1, ..) => count(rows),
                (2, ..) => count(&mut network.inputs),
                (3, ..) if depth > 0 => network.hidden.iter_mut().for_each(count),
                (4, ..) if depth > 0 => count(&mut network.hidden[layer]),
                (5, ..) if depth > 0 && bits <= 8 => {
                    network.hidden.resize(depth << bits, network.hidden[layer])
                }
                (6, ..) if network.task == Task::Classify => count(&mut network.outputs),
                (7, ..) if *scheme != Scheme::Zk => count(&mut distinct.cells),
                (8, ..) if distinct.labels > 0 => count(&mut distinct.labels),
                (9, Some(_), _) => power(batch_size),
                (10, Some(_), _) => count(max_epochs),
                (11, Some(Training { test: Some(test), .. }), _) => count(&mut test.rows),
                (12, Some(_), Some(sizes)) => power(&mut sizes.shard_steps),
                (13, _, Some(sizes)) if sizes.shard_bare_rows > 0 && bits % 2 == 0 => {
                    power(&mut sizes.shard_bare_rows)
                }
                (13, _, Some(sizes)) => power(&mut sizes.shard_rows),
                (14, _, Some(sizes)) => power(&mut sizes.shard_parameters),
                _ => continue,
            }
            return terms;
        }
    }
}
