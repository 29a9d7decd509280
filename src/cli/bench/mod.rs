//! `cachetuner bench`.

mod baseline;
mod child;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, thread};

use indicatif::{ProgressBar, ProgressFinish};

use self::baseline::Configuration;
use super::options::FormatArgs;
use super::session::{print, warn};
use crate::engine::{Engine, EngineKind};
use crate::report::bench::{Baseline, BenchReport, Timing};
use crate::report::units::printable;
use crate::space::{Policy, Space};
use crate::trace::{Trace, TraceSummary, is_sample};
use crate::{Error, Result};

/// Time whole runs beside a conventional simulator that is run once for each configuration
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cachetuner bench sample:sort --space spce18 --command sweep
  cachetuner bench traces/*.xdin --dinero ~/dineroIV/dineroIV
  cachetuner bench traces/*.xdin --dinero ~/dineroIV/dineroIV --baseline-runs 45 --format csv")]
pub struct Args {
    /// Trace files or sample:NAME; for Dinero, uncompressed din or extended din
    #[arg(required = true, value_name = "TRACE")]
    traces: Vec<PathBuf>,

    /// The Dinero IV program [default: our direct engine is the baseline]
    #[arg(long, value_name = "PATH")]
    dinero: Option<PathBuf>,

    /// A space to time; may be repeated
    #[arg(long, value_name = "NAME|FILE", default_values = ["spce45", "uspacs2187", "fifo300"])]
    space: Vec<String>,

    /// What to time; may be repeated
    #[arg(long, value_enum, ignore_case = true, default_values = ["sweep", "run"])]
    command: Vec<Verb>,

    /// Time the baseline on at most N configurations of a space, and scale up [default: time them all]
    #[arg(long, value_name = "N")]
    baseline_runs: Option<NonZeroUsize>,

    /// Run each of our commands N times and take the median
    #[arg(long, value_name = "N", default_value = "5")]
    repeat: NonZeroUsize,

    #[command(flatten)]
    output: FormatArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Verb {
    /// The software engines
    Sweep,
    /// The clocked model, with --no-check; it leaves out FIFO spaces
    Run,
}

impl Verb {
    fn words(self) -> &'static [&'static str] {
        match self {
            Self::Sweep => &["sweep"],
            Self::Run => &["run", "--no-check"],
        }
    }
}

pub fn execute(args: Args) -> Result<()> {
    let spaces: Vec<Space> = args.space.iter().map(|name| Space::load(name)).collect::<Result<_>>()?;
    for path in &args.traces {
        if !is_sample(path) && !path.is_file() {
            return Err(Error::input(path.display(), "not a file; a benchmark reads its trace many times"));
        }
        let trace = Trace::open(path)?.summary();
        if args.dinero.is_some() {
            baseline::dinero_format(&trace)?;
        }
    }
    let bench = Bench {
        program: env::current_exe().map_err(|error| Error::io("cachetuner", error))?,
        threads: thread::available_parallelism().map_or(1, NonZeroUsize::get),
        progress: ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear),
        args: &args,
    };
    let mut timings = Vec::new();
    for space in &spaces {
        for path in &args.traces {
            timings.extend(bench.measure(space, path)?);
        }
    }
    if timings.is_empty() {
        return Err(Error::Usage("nothing to time: only `sweep` covers a FIFO space".into()));
    }
    let report = BenchReport {
        dinero: args.dinero.is_some(),
        threads: bench.threads,
        repeat: args.repeat.get(),
        timings,
    };
    drop(bench);
    print(report.render(args.output.format, args.output.all))
}

struct Bench<'a> {
    args: &'a Args,
    program: PathBuf,
    threads: usize,
    progress: ProgressBar,
}

impl Bench<'_> {
    fn measure(&self, space: &Space, path: &Path) -> Result<Vec<Timing>> {
        let covers = |verb: &Verb| *verb == Verb::Sweep || space.policy() == Policy::Lru;
        let verbs = [Verb::Sweep, Verb::Run].into_iter().filter(|verb| self.args.command.contains(verb));
        let verbs: Vec<Verb> = verbs.filter(covers).collect();
        if verbs.is_empty() {
            return Ok(Vec::new());
        }
        // This gives the misses that the baseline must agree with, and brings the file into memory for everyone.
        let mut trace = Trace::open(path)?;
        let mut engine = Engine::new(space, EngineKind::OnePass)?;
        engine.feed_all(self.threads, || trace.next_batch())?;
        let trace = trace.summary();
        let show = |step: &str| {
            self.progress.set_message(printable(&format!("{}, {}: {step}", space.name, trace.name)));
        };
        let baseline =
            self.baseline(&baseline::configurations(space, &engine.finish()), path, &trace, show)?;

        let timing = |verb: Verb| {
            let name = verb.words().join(" ");
            show(&name);
            let command = |threads: usize| {
                let mut command = self.command(verb, path);
                command.arg(format!("--space={}", space.name)).arg(format!("--threads={threads}"));
                command
            };
            Ok(Timing {
                command: name,
                space: space.name.clone(),
                trace: trace.name.clone(),
                references: trace.references(),
                baseline,
                peak_bytes: child::peak_memory(&mut command(self.threads))?,
                seconds: self.median(command(self.threads))?,
                one_thread_seconds: self.median(command(1))?,
            })
        };
        verbs.into_iter().map(timing).collect()
    }

    fn baseline(
        &self,
        configurations: &[Configuration],
        path: &Path,
        trace: &TraceSummary,
        show: impl Fn(&str),
    ) -> Result<Baseline> {
        let timed = baseline::spread(configurations, self.args.baseline_runs.map_or(usize::MAX, usize::from));
        let runs = timed.len();
        let (mut seconds, mut disagreements) = (0.0, 0);
        for (number, configuration) in (1..).zip(timed) {
            show(&format!("baseline run {number} of {runs}"));
            seconds += match &self.args.dinero {
                Some(dinero) => {
                    let (seconds, agrees) =
                        configuration.time_dinero(dinero, path, baseline::dinero_format(trace)?)?;
                    disagreements += u64::from(!agrees);
                    seconds
                }
                None => configuration.time_direct(self.command(Verb::Sweep, path))?,
            };
        }
        if disagreements > 0 {
            let message = format!(
                "{}: Dinero's L1 misses differ from ours in {disagreements} of {runs} runs",
                trace.name
            );
            self.progress.suspend(|| warn(message));
        }
        Ok(Baseline {
            configurations: configurations.len() as u64,
            runs: runs as u64,
            seconds: seconds * configurations.len() as f64 / runs as f64,
            ordinary_l2: self.args.dinero.is_some() && configurations[0].has_l2(),
            disagreements: self.args.dinero.is_some().then_some(disagreements),
        })
    }

    fn command(&self, verb: Verb, trace: &Path) -> Command {
        let mut command = Command::new(&self.program);
        // With a folder in front, no file name can be taken for an option.
        command.args(verb.words()).arg(if is_sample(trace) {
            trace.into()
        } else {
            Path::new(".").join(trace)
        });
        command
    }

    fn median(&self, mut command: Command) -> Result<f64> {
        let runs = (0..self.args.repeat.get()).map(|_| Ok(child::time(&mut command)?.seconds));
        let mut seconds: Vec<f64> = runs.collect::<Result<_>>()?;
        seconds.sort_by(f64::total_cmp);
        Ok(seconds[seconds.len() / 2].midpoint(seconds[(seconds.len() - 1) / 2]))
    }
}
