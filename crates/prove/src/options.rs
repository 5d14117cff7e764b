//! The owner's choices, and the defaults for what they leave open.

use veridl_core::random::{self, NoRandomness};
use veridl_dnn::{
    Activation, Architecture, Convolutions, Labels, Layers, Loss, Recipe, Rows, Shape, Task, Term,
};
use veridl_verify::{Claim, JobId, Scheme, TermsError, TestTerms, Training, Units};

use crate::defaults::{self, MaxLoss, Open, fixed_steps, pictures};

/// The terms that the owner sets. What is `None` comes from [`crate::defaults`] unless stated.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SetupOptions {
    /// The hidden layers' widths.
    pub hidden: Option<Vec<usize>>,
    /// The hidden layers, convolutions too. Give this or `hidden`, not both.
    pub layers: Option<Layers>,
    /// The shape of the picture that each row's inputs are, if they are one. A convolution needs it.
    pub picture: Option<Shape>,
    /// The hidden units' function; by default ReLU.
    pub activation: Option<Activation>,
    /// The loss; by default cross-entropy for classes, and mse for a regression.
    pub loss: Option<Loss>,
    /// The number of classes; by default one more than the highest in the rows. A regression ignores it.
    pub classes: Option<usize>,
    /// The learning rate η.
    pub learning_rate: Option<f64>,
    /// The weight decay λ.
    pub weight_decay: Option<f64>,
    /// Rows per step.
    pub batch_size: Option<usize>,
    /// The bound θ on |E1 − E2|.
    pub threshold: Option<f64>,
    /// The bound on E1.
    pub max_loss: Option<f64>,
    /// The epochs after which the trainer gives up.
    pub max_epochs: Option<usize>,
    /// Fixes W0 and the order of rows and batches; by default random.
    pub seed: Option<u64>,
    /// A safetensors file of F32 or F64 weights to start from, which are rounded to the grid.
    pub init: Option<Vec<u8>>,
    /// How the claim is to be proved.
    pub scheme: Scheme,
    /// What the server is to prove.
    pub claim: Claim,
    /// Under [`Claim::Training`], exactly this many epochs. It takes the place of `max_epochs`.
    pub epochs: Option<usize>,
    /// Under [`Claim::Training`], the momentum M.
    pub momentum: Option<f64>,
    /// Under [`Claim::Training`], the least accuracy, or R², on the test rows.
    pub min_score: Option<f64>,
    /// Under [`Claim::Training`], give the verifier a commitment in the place of the weights.
    pub private_model: bool,
    /// Under [`Claim::Training`], prove no E1 and E2. With a convolution that is always so.
    pub skip_losses: bool,
    /// Under [`Claim::Training`], the rows to score the model on, and the units of their labels.
    pub test_rows: Option<(Rows, Units)>,
    /// By default random. Never sign two tables under one id: a server could then prove either.
    #[doc(hidden)]
    pub job_id: Option<JobId>,
    /// Signs with no trial of the training, for tests that need a job which diverges.
    #[doc(hidden)]
    pub skip_trial: bool,
}

impl SetupOptions {
    /// The network that these options give on these rows. It is not yet checked against the limits.
    pub fn architecture(&self, rows: &Rows) -> Architecture {
        let (count, inputs) = (rows.count(), rows.features());
        let outputs = match rows.labels() {
            Labels::Classes(classes) => {
                self.classes.unwrap_or_else(|| classes.iter().max().map_or(0, |&top| top as usize + 1))
            }
            Labels::Values(_) => 1,
        };
        let activation = self.activation.unwrap_or(Activation::Relu);
        let task = rows.labels().task();
        let loss = self.loss.unwrap_or(match task {
            Task::Classify => Loss::CrossEntropy,
            Task::Regress => Loss::Mse,
        });
        let with = |Layers { convolutions: layers, dense: hidden }| {
            let convolutions =
                self.picture.filter(|_| !layers.is_empty()).map(|picture| Convolutions { picture, layers });
            Architecture { inputs, convolutions, hidden, outputs, activation, task, loss }
        };
        let given = self.layers.clone().or_else(|| self.hidden.clone().map(Layers::from));
        let for_pictures = || {
            let layers = pictures::layers(self.picture?, outputs)?;
            // With many thousands of channels, a filter would be past its limit.
            Some(with(layers)).filter(|architecture| architecture.validate().is_ok())
        };
        let for_tables = || with(defaults::hidden(count, inputs, outputs).into());
        given.map(with).or_else(for_pictures).unwrap_or_else(for_tables)
    }

    /// The recipe, with every default that is a formula. [`measure`](Self::measure) completes it.
    #[doc(hidden)]
    pub fn recipe(&self, rows: &Rows) -> Result<Recipe, NoRandomness> {
        let (architecture, count) = (self.architecture(rows), rows.count());
        let (batch_size, learning_rate, threshold, max_epochs) = if self.claim == Claim::Training {
            let batch_size = self.batch_size.unwrap_or_else(|| match architecture.convolutions {
                Some(_) => pictures::batch_size(&architecture, count),
                None => fixed_steps::batch_size(count),
            });
            // Rows past the table's would be padding in every step. Another size is left to be refused.
            let batch_size = if batch_size.is_power_of_two() {
                batch_size.min(count.next_power_of_two())
            } else {
                batch_size
            };
            let epochs = self.epochs.unwrap_or_else(|| match architecture.convolutions {
                Some(_) => pictures::epochs(architecture.task, count, batch_size),
                None => fixed_steps::epochs(architecture.task, count, batch_size),
            });
            (
                batch_size,
                fixed_steps::learning_rate(&architecture, rows, batch_size),
                fixed_steps::threshold(rows),
                epochs,
            )
        } else {
            let batch_size = self.batch_size.unwrap_or_else(|| defaults::batch_size(count));
            let max_epochs = self.max_epochs.unwrap_or_else(|| defaults::max_epochs(count, batch_size));
            (batch_size, defaults::learning_rate(rows), defaults::THRESHOLD, max_epochs)
        };
        Ok(Recipe {
            learning_rate: self.learning_rate.unwrap_or(learning_rate),
            weight_decay: self.weight_decay.unwrap_or_else(|| defaults::weight_decay(&architecture, count)),
            threshold: self.threshold.unwrap_or(threshold),
            max_loss: self.max_loss.unwrap_or(0.0),
            batch_size,
            max_epochs,
            // 32 bits are easy to type again, and survive any reader of JSON.
            seed: self
                .seed
                .map_or_else(|| random::secret().map(|bytes| u32::from_le_bytes(*bytes).into()), Ok)?,
            architecture,
        })
    }

    /// Sets the defaults that take work on the rows, and those that follow from them. Gives the default max loss.
    ///
    /// A job without losses has none of these.
    #[doc(hidden)]
    pub fn measure(&self, recipe: &mut Recipe, rows: &Rows) -> Result<Option<MaxLoss>, veridl_dnn::Error> {
        if self.skips_losses(&recipe.architecture) {
            return Ok(None);
        }
        let (decay, count) = (recipe.weight_decay, rows.count());
        let decays = match self.weight_decay {
            Some(_) => decay..=decay,
            // More decay could put the owner's threshold out of reach, or their rate past its limit.
            None if self.threshold.or(self.learning_rate).is_some() => 0.0..=decay,
            None => 0.0..=f64::INFINITY,
        };
        let steps =
            self.epochs.map_or(usize::MAX, |epochs| epochs.saturating_mul(count.div_ceil(recipe.batch_size)));
        let max_loss =
            self.max_loss.is_none().then(|| defaults::measure(recipe, rows, decays, steps)).transpose()?;
        if self.threshold.is_none() && self.claim != Claim::Training {
            recipe.threshold = defaults::threshold(recipe, rows);
        }
        Ok(max_loss)
    }

    /// The terms that a trial may move. `max_loss` is what [`measure`](Self::measure) gave.
    pub(crate) fn open<'a>(&self, max_loss: Option<&'a mut MaxLoss>) -> Open<'a> {
        Open {
            learning_rate: self.learning_rate.is_none(),
            weight_decay: self.weight_decay.is_none(),
            threshold: self.threshold.is_none(),
            max_loss,
        }
    }

    /// What the claim adds to the terms of a valid network. An option of the other claim is refused.
    pub(crate) fn training(&self, architecture: &Architecture) -> Result<Option<Training>, TermsError> {
        const NEEDS_TRAINING: &str = "epochs, momentum, test rows and a private model are terms of a proved \
                                      training: claim that, or leave them out";
        let refuse = |at_fault, reason: &str| {
            Err(veridl_dnn::Error::BadTerm { at_fault, reason: reason.into() }.into())
        };
        match self.claim {
            Claim::Training if self.scheme != Scheme::Zk => {
                Err(TermsError::TrainingNeedsZk { scheme: self.scheme })
            }
            Claim::Training if self.max_epochs.is_some() => refuse(
                &[Term::Epochs][..],
                "a proved training never stops early: set its epochs, and no max epochs",
            ),
            _ if self.min_score.is_some() && self.test_rows.is_none() => {
                refuse(&[Term::MinScore], "a least score needs test rows: give some, or leave it out")
            }
            Claim::Training => {
                let test = self.test_rows.as_ref().map(|&(ref rows, units)| {
                    rows.check_test_fit(architecture)?;
                    let (min_score, spread) = (self.min_score, rows.labels().spread());
                    Ok::<_, TermsError>(TestTerms { rows: rows.count(), min_score, units, spread })
                });
                let momentum = self.momentum.unwrap_or(fixed_steps::MOMENTUM);
                let (private_model, skip_losses) = (self.private_model, self.skips_losses(architecture));
                Ok(Some(Training { momentum, test: test.transpose()?, private_model, skip_losses }))
            }
            _ if self.epochs.is_some() => refuse(&[Term::Epochs], NEEDS_TRAINING),
            _ if self.momentum.is_some() => refuse(&[Term::Momentum], NEEDS_TRAINING),
            _ if self.test_rows.is_some() || self.private_model => refuse(&[], NEEDS_TRAINING),
            _ => Ok(None),
        }
    }
}
