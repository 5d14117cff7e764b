//! From the command line to the exit code.

use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::process::ExitCode;
use std::sync::Mutex;

use anstream::{AutoStream, ColorChoice};
use clap::{Args, CommandFactory, Parser};
use clap_complete::Shell;
use veridl_kernels::BackEnd;

use crate::console::{Console, to_stderr};
use crate::files::size_limit;
use crate::words::printable;
use veridl_messages::{Exit, Failure, Result};

const EXIT_CODES: &str = "Exit codes: 0 done, or accepted; 1 the answer is no; 2 there is no answer.";

/// The flags of every command.
#[derive(Args)]
#[command(next_help_heading = "Everywhere", next_display_order = 900)]
struct Common {
    /// Threads to use; the results do not depend on it [default: one per core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Print only answers, warnings and errors
    #[arg(short, long, global = true)]
    quiet: bool,
}

/// Runs one binary: parses its arguments, runs the command, prints its error and gives its exit code.
pub fn run<A: Parser>(command: impl FnOnce(A, &Console) -> Result<Exit>) -> ExitCode {
    size_limit::survive();
    let parsed = grammar::<A>().try_get_matches().and_then(|matches| {
        Ok((A::from_arg_matches(&matches)?, <Common as clap::FromArgMatches>::from_arg_matches(&matches)?))
    });
    let exit = match parsed {
        Ok((arguments, common)) => {
            let console = Console::new(common.quiet);
            let outcome = check_kernels()
                .and_then(|()| start_threads(common.threads))
                .and_then(|()| contained(|| command(arguments, &console)));
            console.finish(outcome)
        }
        Err(error) => explain(&error),
    };
    ExitCode::from(exit as u8)
}

/// Keeps a panic, which would be a bug here or in a dependency, to one error and the exit code for no answer.
fn contained(command: impl FnOnce() -> Result<Exit>) -> Result<Exit> {
    static LAST: Mutex<String> = Mutex::new(String::new());
    panic::set_hook(Box::new(|panic| LAST.lock().into_iter().for_each(|mut last| *last = panic.to_string())));
    panic::catch_unwind(AssertUnwindSafe(command)).unwrap_or_else(|_| {
        let cause = LAST.lock().map(|last| last.replace('\n', " ")).unwrap_or_default();
        Err(Failure::new(format!("this is a fault in VeriDL, which {cause}")).way_out("Please report it."))
    })
}

fn grammar<A: CommandFactory>() -> clap::Command {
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

fn check_kernels() -> Result<()> {
    BackEnd::chosen().map(drop).map_err(|error| {
        let names: Vec<_> = BackEnd::supported().into_iter().map(BackEnd::name).collect();
        Failure::new(error)
            .way_out(format_args!("Unset it, or name one that runs here: {}.", names.join(", ")))
    })
}

fn start_threads(threads: Option<u16>) -> Result<()> {
    // From outside the pool, each of a prover's thousands of parallel loops would put this thread to sleep and wake it.
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from)).use_current_thread();
    pool.build_global().map_err(|error| {
        Failure::new(format!("cannot start threads: {error}")).way_out("Try a lower --threads.")
    })
}

/// Prints help, the version or a usage error.
fn explain(error: &clap::Error) -> Exit {
    let text = error.render();
    // A usage error quotes the arguments, so their escape sequences could hide among its colours.
    let tame = std::env::args_os().all(|word| printable(&word.to_string_lossy()) == word.to_string_lossy());
    let spell = |colour| match colour {
        ColorChoice::Never => text.to_string().lines().map(|line| printable(line) + "\n").collect(),
        _ => text.ansi().to_string(),
    };
    if error.use_stderr() {
        to_stderr(&spell(if tame { AutoStream::choice(&io::stderr()) } else { ColorChoice::Never }));
        return Exit::NoAnswer;
    }
    let console = Console::default();
    console.data(spell(AutoStream::choice(&io::stdout())).as_bytes());
    console.finish(Ok(Exit::Yes))
}

/// The arguments of `completions`.
#[derive(Args)]
#[command(about = "Print a script that completes this program's commands in a shell")]
#[command(after_help = "Example:\n  source <(veridl-owner completions bash)")]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    /// Prints the script for the binary whose arguments are `A`.
    pub fn run<A: CommandFactory>(self, console: &Console) -> Result<Exit> {
        let mut command = grammar::<A>();
        let name = command.get_name().to_owned();
        // The generator panics on a failed write, which a `Vec` never has.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, name, &mut script);
        console.data(&script);
        Ok(Exit::Yes)
    }
}
