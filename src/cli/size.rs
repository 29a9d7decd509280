//! `cachetuner size`.

use std::path::{Path, PathBuf};

use super::options::{FormatArgs, HtmlArgs};
use super::session::{Outputs, TraceArgs, warn};

use crate::engine::sizing::{Levels, Locality, Study, positive};
use crate::report::Format;
use crate::report::sizing::Sizing;
use crate::text::{Size, parse_count};
use crate::trace::TraceSummary;
use crate::{Error, Result};

const EXAMPLES: &str = "\
Examples:
  cachetuner size sample:sort --levels examples/levels.toml --budget 64
  cachetuner size sample:sort --levels examples/levels.toml --budget 64 --html sizes.html
  cachetuner size --alpha 1.8 --beta 2KiB --levels examples/levels.toml --budget 1000

A levels file, fastest level first:
  [[level]]
  time = 1        # of one access
  cost = 64       # in the units of --budget...
  per = \"4KiB\"    # ...for this much
  ways = 2        # at most; leave out for fully associative
  [[level]]
  time = 20
  cost = 64
  per = \"64KiB\"
  [backing]
  time = 660";

const LARGEST_ALPHA: f64 = 1000.0;
/// Sizes up to here are exact as floating-point numbers.
const LARGEST_SIZE: Size = Size(1 << 53);

/// Split a budget over the levels of a memory hierarchy
///
/// Measures the trace's miss ratio against cache size and fits (size/beta + 1)^(1 - alpha) to it. Gives the size of
/// each level, and the budget from which the level is worth having, both in closed form and from the measured curve.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The trace: a file, `-` for standard input, or sample:NAME
    #[arg(required_unless_present_any = ["alpha", "beta"], conflicts_with_all = ["alpha", "beta"])]
    trace: Option<PathBuf>,

    /// TOML file with the time and the price of each level
    #[arg(long, value_name = "FILE")]
    levels: PathBuf,

    /// What all levels together may cost, in the units of the levels file
    #[arg(long, value_name = "B", value_parser = parse_budget, allow_negative_numbers = true)]
    budget: f64,

    /// In place of a trace: how fast the miss ratio falls with size; above 1
    #[arg(long, requires = "beta", value_parser = parse_alpha, allow_negative_numbers = true)]
    alpha: Option<f64>,

    /// In place of a trace: the size at which the miss ratio starts to fall, as in 350.5 or 2KiB
    #[arg(long, value_name = "BYTES", requires = "alpha", value_parser = parse_beta, allow_negative_numbers = true)]
    beta: Option<f64>,

    #[command(flatten)]
    html: HtmlArgs,

    #[command(flatten)]
    output: FormatArgs,

    #[command(flatten)]
    reading: TraceArgs,
}

type Parsed = std::result::Result<f64, String>;

fn parse_budget(text: &str) -> Parsed {
    let number = text.parse().or_else(|_| parse_count(text).map(|count| count as f64));
    positive(number.map_err(|_| "expected a number, as in 250, 2k or 1.5e3")?)
}

fn parse_alpha(text: &str) -> Parsed {
    let alpha = text.parse().ok().filter(|&alpha| alpha > 1.0 && alpha <= LARGEST_ALPHA);
    alpha.ok_or_else(|| format!("expected a number above 1 and at most {LARGEST_ALPHA}"))
}

fn parse_beta(text: &str) -> Parsed {
    positive(text.parse().or_else(|_| text.parse().map(|Size(bytes)| bytes as f64))?)
}

pub fn execute(args: Args) -> Result<()> {
    Outputs::check_standard_output(&args.levels)?;
    let levels = Levels::load(&args.levels)?;
    if levels.caches.iter().any(|level| args.budget / level.cost_per_byte > LARGEST_SIZE.0 as f64) {
        return Err(Error::Usage(format!(
            "--budget buys more than {LARGEST_SIZE}; is it in the units of {}?",
            args.levels.display()
        )));
    }
    let destination = args.html.open(&mut Outputs::new(args.trace.iter().chain([&args.levels])))?;
    let sizing = match (&args.trace, args.alpha.zip(args.beta)) {
        (Some(path), _) => {
            let (study, trace) = measure(path, &args.reading, levels)?;
            Sizing::new(study, args.budget, Some(trace))
        }
        (None, given) => {
            let (alpha, beta) = given.expect("clap asks for a trace or for both");
            Sizing::new(Study::given(levels, Locality { alpha, beta }), args.budget, None)
        }
    };
    sizing.warnings().iter().for_each(warn);
    let report = match args.output.format {
        Format::Table => sizing.text(args.output.all),
        Format::Json => sizing.json(),
        Format::Csv => sizing.csv(),
    };
    destination.write(report, || sizing.html())
}

fn measure(path: &Path, reading: &TraceArgs, levels: Levels) -> Result<(Study, TraceSummary)> {
    let Levels { side, line, .. } = levels;
    let mut profiler = levels.profiler();
    let mut trace = reading.open(path)?;
    while let Some(batch) = trace.next_batch()? {
        profiler.feed(side, &batch.references);
    }
    let trace = trace.summary();
    let Some(study) = Study::measure(levels, &profiler.finish()) else {
        let cause = match trace.activity.references(side) {
            0 => format!("no references on the {} side", side.name()),
            _ => format!("no line of {line} bytes is used twice, so no cache can help"),
        };
        return Err(Error::input(&trace.name, cause));
    };
    Ok((study, trace))
}
