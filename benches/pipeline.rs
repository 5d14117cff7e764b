//! Runs one job through the real binaries, and prints each command's cost as a Markdown table.
//!
//! `cargo bench --bench pipeline -- --table mnist.csv --rows 100 -- --hidden 50,50,50,50 --scale minmax`

#[allow(dead_code, reason = "shared with the example, which uses more of it")]
#[path = "../examples/synthetic/table.rs"]
mod synthetic;

use std::env;
use std::error::Error;
use std::fs::{self, File};
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use clap::Parser;
use veridl::dnn::Labels;
use veridl::{Job, Scheme};
use veridl_cli::value::{one_of, positive};
use veridl_cli::words::{count, network, size};
use veridl_core::fixed::Grid;
use wait4::{ResUse, Wait4};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const OWNER: &str = env!("CARGO_BIN_EXE_veridl-owner");
const SERVER: &str = env!("CARGO_BIN_EXE_veridl-server");
const VERIFIER: &str = env!("CARGO_BIN_EXE_veridl-verifier");

/// Time setup, train, certify and verify, beside an epoch of scikit-learn (run by VERIDL_PYTHON, or python3)
#[derive(Parser)]
struct Arguments {
    /// The table [default: a synthetic one]
    #[arg(long)]
    table: Option<PathBuf>,
    /// Rows of the synthetic table [default: 2000], or the rows to keep of a table that has a header line
    #[arg(long)]
    rows: Option<usize>,
    /// Columns of the synthetic table
    #[arg(long, default_value_t = 20, conflicts_with = "table")]
    features: usize,
    /// Classes of the synthetic table; 0 makes a regression
    #[arg(long, default_value_t = 4, conflicts_with = "table")]
    classes: usize,
    /// The schemes to measure; all prove the same model, which is trained once
    #[arg(long, value_delimiter = ',', default_values_t = [Scheme::default()], value_parser = one_of(Scheme::ALL))]
    scheme: Vec<Scheme>,
    /// The job's seed
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Threads for every command, and for scikit-learn [default: one per core]
    #[arg(long, value_parser = positive)]
    threads: Option<usize>,
    /// Run each command this often, and show the run of median time
    #[arg(long, default_value_t = 1, value_parser = positive)]
    runs: usize,
    /// Leave out scikit-learn
    #[arg(long)]
    no_baseline: bool,
    /// More flags for setup, after `--`
    #[arg(last = true)]
    flags: Vec<String>,
}

struct Cost {
    seconds: f64,
    cpu_seconds: f64,
    peak_bytes: usize,
    output: String,
}

fn main() -> Result<()> {
    // Cargo adds --bench, and adds it last.
    let words: Vec<String> = env::args().filter(|word| word != "--bench").collect();
    match words.as_slice() {
        [_, mode, program, arguments @ ..] if mode == "--measure" => measure(program, arguments),
        _ => Bench { arguments: Arguments::parse_from(words), folder: tempfile::tempdir()? }.run(),
    }
}

/// Runs a command from a fresh process, since a child's peak memory starts at its parent's.
fn measure(program: &str, arguments: &[String]) -> Result<()> {
    let start = Instant::now();
    let ResUse { status, rusage } = Command::new(program).args(arguments).spawn()?.wait4()?;
    let [seconds, cpu_seconds] =
        [start.elapsed(), rusage.utime + rusage.stime].map(|time| time.as_secs_f64());
    println!("\n{seconds} {cpu_seconds} {}", rusage.maxrss);
    if status.success() { Ok(()) } else { Err(format!("{program}: {status}").into()) }
}

struct Bench {
    arguments: Arguments,
    folder: tempfile::TempDir,
}

impl Bench {
    fn run(&self) -> Result<()> {
        let Arguments { scheme: schemes, seed, flags, .. } = &self.arguments;
        let (source, table) = self.table()?;
        self.cost(OWNER, &["genkey"], 1)?;
        let mut epoch = None;
        for (index, scheme) in schemes.iter().enumerate() {
            let seed = seed.to_string();
            let mut setup = vec!["setup", &table, "--force", "--scheme", scheme.name(), "--seed", &seed];
            setup.extend(flags.iter().map(String::as_str));
            let cost = self.cost(OWNER, &setup, self.arguments.runs)?;
            if index == 0 {
                epoch = self.heading(&source)?;
            }
            self.line(&format!("setup, `{scheme}`"), &cost, epoch, &["job.bin", "signature.bin"])?;
            if index == 0 {
                let cost = self.cost(SERVER, &["train", "--force"], self.arguments.runs)?;
                let epochs = cost.output.split(" for ").nth(1).and_then(|rest| rest.split(" on ").next());
                self.line(
                    &format!("train, {}", epochs.ok_or("train named no epochs")?),
                    &cost,
                    epoch,
                    &["model.safetensors"],
                )?;
            }
            let cost = self.cost(SERVER, &["certify", "--force"], self.arguments.runs)?;
            self.line(&format!("certify, `{scheme}`"), &cost, epoch, &["proof.bin"])?;
            self.line(
                &format!("verify, `{scheme}`"),
                &self.cost(VERIFIER, &["verify"], self.arguments.runs)?,
                epoch,
                &[],
            )?;
        }
        Ok(())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// The table's description, and its path.
    fn table(&self) -> Result<(String, String)> {
        let Arguments { table, rows, features, classes, .. } = &self.arguments;
        let Some(table) = table else {
            fs::write(
                self.path("data.csv"),
                synthetic::numbers(rows.unwrap_or(2000), *features, *classes, 1),
            )?;
            return Ok(("A synthetic table".into(), "data.csv".into()));
        };
        let source = format!("`{}`", table.file_name().unwrap_or_default().display());
        let Some(rows) = rows else { return Ok((source, fs::canonicalize(table)?.display().to_string())) };
        let lines = BufReader::new(File::open(table)?).split(b'\n').take(rows + 1);
        fs::write(self.path("data.csv"), lines.collect::<std::io::Result<Vec<_>>>()?.join(&b'\n'))?;
        Ok((source, "data.csv".into()))
    }

    fn threads(&self) -> Result<usize> {
        Ok(self.arguments.threads.unwrap_or(std::thread::available_parallelism()?.get()))
    }

    fn cost(&self, program: &str, arguments: &[&str], runs: usize) -> Result<Cost> {
        let mut costs = Vec::new();
        for _ in 0..runs {
            let mut command = Command::new(env::current_exe()?);
            command
                .args(["--measure", program])
                .args(arguments)
                .args(["--threads", &self.threads()?.to_string()]);
            let output = output(command.current_dir(self.folder.path()))?;
            let figures = output.lines().last().unwrap_or_default().split(' ').map(str::parse);
            let [seconds, cpu_seconds, peak] = figures.collect::<std::result::Result<Vec<f64>, _>>()?[..]
            else {
                return Err("the measurement is missing".into());
            };
            costs.push(Cost { seconds, cpu_seconds, peak_bytes: peak as usize, output });
        }
        costs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        Ok(costs.swap_remove(runs / 2))
    }

    /// Prints what is measured and the table's first lines. Gives the baseline's seconds.
    fn heading(&self, source: &str) -> Result<Option<f64>> {
        let job = Job::from_file(&fs::read(self.path("job.bin"))?)?;
        let baseline = (!self.arguments.no_baseline).then(|| self.baseline(&job)).transpose()?;
        let cpu = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let cpu = cpu.lines().find_map(|line| line.strip_prefix("model name")?.split(": ").nth(1));
        println!(
            "{source}: {}, a {}; {} on {}{}.\n",
            count(job.terms().rows, "row"),
            network(&job.terms().recipe.architecture),
            count(self.threads()?, "thread"),
            cpu.unwrap_or(env::consts::ARCH),
            baseline.as_ref().map(|(_, versions)| format!("; {versions}")).unwrap_or_default(),
        );
        println!("| step | wall time | CPU time | in scikit-learn epochs | peak memory | files written |");
        println!("|---|--:|--:|--:|--:|---|");
        let seconds = baseline.map(|(seconds, _)| seconds);
        if let Some(seconds) = seconds {
            println!("| scikit-learn, one float64 epoch | {seconds:.3} s | | 1 | | |");
        }
        Ok(seconds)
    }

    /// One epoch of scikit-learn on the job's own rows and network: its seconds, and the versions that ran.
    fn baseline(&self, job: &Job) -> Result<(f64, String)> {
        let (rows, recipe) = (job.rows(), &job.terms().recipe);
        let mut file = BufWriter::new(File::create(self.path("rows.f64"))?);
        for (index, inputs) in rows.inputs().rows().into_iter().enumerate() {
            let label = match rows.labels() {
                Labels::Classes(classes) => classes[index].into(),
                Labels::Values(values) => Grid::DATA.decode(values[index]),
            };
            let mut numbers = inputs.iter().map(|&input| Grid::DATA.decode(input)).chain([label]);
            numbers.try_for_each(|number| file.write_all(&number.to_le_bytes()))?;
        }
        file.flush()?;

        let mut python = Command::new(env::var_os("VERIDL_PYTHON").unwrap_or("python3".into()));
        python
            .arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/sklearn_epoch.py"))
            .arg(self.path("rows.f64"));
        python.args(["--activation", recipe.architecture.activation.name()]);
        python.args([
            "--batch-size",
            &recipe.batch_size.to_string(),
            "--threads",
            &self.threads()?.to_string(),
        ]);
        python.arg("--widths").args(recipe.architecture.widths().iter().map(usize::to_string));
        // Either would hold NumPy to an older kernel than the CPU has, which would flatter us.
        python.env_remove("OPENBLAS_CORETYPE").env_remove("OPENBLAS_L2_SIZE");
        let printed = output(&mut python)
            .map_err(|error| format!("{error}; install scikit-learn, or pass --no-baseline"))?;
        let (seconds, versions) = printed.trim().split_once('\n').ok_or("the baseline printed no time")?;
        Ok((seconds.parse()?, versions.into()))
    }

    fn line(&self, step: &str, cost: &Cost, epoch: Option<f64>, files: &[&str]) -> Result<()> {
        let sized =
            |name: &&str| Ok(format!("`{name}` {}", size(fs::metadata(self.path(name))?.len() as usize)));
        println!(
            "| {step} | {:.3} s | {:.3} s | {} | {} | {} |",
            cost.seconds,
            cost.cpu_seconds,
            epoch.map(|epoch| format!("{:.1}", cost.seconds / epoch)).unwrap_or_default(),
            size(cost.peak_bytes),
            files.iter().map(sized).collect::<Result<Vec<_>>>()?.join(", "),
        );
        Ok(())
    }
}

/// A command's standard output. Its standard error is shown only if it fails.
fn output(command: &mut Command) -> Result<String> {
    let output = command.stdin(Stdio::null()).output()?;
    if output.status.success() {
        return Ok(String::from_utf8(output.stdout)?);
    }
    std::io::stderr().write_all(&output.stderr)?;
    Err(format!("{} failed", command.get_program().display()).into())
}
