//! `cachetuner run`.

use std::path::PathBuf;

use super::options::{
    EnergyArgs, FormatArgs, HardwareArgs, HtmlArgs, SpaceArgs, WaitingArgs, WaveArgs, outputs_beside,
};
use super::session::{TraceArgs, print, warn};
use cachetuner::tune::{tune_sequence, tune_watched};
use cachetuner::{HwConfig, Result, RunOptions, Trace, TuneOptions, TuneResult, Watcher};

/// Run a trace through the clocked tuner: does it keep up, what does it cost, and what does it choose?
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cachetuner run sample:sort
  cachetuner run sample:picojpeg --chip rp2040 --hw compact --starts 8
  cachetuner run sample:matmul --space uspacs27 --live largest --format json
  cachetuner run program.din.gz --hw serial --set clock_ratio=2 --tap drop
  cachetuner run sample:sort --vcd sort.vcd --vcd-window 200 --gtkw
  cachetuner run --set address_bits=32 --print-hw > tuner.toml")]
pub struct Args {
    /// A trace file, - for standard input, or sample:NAME
    #[arg(required_unless_present_any = ["print_hw", "print_chip", "list_parameters", "vcd_list"])]
    trace: Option<PathBuf>,

    /// Do not compare the tuner's counters with a software engine's
    #[arg(long)]
    no_check: bool,

    #[command(flatten)]
    space: SpaceArgs,

    #[command(flatten)]
    hardware: HardwareArgs,

    #[command(flatten)]
    waiting: WaitingArgs,

    /// Print the hardware parameters as a TOML file for --hw, and run nothing
    #[arg(long, help_heading = "Hardware")]
    print_hw: bool,

    /// Print the chip as a TOML file for --chip, with the sources of a built-in one, and run nothing
    #[arg(long, requires = "chip", help_heading = "Chip")]
    print_chip: bool,

    /// Print every hardware parameter with its default, range and meaning, and run nothing
    #[arg(long, help_heading = "Hardware")]
    list_parameters: bool,

    #[command(flatten)]
    energy: EnergyArgs,

    /// Report when the choice comes this close to the best for good, such as 5% or 0.05; or off
    #[arg(long, value_name = "SHARE", default_value = "1%", value_parser = parse_within, help_heading = "Choice")]
    within: Within,

    /// Measure that time from N places in the first half of the trace, and give the median and the worst
    #[arg(long, value_name = "N", default_value_t = 1, help_heading = "Choice")]
    starts: usize,

    #[command(flatten)]
    reading: TraceArgs,

    #[command(flatten)]
    output: FormatArgs,

    #[command(flatten)]
    html: HtmlArgs,

    #[command(flatten)]
    wave: WaveArgs,
}

/// An alias keeps clap from taking the option for one that may be left out.
type Within = Option<f64>;

fn parse_within(text: &str) -> std::result::Result<Within, &'static str> {
    let text = text.trim();
    // A bare 1 is far more likely to mean 1% than 100%, so it is refused.
    let share = match text.strip_suffix('%') {
        _ if text.eq_ignore_ascii_case("off") => return Ok(None),
        Some(percent) => {
            format!("{}e-2", percent.trim()).parse().ok().filter(|share| (0.0..=100.0).contains(share))
        }
        None => text.parse().ok().filter(|share| (0.0..1.0).contains(share)),
    };
    share.map(Some).ok_or("expected a percentage such as 5%, a fraction below 1 such as 0.05, or off")
}

pub fn execute(args: Args) -> Result<()> {
    if args.list_parameters {
        return print(HwConfig::manual());
    }
    if let Some(chip) = args.hardware.chip.get()?.filter(|_| args.print_chip) {
        return print(&chip.text);
    }
    let mut options = RunOptions::new(args.space.load()?);
    options.hardware = args.hardware.load()?;
    options.tap = args.hardware.tap;
    options.live = args.waiting.live()?;
    options.criteria = args.energy.criteria(&args.hardware.set)?;
    options.check = !args.no_check;
    options.within = args.within;
    options.starts = args.starts;
    options.threads = args.reading.threads();
    let RunOptions { hardware, criteria, .. } = &options;
    let space = &options.tuner_space()?;
    // Refuses a space that the hardware cannot cover before any of the trace is read.
    let parameters = hardware.describe(space)?;
    args.hardware.warn_of_unused(space);
    if args.wave.vcd_list {
        return args.wave.list(space, hardware);
    }
    let Some(path) = args.trace.as_ref().filter(|_| !args.print_hw) else {
        return print(parameters);
    };

    let mut outputs = outputs_beside([path.as_path()], &args.space, &args.hardware, &args.energy);
    let destination = args.html.open(&mut outputs)?;
    let mut capture =
        args.wave.start(space, hardware, criteria.model.assumptions().cycle_ns(), path, &mut outputs)?;
    let mut trace = args.reading.fitted(&options.space, Some(hardware.address_bits()))?.open(path)?;
    if hardware.is_time_shared(space) {
        let result = in_closed_loop(&options, trace, capture.as_mut().map(|capture| capture.watcher()))?;
        capture.map_or(Ok(()), |capture| capture.finish())?;
        result.warnings(args.output.format).iter().for_each(warn);
        return destination.write(result.render(args.output.format, args.output.all), || result.html());
    }
    let result = match &mut capture {
        Some(capture) => cachetuner::run_watched(&options, &mut trace, capture.watcher())?,
        None => cachetuner::run(&options, &mut trace)?,
    };
    capture.map_or(Ok(()), |capture| capture.finish())?;

    result.warnings(args.output.format).iter().for_each(warn);
    let printed = destination.write(result.render(args.output.format, args.output.all), || result.html());
    // A failed check outranks a closed pipe.
    result.verify().and(printed)
}

/// The time-shared tuner has no counters to read and makes no choice on demand. It can be seen only at work.
fn in_closed_loop(run: &RunOptions, trace: Trace, watcher: Option<&mut dyn Watcher>) -> Result<TuneResult> {
    warn(
        "this tuner works only in the closed loop, so the report is that of `tune`; --hw compact makes a one-shot choice",
    );
    let mut options = TuneOptions::new(run.space.clone());
    options.hardware = run.hardware.clone();
    options.live = run.live.clone();
    options.criteria = run.criteria.clone();
    options.threads = run.threads;
    match watcher {
        Some(watcher) => tune_watched(&options, &mut [trace], watcher),
        None => tune_sequence(&options, &mut [trace]),
    }
}
