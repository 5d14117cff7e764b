//! A program's command line: the flags that all commands share, and the words around their help.

use std::ffi::OsString;

use clap::{ArgAction, Args, CommandFactory, FromArgMatches, Parser};

const EXIT_CODES: &str = "Exit codes: 0 done, or accepted; 1 the answer is no; 2 there is no answer.";

/// The flags of every command.
#[derive(Args)]
#[command(next_help_heading = "Everywhere", next_display_order = 900)]
pub(crate) struct Common {
    /// Threads to use; the results do not depend on it [default: one per core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Print only answers, warnings and errors
    #[arg(short, long, global = true)]
    pub quiet: bool,
}

pub(crate) fn parse<P: Parser>(
    grammar: clap::Command,
    words: &[OsString],
) -> Result<(P, Common), clap::Error> {
    let matches = grammar.try_get_matches_from(words)?;
    Ok((P::from_arg_matches(&matches)?, Common::from_arg_matches(&matches)?))
}

pub(crate) fn grammar<A: CommandFactory>() -> clap::Command {
    let command = A::command();
    let (name, about) = (command.get_name().to_owned(), command.get_about().cloned().unwrap_or_default());
    let examples = command.get_after_help().cloned().unwrap_or_default();
    Common::augment_args(command)
        .about(about)
        .after_help(format!("{examples}\n\n{EXIT_CODES}"))
        .version(env!("CARGO_PKG_VERSION"))
        .propagate_version(true)
        .max_term_width(100)
        .bin_name(&name)
        .mut_subcommands(|subcommand| subcommand.display_name(&name))
}

/// For a caller that has real lists, and repeats a flag for each item: a comma then belongs to its item.
pub(crate) fn grammar_of_items<A: CommandFactory>() -> clap::Command {
    let whole = |flag: clap::Arg| if is_repeated(&flag) { flag.value_delimiter(None) } else { flag };
    grammar::<A>().mut_subcommands(|subcommand| subcommand.mut_args(whole))
}

fn is_repeated(flag: &clap::Arg) -> bool {
    matches!(flag.get_action(), ArgAction::Append)
}

/// A flag, as `--help` shows it.
pub struct Flag {
    /// Without its dashes.
    pub name: String,
    /// `nothing`, a `value`, a `list` with commas, or `items` with the flag before each.
    pub takes: &'static str,
    /// With its default and its possible values.
    pub help: String,
}

impl Flag {
    /// Those of one of a program's commands.
    pub fn all_of<P: Parser>(command: &str) -> Vec<Self> {
        let grammar = grammar::<P>();
        let own = grammar.find_subcommand(command).into_iter().flat_map(clap::Command::get_arguments);
        own.chain(grammar.get_arguments()).filter_map(Self::of).collect()
    }

    fn of(flag: &clap::Arg) -> Option<Self> {
        let (mut help, takes_value) = (flag.get_help()?.to_string(), flag.get_action().takes_values());
        if takes_value {
            let values: Vec<_> =
                flag.get_possible_values().iter().map(|value| value.get_name().to_owned()).collect();
            help.extend(
                flag.get_default_values().first().map(|value| format!(" [default: {}]", value.display())),
            );
            help.extend((!values.is_empty()).then(|| format!(" [possible values: {}]", values.join(", "))));
        }
        let takes = match flag.get_value_delimiter() {
            _ if !takes_value => "nothing",
            None => "value",
            Some(_) if is_repeated(flag) => "items",
            Some(_) => "list",
        };
        Some(Self { name: flag.get_long()?.into(), takes, help })
    }
}
