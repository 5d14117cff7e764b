//! From the command line to the exit code.

use std::ffi::OsString;
use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Mutex;

use anstream::{AutoStream, ColorChoice};
use clap::{Args, CommandFactory, Parser};
use clap_complete::Shell;
use veridl_kernels::BackEnd;

use super::console::{Console, to_stderr};
use super::grammar::{grammar, parse};
use super::words::printable;
use crate::failure::{Exit, Failure, Result};
use crate::files::{DISK, Folder};

/// What a command has on the first thread of a process of its own.
const MAIN_STACK_BYTES: usize = 8 << 20;

/// One of the three programs, as its arguments.
pub trait Program: Parser + Send {
    /// Runs the command that they name.
    fn run(self, folder: &Folder, console: &Console) -> Result<Exit>;
}

/// Runs a program as this process: parses `words`, of which its own name is the first, runs the command, prints its
/// error and gives its exit code.
pub fn run<P: Program>(words: Vec<OsString>) -> Exit {
    survive_size_limit();
    let (program, common) = match parse::<P>(&words) {
        Ok(parsed) => parsed,
        Err(error) => return explain(&error, &words),
    };
    let console = Console::new(common.quiet, None);
    // From outside the pool, each of a prover's thousands of parallel loops would put this thread to sleep and wake it.
    let outcome = check_kernels()
        .and_then(|()| pool(common.threads).use_current_thread().build_global().map_err(no_threads))
        .and_then(|()| contained(|| program.run(&DISK, &console)));
    console.finish(outcome)
}

/// Has a write past `ulimit -f` fail like any other. By default its signal ends the process without a word.
fn survive_size_limit() {
    // Only a signal that cannot be caught is refused. The write's error says all that the flag would.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
}

/// Runs work for a caller in this process, on threads that end with it. A lasting pool would have no threads in a child
/// that the caller forks, and would hang there.
pub fn isolated<T: Send>(threads: Option<u16>, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    check_kernels()?;
    let pool = pool(threads).stack_size(MAIN_STACK_BYTES).build().map_err(no_threads)?;
    contained(|| pool.install(work))
}

fn pool(threads: Option<u16>) -> rayon::ThreadPoolBuilder {
    rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from))
}

/// Keeps a panic, which would be a bug here or in a dependency, to one error and the exit code for no answer.
fn contained<T>(command: impl FnOnce() -> Result<T>) -> Result<T> {
    static LAST: Mutex<String> = Mutex::new(String::new());
    panic::set_hook(Box::new(|panic| LAST.lock().into_iter().for_each(|mut last| *last = panic.to_string())));
    panic::catch_unwind(AssertUnwindSafe(command)).unwrap_or_else(|_| {
        let cause = LAST.lock().map(|last| last.replace('\n', " ")).unwrap_or_default();
        Err(Failure::new(format!("this is a fault in VeriDL, which {cause}")).way_out("Please report it."))
    })
}

fn check_kernels() -> Result<()> {
    BackEnd::chosen().map(drop).map_err(|error| {
        let names: Vec<_> = BackEnd::supported().into_iter().map(BackEnd::name).collect();
        Failure::new(error)
            .way_out(format_args!("Unset it, or name one that runs here: {}.", names.join(", ")))
    })
}

fn no_threads(error: rayon::ThreadPoolBuildError) -> Failure {
    Failure::new(format!("cannot start threads: {error}")).way_out("Try a lower --threads.")
}

/// Prints help, the version or a usage error.
fn explain(error: &clap::Error, words: &[OsString]) -> Exit {
    let text = error.render();
    // A usage error quotes the arguments, so their escape sequences could hide among its colours.
    let tame = words.iter().all(|word| printable(&word.to_string_lossy()) == word.to_string_lossy());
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
