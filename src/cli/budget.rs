//! `cachetuner budget`.

use std::path::PathBuf;

use super::options::FormatArgs;
use super::session::{TraceArgs, print, warn};
use crate::engine::budget::{Allowance, Profiler, SetCounts, line_size};
use crate::report::budget::Profile;
use crate::space::Side;
use crate::{Error, Result};

const EXAMPLES: &str = "\
Examples:
  cachetuner budget sample:matmul --misses 1%
  cachetuner budget sample:sort --misses 500 --side data --line 32
  cachetuner budget sample:sort --table --format csv > misses.csv";

/// Find the smallest LRU caches that stay within a miss budget
///
/// For 1, 2, 4, ... sets, gives the ways (any whole number) and the line size of the smallest cache whose misses
/// beyond the cold ones are within the budget. The answers are exact.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The trace: a file, `-` for standard input, or sample:NAME
    trace: PathBuf,

    /// Misses allowed on each side beyond the cold ones: a count, or a percentage of that side's references
    #[arg(long, value_name = "N|P%", required_unless_present = "table", allow_negative_numbers = true)]
    misses: Option<Allowance>,

    /// Print the misses beyond the cold ones of every cache that has any, instead of the smallest caches
    #[arg(long)]
    table: bool,

    /// Only this side [default: each side that has references]
    #[arg(long, ignore_case = true)]
    side: Option<SideChoice>,

    /// Line sizes to choose from: powers of two, with commas between
    #[arg(long, value_name = "BYTES", value_delimiter = ',', default_value = "4,8,16,32,64")]
    #[arg(value_parser = |text: &str| text.parse().and_then(line_size))]
    line: Vec<u32>,

    #[command(flatten)]
    output: FormatArgs,

    #[command(flatten)]
    reading: TraceArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum SideChoice {
    Instr,
    Data,
}

pub fn execute(mut args: Args) -> Result<()> {
    if args.table && args.misses.is_some() {
        warn("--table lists every cache that misses, so --misses has no effect");
    }
    args.line.sort_unstable();
    args.line.dedup();
    let profile = profile(&args)?;
    match args.misses.filter(|_| !args.table) {
        Some(allowance) => print(profile.answers(allowance, args.output.format, args.output.all)),
        None => print(profile.miss_table(args.output.format)),
    }
}

fn profile(args: &Args) -> Result<Profile> {
    let sides: &[Side] = match args.side {
        None => &[Side::Instr, Side::Data],
        Some(SideChoice::Instr) => &[Side::Instr],
        Some(SideChoice::Data) => &[Side::Data],
    };
    let for_each_line = || args.line.iter().map(|&line| Profiler::new(line, SetCounts::All)).collect();
    let mut profilers: Vec<(Side, Vec<Profiler>)> =
        sides.iter().map(|&side| (side, for_each_line())).collect();
    let mut trace = args.reading.open(&args.trace)?;
    while let Some(batch) = trace.next_batch()? {
        for (side, profilers) in &mut profilers {
            profilers.iter_mut().for_each(|profiler| profiler.feed(*side, &batch.references));
        }
    }
    let trace = trace.summary();
    profilers.retain(|&(side, _)| trace.activity.references(side) > 0);
    if profilers.is_empty() {
        let which = if let [side] = sides { format!(" on the {} side", side.name()) } else { String::new() };
        return Err(Error::input(&trace.name, format!("no references{which}")));
    }
    let finish =
        |(side, profilers): (Side, Vec<_>)| (side, profilers.into_iter().map(Profiler::finish).collect());
    Ok(Profile { trace, sides: profilers.into_iter().map(finish).collect() })
}
