//! A program's command line: the flags that all commands share, and the words around their help.

use std::ffi::OsString;

use clap::{Args, CommandFactory, FromArgMatches, Parser};

use super::value;

const EXIT_CODES: &str = "Exit codes: 0 done, or accepted; 1 the answer is no; 2 there is no answer.";

/// The flags of every command.
#[derive(Args)]
#[command(next_help_heading = "Everywhere", next_display_order = 900)]
pub(crate) struct Common {
    /// Threads to use; the results do not depend on it [default: one per core]
    #[arg(long, global = true, value_name = "N", value_parser = value::threads)]
    pub threads: Option<u16>,
    /// Print only answers, warnings and errors
    #[arg(short, long, global = true)]
    pub quiet: bool,
}

pub(crate) fn parse<P: Parser>(words: &[OsString]) -> Result<(P, Common), clap::Error> {
    let matches = grammar::<P>().try_get_matches_from(words)?;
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

/// The name of each flag of one of a program's commands, and its help with its default and its possible values.
pub fn help_of_flags<P: Parser>(command: &str) -> Vec<(String, String)> {
    let grammar = grammar::<P>();
    let own = grammar.find_subcommand(command).into_iter().flat_map(clap::Command::get_arguments);
    own.chain(grammar.get_arguments())
        .filter_map(|flag| Some((flag.get_long()?.into(), help(flag)?)))
        .collect()
}

fn help(flag: &clap::Arg) -> Option<String> {
    let mut help = flag.get_help()?.to_string();
    if flag.get_action().takes_values() {
        let values: Vec<_> =
            flag.get_possible_values().iter().map(|value| value.get_name().to_owned()).collect();
        help.extend(
            flag.get_default_values().first().map(|value| format!(" [default: {}]", value.display())),
        );
        help.extend((!values.is_empty()).then(|| format!(" [possible values: {}]", values.join(", "))));
    }
    Some(help)
}
