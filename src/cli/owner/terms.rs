//! The flags that set the terms, and those that give a job test rows.

use std::path::PathBuf;

use clap::Args;
use veridl_dnn::{Activation, Layers, Loss};
use veridl_prove::SetupOptions;
use veridl_prove::defaults::{self, fixed_steps};
use veridl_verify::{Claim, Scheme};

use crate::cli::value::{self, amount, below_one, epochs, one_of, positive};

#[derive(Args)]
#[command(next_help_heading = "Terms, all signed")]
pub struct TermFlags {
    /// What the server proves: every step of the training, or only the model's loss, which costs less and leaves it free
    /// to stop early or plant a backdoor [default: training; convergence with a pairing scheme]
    #[arg(long, value_name = "CLAIM", value_parser = one_of(Claim::ALL))]
    pub prove: Option<Claim>,
    /// The hidden layers, such as conv16:3,pool,120, or none: convFILTERS:KERNEL takes :sSTRIDE and :pPADDING, and a number is
    /// a dense layer [default: by the table's size; for pictures, a small convolutional network]
    #[arg(long, value_name = "LAYER,…")]
    pub layers: Option<Layers>,
    /// Widths of dense hidden layers, such as 50,50, or none; in the place of --layers
    #[arg(long, value_name = "N,…", value_parser = widths)]
    pub hidden: Option<Layers>,
    /// Function of the hidden units
    #[arg(long, value_name = "NAME", default_value = "relu", value_parser = one_of(Activation::ALL))]
    pub activation: Option<Activation>,
    /// What training minimises [default: cross-entropy for classes; mse for a regression]
    #[arg(long, value_name = "NAME", value_parser = one_of(Loss::ALL))]
    pub loss: Option<Loss>,
    #[arg(long, value_name = "RATE", value_parser = amount, allow_negative_numbers = true)]
    #[arg(help = format!(
        "Size of the trainer's largest steps [default: by rule; with --prove convergence, {}]",
        defaults::LEARNING_RATE
    ))]
    pub learning_rate: Option<f64>,
    /// Pull of the weights towards zero; 0 turns it off [default: by brief trials on the rows]
    #[arg(long, value_name = "DECAY", value_parser = amount, allow_negative_numbers = true)]
    pub weight_decay: Option<f64>,
    /// Rows per step; a power of two, unless with --prove convergence [default: by the table's size]
    #[arg(long, value_name = "ROWS", value_parser = positive)]
    pub batch_size: Option<usize>,
    #[arg(long, value_name = "CHANGE", value_parser = amount, allow_negative_numbers = true)]
    #[arg(help = format!(
        "Accept only if one more step on all rows changes the loss by at most this [default: {}; with --prove \
         convergence, by rule, from {}]",
        fixed_steps::THRESHOLD,
        defaults::THRESHOLD
    ))]
    pub threshold: Option<f64>,
    /// Accept only if the loss is at most this [default: between a brief fit's and a constant's]
    #[arg(long, value_name = "LOSS", value_parser = amount, allow_negative_numbers = true)]
    pub max_loss: Option<f64>,
    /// With --prove convergence, the epochs after which the trainer gives up [default: by the table's size]
    #[arg(long, value_name = "N", value_parser = positive)]
    pub max_epochs: Option<usize>,
    /// Train for exactly this many epochs [default: by the table's size]
    #[arg(long, value_name = "N", value_parser = epochs)]
    pub epochs: Option<usize>,
    #[arg(long, value_name = "M", value_parser = below_one, allow_negative_numbers = true)]
    #[arg(help = format!(
        "The share of each weight's last change that the next step repeats [default: {}]",
        fixed_steps::MOMENTUM
    ))]
    pub momentum: Option<f64>,
    /// Show the verifier no weights, only a commitment that the model file opens
    #[arg(long)]
    pub private_model: bool,
    /// Prove the steps and the score, and no loss [default: only with a convolution]
    #[arg(long)]
    pub skip_losses: bool,
    /// Fixes the first weights, the order of the rows, the holdout and the test share [default: random]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Start from these F32 or F64 safetensors weights
    #[arg(long, value_name = "MODEL")]
    pub init: Option<PathBuf>,
    /// How the claim is proved; the pairing schemes do not hide the rows from the verifier
    #[arg(long, value_name = "NAME", default_value_t, value_parser = one_of(Scheme::ALL))]
    pub scheme: Scheme,
}

impl TermFlags {
    /// All but the first weights, which are in a file.
    pub fn options(&self) -> SetupOptions {
        let mut terms = SetupOptions::default();
        terms.layers = self.layers.clone();
        terms.hidden = self.hidden.clone().map(|layers| layers.dense);
        terms.activation = self.activation;
        terms.loss = self.loss;
        terms.learning_rate = self.learning_rate;
        terms.weight_decay = self.weight_decay;
        terms.batch_size = self.batch_size;
        terms.threshold = self.threshold;
        terms.max_loss = self.max_loss;
        terms.max_epochs = self.max_epochs;
        terms.seed = self.seed;
        terms.scheme = self.scheme;
        // Unless one is named, the claim is the strongest that the scheme can prove.
        terms.claim = self.prove.unwrap_or(if self.scheme == Scheme::Zk {
            Claim::Training
        } else {
            Claim::Convergence
        });
        terms.epochs = self.epochs;
        terms.momentum = self.momentum;
        terms.private_model = self.private_model;
        terms.skip_losses = self.skip_losses;
        terms
    }
}

fn widths(text: &str) -> Result<Layers, &'static str> {
    match text.parse::<Layers>() {
        Ok(layers) if !layers.convolutions.is_empty() => Err("give convolutions with --layers"),
        Ok(layers) if !layers.dense.contains(&0) => Ok(layers),
        _ => Err("give a whole number from 1 up for each layer, or none"),
    }
}

#[derive(Args)]
#[command(next_help_heading = "Test rows, which are signed and scored and never trained on")]
pub struct TestFlags {
    /// A second table, with the same columns in any order; the spelling flags hold for it too
    #[arg(long, value_name = "FILE", conflicts_with = "test_share")]
    pub test: Option<PathBuf>,
    /// The sheet of that workbook, by name or by position from 1 [default: as --sheet]
    #[arg(long, value_name = "SHEET", requires = "test")]
    pub test_sheet: Option<String>,
    /// Sign that table even if a column is not like the training rows'
    #[arg(long, requires = "test")]
    pub anyway: bool,
    /// Draw this share of the table's rows instead, with each class in its proportion
    #[arg(long, value_name = "SHARE", value_parser = value::share)]
    pub test_share: Option<f64>,
    /// Write the rows that were drawn to this file, as CSV
    #[arg(long, value_name = "FILE", requires = "test_share", conflicts_with = "test")]
    pub save_test: Option<PathBuf>,
    /// Accept only if the accuracy, or a regression's R², on the test rows is at least this
    #[arg(long, value_name = "SCORE", value_parser = value::score, allow_negative_numbers = true)]
    pub min_score: Option<f64>,
}
