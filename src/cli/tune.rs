//! `cachetuner tune`.

use std::path::PathBuf;

use super::options::{
    EnergyArgs, FormatArgs, HardwareArgs, HtmlArgs, SpaceArgs, outputs_beside, warn_of_gaps,
};
use super::session::{TraceArgs, warn};
use crate::report::tune::TuneReport;
use crate::text::parse_count;
use crate::tune::{self, Schedule, Setup};
use crate::{Error, Result};

const DEFAULT_WINDOW: u64 = 50_000;
const WINDOWS_IN_INTERVAL: u64 = 4;
/// Keeps every sum of positions far from wrapping.
const LONGEST: u64 = 1_000_000_000_000_000;

/// Close the loop: let the tuner reconfigure a live cache, and see whether it pays for itself
///
/// At each interval the clocked tuner observes a window and chooses; the cache is then reconfigured in one shot, and
/// pays for its flush and refill. The energy is compared with the largest cache, the best fixed cache, the best for
/// each interval, and a tuner that experiments on the live cache.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cachetuner tune sample:phases
  cachetuner tune sample:phases --window 10k --interval 40k --html tuning.html
  cachetuner tune program.din.gz --space uspacs2187 --window 100k --interval 10M --format json")]
pub struct Args {
    /// A trace file, - for standard input, or sample:NAME
    trace: PathBuf,

    /// References that the tuner observes each time [default: 50k, or the interval if that is less]
    #[arg(long, value_name = "N", value_parser = parse_length)]
    window: Option<u64>,

    /// References from one start of the tuner to the next [default: four windows]
    #[arg(long, value_name = "N", value_parser = parse_length)]
    interval: Option<u64>,

    /// Do not compare the tuner's counters with a software engine's
    #[arg(long)]
    no_check: bool,

    #[command(flatten)]
    space: SpaceArgs,

    #[command(flatten)]
    hardware: HardwareArgs,

    #[command(flatten)]
    energy: EnergyArgs,

    #[command(flatten)]
    reading: TraceArgs,

    #[command(flatten)]
    output: FormatArgs,

    #[command(flatten)]
    html: HtmlArgs,
}

fn parse_length(text: &str) -> std::result::Result<u64, String> {
    let length = parse_count(text)?;
    if (1..=LONGEST).contains(&length) { Ok(length) } else { Err("must be from 1 to 10^15".into()) }
}

impl Args {
    fn schedule(&self) -> Result<Schedule> {
        let window = self.window.unwrap_or(DEFAULT_WINDOW.min(self.interval.unwrap_or(LONGEST)));
        let interval = self.interval.unwrap_or(WINDOWS_IN_INTERVAL * window);
        if window > interval {
            return Err(Error::Usage(format!("--window {window} does not fit in --interval {interval}")));
        }
        Ok(Schedule { window, interval })
    }
}

pub fn execute(args: Args) -> Result<()> {
    let config = args.hardware.load()?;
    let setup = Setup {
        schedule: args.schedule()?,
        space: args.space.load()?,
        criteria: args.energy.load_for(&config)?,
        config,
        tap: args.hardware.tap,
        check: !args.no_check,
    };
    // Refuses a space that the hardware cannot cover before any of the trace is read.
    setup.config.params(&setup.space)?;
    args.hardware.warn_of_unused(&setup.space);
    let destination =
        args.html.open(&mut outputs_beside(&args.trace, &args.space, &args.hardware, &args.energy))?;

    let mut trace = args.reading.open(&args.trace)?;
    let study = tune::run(&setup, &mut trace)?;

    let report = TuneReport { trace: trace.summary(), setup, settings: args.hardware.settings(), study };
    warn_of_gaps(&report.setup.criteria, true, &report.setup.space, std::slice::from_ref(&report.trace));
    report.warnings(args.output.format).iter().for_each(warn);
    destination.write(report.render(args.output.format, args.output.all), || report.html())
}
