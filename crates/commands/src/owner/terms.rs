//! The flags that set the terms.

use std::path::PathBuf;

use clap::Args;
use clap::builder::RangedU64ValueParser;
use veridl_cli::value::{amount, below_one, one_of, positive};
use veridl_cli::{Failure, Result};
use veridl_dnn::limits::MAX_STEPS;
use veridl_dnn::{Activation, Loss};
use veridl_prove::defaults::{self, TrialFault, fixed_steps};
use veridl_prove::{SetupError, SetupOptions};
use veridl_verify::{Claim, Scheme, TermsError};

#[derive(Args)]
#[command(next_help_heading = "Terms, all signed")]
pub struct TermFlags {
    /// What the server proves: every step of the training, or only the model's loss, which costs less and leaves it free
    /// to stop early or plant a backdoor [default: training; convergence with a pairing scheme]
    #[arg(long, value_name = "CLAIM", value_parser = one_of(Claim::ALL))]
    prove: Option<Claim>,
    /// Widths of the hidden layers, such as 50,50 [default: by the table's size]
    #[arg(long, value_name = "N,…", value_delimiter = ',', value_parser = positive, action = clap::ArgAction::Set)]
    hidden: Option<Vec<usize>>,
    /// Function of the hidden units
    #[arg(long, value_name = "NAME", default_value = "relu", value_parser = one_of(Activation::ALL))]
    activation: Activation,
    /// What training minimises [default: cross-entropy for classes; mse for a regression]
    #[arg(long, value_name = "NAME", value_parser = one_of(Loss::ALL))]
    loss: Option<Loss>,
    #[arg(long, value_name = "RATE", value_parser = amount, allow_negative_numbers = true)]
    #[arg(help = format!(
        "Size of the trainer's largest steps [default: by rule; with --prove convergence, {}]",
        defaults::LEARNING_RATE
    ))]
    learning_rate: Option<f64>,
    /// Pull of the weights towards zero; 0 turns it off [default: by brief trials on the rows]
    #[arg(long, value_name = "DECAY", value_parser = amount, allow_negative_numbers = true)]
    weight_decay: Option<f64>,
    /// Rows per step; a power of two, unless with --prove convergence [default: by the table's size]
    #[arg(long, value_name = "ROWS", value_parser = positive)]
    batch_size: Option<usize>,
    #[arg(long, value_name = "CHANGE", value_parser = amount, allow_negative_numbers = true)]
    #[arg(help = format!(
        "Accept only if one more step on all rows changes the loss by at most this [default: {}; with --prove \
         convergence, by rule, from {}]",
        fixed_steps::THRESHOLD,
        defaults::THRESHOLD
    ))]
    threshold: Option<f64>,
    /// Accept only if the loss is at most this [default: between a brief fit's and a constant's]
    #[arg(long, value_name = "LOSS", value_parser = amount, allow_negative_numbers = true)]
    max_loss: Option<f64>,
    /// With --prove convergence, the epochs after which the trainer gives up [default: by the table's size]
    #[arg(long, value_name = "N", value_parser = positive)]
    max_epochs: Option<usize>,
    /// Train for exactly this many epochs [default: by the table's size]
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_STEPS as u64))]
    epochs: Option<usize>,
    #[arg(long, value_name = "M", value_parser = below_one, allow_negative_numbers = true)]
    #[arg(help = format!(
        "The share of each weight's last change that the next step repeats [default: {}]",
        fixed_steps::MOMENTUM
    ))]
    momentum: Option<f64>,
    /// Show the verifier no weights, only a commitment that the model file opens
    #[arg(long)]
    private_model: bool,
    /// Fixes the first weights, the order of the rows, the holdout and the test share [default: random]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Start from these F32 or F64 safetensors weights
    #[arg(long, value_name = "MODEL")]
    pub init: Option<PathBuf>,
    /// How the claim is proved; the pairing schemes do not hide the rows from the verifier
    #[arg(long, value_name = "NAME", default_value_t, value_parser = one_of(Scheme::ALL))]
    scheme: Scheme,
}

impl TermFlags {
    /// The claim that was named, or else the strongest that the scheme can prove.
    pub fn claim(&self) -> Claim {
        self.prove.unwrap_or(if self.scheme == Scheme::Zk { Claim::Training } else { Claim::Convergence })
    }

    /// Refuses a flag of the other claim, before the table is read. `test` is a flag about test rows, if one was given.
    pub fn check(&self, test: Option<&str>) -> Result<()> {
        let refuse = |cause: String, way_out: &str| Err(Failure::new(cause).way_out(way_out));
        let cheaper = match self.prove {
            Some(_) => "--prove convergence".into(),
            None => format!("--scheme {}", self.scheme),
        };
        let needs_training =
            |flag: &str| format!("{flag} needs --prove training, and does not go with {cheaper}");
        let of_steps = [self.epochs.map(|_| "--epochs"), self.momentum.map(|_| "--momentum")];
        match (self.claim(), of_steps.into_iter().flatten().next()) {
            (Claim::Training, _) if self.scheme != Scheme::Zk => refuse(
                format!("--prove training needs the zk scheme, not --scheme {}", self.scheme),
                "Leave out one of the two.",
            ),
            (Claim::Training, _) if self.max_epochs.is_some() => refuse(
                "--max-epochs does not go with a proved training, which never stops early".into(),
                "Use --epochs, or order the cheaper claim with --prove convergence.",
            ),
            (Claim::Convergence, Some(flag)) => refuse(
                needs_training(flag),
                "Leave out one of the two. Under convergence the trainer stops by itself, within --max-epochs.",
            ),
            (Claim::Convergence, None) if self.private_model => {
                refuse(needs_training("--private-model"), "Leave out one of the two.")
            }
            (Claim::Convergence, None) => test.map_or(Ok(()), |flag| {
                refuse(
                    needs_training(flag),
                    "Only a proof of every step shows that the server did not train on the test rows. Leave out one of \
                     the two, or keep rows to yourself with --holdout.",
                )
            }),
            _ => Ok(()),
        }
    }

    /// Which flags can mend terms that were refused.
    pub fn way_out(&self, error: &SetupError) -> String {
        // The library's messages name the terms to change, and know no flags.
        let cause = match error {
            // No flag sets the sizes, which run out only for too many steps of too large a network.
            SetupError::Terms(TermsError::Sizes { .. }) => "epochs, network".into(),
            SetupError::NoMaxLoss => {
                return "Check --label, or set --max-loss if you know what a good model reaches.".into();
            }
            SetupError::Untrainable(why) => {
                return match (why.fault, why.is_unscaled) {
                    (TrialFault::OutOfRange(_), _) if self.init.is_some() => "Use other weights for --init.",
                    (TrialFault::Diverged { .. }, true) if self.learning_rate.is_some() => {
                        "Use --scale standard, or a lower --learning-rate."
                    }
                    (TrialFault::NotSettled, true) => "Use --scale standard, or set --threshold.",
                    (TrialFault::NotSettled, _) => "Use a lower --learning-rate, or set --threshold.",
                    (_, true) => "Use --scale standard.",
                    (TrialFault::OutOfRange(_), _) => "Use other --hidden layers.",
                    (TrialFault::NotLearnt, _) => {
                        "Change --epochs, --learning-rate, --weight-decay or --hidden, or set --max-loss."
                    }
                    _ => "Use a lower --learning-rate.",
                }
                .into();
            }
            _ => error.to_string(),
        };
        let named = [
            ("epochs", "--epochs"),
            ("batch size", "--batch-size"),
            ("network", "--hidden"),
            ("learning rate", "--learning-rate"),
            ("weight decay", "--weight-decay"),
            ("least score", "--min-score"),
        ];
        let flags: Vec<_> =
            named.iter().filter(|(term, _)| cause.contains(term)).map(|named| named.1).collect();
        // Only a proved training has such limits on its steps.
        let cheaper = match flags.iter().any(|flag| ["--epochs", "--batch-size"].contains(flag)) {
            true => {
                ", or order the cheaper claim with --prove convergence, which does not prove the training"
            }
            false => "",
        };
        if self.claim() == Claim::Training && !flags.is_empty() {
            format!("Change {}{cheaper}.", flags.join(" or "))
        } else {
            "`veridl-owner setup --help` lists their flags.".into()
        }
    }

    /// `init` is the content of the file that `--init` names.
    pub fn options(&self, init: Option<Vec<u8>>) -> SetupOptions {
        let mut terms = SetupOptions::default();
        terms.hidden = self.hidden.clone();
        terms.activation = Some(self.activation);
        terms.loss = self.loss;
        terms.learning_rate = self.learning_rate;
        terms.weight_decay = self.weight_decay;
        terms.batch_size = self.batch_size;
        terms.threshold = self.threshold;
        terms.max_loss = self.max_loss;
        terms.max_epochs = self.max_epochs;
        terms.seed = self.seed;
        terms.init = init;
        terms.scheme = self.scheme;
        terms.claim = self.claim();
        terms.epochs = self.epochs;
        terms.momentum = self.momentum;
        terms.private_model = self.private_model;
        terms
    }
}
