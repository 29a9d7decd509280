//! `cachetuner explore`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::options::{
    EnergyArgs, FormatArgs, HardwareArgs, HtmlArgs, SpaceArgs, WaitingArgs, outputs_beside,
};
use super::session::{Outputs, TraceArgs, warn};
use cachetuner::explore::{
    Axis, ExploreOptions, ExploreTrace, Progress, SearchBounds, explore_with_progress,
};
use cachetuner::trace::is_sample;
use cachetuner::{Error, HwConfig, Result};

/// Compare variants of the tuner, and find the slowest clock and least area that lose nothing on these traces
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cachetuner explore sample:sort sample:matmul
  cachetuner explore sample:sort --vary hw=fast,compact --clock 200MHz
  cachetuner explore sample:sort --space uspacs27 --live largest --limit 50k
  cachetuner explore sample:phases --vary tap_depth=2,8,32 --set lanes=4 --tap drop --format csv")]
pub struct Args {
    /// Trace files, - for standard input, or sample:NAME
    #[arg(required = true, value_name = "TRACE")]
    traces: Vec<PathBuf>,

    /// Try each value of a parameter, or of hw; several give every combination
    /// [default: the parameters that cure the tuner's stalls, or else its lanes]
    #[arg(long, value_name = "KEY=V1,V2")]
    vary: Vec<Axis>,

    /// The highest clock ratio that the search for a lossless tuner tries
    #[arg(long, value_name = "N", default_value_t = SearchBounds::default().max_clock_ratio)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=1024))]
    max_clock_ratio: u32,

    /// The deepest tap that the search tries
    #[arg(long, value_name = "N", default_value_t = SearchBounds::default().max_tap_depth)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=1 << 20))]
    max_tap_depth: u32,

    /// Run the listed variants only, and search for nothing
    #[arg(long, conflicts_with_all = ["max_clock_ratio", "max_tap_depth"])]
    no_search: bool,

    #[command(flatten)]
    space: SpaceArgs,

    #[command(flatten)]
    hardware: HardwareArgs,

    #[command(flatten)]
    waiting: WaitingArgs,

    #[command(flatten)]
    energy: EnergyArgs,

    #[command(flatten)]
    reading: TraceArgs,

    #[command(flatten)]
    output: FormatArgs,

    #[command(flatten)]
    html: HtmlArgs,
}

pub fn execute(args: Args) -> Result<()> {
    let options = options(&args)?;
    let varied_hw =
        args.vary.iter().filter(|axis| axis.key == Axis::PRESET_KEY).flat_map(|axis| &axis.values);
    varied_hw
        .clone()
        .filter(|name| HwConfig::preset(name).is_none())
        .try_for_each(Outputs::check_standard_output)?;
    let reading = args.reading.fitted(&options.space, Some(options.narrowest_address_bits()?))?;
    let inputs = args.traces.iter().map(PathBuf::as_path).chain(varied_hw.map(Path::new));
    let destination =
        args.html.open(&mut outputs_beside(inputs, &args.space, &args.hardware, &args.energy))?;

    if args.traces.iter().filter(|path| is_standard_input(path)).count() > 1 {
        return Err(Error::Usage("standard input can be only one of the traces".into()));
    }
    let traces = args.traces.iter().map(|path| open(path, &reading)).collect::<Result<Vec<_>>>()?;
    let bar = progress_bar();
    let result = explore_with_progress(&options, traces, &|Progress { stage, done, total, .. }| {
        bar.set_message(stage);
        bar.set_length(total as u64);
        bar.set_position(done as u64);
    });
    bar.finish_and_clear();
    let result = result?;

    // A pipe has given its warnings as it ended.
    for (_, trace) in args.traces.iter().zip(&result.traces).filter(|(path, _)| can_be_read_again(path)) {
        trace.warnings.iter().for_each(|warning| warn(format_args!("{}: {warning}", trace.name)));
    }
    result.warnings().iter().for_each(warn);
    destination.write(result.render(args.output.format, args.output.all), || result.html())
}

fn options(args: &Args) -> Result<ExploreOptions> {
    let mut bounds = SearchBounds::default();
    bounds.max_clock_ratio = args.max_clock_ratio;
    bounds.max_tap_depth = args.max_tap_depth;
    let mut options = ExploreOptions::new(args.space.load()?);
    options.hardware = args.hardware.load()?;
    options.vary.clone_from(&args.vary);
    options.search = (!args.no_search).then_some(bounds);
    options.tap = args.hardware.tap;
    options.live = args.waiting.live()?;
    options.criteria = args.energy.criteria(&args.hardware.set)?;
    options.threads = args.reading.threads();
    options.stop = args.reading.options().stop;
    Ok(options)
}

fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

fn can_be_read_again(path: &Path) -> bool {
    is_sample(path) || !is_standard_input(path) && path.is_file()
}

fn open(path: &Path, reading: &TraceArgs) -> Result<ExploreTrace> {
    if !can_be_read_again(path) {
        return reading.open(path).map(ExploreTrace::from);
    }
    Outputs::check_standard_output(path)?;
    Ok(ExploreTrace::file(path, &reading.options()))
}

fn progress_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} [{bar:30}] {pos}/{len} {msg}, {elapsed}")
        .expect("the template is valid")
        .progress_chars("=> ");
    let bar = ProgressBar::new(0).with_style(style).with_finish(ProgressFinish::AndClear);
    bar.enable_steady_tick(Duration::from_millis(200));
    bar
}
