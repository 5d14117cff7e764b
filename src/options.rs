//! What an owner can say about a job, and which of those options go together.

use veridl_data::{Message, say};
use veridl_prove::SetupOptions;
use veridl_verify::{Claim, Scheme};

use crate::advice;
use crate::failure::Failure;

/// All that an owner can say about a job.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct OwnerOptions {
    /// How to read the table.
    pub table: veridl_data::Options,
    /// The terms.
    pub terms: SetupOptions,
    /// The share of rows to keep from the server, chosen by the job's seed.
    pub holdout: Option<f64>,
    /// The share of rows to sign as test rows, chosen by the job's seed with each class in its proportion. It needs
    /// [`Claim::Training`]. [`setup_with_test`](crate::setup_with_test) takes a table of them instead.
    pub test_share: Option<f64>,
    /// Give those rows back, as [`Survey::test_table`](crate::Survey::test_table).
    pub save_test: bool,
    /// The sheet of a workbook of test rows, by name or by position from 1, if it is not the table's. All else is read
    /// as the table is.
    pub test_sheet: Option<String>,
}

impl OwnerOptions {
    /// Refuses options that do not go together, which takes no table. `has_test` is whether a table of test rows comes too.
    pub fn check(&self, has_test: bool) -> Result<(), Failure> {
        let terms = &self.terms;
        terms
            .check_together()
            .map_err(|conflict| Failure::new(conflict).way_out(advice::after_conflict(conflict)))?;
        let (cause, way_out) = match (terms.claim, self.option_of_training(has_test)) {
            (Claim::Training, _) if terms.scheme != Scheme::Zk => (
                say!(
                    "--prove=training needs the zk scheme, not {}",
                    Message::setting("scheme", terms.scheme)
                ),
                "Leave out one of the two.",
            ),
            (Claim::Training, _) if terms.max_epochs.is_some() => (
                say!("--max-epochs does not go with a proved training, which never stops early"),
                "Use --epochs, or order the cheaper claim with --prove=convergence.",
            ),
            (Claim::Convergence, Some((option, way_out))) => {
                let cheaper = match terms.scheme {
                    Scheme::Zk => say!("--prove=convergence"),
                    scheme => Message::setting("scheme", scheme),
                };
                let option = Message::option(option);
                (say!("{} needs --prove=training, and does not go with {}", option, cheaper), way_out)
            }
            _ if has_test && self.test_share.is_some() => {
                (say!("test rows come from --test or from --test-share"), "Leave out one of the two.")
            }
            _ if terms.min_score.is_some() && !has_test && self.test_share.is_none() => (
                say!("--min-score needs test rows to take the score on"),
                "Add --test FILE or --test-share SHARE.",
            ),
            _ => return Ok(()),
        };
        Err(Failure::from(cause).way_out(way_out))
    }

    /// The first option that is set and that only a proved training has, with the way out under the other claim.
    fn option_of_training(&self, has_test: bool) -> Option<(&'static str, &'static str)> {
        let steps =
            "Leave out one of the two. Under convergence the trainer stops by itself, within --max-epochs.";
        let test = "Only a proof of every step shows that the server did not train on the test rows. Leave out one of \
                    the two, or keep rows to yourself with --holdout.";
        let options = [
            (self.terms.epochs.is_some(), ("epochs", steps)),
            (self.terms.momentum.is_some(), ("momentum", steps)),
            (self.terms.private_model, ("private-model", "Leave out one of the two.")),
            (has_test, ("test", test)),
            (self.test_share.is_some(), ("test-share", test)),
            (self.terms.min_score.is_some(), ("min-score", test)),
        ];
        options.into_iter().find_map(|(is_set, option)| is_set.then_some(option))
    }
}
