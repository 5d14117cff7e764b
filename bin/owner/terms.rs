//! The flags that set the terms.

use std::path::PathBuf;

use clap::Args;
use veridl::{Scheme, SetupOptions};
use veridl_cli::value::{amount, one_of, positive};
use veridl_dnn::{Activation, Loss, defaults};

#[derive(Args)]
#[command(next_help_heading = "Terms, all signed")]
pub struct TermFlags {
    /// Widths of the hidden layers, such as 50,50 [default: by the table's size]
    #[arg(long, value_name = "N,…", value_delimiter = ',', value_parser = positive, action = clap::ArgAction::Set)]
    hidden: Option<Vec<usize>>,
    /// Function of the hidden units
    #[arg(long, value_name = "NAME", default_value = "relu", value_parser = one_of(Activation::ALL))]
    activation: Activation,
    /// What training minimises
    #[arg(long, value_name = "NAME", default_value = "mse", value_parser = one_of(Loss::ALL))]
    loss: Loss,
    /// Size of the trainer's first steps, and of the step that tests convergence
    #[arg(long, value_name = "RATE", default_value_t = defaults::LEARNING_RATE)]
    #[arg(value_parser = amount, allow_negative_numbers = true)]
    learning_rate: f64,
    /// Pull of the weights towards zero; 0 turns it off [default: by table and network]
    #[arg(long, value_name = "DECAY", value_parser = amount, allow_negative_numbers = true)]
    weight_decay: Option<f64>,
    /// Rows per step [default: 100, or fewer for a small table]
    #[arg(long, value_name = "ROWS", value_parser = positive)]
    batch_size: Option<usize>,
    /// Accept only if one more step on all rows changes the loss by at most this
    #[arg(long, value_name = "CHANGE", default_value_t = defaults::THRESHOLD)]
    #[arg(value_parser = amount, allow_negative_numbers = true)]
    threshold: f64,
    /// Accept only if the loss is at most this [default: between a linear model's and a constant's]
    #[arg(long, value_name = "LOSS", value_parser = amount, allow_negative_numbers = true)]
    max_loss: Option<f64>,
    /// Epochs after which the trainer gives up [default: by the table's size]
    #[arg(long, value_name = "N", value_parser = positive)]
    max_epochs: Option<usize>,
    /// Fixes the first weights, the order of the rows and the holdout [default: random]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Start from these F32 or F64 safetensors weights
    #[arg(long, value_name = "MODEL")]
    pub init: Option<PathBuf>,
    /// How the claim is proved; the pairing schemes do not hide the rows from the verifier
    #[arg(long, value_name = "NAME", default_value_t, value_parser = one_of(Scheme::ALL))]
    scheme: Scheme,
}

impl TermFlags {
    /// `init` is the content of the file that `--init` names.
    pub fn options(&self, init: Option<Vec<u8>>) -> SetupOptions {
        let mut terms = SetupOptions::default();
        terms.hidden = self.hidden.clone();
        terms.activation = Some(self.activation);
        terms.loss = Some(self.loss);
        terms.learning_rate = Some(self.learning_rate);
        terms.weight_decay = self.weight_decay;
        terms.batch_size = self.batch_size;
        terms.threshold = Some(self.threshold);
        terms.max_loss = self.max_loss;
        terms.max_epochs = self.max_epochs;
        terms.seed = self.seed;
        terms.init = init;
        terms.scheme = self.scheme;
        terms
    }
}
